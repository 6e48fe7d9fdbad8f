use catalog_logic::Layout;
use composables::hooks::HostWindow;
use composables::prelude::*;

use crate::{emma, fill, start, toasts, wait};

#[composables::test]
fn each_toast_lasts_four_seconds() {
    let catalog = start();
    catalog.list.toggle(&emma());
    wait(1000);
    catalog.list.toggle(&emma());
    wait(2999);
    assert_eq!(toasts(catalog), ["Saved “Emma”", "Removed “Emma”"]);
    wait(1);
    assert_eq!(toasts(catalog), ["Removed “Emma”"]);
    wait(1000);
    assert!(toasts(catalog).is_empty());
}

#[composables::test]
fn a_toast_that_goes_early_takes_its_timer(app: &App) {
    let catalog = start();
    (0..10).for_each(|_| catalog.list.toggle(&emma()));
    catalog.toasts.dismiss(catalog.toasts.shown.get()[0].id);
    wait(0);
    assert_eq!(toasts(catalog).len(), 2);
    assert_eq!(app.inspect().counts().timers, 2);
}

#[composables::test]
fn the_layout_and_the_theme_follow_the_host() {
    let (catalog, window) = (start(), HostWindow::current());
    window.set_size(99, 30);
    assert_eq!(catalog.layout.get(), Layout::Stacked);
    window.set_size(100, 30);
    assert_eq!(catalog.layout.get(), Layout::Split);

    window.set_dark(true);
    assert!(catalog.theme.is_dark.get());
    catalog.theme.toggle();
    assert!(!catalog.theme.is_dark.get());
}

#[composables::test]
fn shortcuts_act_on_the_page_and_escape_on_a_dialog() {
    let (catalog, window) = (start(), HostWindow::current());
    catalog.list.toggle(&emma());
    assert_eq!(window.title().unwrap(), "Catalog (1 to read)");

    assert!(window.press("mod+e") && catalog.dialog().is_some());
    assert!(!window.press("mod+z") && catalog.list.contains(&emma()));
    assert!(window.press("escape") && catalog.dialog().is_none());
    assert!(window.press("mod+z") && !window.press("escape"));
    assert_eq!(window.title().unwrap(), "Catalog");
}

#[composables::test]
fn an_idle_app_has_no_timer_and_nothing_to_draw(app: &App) {
    start().list.toggle(&emma());
    wait(4000);
    app.tick();
    assert_eq!(app.inspect().counts().timers, 0);
    wait(3_600_000);
    assert!(!app.tick());
}

#[composables::test]
fn unmounting_in_mid_flight_leaves_nothing(app: &App) {
    provide(catalog_server::in_process());
    let visit = || {
        let catalog = mount(start);
        catalog.list.toggle(&emma());
        catalog.search.query.set("woolf".into());
        catalog.sign_in_or_out();
        fill(catalog.dialog().unwrap(), &["demo", "wrong"]);
        catalog.dialog().unwrap().submit();
        wait(100);
        assert!(app.inspect().counts().timers >= 3);
        catalog.unmount();
        // The session is a store, and waits for its answer.
        wait(50);
        app.inspect().counts()
    };
    // Stores and event buses last as long as the app, and the first visit sets them up.
    let before = visit();
    assert_eq!((before.tasks, before.timers), (0, 0));
    assert_eq!(visit(), before);
}
