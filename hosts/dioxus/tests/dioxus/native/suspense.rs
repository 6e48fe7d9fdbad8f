use composables::{Signal, on_mounted, signal};
use composables_dioxus::{suspend_while, use_composable};
use dioxus::prelude::*;

use super::window::Window;
use crate::page::{log, logged};

#[derive(Clone, Copy)]
struct State {
    is_shown: Signal<bool>,
    is_loading: Signal<bool>,
}

fn Late() -> Element {
    let state = use_context::<State>();
    use_composable(|| on_mounted(|| log("late")));
    suspend_while(state.is_loading)?;
    rsx! { "late" }
}

fn Spinner() -> Element {
    use_composable(|| on_mounted(|| log("spinner")));
    rsx! { "spinner" }
}

fn Switch() -> Element {
    let state = use_composable(consume_context::<State>);
    rsx! { if state.is_shown.get() { Late {} } else { "nothing" } }
}

fn show(is_shown: bool) -> (Window, State) {
    let setup = || State {
        is_shown: signal(is_shown),
        is_loading: signal(true),
    };
    Window::with(setup, || {
        rsx! { SuspenseBoundary { fallback: |_| rsx! { Spinner {} }, Switch {} } }
    })
}

#[test]
fn the_fallback_shows_each_time_and_on_mounted_waits_once() {
    let (mut window, state) = show(true);
    assert_eq!(window.html(), "spinner");
    assert_eq!(logged(), ["spinner"]);
    for (is_loading, html, mounted) in [
        (false, "late", &["late"][..]),
        (true, "spinner", &["spinner"]),
        (false, "late", &[]),
    ] {
        state.is_loading.set(is_loading);
        assert_eq!(window.settle(), html);
        assert_eq!(logged(), mounted);
    }
    assert!(!window.dom.suspended_tasks_remaining());
}

#[test]
fn a_component_that_suspends_a_boundary_already_drawn_is_not_yet_mounted() {
    let (mut window, state) = show(false);
    state.is_shown.set(true);
    assert_eq!(window.settle(), "spinner");
    assert_eq!(logged(), ["spinner"]);
    state.is_loading.set(false);
    assert_eq!(window.settle(), "late");
    assert_eq!(logged(), ["late"]);
}

#[test]
fn removing_a_suspended_component_ends_the_wait() {
    let (mut window, state) = show(true);
    state.is_shown.set(false);
    assert_eq!(window.settle(), "nothing");
    assert_eq!(logged(), ["spinner"]);
    assert!(!window.dom.suspended_tasks_remaining());
}

#[test]
fn what_is_revealed_together_mounts_children_first() {
    #[component]
    fn Noisy(name: &'static str, children: Element) -> Element {
        use_composable(|| on_mounted(move || log(name)));
        children
    }
    let setup = || State {
        is_shown: signal(true),
        is_loading: signal(true),
    };
    let (mut window, state) = Window::with(setup, || {
        rsx! {
            SuspenseBoundary { fallback: |_| rsx! {},
                Noisy { name: "outer",
                    Late {}
                    Noisy { name: "parent", Noisy { name: "child" } }
                }
            }
        }
    });
    assert!(logged().is_empty());
    state.is_loading.set(false);
    window.settle();
    assert_eq!(logged(), ["child", "late", "parent", "outer"]);
}

#[test]
#[should_panic = "`suspend_while` was called outside a render"]
fn outside_a_render_it_says_so() {
    _ = suspend_while(|| true);
}
