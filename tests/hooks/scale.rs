//! Sizes at which anything quadratic would not finish. For a million of each:
//! `COMPOSABLES_SCALE=1000000 cargo test --release --test hooks scale`.

use crate::probe::*;
use composables::{hooks::*, prelude::*};

fn size() -> usize {
    std::env::var("COMPOSABLES_SCALE").map_or(50_000, |size| size.parse().unwrap())
}

/// A count, and a function that adds one to it.
fn tally() -> (Stored<usize>, impl Fn() + Copy) {
    let count = stored(0);
    (count, move || count.update(|n| *n += 1))
}

#[composables::test]
fn keyed_rows_cost_one_key_for_each_item_and_change() {
    let (n, (keys, key), (setups, setup)) = (size(), tally(), tally());
    let items = signal(Vec::from_iter(0..n));
    let key = move |&item: &usize| {
        key();
        item
    };
    let rows = use_keyed(items, key, move |item| {
        setup();
        effect(move || _ = item.get());
        item
    });
    items.update(|items| items.reverse());
    items.update(|items| items.retain(|item| item % 2 == 0));
    assert_eq!(rows.with(|rows| rows.last().unwrap().get()), 0);
    items.set(Vec::new());
    assert_eq!((keys.get(), setups.get()), (2 * n + n.div_ceil(2), n));
}

#[composables::test]
fn handlers_come_and_go_in_any_order() {
    let (n, (heard, hear), bus) = (size(), tally(), use_event_bus::<()>());
    let mut handlers: Vec<_> = (0..n).map(|_| bus.on(move |()| hear())).collect();
    (0..n).for_each(|_| _ = bus.once(move |()| hear()));
    bus.emit(());
    fastrand::Rng::with_seed(4).shuffle(&mut handlers);
    handlers.into_iter().for_each(Subscription::off);
    (0..n).for_each(|_| bus.emit(()));
    assert_eq!(heard.get(), 2 * n);
}

#[composables::test]
fn a_long_chain_of_events_needs_no_stack() {
    let (n, (heard, hear), bus) = (size(), tally(), use_event_bus::<usize>());
    bus.on(move |&left| {
        hear();
        if left > 1 {
            bus.emit(left - 1);
        }
    });
    bus.emit(n);
    assert_eq!(heard.get(), n);
}

#[composables::test]
fn a_long_history_is_walked_both_ways() {
    let (n, value) = (size(), signal(0));
    let history = use_history_with(value, HistoryOptions::new().capacity(n / 2));
    (1..=n).for_each(|next| value.set(next));
    (0..n).for_each(|_| history.undo());
    assert_eq!(value.get(), n - n / 2);
    (0..n).for_each(|_| history.redo());
    assert_eq!(value.get(), n);
}

#[composables::test]
fn many_timers_fire_or_are_cancelled() {
    let (n, (fired, fire)) = (size(), tally());
    let timeouts: Vec<_> = (1..=n as u64).map(|at| use_timeout(ms(at), fire)).collect();
    pass(0);
    timeouts.iter().step_by(2).for_each(|it| it.cancel());
    pass(n as u64);
    assert_eq!(fired.get(), n / 2);
}

#[composables::test]
fn many_calls_leave_one_timer(app: &App) {
    let (n, last) = (size(), signal(0));
    let debounced = use_debounce_fn(ms(10), move |n| last.set(n));
    (1..=n).for_each(|n| debounced.call(n));
    assert_eq!(app.inspect().counts().tasks, 1);
    pass(10);
    assert_eq!(last.get(), n);
}

#[composables::test]
fn a_long_queue_of_runs_drains() {
    let (n, (done, finish)) = (size(), tally());
    let options = RequestOptions::new()
        .overlap(Overlap::Queue)
        .on_success(move |()| finish());
    let request = use_request_with(async |()| Ok::<(), ()>(()), options);
    (0..n).for_each(|_| request.run(()));
    composables::testing::set_time_limit(ms(600_000));
    pass(0);
    assert_eq!(done.get(), n);
}

#[composables::test]
fn shortcuts_and_titles_come_and_go_in_any_order() {
    let (n, window, heard) = (size(), HostWindow::current(), stored(None));
    window.on_title(|_| ());
    let row = move |row: usize| {
        use_hotkey("delete", move || heard.set(Some(row)));
        use_title(row.to_string());
    };
    let mut rows = Vec::from_iter((0..n).map(|n| mount(|| row(n))));
    let kept = rows.remove(n / 2);
    fastrand::Rng::with_seed(1).shuffle(&mut rows);
    rows.into_iter().for_each(|row| row.unmount());

    window.press("delete");
    assert_eq!(heard.get(), Some(n / 2));
    assert_eq!(window.title(), Some((n / 2).to_string()));
    kept.unmount();
    assert!(!window.press("delete"));
}

#[composables::test]
fn queued_calls_are_cancelled_one_by_one() {
    let (n, sent) = (size(), stored(Vec::new()));
    let fetcher = async move |n| {
        sent.update(|sent| sent.push(n));
        Ok::<_, ()>(())
    };
    let save = use_request_with(fetcher, RequestOptions::new().overlap(Overlap::Queue));
    let calls = Vec::from_iter((0..n).map(|n| save.call(n)));
    for (at, call) in calls.iter().enumerate().rev() {
        if at != 0 && at != n / 2 {
            call.cancel();
        }
    }
    pass(0);
    assert_eq!(sent.get(), [0, n / 2]);
}
