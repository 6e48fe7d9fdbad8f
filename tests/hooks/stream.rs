use std::mem;
use std::task::Poll;

use crate::probe::*;
use composables::testing::{finish, until};
use composables::{hooks::*, prelude::*};
use futures_util::stream::{self, Stream, StreamExt};

/// Three numbers from `from`, 10 ms apart.
fn slow(from: u8) -> impl Stream<Item = u8> {
    stream::iter(from..from + 3).then(async |n| (sleep(ms(10)).await, n).1)
}

fn fields<T: Clone + 'static>(state: StreamState<T>) -> (Option<T>, bool) {
    (state.latest.get(), state.done.get())
}

#[composables::test]
fn effects_and_the_callback_see_every_item_even_an_equal_one() {
    let heard = Log::new();
    let options = StreamOptions::new().on_item(move |n| heard.push(*n));
    let state = use_stream_with(|| (), |()| stream::iter([1, 1, 2]), options);
    let seen = Log::of(move || state.latest.get());
    pass(0);
    assert_eq!(heard.take(), [1, 1, 2]);
    assert_eq!(seen.take(), [None, Some(1), Some(1), Some(2)]);
    assert_eq!(fields(state), (Some(2), true));
}

#[composables::test]
fn a_change_drops_the_stream_before_the_next_is_made_and_starts_afresh() {
    struct Noted(Log<(&'static str, u8)>, u8);
    impl Drop for Noted {
        fn drop(&mut self) {
            self.0.push(("drop", self.1));
        }
    }

    let (from, log) = (signal(0), Log::new());
    let open = move |from| {
        log.push(("open", from));
        let noted = Noted(log, from);
        slow(from).inspect(move |_| _ = &noted)
    };
    let state = mount(|| use_stream(from, open));
    pass(15);
    batch(|| {
        from.set(10);
        assert_eq!(fields(*state), (None, false));
    });
    pass(30);
    assert_eq!(fields(*state), (Some(12), true));
    state
        .latest
        .with(|_| (from.set(20), assert!(!state.done.get())));
    assert_eq!(state.latest.get(), None);
    state.unmount();
    let expected = [0, 10, 20].map(|n| [("open", n), ("drop", n)]);
    assert_eq!(log.take(), expected.concat());
}

#[composables::test]
fn no_item_of_the_old_stream_shows_after_its_callback_changes_the_source(app: &App) {
    let from = signal(0);
    let options = StreamOptions::new().on_item(move |&n| from.set(from.get().max(n * 10).min(10)));
    let state = use_stream_with(from, |from: u8| stream::iter(from..from + 3), options);
    let seen = Log::of(move || fields(state));
    pass(0);
    let going = [None, Some(0), None, Some(10), Some(11), Some(12)].map(|it| (it, false));
    assert_eq!(seen.take(), [&going[..], &[(Some(12), true)]].concat());
    assert_eq!(app.inspect().warnings(), [""; 0]);
}

#[composables::test]
fn unmounting_from_the_callback_stops_a_ready_stream_at_once() {
    let (scope, pulled) = (Scope::new(), Log::new());
    let options = StreamOptions::new().on_item(move |_| scope.dispose());
    let open = move |()| stream::repeat_with(move || pulled.push(()));
    scope.run(|| use_stream_with(|| (), open, options));
    pass(0);
    assert_eq!(pulled.take().len(), 1);
}

#[composables::test]
fn an_empty_stream_is_done_and_so_is_one_that_panics() {
    struct Plain;
    let empty = use_stream(|| (), |()| stream::empty::<Plain>());
    let broken = use_stream(|| (), |()| stream::iter([1, 0]).map(|n| 1 / n));
    assert!(panic_of(|| pass(0)).contains("divide by zero"));
    pass(0);
    assert_eq!((empty.done.get(), fields(broken)), (true, (Some(1), true)));
}

#[composables::test]
fn a_stream_that_cannot_be_made_is_done_until_the_next_source() {
    let divisor = signal(1);
    let state = use_stream(divisor, |n| stream::iter([6 / n]));
    assert!(panic_of(|| divisor.set(0)).contains("divide by zero"));
    assert_eq!(fields(state), (None, true));
    divisor.set(2);
    pass(0);
    assert_eq!(fields(state), (Some(3), true));
}

#[test]
fn an_endless_stream_gives_each_tick_back_and_asks_for_the_next() {
    let (app, (wake, woken)) = (App::new(), std::sync::mpsc::channel());
    app.on_wake(move || _ = wake.send(()));
    let state = app.mount(|| use_stream(|| (), |()| stream::iter(0_u64..)));
    let other = app.run(|| spawn(async {}));
    for _ in 0..3 {
        let before = state.latest.get();
        assert!(woken.try_iter().count() > 0);
        app.tick();
        assert!(state.latest.get() > before && other.is_finished());
    }
    assert!(state.latest.get() < Some(3 * 1024));
}

#[composables::test]
async fn an_endless_stream_does_not_hold_the_virtual_clock_back() {
    composables::testing::set_time_limit(ms(120_000));
    let (state, ticks) = (use_stream(|| (), |()| stream::iter(0_u64..)), Log::new());
    use_interval(ms(1000), move || ticks.push(()));
    pass(3_600_000);
    assert_eq!(ticks.take().len(), 3600);

    let before = state.latest.get();
    pass(0);
    assert!(state.latest.get() > before);
    finish(sleep(ms(5000))).await;
    assert_eq!(ticks.take().len(), 5);
}

#[composables::test]
fn nor_does_one_that_wakes_itself_between_items() {
    let mut is_ready = false;
    let restless = move |cx: &mut std::task::Context<'_>| {
        if mem::take(&mut is_ready) {
            return Poll::Ready(Some(()));
        }
        is_ready = true;
        cx.waker().wake_by_ref();
        Poll::Pending
    };
    composables::testing::set_time_limit(ms(120_000));
    let state = use_stream(|| (), move |()| stream::poll_fn(restless));
    pass(1000);
    assert_eq!(fields(state), (Some(()), false));
}

#[composables::test]
async fn a_long_stream_ends_with_no_virtual_time_passing() {
    let (start, len) = (now(), signal(10_000));
    let state = use_stream(len, |len| stream::iter(1..=len));
    pass(0);
    assert_eq!(fields(state), (Some(10_000), true));

    composables::testing::set_time_limit(ms(120_000));
    len.set(140_000);
    until(|| state.done.get()).await;
    assert_eq!((state.latest.get(), now()), (Some(140_000), start));
}

#[composables::test]
fn an_item_is_dropped_if_making_it_changed_the_source() {
    let (from, heard) = (signal(0), Log::new());
    let open = move |n| stream::iter([n]).inspect(move |_| from.set(1));
    use_stream_with(
        from,
        open,
        StreamOptions::new().on_item(move |n| heard.push(*n)),
    );
    pass(0);
    assert_eq!(heard.take(), [1]);
}

#[test]
fn a_stream_that_is_made_and_read_in_one_effect_gets_a_warning_with_its_line() {
    let reads: [fn(); 2] = [
        || _ = use_stream(|| 1, slow).latest.get(),
        || _ = use_stream(|| 1, slow).done.get(),
    ];
    for read in reads {
        let app = composables::testing::app();
        let (_, line) = app.run(|| (effect(read), line!()));
        app.run(|| composables::testing::advance(ms(30)));
        let warnings = format!("{:?}", app.inspect().warnings());
        assert!(
            warnings.contains(&format!("stream.rs:{line}:")),
            "{warnings}"
        );
    }
}
