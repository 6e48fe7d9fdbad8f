//! Every hook that reads from a server, behind one face, so that each test tries them all.

use composables::{Callback, Instant, hooks::*, prelude::*, testing};

use crate::ms;

/// It answers with the version that it had when it was asked.
#[derive(Clone, Copy)]
pub struct Server {
    pub version: Stored<u32>,
    pub latency: Stored<u64>,
    pub is_down: Stored<bool>,
    asked: Stored<Vec<u64>>,
    start: Instant,
}

impl Server {
    pub fn new(latency: u64, is_down: bool) -> Self {
        Self {
            version: stored(0),
            latency: stored(latency),
            is_down: stored(is_down),
            asked: stored(Vec::new()),
            start: now(),
        }
    }

    pub async fn answer(self) -> Result<u32, ()> {
        let at = (now() - self.start).as_millis() as u64;
        self.asked.update(|asked| asked.push(at));
        let answer = (!self.is_down.get()).then_some(self.version.get());
        sleep(ms(self.latency.get())).await;
        answer.ok_or(())
    }

    /// The millisecond of each request so far.
    pub fn asked(self) -> Vec<u64> {
        self.asked.get()
    }

    pub fn change(self) {
        self.version.update(|version| *version += 1);
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Cached,
    Resource,
    Infinite,
    Search,
    Request,
}

#[derive(Clone, Copy)]
pub struct Read {
    pub data: ReadSignal<Option<u32>>,
    pub has_error: ReadSignal<bool>,
    pub is_busy: ReadSignal<bool>,
    refresh: Callback<(), ()>,
}

impl Read {
    pub fn refresh(self) {
        self.refresh.call(());
    }
}

impl Kind {
    pub const ALL: [Self; 5] = [
        Self::Cached,
        Self::Resource,
        Self::Infinite,
        Self::Search,
        Self::Request,
    ];

    /// Makes the hook, which asks at once. A search has no retries.
    pub fn start(self, server: Server, retry: u32) -> Read {
        macro_rules! face {
            ($hook:ident, $data:expr, $busy:ident) => {
                Read {
                    data: $data,
                    has_error: computed(move || $hook.error.get().is_some()),
                    is_busy: $hook.$busy,
                    refresh: callback(move |()| $hook.refresh()),
                }
            };
        }
        let load = async move |()| server.answer().await;
        match self {
            Self::Cached => {
                let reader = use_cached(use_cache_with(load, CacheOptions::new().retry(retry)), ());
                face!(reader, reader.data, fetching)
            }
            Self::Resource => {
                let resource = use_resource_with((), load, ResourceOptions::new().retry(retry));
                face!(resource, resource.data, loading)
            }
            Self::Request => {
                let request = use_request_with(load, RequestOptions::new().retry(retry));
                request.run(());
                face!(request, request.data, loading)
            }
            Self::Infinite => {
                let page = async move |(), _| Ok::<_, ()>((vec![server.answer().await?], Some(1)));
                let list = use_infinite_with((), page, InfiniteOptions::new().retry(retry));
                face!(list, computed(move || list.items.get().pop()), loading)
            }
            Self::Search => {
                let search = use_search(ms(0), async move |_| {
                    Ok::<_, ()>(vec![server.answer().await?])
                });
                search.query.set("dune".into());
                face!(
                    search,
                    computed(move || search.results.get().pop()),
                    loading
                )
            }
        }
    }
}

/// Runs `test` on each kind, in an app of its own, which must give no warning.
pub fn for_each(kinds: &[Kind], test: impl Fn(Kind)) {
    for &kind in kinds {
        // Shown only if the test fails.
        println!("{kind:?}");
        let app = testing::app();
        app.run(|| test(kind));
        assert_eq!(app.inspect().warnings(), [""; 0]);
    }
}
