//! Values that differ from themselves.

use composables::prelude::*;

use crate::probes::*;

#[test]
fn clamping_effect_settles_on_nan() {
    App::new().run(|| {
        let progress = signal(0.5_f64);
        effect(move || progress.set(progress.get().clamp(0.0, 1.0)));
        let (done, total) = (0.0, 0.0);
        progress.set(done / total);
        assert!(progress.get().is_nan());
    });
}

#[test]
fn untouched_edit_of_nan_wakes_nobody() {
    let app = App::new();
    let (ratio, runs) = app.run(|| (signal(f64::NAN), signal(0)));
    app.run(|| watch(ratio, move |_, _| runs.update(|n| *n += 1)));
    for _frame in 0..60 {
        app.tick();
        ratio.edit(|_| ());
    }
    assert_eq!(runs.get(), 0);
}

#[composables::test]
fn a_float_that_stays_nan_wakes_no_reader_of_any_kind() {
    let (n, small, maybe) = (signal(0), signal(f32::NAN), signal(Some(f64::NAN)));
    let ratio = computed(move || f64::from(n.get()) * f64::NAN);
    effect(move || log(format!("{} {} {:?}", ratio.get(), small.get(), maybe.get())));
    watch((move || f64::from(n.get()) * f64::NAN, small), |_, _| {
        log("watch")
    });
    logged();
    n.set(1);
    small.set(f32::NAN);
    maybe.set(Some(f64::NAN));
    batch(|| [1.0, f32::NAN].map(|it| small.set(it)));
    assert_eq!(logged(), "");

    maybe.set(None);
    assert_eq!(logged(), "NaN NaN None");
}

#[derive(Clone, PartialEq)]
struct Point(f64, f64);

#[composables::test]
fn no_write_to_a_struct_with_a_nan_is_lost() {
    let point = signal(Point(f64::NAN, 0.0));
    watch(move || point.get().1, |y, _| log(y));
    point.set(Point(f64::NAN, 1.0));
    point.edit(|point| point.1 = 2.0);
    point.edit(|_| point.set(Point(f64::NAN, 3.0)));
    assert_eq!(logged(), "1 2 3");
}

#[composables::test]
fn the_runaway_message_names_nan() {
    let point = signal(Point(0.0, 0.0));
    effect(move || point.set(point.get()));
    assert_mentions(
        &panic_of(|| point.set(Point(f64::NAN, 0.0))),
        &["without settling", "NaN"],
    );
}
