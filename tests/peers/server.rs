//! A server that gives what it had when it was asked, and each kind of hook that reads from it.

use std::rc::Rc;

use composables::{hooks::*, prelude::*};

use crate::probe::*;

pub type Failure = &'static str;
pub type Numbers = Cache<u32, u32, Failure>;

pub const MINUTE: u64 = 60_000;
pub const FOR_EVER: u64 = 1_000 * MINUTE;

/// Key 3 has the value 3,000, then 3,001 after a `change`, and so on.
#[derive(Clone, Copy)]
pub struct Server {
    pub asked: Log<u32>,
    pub delay: Stored<u64>,
    pub is_down: Stored<bool>,
    changes: Stored<u32>,
}

impl Server {
    pub fn up(delay: u64) -> Self {
        Self {
            asked: Log::new(),
            delay: stored(delay),
            is_down: stored(false),
            changes: stored(0),
        }
    }

    pub fn down(delay: u64) -> Self {
        let server = Self::up(delay);
        server.is_down.set(true);
        server
    }

    pub fn change(self) {
        self.changes.update(|n| *n += 1);
    }

    pub async fn get(self, key: u32) -> Result<u32, Failure> {
        self.asked.push(key);
        let (value, is_down) = (key * 1_000 + self.changes.get(), self.is_down.get());
        sleep(ms(self.delay.get())).await;
        if is_down { Err("down") } else { Ok(value) }
    }

    /// How many requests came since the last look.
    pub fn count(self) -> usize {
        self.asked.take().len()
    }

    /// When they came.
    pub fn times(self) -> Vec<u64> {
        self.asked.take_times()
    }

    pub fn cache(self) -> Numbers {
        self.cache_with(CacheOptions::new())
    }

    pub fn cache_with(self, options: CacheOptions<u32, u32, Failure>) -> Numbers {
        use_cache_with(async move |key| self.get(key).await, options)
    }

    pub fn request(self, options: RequestOptions<u32, u32, Failure>) -> Request<u32, u32, Failure> {
        use_request_with(async move |key| self.get(key).await, options)
    }

    pub fn resource(self, options: ResourceOptions<u32, Failure>) -> Resource<u32, Failure> {
        use_resource_with(|| 1, async move |key| self.get(key).await, options)
    }

    /// An endless list, whose pages hold one key's value each.
    pub fn list(self) -> Infinite<u32, Failure> {
        use_infinite((), async move |(), cursor: Option<u32>| {
            let page = cursor.unwrap_or(1);
            Ok((vec![self.get(page).await?], Some(page + 1)))
        })
    }
}

#[derive(Clone, Copy)]
pub enum Kind {
    Cached,
    Resource,
    Request,
    Infinite,
    Search,
}

/// Gives `trial`'s result for each kind in the order above, each in an app of its own.
pub fn for_each_kind<T>(trial: impl Fn(Kind) -> T) -> [T; 5] {
    use Kind::*;
    [Cached, Resource, Request, Infinite, Search].map(|kind| alone(|| trial(kind)))
}

pub fn alone<T>(trial: impl FnOnce() -> T) -> T {
    composables::testing::app().run(trial)
}

/// What every kind of hook shows of key 1.
#[derive(Clone, Copy)]
pub struct Read {
    pub data: ReadSignal<Option<u32>>,
    pub error: ReadSignal<Option<Failure>>,
    pub busy: ReadSignal<bool>,
    refresh: Stored<Rc<dyn Fn()>>,
}

impl Read {
    pub fn new(kind: Kind, server: Server) -> Self {
        match kind {
            Kind::Cached => {
                let it = use_cached(server.cache(), || 1);
                Self::of(it.data, it.error, it.fetching, move || it.refresh())
            }
            Kind::Resource => {
                let it = server.resource(ResourceOptions::new());
                Self::of(it.data, it.error, it.loading, move || it.refresh())
            }
            Kind::Request => {
                let it = server.request(RequestOptions::new());
                it.run(1);
                Self::of(it.data, it.error, it.loading, move || it.refresh())
            }
            Kind::Infinite => {
                let it = server.list();
                let first = computed(move || it.items.get().first().copied());
                Self::of(first, it.error, it.loading, move || it.refresh())
            }
            Kind::Search => {
                let it = use_search(ms(100), async move |_: String| {
                    Ok(vec![server.get(1).await?])
                });
                it.query.set("a".into());
                it.refresh();
                let first = computed(move || it.results.get().first().copied());
                Self::of(first, it.error, it.loading, move || it.refresh())
            }
        }
    }

    fn of(
        data: ReadSignal<Option<u32>>,
        error: ReadSignal<Option<Failure>>,
        busy: ReadSignal<bool>,
        refresh: impl Fn() + 'static,
    ) -> Self {
        let refresh = stored::<Rc<dyn Fn()>>(Rc::new(refresh));
        Self {
            data,
            error,
            busy,
            refresh,
        }
    }

    pub fn refresh(self) {
        self.refresh.get()();
    }

    pub fn has_failed(self) -> bool {
        self.error.get().is_some()
    }
}

/// Calls `f` from outside the runtime after each `period`, as a host does, for `total` ms.
pub fn every(period: u64, total: u64, mut f: impl FnMut()) {
    for _ in 0..total / period {
        pass(period);
        f();
    }
}

/// Calls `f` from an effect each time that `error` is set.
pub fn on_failure(error: ReadSignal<Option<Failure>>, f: impl Fn() + 'static) {
    watch(error, move |error, _| {
        if error.is_some() {
            f();
        }
    });
}

/// Takes the network away, and brings it back after `gap` ms.
pub fn blip(gap: u64) {
    HostWindow::current().set_online(false);
    pass(gap);
    HostWindow::current().set_online(true);
}
