use std::rc::Rc;

use composables::hooks::use_collection;
use composables::prelude::*;
use composables::tracking::{Reads, is_tracking};

use crate::probes::*;
use crate::tiny_ui::View;

#[test]
fn every_tracked_way_to_read_subscribes_a_view() {
    let reads: [fn(ReadSignal<u32>); 6] = [
        |n| _ = n.get(),
        |n| n.with(|_| ()),
        |n| _ = n.try_get(),
        |n| _ = batch(|| n.get()),
        |n| Reads::of(|| n.get()).1.follow(),
        |n| App::new().run(|| _ = n.get()),
    ];
    let app = App::new();
    for (way, read) in reads.into_iter().enumerate() {
        let n = app.run(|| signal(1));
        let double = app.run(|| computed(move || n.get() * 2));
        // The computed is first new, then stale, and then fresh.
        for (state, value) in [double, double, double, n.readonly()]
            .into_iter()
            .enumerate()
        {
            let view = View::of(|| read(value));
            n.update(|n| *n += 1);
            assert_eq!(view.wakes(), 1, "way {way}, state {state}");
            assert!(state == 0 || view.watcher.has_changed());
        }
    }
}

#[test]
fn a_write_wakes_once_and_computes_nothing_until_the_view_asks() {
    let app = App::new();
    let n = app.run(|| signal(1));
    let is_big = app.run(|| computed(move || (log("run"), n.get() > 9).1));
    let view = View::of(|| is_big.get());
    assert_eq!(logged(), "run");

    n.set(2);
    n.set(3);
    assert_eq!((view.wakes(), logged()), (1, "".into()));
    assert!(!view.watcher.is_dirty() && !view.watcher.has_changed());
    assert_eq!(logged(), "run");

    n.set(10);
    assert!(view.is_due() && view.watcher.has_changed() && view.watcher.is_dirty());
    assert!(view.draw(|| is_big.get()));
    assert!(!view.watcher.has_changed());
}

#[test]
fn a_view_is_woken_after_the_effects_and_not_by_a_write_that_was_taken_back() {
    let app = App::new();
    let n = app.run(|| signal(1));
    let mut view = View::new();
    view.watcher = composables::host::Watcher::new(|| log("wake"));
    view.draw(|| n.get());
    app.run(|| watch(n, |_, _| log("effect")));
    n.set(2);
    assert_eq!(logged(), "effect wake");
    assert!(view.watcher.is_dirty());

    view.draw(|| n.get());
    batch(|| (n.set(3), n.set(2)));
    assert!(!view.watcher.has_changed());
}

#[test]
fn a_branch_that_is_no_longer_taken_is_not_computed() {
    let app = App::new();
    let items = app.run(|| signal(vec![1]));
    let has_any = app.run(|| computed(move || !items.get().is_empty()));
    let first = app.run(|| computed(move || (log("first"), items.get()[0]).1));
    let draw = || has_any.get().then(|| first.get());
    let view = View::of(draw);
    logged();

    items.set(vec![]);
    assert!(view.is_due());
    assert_eq!((view.draw(draw), logged()), (None, "".into()));
}

#[test]
fn what_is_untracked_for_an_effect_is_untracked_for_a_view() {
    let app = App::new();
    let n = app.run(|| signal(1));
    let action = app.run(|| callback(move |()| _ = n.get()));
    let view = View::of(|| {
        assert!(is_tracking() && !untrack(is_tracking));
        n.peek();
        untrack(|| n.get());
        action.call(());
        app.mount(|| n.get());
        app.run(|| effect(move || _ = n.get()));
        Reads::of(|| n.get());
    });
    n.set(2);
    assert_eq!(view.wakes(), 0);
}

#[test]
fn a_reader_that_starts_inside_untracked_code_still_subscribes() {
    let app = App::new();
    let (inner, outer) = app.run(|| (signal(1), signal(1)));
    let memo = View::new();
    let component = View::of(|| {
        app.mount(|| (memo.draw(|| inner.get()), outer.get()));
    });
    inner.set(2);
    outer.set(2);
    assert_eq!((memo.wakes(), component.wakes()), (1, 0));
}

#[test]
fn a_computed_that_panics_has_changed_and_panics_in_the_view() {
    let app = App::new();
    let n = app.run(|| signal(1));
    let checked = app.run(|| computed(move || assert!(n.get() > 0, "not positive")));
    let view = View::of(|| checked.get());

    n.set(0);
    assert!(view.is_due());
    assert_mentions(&panic_of(|| view.draw(|| checked.get())), &["not positive"]);
    n.set(1);
    assert!(view.is_due());
}

#[test]
fn a_fed_signal_is_followed() {
    let app = App::new();
    let (n, copy) = app.run(|| (signal(1), signal(0)));
    app.run(|| {
        effect(move || {
            Effect::current().feeds(copy);
            copy.set(n.get() / 10);
        })
    });
    let view = View::of(|| copy.get());
    n.set(2);
    assert!(!view.is_due());
    n.set(20);
    assert!(view.is_due());
}

#[test]
fn a_view_of_a_collection_follows_its_own_key_and_leaves_nothing() {
    let app = App::new();
    let rows = app.run(|| use_collection(|row: &(u32, u32)| row.0, [(1, 0), (2, 0)]));
    let even = app.run(|| rows.filter(|row| row.1 % 2 == 0));
    let before = app.inspect().counts();
    let (first, shown) = (View::of(|| rows.get(&1)), View::of(|| even.get(&1)));

    rows.update(&2, |row| row.1 += 1);
    assert!(!first.is_due() && !shown.is_due());
    rows.update(&1, |row| row.1 += 1);
    assert!(first.is_due() && shown.is_due());
    assert_eq!(shown.draw(|| even.get(&1)), None);

    drop((first, shown));
    assert_eq!(app.inspect().counts(), before);
}

#[test]
fn a_view_can_draw_what_has_ended_until_the_framework_removes_it() {
    let app = App::new();
    let (selected, held) = (app.run(|| signal(false)), Rc::new(()));
    let row = app.mount(|| {
        on_cleanup(|| log("cleanup"));
        (signal("a"), signal("b"), signal(held.clone()))
    });
    let draw = || {
        if selected.get() {
            row.1.get()
        } else {
            row.0.get()
        }
    };
    let view = View::of(draw);

    row.unmount();
    assert_eq!((logged(), view.wakes()), ("cleanup".into(), 0));
    for is_selected in [true, false, true] {
        selected.set(is_selected);
        assert!(view.is_due());
        assert_eq!(view.draw(draw), if is_selected { "b" } else { "a" });
    }
    assert_mentions(&panic_of(|| _ = row.0.get()), &["disposed"]);

    drop(view);
    assert_eq!(Rc::strong_count(&held), 1);
}

#[test]
fn a_view_that_lives_on_keeps_no_more_than_the_last_rows_it_lost() {
    let (app, held, view) = (App::new(), Rc::new(()), View::new());
    for _ in 0..50 {
        let row = app.mount(|| signal(held.clone()));
        view.draw(|| row.with(|_| ()));
        row.unmount();
        assert!(Rc::strong_count(&held) <= 3);
    }
}

#[test]
fn to_try_get_the_end_is_a_change() {
    let app = App::new();
    let row = app.mount(|| signal(1));
    let view = View::of(|| row.try_get());
    row.unmount();
    assert!(view.is_due());
    assert_eq!(view.draw(|| row.try_get()), None);
    assert!(!view.is_due());
}

#[test]
fn a_view_may_outlive_its_app_or_come_before_it() {
    let view = View::new();
    let app = App::new();
    let n = app.run(|| signal(1));
    view.draw(|| n.get());
    n.set(2);
    drop(app);
    assert_eq!(view.draw(|| n.try_get()), None);
    assert!(!view.watcher.has_changed());
}

#[test]
fn a_reader_that_never_restarts_does_not_grow_and_steady_drawing_allocates_nothing() {
    let app = App::new();
    let n = app.run(|| signal(0));
    let (endless, redrawn) = (View::new(), View::new());
    let frames = |count| {
        for _ in 0..count {
            n.update(|n| *n += 1);
            assert!(redrawn.wakes() <= 1);
            endless.go_on(|| n.get());
            redrawn.draw(|| n.get());
        }
    };
    frames(200);
    assert_eq!(allocation_counter::measure(|| frames(5_000)).count_total, 0);
}

#[test]
fn a_host_decides_when_on_mounted_runs() {
    let app = App::new();
    let (later, queue) = std::sync::mpsc::channel();
    app.defer_on_mounted(move |callback| later.send(callback).unwrap());

    app.mount(|| {
        provide("parent");
        on_mounted(|| log(inject::<&str>().unwrap()));
        mount(|| on_mounted(|| log("child")));
    });
    app.mount(|| on_mounted(|| log("gone"))).unmount();
    assert_eq!(logged(), "");
    queue.try_iter().for_each(|callback| callback());
    assert_eq!(logged(), "child parent");
    assert!(!app.inspect().to_string().contains("on_mounted"));
}

#[test]
fn an_id_outlasts_its_handle_and_is_not_given_out_again() {
    let app = App::new();
    let first = app.mount(|| signal(1));
    let id = first.id();
    first.unmount();
    assert_eq!(first.readonly().id(), id);
    assert_ne!(app.mount(|| signal(1)).id(), id);
}
