use composables::prelude::*;

use crate::probes::*;

#[composables::test]
fn watch_gives_new_and_old_only_when_they_differ() {
    let (n, other) = (signal(1), signal(0));
    watch(n, move |new, old| {
        log(format!("{old}>{new}+{}", other.get()))
    });
    n.update(|_| {});
    n.set(2);
    other.set(5);
    n.set(3);
    assert_eq!(logged(), "1>2+0 2>3+5");
}

#[composables::test]
fn watch_immediate_also_runs_now() {
    let n = signal(1);
    watch_immediate(n.readonly(), |new, old| log(format!("{old:?}>{new}")));
    n.set(2);
    assert_eq!(logged(), "None>1 Some(1)>2");
}

#[composables::test]
fn a_tuple_of_sources_fires_once_for_a_batch() {
    let (a, b) = (signal(1), signal(1));
    watch((a, move || b.get() * 10), |(a, b), _| log(a + b));
    batch(|| {
        a.set(2);
        b.set(2);
    });
    assert_eq!(logged(), "22");
}

#[composables::test]
fn what_a_callback_made_lasts_until_the_next_call_or_the_stop() {
    let n = signal(0);
    let watcher = watch(
        move || n.get() / 10,
        |&tens, _| on_cleanup(move || log(format!("end{tens}"))),
    );
    n.set(10);
    n.set(11);
    assert_eq!(logged(), "");
    n.set(20);
    assert_eq!(logged(), "end1");
    watcher.stop();
    n.set(30);
    assert_eq!(logged(), "end2");
}

#[composables::test]
fn a_watch_stopped_by_its_callbacks_cleanup_is_not_called() {
    let (n, handle) = (signal(0), stored(None::<Effect>));
    handle.set(Some(watch(n, move |new, _| {
        log(new);
        on_cleanup(move || handle.get().unwrap().stop());
    })));
    (1..4).for_each(|i| n.set(i));
    assert_eq!(logged(), "1");
}

#[composables::test]
fn a_callback_may_write_its_source() {
    let n = signal(0);
    watch(n, move |&new, old| {
        log(format!("{old}>{new}"));
        n.set(new.min(10));
    });
    n.set(15);
    assert_eq!(logged(), "0>15 15>10");
}

#[composables::test]
fn a_watch_whose_cleanup_panics_is_stopped_and_one_whose_callback_panics_is_not() {
    let n = signal(0);
    watch(n, |&new, old| {
        log(format!("{old}>{new}"));
        assert!(new != 1, "callback");
        on_cleanup(|| panic!("cleanup"));
    });
    assert_eq!(panic_of(|| n.set(1)), "callback");
    n.set(2);
    assert_eq!(panic_of(|| n.set(3)), "cleanup");
    n.set(4);
    assert_eq!(logged(), "0>1 1>2");
}
