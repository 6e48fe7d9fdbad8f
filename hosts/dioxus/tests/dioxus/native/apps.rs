//! An app of the user's own.

use std::rc::Rc;

use composables::{App, Signal, on_cleanup, on_mounted, signal, store};
use composables_dioxus::{use_app, use_composable};
use dioxus::prelude::*;

use super::window::Window;
use crate::page::{log, logged};

#[store]
fn use_total() -> Signal<i32> {
    on_cleanup(|| log("store ended"));
    signal(0)
}

fn Total() -> Element {
    let total = use_composable(use_total);
    use_composable(|| on_mounted(|| log("mounted")));
    rsx! { "{total.get()}" }
}

#[test]
fn a_subtree_has_its_own_stores_which_end_with_it() {
    fn Preview() -> Element {
        use_app(|| {
            let app = App::new();
            app.replace_store(use_total, || {
                on_cleanup(|| log("stand-in ended"));
                signal(9)
            });
            app
        });
        rsx! { Total {} }
    }
    let (mut window, is_shown) = Window::with(
        || signal(true),
        || {
            let is_shown = use_composable(consume_context::<Signal<bool>>);
            rsx! { if is_shown.get() { Preview {} } Total {} }
        },
    );
    assert_eq!(window.html(), "90");
    assert_eq!(logged(), ["mounted"; 2]);
    is_shown.set(false);
    assert_eq!(window.settle(), "0");
    assert_eq!(logged(), ["stand-in ended"]);
}

#[test]
fn two_windows_share_an_app_and_either_drives_it() {
    for closed in 0..2 {
        let app = Rc::new(App::new());
        let open = |_| Window::of(app.clone(), VirtualDom::new(Total));
        let mut windows = Vec::from_iter((0..2).map(open));
        assert_eq!(logged(), ["mounted"; 2]);
        let total = app.run(use_total);
        total.set(1);
        assert!(windows.iter_mut().all(|window| window.settle() == "1"));

        windows.remove(closed);
        let remote = total.remote();
        std::thread::spawn(move || remote.set(2)).join().unwrap();
        assert_eq!(windows[0].sleep(), "2");

        drop((windows, app));
        assert_eq!(logged(), ["store ended"]);
    }
}

#[test]
fn an_app_that_outlasts_its_windows_keeps_nothing_of_them() {
    let app = Rc::new(App::new());
    let after_a_window = || {
        drop(Window::of(app.clone(), VirtualDom::new(Total)));
        app.inspect().counts()
    };
    assert_eq!(after_a_window(), after_a_window());
    assert_eq!(Rc::strong_count(&app), 1);

    logged();
    app.mount(|| on_mounted(|| log("at once")));
    assert_eq!(logged(), ["at once"]);
}
