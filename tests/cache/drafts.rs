//! Optimistic changes.

use composables::testing::finish;
use composables::{hooks::*, prelude::*};

use crate::probes::{logged, panic_of};
use crate::server::*;
use crate::{secs, show, wait};

/// Writes a digit after the number, so that the order of changes shows.
fn append(digit: u32) -> impl Fn(&mut u32) {
    move |n| *n = *n * 10 + digit
}

#[composables::test]
fn overlapping_drafts_keep_their_order_and_roll_back_alone() {
    let (_, cache) = serve();
    cache.set(1, 9);
    show(move || cache.get(&1).unwrap());
    let [first, second, third] = [1, 2, 3].map(|digit| cache.optimistic(1, append(digit)));
    third.commit();
    drop(second);
    first.commit();
    drop(cache.optimistic(1, append(4)));
    assert_eq!(logged(), "9 91 912 9123 913 9134 913");
}

#[composables::test]
fn a_new_value_goes_under_open_drafts_and_replaces_committed_ones() {
    let (_, cache) = serve();
    cache.set(1, 9);
    let [first, second, third] = [1, 2, 3].map(|digit| cache.optimistic(1, append(digit)));
    second.commit();
    first.commit_with(812);
    assert_eq!(cache.get(&1), Some(8123));
    cache.set(1, 7);
    assert_eq!(cache.get(&1), Some(73));
    drop(third);
    assert_eq!(cache.get(&1), Some(7));
}

#[composables::test]
fn no_load_starts_or_lands_until_the_last_draft_ends() {
    let (server, cache) = serve();
    cache.set(1, 9);
    let reader = use_cached_with(cache, || 1, CachedOptions::new().poll(secs(1)));
    wait(1);
    let [first, second] = [1, 2].map(|digit| cache.optimistic(1, append(digit)));
    let call = cache.fetch(1).task();
    cache.invalidate(&1);
    cache.prefetch(1);
    use_cached(cache, || 1);
    first.commit();
    wait(60);
    assert_eq!((state(reader), server.asked()), ("912".into(), vec![1]));
    assert!(!call.is_finished());

    server.change();
    second.commit();
    assert_eq!(state(reader), "912 fetching");
    wait(2);
    assert_eq!((state(reader), call.is_finished()), ("101".into(), true));
    wait(1);
    assert_eq!(server.asked(), [1, 1]);
}

#[composables::test]
async fn a_draft_on_a_key_with_no_value_shows_nothing_until_one_comes() {
    let (_, cache) = serve();
    let draft = cache.optimistic(1, append(1));
    let reader = use_cached(cache, || 1);
    wait(9);
    assert_eq!(state(reader), "loading");
    draft.commit();
    finish(reader.settled()).await;
    assert_eq!(state(reader), "100");

    let [first, _second] = [1, 2].map(|digit| cache.optimistic(2, append(digit)));
    first.commit_with(7);
    assert_eq!(cache.get(&2), Some(72));
}

#[composable]
fn use_editor(cache: Numbers) -> Editor {
    expose! {
        async fn save(answer: Result<u32, ()>) -> Result<(), ()> = async move |answer| {
            let draft = cache.optimistic(1, append(1));
            sleep(secs(1)).await;
            draft.commit_with(answer?);
            Ok(())
        },
    }
}

#[composables::test]
fn an_action_that_fails_or_is_cancelled_rolls_its_draft_back() {
    let (_, cache) = serve();
    cache.set(1, 9);
    show(move || cache.get(&1).unwrap());
    let editor = mount(|| use_editor(cache));
    editor.save(Err(()));
    wait(1);
    editor.save(Ok(5));
    wait(1);
    editor.save(Ok(6));
    editor.unmount();
    assert_eq!(logged(), "9 91 9 91 5 51 5");
}

#[composables::test]
fn clear_voids_drafts_and_they_leave_later_ones_alone() {
    let (_, cache) = serve_with(fresh());
    cache.set(1, 9);
    let reader = use_cached(cache, || 1);
    let [first, second, third] = [1, 2, 3].map(|digit| cache.optimistic(1, append(digit)));
    cache.clear();
    wait(2);
    first.commit_with(7);
    assert_eq!(state(reader), "100");
    let _later = cache.optimistic(1, append(4));
    second.commit();
    drop(third);
    assert_eq!(state(reader), "1004");
}

#[composables::test]
fn a_change_that_panics_leaves_no_draft() {
    let (_, cache) = serve_with(fresh());
    cache.set(1, 9);
    let reader = use_cached(cache, || 1);
    let half = |n: &mut u32| {
        *n = 0;
        panic!("half way")
    };
    assert_eq!(panic_of(|| cache.optimistic(1, half)), "half way");
    assert_eq!(state(reader), "9 fetching");
}

#[composables::test]
fn a_change_that_panics_when_applied_again_holds_no_load_up() {
    let (_, cache) = serve_with(fresh());
    cache.set(1, 9);
    let reader = use_cached(cache, || 1);
    let first = cache.optimistic(1, append(1));
    (cache.optimistic(1, |n| assert!(*n == 91, "another value"))).commit();
    assert_eq!(panic_of(|| drop(first)), "another value");
    wait(2);
    assert_eq!(state(reader), "100");
}

#[composables::test]
fn a_change_may_use_the_cache() {
    let (_, cache) = serve();
    cache.set(1, 9);
    cache.set(2, 5);
    let _sum = cache.optimistic(1, move |n| *n += cache.get(&2).unwrap());
    assert_eq!(cache.get(&1), Some(14));
    let _void = cache.optimistic(1, move |_| cache.clear());
    assert_eq!(cache.get(&1), None);
}

#[composables::test]
fn a_late_answer_to_an_earlier_save_does_not_take_back_a_later_one() {
    let (_, cache) = serve();
    cache.set(1, 0b00);
    let [first, second] = [0b01, 0b10].map(|flag| cache.optimistic(1, move |n| *n |= flag));
    let flags = computed(move || cache.get(&1));
    show(move || flags.get());
    second.commit_with(0b11);
    first.commit_with(0b01);
    assert_eq!(logged(), "Some(3)");
}

#[composables::test]
fn a_refused_draft_goes_even_if_a_later_change_panics_without_it() {
    let cache = use_cache(async |_: u32| Err::<Vec<(&str, bool)>, _>("down"));
    cache.set(1, vec![("milk", false)]);
    let add = cache.optimistic(1, |rows| rows.push(("tea", false)));
    let tick = cache.optimistic(1, |rows| (rows[0].1, rows[1].1) = (true, true));
    let _jam = cache.optimistic(1, |rows| rows.push(("jam", false)));

    drop(add);
    let rows = Some(vec![("milk", false), ("jam", false)]);
    assert_eq!(cache.get(&1), rows);
    tick.commit();
    assert_eq!(cache.get(&1), rows);
}

#[composables::test]
fn a_refused_draft_does_not_live_on_in_what_a_loader_fetched() {
    let (_, prices) = serve_with(fresh());
    let totals = use_cache_with(async move |id| Ok(2 * prices.fetch(id).await?), fresh());
    prices.set(1, 9);
    let refused = prices.optimistic(1, append(1));
    prices.optimistic(1, append(2)).commit();
    let total = use_cached(totals, || 1);
    wait(1);
    drop(refused);
    assert_eq!((prices.get(&1), total.data.get()), (Some(92), Some(184)));
}
