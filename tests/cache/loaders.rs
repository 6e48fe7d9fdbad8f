//! Loaders that use their own cache, panic or are cancelled.

use std::future::pending;

use composables::testing::finish;
use composables::{hooks::*, prelude::*};

use crate::probes::{log, logged, panic_of};
use crate::server::{Numbers, state};
use crate::{secs, wait};

#[store]
fn use_fibonacci() -> Numbers {
    use_cache(async |n| {
        let cache = use_fibonacci();
        log(n);
        if n < 2 {
            return Ok(n);
        }
        let last = cache.fetch(n - 1).await?;
        match cache.get(&(n - 2)) {
            Some(known) => Ok(last + known),
            None => Ok(last + cache.fetch(n - 2).await?),
        }
    })
}

#[composables::test]
async fn a_loader_may_read_and_fetch_other_keys() {
    assert_eq!(use_fibonacci().fetch(7).await, Ok(13));
    assert_eq!(logged(), "7 6 5 4 3 2 1 0");
}

#[store]
fn use_seeded() -> Numbers {
    use_cache(async |key| {
        log(key);
        sleep(secs(1)).await;
        (0..3).for_each(|key| use_seeded().set(key, 7));
        Ok(0)
    })
}

#[composables::test]
async fn a_loader_that_sets_its_own_key_has_answered() {
    assert_eq!(finish(use_seeded().fetch(1)).await, Ok(7));
    wait(9);
    assert_eq!([0, 1, 2].map(|key| use_seeded().get(&key)), [Some(7); 3]);
    assert_eq!(logged(), "1");
}

#[store]
fn use_signed_out() -> Numbers {
    use_cache(async |_| {
        use_signed_out().clear();
        Ok(7)
    })
}

#[composables::test]
fn the_answer_of_a_loader_that_clears_its_cache_does_not_land() {
    use_signed_out().prefetch(1);
    wait(1);
    assert_eq!(use_signed_out().get(&1), None);
}

#[composables::test]
fn what_a_loader_makes_ends_with_its_load_and_what_it_reads_is_not_followed() {
    let factor = signal(1);
    let cache: Numbers = use_cache(async move |key| {
        on_cleanup(|| log("ended"));
        sleep(secs(2)).await;
        Ok(key * factor.get())
    });
    let reader = use_cached(cache, || 3);
    wait(1);
    reader.refresh();
    assert_eq!(logged(), "ended");
    wait(2);
    factor.set(2);
    wait(9);
    assert_eq!([state(reader), logged()], ["3", "ended"]);
}

#[composables::test]
async fn a_panic_reaches_the_host_cancels_fetches_and_leaves_the_key_usable() {
    let is_broken = stored(true);
    let cache: Numbers = use_cache(async move |key| {
        assert!(!is_broken.get(), "broken");
        Ok(key)
    });
    let (reader, call) = (use_cached(cache, || 1), cache.fetch(1));
    effect(move || {
        log(format!(
            "{}/{}",
            reader.loading.get(),
            std::thread::panicking()
        ))
    });
    assert_eq!(panic_of(|| wait(1)), "broken");
    assert_eq!(call.task().await, Err(Cancelled));
    assert_eq!([state(reader), logged()], ["", "true/false false/false"]);

    is_broken.set(false);
    assert_eq!(cache.fetch(1).await, Ok(1));
    assert_eq!(state(reader), "1");
}

#[composables::test]
async fn a_loader_that_awaits_a_cancelled_call_ends_with_no_error(app: &App) {
    let api = mount(|| async_callback(async |_: u32| pending().await));
    let load = *api;
    let cache: Numbers = use_cache(async move |key| load.call(key).await);
    cache.set(1, 7);
    let reader = use_cached(cache, || 1);
    let caller = spawn(async move { cache.fetch(1).await });
    wait(1);
    api.unmount();
    reader.settled().await;
    assert_eq!((state(reader), caller.await), ("7".into(), Err(Cancelled)));
    assert_eq!(app.inspect().warnings(), [""; 0]);
}
