//! Random use of a cache, against a model of its server and of what each key should show.
//!
//! It is played twice: with pauses in which loads can end, and by a user who never pauses.

use std::collections::BTreeSet;
use std::time::Duration;

use composables::testing::{self, advance};
use composables::{Instant, hooks::*, prelude::*};
use fastrand::Rng;

use crate::{secs, wait};

const KEYS: usize = 4;

/// A key's number, and then its edits. Each edit is unique, so one that shows twice can be seen.
type List = Vec<usize>;
type Lists = Cache<usize, List, ()>;

#[derive(Default)]
struct Key {
    on_server: List,
    /// Counts the events that outdate an answer.
    epoch: u32,
    /// Counts those that no answer may land over: sets and clears, and drafts over a value.
    barriers: u32,
    loads: u32,
    /// The loads that have gone out, and the drafts that were begun, since an answer last landed.
    asked: u32,
    drafts: u32,
    /// Counts the drafts that came while drafts were starving the key.
    starving_drafts: u32,
    /// An answer has landed beside a draft, whose edit it may hold.
    may_show_twice: bool,
    /// The loads that have gone out while the server was down.
    refused: u32,
    /// What the cache should hold, and the edits to show over it, with whether each is open.
    loaded: Option<List>,
    edits: Vec<(usize, bool)>,
    /// The latest edit that was ended with the server's value.
    answered: usize,
}

impl Key {
    fn shown(&self) -> Option<List> {
        let edits = self.edits.iter().map(|(edit, _)| *edit);
        Some(self.loaded.clone()?.into_iter().chain(edits).collect())
    }

    fn is_drafted(&self) -> bool {
        self.edits.iter().any(|(_, is_open)| *is_open)
    }

    fn fill(&mut self, list: List) {
        self.loaded = Some(list);
        self.edits.retain(|(_, is_open)| *is_open);
        self.may_show_twice = false;
        self.barriers += 1;
    }

    fn land_outdated(&mut self, list: List, committed_before: &[usize]) {
        let is_beside_drafts = self.loaded.is_none() && self.drafts > 3;
        assert!(
            self.asked > 3 || is_beside_drafts,
            "an outdated load went on"
        );
        self.may_show_twice = is_beside_drafts;
        self.edits.retain(|(id, _)| !committed_before.contains(id));
        self.loaded = Some(list);
    }

    fn forget(&mut self) {
        (self.loaded, self.edits) = (None, Vec::new());
        (self.epoch, self.barriers) = (self.epoch + 1, self.barriers + 1);
        (self.asked, self.drafts) = (0, 0);
    }
}

#[derive(Clone, Copy)]
struct Server {
    keys: [Stored<Key>; KEYS],
    rng: Stored<Rng>,
    is_flaky: Stored<bool>,
    is_down: Stored<bool>,
}

impl Server {
    async fn load(self, number: usize) -> Result<List, ()> {
        struct UnderWay(Stored<Key>);

        impl Drop for UnderWay {
            fn drop(&mut self) {
                self.0.update(|key| key.loads -= 1);
            }
        }

        let key = self.keys[number];
        let is_down = self.is_down.get();
        let (list, epoch, barriers, committed) = key.with_mut(|key| {
            assert_eq!(key.loads, 0, "two loads at once");
            let is_starved = key.loaded.is_none() && key.drafts > 3;
            assert!(
                !key.is_drafted() || is_starved,
                "a load began under a draft"
            );
            (key.loads, key.asked) = (1, key.asked + 1);
            key.refused += u32::from(is_down);
            let committed = Vec::from_iter(key.edits.iter().filter(|it| !it.1).map(|it| it.0));
            let epoch = (!key.is_drafted()).then_some(key.epoch);
            (key.on_server.clone(), epoch, key.barriers, committed)
        });
        let _under_way = UnderWay(key);
        let (delay, fails) = (self.rng).with_mut(|rng| (rng.u64(..3_000), rng.u8(..4) == 0));
        let is_flaky = self.is_flaky.get();
        sleep(Duration::from_millis(if is_flaky && !is_down {
            delay
        } else {
            10
        }))
        .await;
        assert_eq!(
            key.with(|key| key.barriers),
            barriers,
            "a load went on over a change"
        );
        if is_down || fails && is_flaky {
            return Err(());
        }
        key.update(|key| {
            if epoch == Some(key.epoch) {
                key.fill(list.clone());
            } else {
                key.land_outdated(list.clone(), &committed);
            }
            (key.asked, key.drafts) = (0, 0);
        });
        Ok(list)
    }
}

struct Reader {
    view: Mounted<Cached<List, ()>>,
    key: Signal<Option<usize>>,
    ready: Signal<bool>,
    keeps_previous: bool,
}

struct Edit {
    key: usize,
    id: usize,
    draft: CacheDraft<List>,
    /// The server has it, and has yet to say so.
    is_applied: bool,
}

struct World {
    rng: Rng,
    server: Server,
    cache: Lists,
    may_evict: bool,
    is_hurried: bool,
    readers: Vec<Reader>,
    edits: Vec<Edit>,
    fetches: Vec<(Instant, Task<()>)>,
    ids: std::ops::RangeFrom<usize>,
}

impl World {
    fn step(&mut self) {
        let (cache, number) = (self.cache, self.rng.usize(..KEYS));
        let (key, some_key) = (
            self.server.keys[number],
            (self.rng.u8(..6) > 0).then_some(number),
        );
        let reader = self.rng.choice(0..self.readers.len());
        let edit = self.rng.choice(0..self.edits.len());
        match (self.rng.u8(..16), reader, edit) {
            (0 | 1, ..) if self.readers.len() < 12 => self.mount(some_key),
            // Nothing can land across a clear, so one that never paused would rightly starve a key.
            (14, ..) if self.is_hurried && self.rng.u8(..20) > 0 => {}
            (2, Some(at), _) => self.readers.swap_remove(at).view.unmount(),
            (3 | 4, Some(at), _) => self.readers[at].key.set(some_key),
            (5, Some(at), _) => self.readers[at].ready.update(|it| *it = !*it),
            (6 | 7, ..) => self.change_on_server(number),
            (8, ..) => {
                let id = self.ids.next().unwrap();
                key.update(|key| {
                    key.edits.push((id, true));
                    (key.epoch, key.drafts) = (key.epoch + 1, key.drafts + 1);
                    key.barriers += u32::from(key.loaded.is_some());
                    key.starving_drafts += u32::from(key.drafts > 3);
                });
                self.edits.push(Edit {
                    key: number,
                    id,
                    draft: cache.optimistic(number, move |list| list.push(id)),
                    is_applied: false,
                });
            }
            (9, _, Some(at)) => self.apply(at),
            (10 | 11, _, Some(at)) => self.end_edit(at),
            (12, ..) => self.fetch(number),
            (13, ..) => cache.prefetch(number),
            (14, ..) if self.rng.u8(..3) == 0 => {
                (self.server.keys.iter()).for_each(|key| key.update(Key::forget));
                cache.clear();
            }
            (14, ..) => {
                key.update(Key::forget);
                cache.remove(&number);
            }
            _ => HostWindow::current().set_focused(self.rng.bool()),
        }
    }

    fn mount(&mut self, key: Option<usize>) {
        let (cache, keeps_previous) = (self.cache, self.rng.u8(..3) == 0);
        let poll = (self.rng.u8(..4) == 0).then(|| secs(self.rng.u64(1..5)));
        let (key, ready) = (signal(key), signal(true));
        let options = CachedOptions::new().ready(ready).poll(poll);
        let view = mount(|| {
            let view = use_cached_with(cache, key, options.keep_previous(keeps_previous));
            effect(move || {
                let owner = view.data.get().map(|list| list[0]);
                assert!(keeps_previous || owner.is_none() || owner == key.get());
                assert!(!(view.loading.get() && owner.is_some()));
            });
            view
        });
        self.readers.push(Reader {
            view,
            key,
            ready,
            keeps_previous,
        });
    }

    fn change_on_server(&mut self, number: usize) {
        let (cache, key, id) = (
            self.cache,
            self.server.keys[number],
            self.ids.next().unwrap(),
        );
        key.update(|key| {
            key.on_server.push(id);
            key.epoch += 1;
        });
        match self.rng.u8(..4) {
            0 if !self.has_applied_edit(number) => {
                key.update(|key| key.fill(key.on_server.clone()));
                cache.set(number, key.with(|key| key.on_server.clone()));
            }
            1 => cache.invalidate_where(|it| *it == number),
            2 => {
                (self.server.keys.iter()).for_each(|key| key.update(|key| key.epoch += 1));
                cache.invalidate_all();
            }
            _ => cache.invalidate(&number),
        }
    }

    /// A value from the server would then hold a change that a draft is still showing.
    fn has_applied_edit(&self, key: usize) -> bool {
        (self.edits.iter()).any(|edit| edit.key == key && edit.is_applied)
    }

    fn apply(&mut self, at: usize) {
        let edit = &mut self.edits[at];
        if !std::mem::replace(&mut edit.is_applied, true) {
            self.server.keys[edit.key].update(|key| key.on_server.push(edit.id));
        }
    }

    fn end_edit(&mut self, at: usize) {
        let ending = self.rng.u8(..3);
        if ending > 0 {
            self.apply(at);
        }
        let edit = self.edits.swap_remove(at);
        let key = self.server.keys[edit.key];
        let Some(turn) = key.with(|key| key.edits.iter().position(|it| it.0 == edit.id)) else {
            edit.draft.commit_with(vec![usize::MAX]);
            key.update(|key| key.epoch += 1);
            return self.cache.invalidate(&edit.key);
        };
        if ending == 0 {
            key.update(|key| _ = key.edits.remove(turn));
            drop(edit.draft);
        } else if ending == 1 || self.has_applied_edit(edit.key) {
            key.update(|key| key.edits[turn].1 = false);
            edit.draft.commit();
        } else {
            let list = key.with(|key| key.on_server.clone());
            key.update(|key| {
                key.edits.remove(turn);
                if key.answered < edit.id {
                    key.answered = edit.id;
                    key.fill(list.clone());
                }
            });
            edit.draft.commit_with(list);
        }
    }

    /// A fetch gives every edit that the cache had been told of, unless drafts starve its key.
    fn fetch(&mut self, number: usize) {
        let key = self.server.keys[number];
        let (mut known, starved) = key.with(|key| (key.on_server.clone(), key.starving_drafts));
        known.retain(|id| self.edits.iter().all(|edit| edit.id != *id));
        let call = self.cache.fetch(number);
        if self.rng.u8(..4) == 0 {
            return call.task().cancel();
        }
        let check = async move {
            if let Ok(list) = call.await {
                let is_whole = known.iter().all(|id| list.contains(id));
                let was_starved = key.with(|key| key.starving_drafts) > starved;
                assert!(is_whole || was_starved, "{list:?}, {known:?}");
            }
        };
        self.fetches.push((now(), spawn(check)));
    }

    /// Takes note of evictions, which only a key that is not held may suffer.
    fn check_keys(&self, held: &BTreeSet<usize>) {
        for (number, key) in self.server.keys.iter().enumerate() {
            let shown = self.cache.get(&number);
            let is_held = held.contains(&number) || key.with(Key::is_drafted);
            if shown.is_none() && self.may_evict && !is_held && key.with(Key::shown).is_some() {
                key.update(|key| (key.loaded, key.edits) = (None, Vec::new()));
            }
            assert_eq!(shown, key.with(Key::shown), "key {number}");
            let list = shown.unwrap_or_default();
            let has_no_double = BTreeSet::from_iter(&list).len() == list.len();
            assert!(
                has_no_double || key.with(|key| key.may_show_twice),
                "{list:?}"
            );
        }
    }

    fn check_readers(&self) {
        for reader in &self.readers {
            let (data, key) = (reader.view.data.get(), reader.key.get());
            let own = key.and_then(|key| self.cache.get(&key));
            match data {
                Some(list) if reader.keeps_previous && key.is_some() && own.is_none() => {
                    assert_eq!(self.cache.get(&list[0]), Some(list));
                }
                None if key.is_some() && reader.ready.get() => {
                    assert_eq!(own, None);
                    assert!(reader.view.loading.get() || reader.view.error.get().is_some());
                }
                data => assert_eq!(data, own),
            }
        }
    }

    fn held(&self) -> BTreeSet<usize> {
        self.readers.iter().filter_map(|it| it.key.get()).collect()
    }

    fn checked(&mut self, act: impl FnOnce(&mut Self)) {
        let before = self.held();
        act(self);
        self.check_readers();
        self.check_keys(&(&before & &self.held()));
    }

    fn play_with_pauses(&mut self) {
        for _ in 0..120 {
            match self.rng.u8(..8) {
                0 | 1 => self.checked(|it| advance(Duration::from_millis(it.rng.u64(..2_500)))),
                2 => batch(|| (0..3).for_each(|_| self.checked(World::step))),
                _ => self.checked(World::step),
            }
        }
    }

    /// A step every 30 ms or so, from a task as a socket's messages would be, for so many seconds.
    async fn hurry(&mut self, seconds: u64) {
        let start = now();
        while now() - start < secs(seconds) {
            let held = self.held();
            sleep(Duration::from_millis(self.rng.u64(..60))).await;
            self.check_keys(&held);
            self.checked(World::step);
            self.fetches.retain(|(_, task)| !task.is_finished());
            let longest_wait = self.fetches.first().map(|(asked_at, _)| now() - *asked_at);
            assert!(longest_wait < Some(secs(45)), "a fetch starves");
        }
    }

    async fn play_with_no_pause(&mut self) {
        let (keys, reader) = (self.server.keys, use_cached(self.cache, || 0));
        for _ in 0..60 {
            self.hurry(1).await;
            let asked = keys[0].with(|key| key.asked);
            assert!(
                reader.data.with(Option::is_some) || asked <= 12,
                "a reader starves"
            );
        }
        self.server.is_down.set(true);
        self.hurry(30).await;
        for refused in keys.map(|key| key.with(|key| key.refused)) {
            assert!(refused <= 30, "{refused} requests in 30 seconds");
        }
        self.server.is_down.set(false);
    }

    fn come_to_rest(&mut self) {
        self.server.is_flaky.set(false);
        while !self.edits.is_empty() {
            self.checked(|world| world.end_edit(0));
        }
        (self.readers.iter()).for_each(|reader| reader.ready.set(true));
        wait(40);
        let failed = self
            .readers
            .iter()
            .filter(|it| it.view.error.get().is_some());
        failed.for_each(|reader| reader.view.refresh());
        wait(1);
        assert!(self.fetches.iter().all(|(_, task)| task.is_finished()));
        for reader in self.readers.drain(..) {
            let on_server = |key: usize| self.server.keys[key].with(|it| it.on_server.clone());
            assert_eq!(reader.view.data.get(), reader.key.get().map(on_server));
            reader.view.unmount();
        }
    }
}

fn run(seed: u64, is_hurried: bool, app: &App) {
    let mut rng = Rng::with_seed(seed);
    let key = |number| Key {
        on_server: vec![number],
        ..Key::default()
    };
    let server = Server {
        keys: std::array::from_fn(|number| stored(key(number))),
        rng: stored(rng.fork()),
        is_flaky: stored(true),
        is_down: stored(false),
    };
    let keep_for = rng.choice([0, 4, 10_000]).unwrap();
    let capacity = rng.choice([None, None, Some(0), Some(2)]).unwrap();
    let options = CacheOptions::new()
        .fresh_for(secs(rng.choice([0, 3, 10_000]).unwrap()))
        .keep_for(secs(keep_for))
        .capacity(capacity)
        .retry(rng.u32(..3))
        .timeout((Duration::from_millis(rng.u64(2_000..4_000)), ()));
    let cache = use_cache_with(async move |key| server.load(key).await, options);
    HostWindow::current().set_focused(true);
    let empty = app.inspect().counts();
    let mut world = World {
        rng,
        server,
        cache,
        may_evict: keep_for < 10_000 || capacity.is_some(),
        is_hurried,
        readers: Vec::new(),
        edits: Vec::new(),
        fetches: Vec::new(),
        ids: KEYS..,
    };
    let page = Scope::new();
    page.run(|| {
        if is_hurried {
            let play = spawn(async move { (world.play_with_no_pause().await, world).1 });
            world = app.block_on(testing::finish(play)).unwrap();
        } else {
            world.play_with_pauses();
        }
        world.come_to_rest();
    });
    page.dispose();
    wait(1);
    let kept = || (0..KEYS).filter_map(|key| cache.get(&key)).count();
    assert!(kept() <= capacity.unwrap_or(KEYS));
    wait(keep_for);
    assert_eq!((kept(), app.inspect().counts()), (0, empty));
    assert_eq!(app.inspect().warnings(), [""; 0]);
}

fn run_seeds(seeds: u64, is_hurried: bool) {
    for seed in 0..seeds {
        // Shown only if the test fails.
        println!("seed {seed}");
        let app = testing::app();
        app.run(|| run(seed, is_hurried, &app));
    }
}

#[test]
fn readers_end_on_the_servers_value_and_unused_keys_go() {
    run_seeds(500, false);
}

#[test]
fn under_a_user_who_never_pauses_no_key_starves_and_a_failing_one_backs_off() {
    run_seeds(8, true);
}
