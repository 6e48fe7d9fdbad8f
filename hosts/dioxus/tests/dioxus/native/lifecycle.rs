//! Mounting, unmounting, and what is provided on the way.

use composables::{
    Signal, async_callback, callback, inject, mount, on_cleanup, on_mounted, provide, signal, store,
};
use composables_dioxus::use_composable;
use dioxus::prelude::*;

use super::window::Window;
use crate::page::{Button, log, logged};

#[component]
fn Noisy(name: &'static str, children: Element) -> Element {
    use_composable(|| {
        on_mounted(move || log(format!("+{name}")));
        on_cleanup(move || log(format!("-{name}")));
    });
    children
}

#[test]
fn children_mount_and_unmount_before_their_parents() {
    let window = Window::show(|| {
        rsx! { Noisy { name: "a", Noisy { name: "b", Noisy { name: "c" } } } }
    });
    assert_eq!(logged(), ["+c", "+b", "+a"]);
    drop(window);
    assert_eq!(logged(), ["-c", "-b", "-a"]);
}

#[test]
fn on_mounted_waits_for_the_renderer_and_its_write_is_shown() {
    let mut dom = VirtualDom::prebuilt(|| {
        let is_mounted = use_composable(|| {
            let is_mounted = signal(false);
            on_mounted(move || is_mounted.set(true));
            is_mounted
        });
        rsx! { "{is_mounted.get()}" }
    });
    assert_eq!(dioxus_ssr::render(&dom), "false");
    dom.render_immediate_to_vec();
    assert_eq!(dioxus_ssr::render(&dom), "true");
}

#[test]
fn what_an_action_mounts_hears_of_it_after_the_next_render() {
    let mut window = Window::show(|| {
        let (n, open) = *use_composable(|| {
            let n = signal(0);
            let open = callback(move |()| {
                mount(|| on_mounted(|| log("mounted")));
                n.set(1);
            });
            (n, open)
        });
        log(n.get());
        rsx! { Button { label: "open", onclick: move |_| open.call(()) } }
    });
    window.click_on("open");
    assert_eq!(logged(), ["0", "1", "mounted"]);
}

#[test]
fn a_store_is_mounted_though_its_first_user_was_never_drawn() {
    #[store]
    fn use_bell() -> u8 {
        on_mounted(|| log("store"));
        0
    }
    fn Never() -> Element {
        use_composable(|| (use_bell(), on_mounted(|| log("component"))));
        composables_dioxus::suspend_while(|| true)?;
        rsx! {}
    }
    let (mut window, is_shown) = Window::with(
        || signal(true),
        || {
            let is_shown = use_composable(consume_context::<Signal<bool>>);
            rsx! { if is_shown.get() { SuspenseBoundary { fallback: |_| rsx! {}, Never {} } } }
        },
    );
    assert_eq!(logged(), ["store"]);
    is_shown.set(false);
    window.settle();
    assert!(logged().is_empty());
}

#[test]
fn what_is_provided_reaches_later_hooks_and_descendants_but_no_sibling() {
    fn Theme() -> Element {
        let theme = use_composable(|| inject().unwrap_or("none"));
        rsx! { "{*theme} " }
    }
    fn Dark() -> Element {
        use_composable(|| provide("dark"));
        let own = use_composable(|| inject().unwrap_or("none"));
        rsx! { "{*own} " Fragment { Theme {} } }
    }
    let window = Window::show(|| rsx! { Dark {} Theme {} });
    assert_eq!(window.html(), "dark dark none ");
}

#[test]
fn use_drop_can_still_read() {
    drop(Window::show(|| {
        let n = use_composable(|| signal(7));
        use_drop(move || log(n.get()));
        rsx! {}
    }));
    assert_eq!(logged(), ["7"]);
}

#[test]
fn a_setup_that_panics_leaves_nothing_and_reaches_the_boundary() {
    fn Broken() -> Element {
        use_composable::<()>(|| {
            on_cleanup(|| log("cleanup"));
            on_mounted(|| log("mounted"));
            panic!("no");
        });
        rsx! {}
    }
    let window = Window::show(|| {
        rsx! { Noisy { name: "a", ErrorBoundary { handle_error: |_| rsx! { "caught" }, Broken {} } } }
    });
    assert_eq!(window.html(), "caught");
    assert_eq!(logged(), ["cleanup", "+a"]);
}

#[test]
fn a_stores_action_outlasts_the_component_whose_handler_returned_it() {
    let setup = || {
        let (is_shown, is_answered) = (signal(true), signal(false));
        let save = async_callback(async move |()| {
            is_shown.set(false);
            composables::wait_for(is_answered).await;
            log("saved");
        });
        (is_shown, is_answered, save)
    };
    type State = (Signal<bool>, Signal<bool>, Save);
    type Save = composables::Callback<(), composables::Call<()>>;
    let (mut window, (_, is_answered, _)) = Window::with::<State>(setup, || {
        let (is_shown, _, save) = *use_composable(consume_context::<State>);
        rsx! { if is_shown.get() { Button { label: "save", onclick: move |_| save.call(()) } } }
    });
    assert_eq!(window.click_on("save"), "");
    is_answered.set(true);
    window.settle();
    assert_eq!(logged(), ["saved"]);
}
