//! `use_cached`, and `get`.

use composables::testing::finish;
use composables::{hooks::*, prelude::*};

use crate::probes::logged;
use crate::server::*;
use crate::{secs, show, wait};

#[composables::test]
fn readers_of_a_key_share_one_load() {
    let (server, cache) = serve();
    let first = use_cached(cache, || 1);
    wait(1);
    let second = use_cached(cache, signal(1));
    assert_eq!(state(second), "loading fetching");
    wait(1);
    assert_eq!([state(first), state(second)], ["100", "100"]);
    assert_eq!(server.asked(), [1]);
}

#[composables::test]
fn a_stale_value_shows_while_it_reloads_and_a_fresh_one_asks_nothing() {
    let (server, cache) = serve_with(fresh());
    cache.set(1, 7);
    wait(59);
    assert_eq!(state(use_cached(cache, || 1)), "7");
    wait(1);
    assert_eq!(server.asked(), [0; 0]);
    let late = use_cached(cache, || 1);
    assert_eq!(state(late), "7 fetching");
    wait(2);
    assert_eq!(state(late), "100");
}

#[composables::test]
fn a_load_outlasts_the_reader_that_asked() {
    let (_, cache) = serve();
    mount(|| use_cached(cache, || 1)).unmount();
    wait(2);
    assert_eq!(cache.get(&1), Some(100));
}

#[composables::test]
fn no_effect_sees_a_key_with_the_data_of_another() {
    let ((_, cache), id, reader) = (serve(), signal(1), signal(None));
    // Older than the reader, so its turn comes first.
    show(move || (id.get(), reader.get().map(state)));
    reader.set(Some(use_cached(cache, id)));
    wait(2);
    logged();
    id.set(2);
    assert_eq!(logged(), r#"(2, Some("loading fetching"))"#);
    wait(1);
    id.set(1);
    wait(1);
    assert_eq!(logged(), r#"(1, Some("100 fetching"))"#);
}

#[composables::test]
fn a_key_of_none_asks_and_shows_nothing() {
    let ((server, cache), id) = (serve(), signal(None));
    let reader = use_cached(cache, id);
    reader.refresh();
    wait(2);
    assert_eq!((state(reader), server.asked()), (String::new(), vec![]));
    id.set(Some(1));
    wait(2);
    assert_eq!(state(reader), "100");
    id.set(None);
    assert_eq!(state(reader), "");
}

#[composables::test]
fn a_reader_is_fresh_inside_a_batch_and_unread_keys_are_not_loaded() {
    let ((server, cache), id) = (serve_with(fresh()), signal(1));
    cache.set(1, 7);
    cache.set(3, 9);
    let reader = use_cached(cache, id);
    batch(|| {
        id.set(2);
        id.set(3);
        assert_eq!(state(reader), "9");
        cache.set(3, 10);
        assert_eq!(state(reader), "10");
        id.set(4);
        reader.refresh();
        assert_eq!(state(reader), "loading fetching");
    });
    wait(2);
    assert_eq!(server.asked(), [4]);

    batch(|| {
        cache.invalidate_all();
        id.set(5);
    });
    wait(2);
    assert_eq!(server.asked(), [5]);
}

#[composables::test]
fn a_failed_reload_keeps_the_data_and_the_next_clears_the_error() {
    let (server, cache) = serve();
    let reader = use_cached(cache, || 1);
    wait(2);
    server.is_down.set(true);
    reader.refresh();
    wait(2);
    assert_eq!(state(reader), "100 down");
    reader.refresh();
    assert_eq!(state(reader), "100 fetching");
    wait(2);
    cache.set(1, 7);
    assert_eq!(state(reader), "7");
}

#[composables::test]
fn each_field_and_each_get_wakes_for_its_own_change_alone() {
    let (_, cache) = serve();
    let reader = use_cached(cache, || 1);
    show(move || ("data", reader.data.get()));
    show(move || ("error", reader.error.get()));
    show(move || ("get", cache.get(&1)));
    logged();
    wait(2);
    assert_eq!(logged(), r#"("data", Some(100)) ("get", Some(100))"#);
    cache.set(2, 7);
    reader.refresh();
    wait(1);
    assert_eq!(logged(), "");
}

#[composables::test]
fn get_follows_a_key_as_it_comes_and_goes_and_loads_nothing() {
    let (server, cache) = serve();
    show(move || cache.get(&1));
    cache.set(1, 7);
    wait(300);
    cache.set(1, 8);
    cache.remove(&1);
    assert_eq!(logged(), "None Some(7) None Some(8) None");
    assert_eq!(server.asked(), [0; 0]);
}

#[composables::test]
fn keep_previous_shows_the_last_value_until_the_new_key_has_one() {
    let ((_, cache), id) = (
        serve_with(Options::new().keep_for(secs(0))),
        signal(Some(1)),
    );
    let reader = use_cached_with(cache, id, CachedOptions::new().keep_previous(true));
    wait(2);
    id.set(Some(2));
    wait(1);
    id.set(Some(3));
    wait(1);
    assert_eq!(state(reader), "100 fetching");
    wait(1);
    assert_eq!((state(reader), cache.get(&1)), ("300".into(), None));
    id.set(None);
    assert_eq!(state(reader), "");
}

#[composables::test]
fn a_previous_value_goes_for_good_when_the_new_key_fails() {
    let ((server, cache), id) = (serve(), signal(1));
    let reader = use_cached_with(cache, id, CachedOptions::new().keep_previous(true));
    wait(2);
    server.is_down.set(true);
    id.set(2);
    wait(2);
    assert!(reader.error.get().is_some() && reader.data.get().is_none());
    reader.refresh();
    assert_eq!(state(reader), "loading fetching");
}

#[composables::test]
fn a_previous_value_goes_with_a_clear_and_a_rollback() {
    let ((_, cache), id) = (serve(), signal(1));
    let reader = use_cached_with(cache, id, CachedOptions::new().keep_previous(true));
    wait(2);
    let draft = cache.optimistic(1, |n| *n += 5);
    id.set(2);
    assert_eq!(state(reader), "105 fetching");
    drop(draft);
    assert_eq!(state(reader), "100 fetching");
    cache.clear();
    assert_eq!(state(reader), "loading fetching");
}

#[composables::test]
fn nothing_is_sent_for_a_reader_that_is_not_ready() {
    let ((server, cache), ready) = (serve_with(Options::new().retry(5)), signal(true));
    let reader = use_cached_with(cache, || 1, CachedOptions::new().ready(ready).poll(secs(1)));
    ready.set(false);
    reader.refresh();
    wait(10);
    assert_eq!((state(reader), server.asked()), (String::new(), vec![]));

    server.is_down.set(true);
    ready.set(true);
    wait(2);
    ready.set(false);
    wait(60);
    assert_eq!(server.asked(), [1]);

    server.is_down.set(false);
    ready.set(true);
    wait(2);
    assert_eq!((state(reader), server.asked()), ("100".into(), vec![1]));

    cache.clear();
    ready.set(false);
    wait(10);
    assert_eq!((state(reader), server.asked()), (String::new(), vec![]));
}

#[composables::test]
fn a_poll_counts_from_the_end_of_a_load_and_keeps_an_error() {
    let (server, cache) = serve_with(fresh());
    let reader = use_cached_with(cache, || 1, CachedOptions::new().poll(secs(10)));
    wait(11);
    assert_eq!(server.asked(), [1]);
    server.is_down.set(true);
    wait(3);
    assert_eq!(state(reader), "100 down");
    server.is_down.set(false);
    wait(11);
    assert_eq!(state(reader), "100 down fetching");
    wait(1);
    assert_eq!(state(reader), "100");
}

#[composables::test]
fn a_poll_of_no_time_does_not_spin() {
    let calls = stored(0);
    let cache = use_cache(async move |()| {
        calls.update(|n| *n += 1);
        Ok::<_, ()>(())
    });
    use_cached_with(cache, (), CachedOptions::new().poll(secs(0)));
    wait(1);
    assert_eq!(calls.get(), 1_001);
}

#[composables::test]
fn one_reader_can_give_the_key_of_the_next() {
    let (_, cache) = serve();
    let first = use_cached(cache, || 1);
    let second = use_cached(cache, first.data);
    wait(4);
    assert_eq!(state(second), "10000");
}

#[composables::test]
async fn settled_waits_for_a_reload_and_follows_the_key() {
    let ((_, cache), id, start) = (serve(), signal(1), now());
    cache.set(2, 7);
    let reader = use_cached(cache, id);
    spawn(async move {
        sleep(secs(1)).await;
        id.set(2);
    });
    finish(reader.settled()).await;
    assert_eq!((state(reader), now() - start), ("200".into(), secs(3)));
}

#[composables::test]
fn an_effect_may_unmount_a_reader_or_write_to_the_cache_as_a_value_lands(app: &App) {
    let (_, cache) = serve();
    let page = mount(|| use_cached(cache, || 1));
    let data = page.data;
    watch(
        move || data.try_get().flatten(),
        move |value, _| {
            page.unmount();
            value.inspect(|value| cache.set(2, value + 1));
        },
    );
    wait(2);
    assert_eq!((cache.get(&1), cache.get(&2)), (Some(100), Some(101)));
    assert_eq!(app.inspect().warnings(), [""; 0]);
}

#[store]
fn use_names() -> Cache<String, String, String> {
    use_cache(async |_| Err("no network".into()))
}

#[composables::test]
async fn a_test_can_replace_a_store_that_is_a_cache(app: &App) {
    app.replace_store(use_names, || {
        use_cache(async |id: String| Ok(id.to_uppercase()))
    });
    let name = use_cached(use_names(), || "ada".to_owned());
    name.settled().await;
    assert_eq!(use_names().get("ada").as_deref(), Some("ADA"));
    use_names().invalidate("ada");
    assert!(name.fetching.get());
}

#[composables::test]
fn polling_goes_on_after_an_older_effect_has_dropped_a_poll_at_once() {
    let ((server, cache), reader) = (serve(), signal(None::<Cached<_, _>>));
    let is_fetching = move || reader.get().is_some_and(|it| it.fetching.get());
    let pushing = whenever(is_fetching, move || cache.set(1, 7));
    pushing.pause();
    let options = CachedOptions::new().poll(secs(10));
    reader.set(Some(use_cached_with(cache, || 1, options)));
    wait(2);
    pushing.resume();
    wait(10);
    assert_eq!((server.asked(), cache.get(&1)), (vec![1], Some(7)));

    pushing.stop();
    wait(12);
    assert_eq!((server.asked(), cache.get(&1)), (vec![1], Some(100)));
}
