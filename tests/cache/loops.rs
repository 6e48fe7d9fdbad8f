//! Loops that only a cache can have. `tests/endurance` has those of every hook.

use std::time::Duration;

use composables::testing::advance;
use composables::{hooks::*, prelude::*};

use crate::server::state;
use crate::wait;

type Numbers = Cache<u32, u32, &'static str>;

/// A cache whose loader takes 50 ms, and a count of its calls.
fn quick(answer: impl Fn() -> Result<u32, &'static str> + 'static) -> (Numbers, Stored<u32>) {
    let asked = stored(0);
    let cache = use_cache(async move |_| {
        asked.update(|n| *n += 1);
        sleep(Duration::from_millis(50)).await;
        answer()
    });
    (cache, asked)
}

/// A framework's renders for a minute, each a little after the change that it shows.
fn render(mut draw: impl FnMut()) {
    for _ in 0..6_000 {
        draw();
        advance(Duration::from_millis(10));
    }
}

#[composables::test]
fn a_child_that_mounts_after_each_failure_shows_the_error_and_waits_for_the_backoff() {
    let (cache, asked) = quick(|| Err("down"));
    let page = use_cached(cache, || 1);
    watch_immediate(page.loading, move |&is_loading, _| {
        if !is_loading {
            use_cached(cache, || 1);
        }
    });
    wait(60);
    assert_eq!((asked.get(), state(page)), (6, "down".into()));
}

#[composables::test]
fn a_reader_that_comes_a_backoff_after_the_failure_or_after_a_person_asked_does_not_wait() {
    let (cache, asked) = quick(|| Err("down"));
    let page = use_cached(cache, || 1);
    wait(2);
    assert_eq!(state(use_cached(cache, || 1)), "loading fetching");
    advance(Duration::from_millis(500));
    assert_eq!(state(use_cached(cache, || 1)), "down");
    advance(Duration::from_millis(200));
    page.refresh();
    use_cached(cache, || 1);
    wait(0);
    assert_eq!(asked.get(), 3);
}

#[composables::test]
fn a_reader_that_waits_and_leaves_sends_nothing(app: &App) {
    let (cache, asked) = quick(|| Err("down"));
    let before = app.inspect().counts();
    let first = mount(|| use_cached(cache, || 1));
    advance(Duration::from_millis(50));
    mount(|| use_cached(cache, || 1)).unmount();
    first.unmount();
    wait(2);
    assert_eq!((asked.get(), app.inspect().counts()), (1, before));
}

#[composables::test]
fn a_key_whose_only_reader_is_mounted_anew_after_each_failure_waits_too() {
    let (cache, asked) = quick(|| Err("down"));
    let mut page = Some(mount(|| use_cached(cache, || 1)));
    render(|| match page.take_if(|page| page.error.get().is_some()) {
        Some(failed) => failed.unmount(),
        None => _ = page.get_or_insert_with(|| mount(|| use_cached(cache, || 1))),
    });
    assert_eq!(asked.get(), 6);
}

#[composables::test]
fn a_child_that_mounts_after_each_answer_comes_to_show_it() {
    let (cache, asked) = quick(|| Ok(7));
    let page = use_cached(cache, || 1);
    watch_immediate(page.fetching, move |&is_fetching, _| {
        if !is_fetching {
            use_cached(cache, || 1);
        }
    });
    wait(60);
    assert_eq!((asked.get(), state(page)), (3, "7".into()));

    asked.set(0);
    let (page, mut child) = (use_cached(cache, || 2), None::<Mounted<Cached<u32, &str>>>);
    render(|| match (page.fetching.get(), child.take()) {
        (true, old) => old.into_iter().for_each(|it| it.unmount()),
        (false, old) => child = old.or_else(|| Some(mount(|| use_cached(cache, || 2)))),
    });
    assert_eq!((asked.get(), state(page)), (21, "7".into()));
}

#[test]
fn a_failure_that_clears_or_invalidates_every_key_asks_for_each_only_a_few_times_a_minute() {
    let answers: [fn(Numbers); 2] = [Numbers::clear, Numbers::invalidate_all];
    for (answer, is_in_loader) in [(answers[0], true), (answers[0], false), (answers[1], false)] {
        composables::testing::app().run(|| {
            let this = stored(None);
            let (cache, asked) = quick(move || {
                this.get().filter(|_| is_in_loader).map(answer);
                Err("signed out")
            });
            this.set(Some(cache));
            for key in 0..100 {
                let reader = use_cached(cache, move || key);
                whenever(move || reader.error.get().is_some(), move || answer(cache));
            }
            wait(60);
            assert!(asked.get() <= 100 * 12, "{}", asked.get());
        });
    }
}

#[composables::test]
fn two_keys_that_invalidate_each_other_load_once_a_backoff() {
    let (cache, asked) = quick(|| Ok(7));
    for key in [0, 1] {
        let reader = use_cached(cache, move || key);
        whenever(
            move || !reader.fetching.get(),
            move || cache.invalidate(&(1 - key)),
        );
    }
    wait(60);
    assert!(asked.get() <= 2 * 61, "{}", asked.get());
}

#[composables::test]
fn a_task_that_fetches_until_it_succeeds_comes_to_wait() {
    let (cache, asked) = quick(|| Err("down"));
    spawn(async move { while cache.fetch(1).await.is_err() {} });
    wait(60);
    assert_eq!(asked.get(), 1 + 3 + 5);
}

#[composables::test]
fn keys_that_failed_and_have_gone_leave_no_memory() {
    let (cache, _) = quick(|| Err("down"));
    let round = |from: u32| {
        for key in from..from + 1_000 {
            cache.prefetch(key);
            advance(Duration::from_millis(50));
        }
    };
    round(0);
    let left = allocation_counter::measure(|| round(1_000)).bytes_current;
    assert!(left < 1_000, "{left} bytes");
}
