//! A host whose `on_wake` panics.

use std::sync::mpsc;
use std::time::Duration;

use composables::prelude::*;

const MS: Duration = Duration::from_millis(1);

/// An app whose `on_wake` panics every time, and a channel that hears of each try.
fn failing_app() -> (App, mpsc::Receiver<()>) {
    let (app, (tried, tries)) = (App::new(), mpsc::channel());
    app.on_wake(move || {
        _ = tried.send(());
        panic!("the host's loop has ended");
    });
    (app, tries)
}

#[test]
fn the_panic_harms_no_timer_of_its_own_app_or_another() {
    let (app, tries) = failing_app();
    let task = app.run(|| spawn(sleep(20 * MS)));
    while !task.is_finished() {
        tries.recv_timeout(10_000 * MS).unwrap();
        app.tick();
    }
    let other = App::new();
    let task = other.run(|| spawn(sleep(MS)));
    other.block_on(composables::testing::until(|| task.is_finished()));
}

#[test]
fn the_panic_reaches_no_writer_and_the_host_is_asked_again() {
    let (app, tries) = failing_app();
    let n = app.run(|| signal(0));
    let remote = n.remote();
    std::thread::spawn(move || (remote.set(1), remote.set(2)))
        .join()
        .unwrap();
    assert_eq!(tries.try_iter().count(), 2);
    app.tick();
    assert_eq!(n.get(), 2);
}
