use composables::hooks::{HostWindow, use_mouse_position, use_window_size};
use composables::prelude::*;

#[composables::test]
fn everything_is_zero_until_the_host_reports() {
    let (mouse, size) = (use_mouse_position(), use_window_size());
    let values = [mouse.x, mouse.y, size.width, size.height];
    assert_eq!(values.map(ReadSignal::get), [0.0; 4]);
}

#[test]
fn a_report_reaches_hooks_called_before_it_and_after() {
    let app = App::new();
    let before = app.mount(use_mouse_position);
    HostWindow::of(&app).set_pointer(3_u16, 4.5_f32);
    let after = app.mount(use_mouse_position);

    assert_eq!((before.x.get(), before.y.get()), (3.0, 4.5));
    assert_eq!((after.x.get(), after.y.get()), (3.0, 4.5));
}

#[composables::test]
fn width_and_height_change_together_and_wake_only_their_own_readers() {
    let size = use_window_size();
    let (sizes, heights) = (signal(Vec::new()), signal(Vec::new()));
    watch((size.width, size.height), move |new, _| {
        sizes.update(|all| all.push(*new))
    });
    effect(move || {
        let height = size.height.get();
        heights.update(|all| all.push(height));
    });

    HostWindow::current().set_size(80, 24);
    HostWindow::current().set_size(100, 24);
    assert_eq!(sizes.get(), [(80.0, 24.0), (100.0, 24.0)]);
    assert_eq!(heights.get(), [0.0, 24.0]);
}

#[test]
fn a_host_that_reports_the_same_in_every_frame_goes_idle() {
    let app = App::new();
    let frame = || {
        let window = HostWindow::of(&app);
        window.set_size(80, 24);
        window.set_pointer(1, 2);
        window.set_dark(true);
        app.tick()
    };
    assert!(frame());
    assert!(!frame());
}

#[test]
fn a_report_that_is_not_finite_leaves_the_last_one() {
    let app = App::new();
    let (mouse, size) = app.run(|| (use_mouse_position(), use_window_size()));
    let window = HostWindow::of(&app);
    window.set_pointer(1, 2);
    window.set_size(3, 4);
    app.tick();

    window.set_pointer(f64::NAN, 9);
    window.set_size(9, f32::INFINITY);
    assert!(!app.tick());
    assert_eq!((mouse.y.get(), size.width.get()), (2.0, 3.0));
}

#[test]
fn two_apps_have_two_windows() {
    let (first, second) = (App::new(), App::new());
    HostWindow::of(&first).set_size(80, 24);
    assert_eq!(first.run(use_window_size).width.get(), 80.0);
    assert_eq!(second.run(use_window_size).width.get(), 0.0);
}

#[test]
fn unmounting_one_reader_leaves_the_others_and_nothing_of_its_own() {
    let app = App::new();
    let stays = app.mount(use_window_size);
    let before = app.inspect().counts();
    app.mount(use_window_size).unmount();
    assert_eq!(app.inspect().counts(), before);

    HostWindow::of(&app).set_size(80, 24);
    assert_eq!(stays.width.get(), 80.0);
}

#[test]
fn a_report_to_an_app_that_has_ended_reaches_no_later_app() {
    let window = HostWindow::of(&App::new());
    let app = App::new();
    let size = app.run(use_window_size);
    window.set_size(80, 24);
    assert_eq!(size.width.get(), 0.0);
}
