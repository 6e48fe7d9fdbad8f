use std::sync::{Arc, Barrier};
use std::thread;

use composables::prelude::*;

use crate::hosts::run_frames;
use crate::probes::*;

#[test]
fn each_threads_writes_are_applied_in_order() {
    let app = App::new();
    let lists = app.run(|| signal([Vec::new(), Vec::new()]));
    for list in 0..2 {
        let remote = lists.remote();
        thread::spawn(move || {
            (0..500).for_each(|i| remote.update(move |lists| lists[list].push(i)))
        });
    }
    run_frames(&app, || {
        lists.with(|lists| lists.iter().all(|list| list.len() == 500))
    });
    lists.with(|lists| assert!(lists.iter().all(|list| list.is_sorted())));
}

#[composables::test]
fn a_remote_closes_with_its_signal_and_its_waiting_writes_do_nothing(app: &App) {
    let n = mount(|| signal(0));
    let remote = n.remote();
    remote.update(|_| log("applied"));
    assert!(!remote.is_closed());
    n.unmount();
    app.tick();
    assert!(remote.is_closed() && n.remote().is_closed() && logged().is_empty());
}

#[composables::test]
fn a_write_that_panics_does_not_lose_the_ones_after_it(app: &App) {
    let n = signal(0);
    n.remote().update(|_| panic!("write"));
    n.remote().set(2);
    assert_eq!((panic_of(|| app.tick()).as_str(), n.get()), ("write", 2));
}

#[test]
fn threads_may_write_and_wake_tasks_while_the_app_ends() {
    for _ in 0..50 {
        let (app, sent) = (App::new(), Arc::new(()));
        let (value, waker) = app.run(|| (signal(Vec::new()), stored(None)));
        app.run(|| {
            spawn(std::future::poll_fn(move |cx| {
                waker.set(Some(cx.waker().clone()));
                std::task::Poll::<()>::Pending
            }))
        });
        app.tick();
        let started = Arc::new(Barrier::new(3));
        let writers = [(); 2].map(|()| {
            let (remote, waker) = (value.remote(), waker.get().unwrap());
            let (sent, started) = (sent.clone(), started.clone());
            thread::spawn(move || {
                started.wait();
                for _ in 0..200 {
                    let sent = sent.clone();
                    remote.update(move |all| all.push(sent));
                    waker.wake_by_ref();
                }
                remote
            })
        });
        started.wait();
        app.tick();
        drop(app);
        let remotes = writers.map(|writer| writer.join().unwrap());
        assert!(remotes.iter().all(Remote::is_closed));
        assert_eq!(
            Arc::strong_count(&sent),
            1,
            "a write was kept after the end"
        );
    }
}
