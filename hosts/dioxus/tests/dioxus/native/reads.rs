//! Who follows a read, and when they run again.

use composables::hooks::use_counter;
use composables::{ReadSignal, Signal, batch, computed, signal};
use composables_dioxus::{Handle, use_composable, use_live};
use dioxus::prelude::*;

use super::window::Window;
use crate::page::{Button, log, logged};

const NOTHING: [&str; 0] = [];

type Tens = (Signal<i32>, ReadSignal<i32>);

fn tens() -> Tens {
    let n = signal(0);
    (n, computed(move || n.get() / 10))
}

/// Whatever `root` logs the tens from must run when they change, and only then.
fn follows_the_tens(root: fn() -> Element) {
    let (mut window, (n, _)) = Window::with(tens, root);
    assert_eq!(logged(), ["0"]);
    for (value, runs) in [(1, &[][..]), (10, &["1"]), (11, &[]), (20, &["2"])] {
        n.set(value);
        window.settle();
        assert_eq!(logged(), runs, "at {value}");
    }
}

fn use_tens() -> Handle<ReadSignal<i32>> {
    use_composable(|| consume_context::<Tens>().1)
}

#[test]
fn a_component_follows_a_computed() {
    follows_the_tens(|| {
        log(use_tens().get());
        rsx! {}
    });
}

#[test]
fn a_memo_follows_a_computed() {
    follows_the_tens(|| {
        let tens = use_tens();
        use_memo(move || log(tens.get()));
        rsx! {}
    });
}

#[test]
fn an_effect_follows_a_computed() {
    follows_the_tens(|| {
        let tens = use_tens();
        use_effect(move || log(tens.get()));
        rsx! {}
    });
}

#[test]
fn a_resource_follows_what_it_reads_after_an_await() {
    follows_the_tens(|| {
        let tens = use_tens();
        _ = use_resource(move || async move {
            let (done, later) = futures_channel::oneshot::channel();
            spawn(async { _ = done.send(()) });
            later.await.unwrap();
            log(tens.get());
        });
        rsx! {}
    });
}

#[test]
fn a_memo_shields_its_component() {
    follows_the_tens(|| {
        let n = use_composable(|| consume_context::<Tens>().0);
        log(use_memo(move || n.get() / 10));
        rsx! {}
    });
}

#[test]
fn a_memo_of_a_computed_catches_up_before_the_next_render() {
    let (mut window, _) = Window::with(tens, || {
        let (n, tens) = *use_composable(consume_context::<Tens>);
        let (of_signal, of_computed) = (use_memo(move || n.get()), use_memo(move || tens.get()));
        log(format!("render {} {of_signal} {of_computed}", n.get()));
        let onclick = move |_| {
            n.set(10);
            log(format!("handler {of_signal} {of_computed}"));
        };
        rsx! { Button { label: "ten", onclick } }
    });
    window.click_on("ten");
    assert_eq!(logged(), ["render 0 0 0", "handler 10 0", "render 10 10 1"]);
}

#[test]
fn a_memo_that_is_read_inside_a_batch_catches_up_after_it() {
    let (mut window, _) = Window::with(tens, || {
        let n = use_composable(|| consume_context::<Tens>().0);
        let memo = use_memo(move || n.get());
        log(format!("render {memo}"));
        let write_and_read = move || {
            n.set(1);
            log(format!("batch {memo}"));
        };
        rsx! { Button { label: "one", onclick: move |_| batch(write_and_read) } }
    });
    window.click_on("one");
    assert_eq!(logged(), ["render 0", "batch 0", "render 1"]);
}

#[test]
fn a_memo_that_first_reads_ours_in_a_childs_render_follows_it() {
    #[component]
    fn Child(mut is_on: dioxus::prelude::Signal<bool>, memo: Memo<i32>) -> Element {
        use_hook(|| is_on.set(true));
        rsx! { "{memo}" }
    }
    let (mut window, (n, _)) = Window::with(tens, || {
        let (is_on, tens) = (use_signal(|| false), use_tens());
        let memo = use_memo(move || if is_on() { tens.get() } else { -1 });
        rsx! { Child { is_on, memo } }
    });
    for (value, shown) in [(1, "0"), (10, "1"), (20, "2")] {
        n.set(value);
        assert_eq!(window.settle(), shown);
    }
}

#[test]
fn a_branch_that_is_no_longer_taken_is_not_followed() {
    let setup = || (signal(true), signal(1));
    let (mut window, (is_shown, n)) = Window::with(setup, || {
        let (is_shown, n) = *use_composable(consume_context::<(Signal<bool>, Signal<i32>)>);
        log("render");
        rsx! { if is_shown.get() { "{n.get()}" } }
    });
    is_shown.set(false);
    window.settle();
    logged();
    n.set(2);
    window.settle();
    assert_eq!(logged(), NOTHING);
    is_shown.set(true);
    assert_eq!(window.settle(), "2");
}

#[test]
fn a_setup_a_peek_and_a_handler_subscribe_nothing() {
    let (mut window, (n, _)) = Window::with(tens, || {
        let n = consume_context::<Tens>().0;
        use_composable(|| n.get());
        log(n.peek());
        rsx! { Button { label: "read", onclick: move |_| _ = n.get() } }
    });
    window.click_on("read");
    n.set(1);
    window.settle();
    assert_eq!(logged(), ["0"]);
}

#[test]
fn a_batch_that_changes_nothing_renders_nothing() {
    let (mut window, (n, _)) = Window::with(tens, || {
        log(use_composable(consume_context::<Tens>).0.get());
        rsx! {}
    });
    batch(|| [1, 0].map(|value| n.set(value)));
    window.settle();
    assert_eq!(logged(), ["0"]);
}

#[test]
fn a_signal_of_dioxus_reaches_a_composable_in_one_render() {
    let mut window = Window::show(|| {
        let mut theirs = use_signal(|| 1);
        let live = use_live(theirs());
        let twice = use_composable(|| computed(move || live.get() * 2));
        log(twice.get());
        rsx! { Button { label: "more", onclick: move |_| theirs += 1 } }
    });
    window.click_on("more");
    assert_eq!(logged(), ["2", "4"]);
}

#[test]
fn a_child_renders_for_another_signal_but_not_for_its_parent() {
    #[component]
    fn Badge(#[props(into)] count: Handle<ReadSignal<i32>>) -> Element {
        log(count.get());
        rsx! {}
    }
    let mut window = Window::show(|| {
        let (clicks, other) = *use_composable(|| (use_counter(0), signal(7)));
        let first = *use_composable(|| signal(5));
        let count = if clicks.count.get() < 2 { first } else { other };
        rsx! {
            Button { label: "more", onclick: move |_| clicks.increment() }
            Badge { count }
        }
    });
    for _ in 0..3 {
        window.click_on("more");
    }
    assert_eq!(logged(), ["5", "7"]);
}

#[test]
fn a_handle_is_a_live_argument() {
    let mut window = Window::show(|| {
        let n = use_composable(|| signal(1));
        let twice = |n: ReadSignal<i32>| computed(move || n.get() * 2);
        let two = use_composable(|| twice(n.into()));
        let four = use_composable(|| twice(two.into()));
        rsx! { "{four.get()}" Button { label: "more", onclick: move |_| n.set(2) } }
    });
    assert!(window.click_on("more").starts_with('8'));
}

#[test]
fn a_computed_that_panics_does_so_in_its_readers_render() {
    fn Half() -> Element {
        let n = use_context::<Tens>().0;
        let share = use_composable(|| computed(move || 12 / (1 - n.get())));
        rsx! { "{share.get()}" }
    }
    let (mut window, (n, _)) = Window::with(tens, || {
        rsx! { ErrorBoundary { handle_error: |_| rsx! { "caught" }, Half {} } }
    });
    n.set(1);
    assert_eq!(window.settle(), "caught");
}
