//! What outlives a cache, and what a cache outlives.

use composables::{hooks::*, prelude::*};

use crate::probes::logged;
use crate::server::*;
use crate::{secs, show, wait};

#[composables::test]
async fn a_cache_that_ends_leaves_nothing_and_cancels_its_fetches(app: &App) {
    let server = Server::new();
    let _ = HostWindow::current();
    let before = app.inspect().counts();
    let cache = mount(|| server.cache(Options::new()));
    cache.set(1, 7);
    let (ended, call) = (*cache, cache.fetch(2));
    wait(1);
    cache.unmount();
    assert_eq!(call.task().await, Err(Cancelled));

    ended.set(1, 8);
    ended.prefetch(1);
    ended.invalidate_all();
    ended.optimistic(1, |n| *n += 1).commit_with(9);
    assert_eq!(ended.get(&1), None);
    ended.clear();
    assert_eq!(ended.fetch(1).task().await, Err(Cancelled));
    assert_eq!(app.inspect().counts(), before);
    assert_eq!(app.inspect().warnings(), [""; 0]);
}

#[composables::test]
async fn a_reader_that_outlives_its_cache_keeps_its_value_and_stops_waiting() {
    let (server, id) = (Server::new(), signal(1));
    let cache = mount(|| server.cache(Options::new()));
    let ended = *cache;
    cache.set(1, 7);
    let reader = use_cached_with(ended, id, CachedOptions::new().poll(secs(1)));
    let waiting = spawn(reader.settled());
    show(move || state(reader));
    wait(1);
    cache.unmount();
    assert_eq!(waiting.await, Ok(()));
    reader.refresh();
    wait(9);
    id.set(2);
    assert_eq!(logged(), r#""7 fetching" "7" """#);
    assert_eq!(state(use_cached(ended, id)), "");
}

#[composables::test]
fn a_draft_that_outlives_its_cache_no_longer_shows() {
    let server = Server::new();
    let cache = mount(|| server.cache(fresh()));
    let ended = *cache;
    cache.set(1, 7);
    let (reader, draft) = (use_cached(ended, || 1), cache.optimistic(1, |n| *n += 1));
    show(move || reader.data.get());
    show(move || ended.get(&1));
    logged();
    cache.unmount();
    draft.commit_with(9);
    assert_eq!(logged(), "Some(7) None");
}

#[test]
fn a_host_may_use_a_cache_outside_any_scope_and_a_draft_after_its_app() {
    let app = composables::testing::app();
    let (_, cache) = app.run(serve);
    cache.set(1, 7);
    let [first, second] = [1, 2].map(|more| cache.optimistic(1, move |n| *n += more));
    drop(first);
    assert_eq!(cache.get(&1), Some(9));
    let reader = app.mount(|| use_cached(cache, || 1));
    drop(app);
    drop(second);
    reader.refresh();
    assert_eq!(cache.get(&1), None);
}

#[composables::test]
async fn settled_returns_when_the_reader_ends() {
    let (_, cache) = serve();
    let page = mount(|| use_cached(cache, || 1));
    let (reader, start) = (*page, now());
    let waiting = spawn(reader.settled());
    wait(1);
    page.unmount();
    assert_eq!(waiting.await, Ok(()));
    reader.settled().await;
    assert_eq!(now() - start, secs(1));
}

#[composables::test]
fn cleanups_may_use_a_cache_that_is_ending(app: &App) {
    let server = Server::new();
    let page = mount(|| {
        let cache = server.cache(Options::new());
        cache.set(1, 7);
        let reader = use_cached(cache, || 1);
        on_cleanup(move || {
            cache.invalidate_all();
            cache.prefetch(2);
            assert_eq!((cache.get(&1), reader.data.get()), (Some(7), Some(7)));
            crate::probes::log("cleaned");
        });
    });
    page.unmount();
    wait(9);
    assert_eq!((logged(), server.asked()), ("cleaned".into(), vec![]));
    assert_eq!(app.inspect().warnings(), [""; 0]);
}

#[composables::test]
fn the_drop_of_a_value_may_use_the_cache() {
    #[derive(Clone)]
    struct Parent(Option<u32>);

    impl Drop for Parent {
        fn drop(&mut self) {
            self.0.inspect(|child| use_family().remove(child));
        }
    }

    #[store]
    fn use_family() -> Cache<u32, Parent, ()> {
        use_cache(async |_| Err(()))
    }

    let endings: [fn(); 3] = [
        || use_family().set(1, Parent(None)),
        || use_family().remove(&1),
        || wait(299),
    ];
    for end in endings {
        use_family().set(1, Parent(Some(2)));
        wait(1);
        use_family().set(2, Parent(None));
        end();
        assert!(use_family().get(&2).is_none());
    }
}

#[composables::test]
fn an_owner_removes_a_reader_before_its_source_sees_why() {
    let ((server, cache), user) = (serve(), signal(Some(1)));
    effect(move || {
        if user.with(Option::is_some) {
            use_cached(cache, move || user.get().unwrap());
        }
    });
    let friends = use_collection(|id: &u32| *id, [2, 3]);
    friends.rows(move |friend| {
        let id = friend.get();
        use_cached(cache, move || friends.get(&id).unwrap())
    });
    wait(2);
    user.set(None);
    friends.remove(&2);
    wait(300);
    assert_eq!(server.asked(), [1, 2, 3]);
    assert_eq!([1, 2, 3].map(|id| cache.get(&id)), [None, None, Some(300)]);
}

#[composables::test]
fn a_wait_that_is_given_up_leaves_nothing(app: &App) {
    let reader = use_cached(serve().1, || 1);
    wait(0);
    assert_eq!(state(reader), "loading fetching");
    let before = app.inspect().counts();
    let waiter = spawn(reader.settled());
    wait(1);
    waiter.cancel();
    assert_eq!(app.inspect().counts(), before);
}
