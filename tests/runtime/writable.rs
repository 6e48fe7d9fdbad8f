use composables::prelude::*;

use crate::probes::*;

/// A name in two parts, whole. It refuses one with no space.
fn full_name() -> (Signal<String>, Signal<String>) {
    let (first, last) = (signal("Ada".to_owned()), signal("King".to_owned()));
    let set = move |name: String| {
        log("set");
        if let Some(parts) = name.split_once(' ') {
            first.set(parts.0.into());
            last.set(parts.1.into());
        }
    };
    (
        writable(move || format!("{} {}", first.get(), last.get()), set),
        first,
    )
}

#[composables::test]
fn each_kind_of_write_reaches_the_setter_as_one_batch() {
    let (name, first) = full_name();
    watch(name, |name, _| log(name));
    name.set("Grace Hopper".into());
    name.update(|name| name.push('!'));
    assert_eq!(name.edit(String::pop), Some('!'));
    first.set("G".into());
    assert_eq!(
        logged(),
        "set Grace Hopper set Grace Hopper! set Grace Hopper G Hopper"
    );
}

#[composables::test]
fn only_an_edit_is_held_back_when_nothing_changed() {
    let (name, _) = full_name();
    name.edit(|_| ());
    assert_eq!(logged(), "");
    name.set(name.get());
    name.update(|_| ());
    assert_eq!(logged(), "set set");
}

#[composables::test]
fn it_keeps_no_copy_so_it_is_fresh_in_a_batch_and_a_refused_write_leaves_no_trace() {
    let (name, first) = full_name();
    batch(|| {
        first.set("A".into());
        name.update(|name| name.push('s'));
        name.set("nospace".into());
        assert_eq!(name.get(), "A Kings");
    });
}

#[composables::test]
fn a_write_subscribes_its_writer_to_nothing_and_a_set_runs_no_getter() {
    let (n, limit) = (signal(0), signal(9));
    let capped = writable(
        move || (log("get"), n.get()).1,
        move |to: i32| n.set(to.min(limit.get())),
    );
    capped.set(20);
    assert_eq!((logged(), n.get()), (String::new(), 9));
    effect(move || capped.update(|n| *n -= 1));
    limit.set(3);
    n.set(1);
    assert_eq!((logged(), n.get()), ("get".into(), 1));
}

#[composables::test]
fn writables_stack_and_take_remote_writes_across_reruns(app: &App) {
    let n = signal(1);
    let scaled = |of: Signal<i32>| writable(move || of.get() * 2, move |to| of.set(to / 2));
    let page = mount(|| scaled(scaled(n)));
    let remote = page.remote();
    for to in [8, 12] {
        remote.set(to);
        app.tick();
        assert_eq!((page.get(), n.get()), (to, to / 4));
    }
    page.unmount();
    page.set(40);
    page.update(|_| unreachable!());
    page.edit(|_| -> () { unreachable!() });
    assert_eq!((remote.is_closed(), n.get()), (true, 3));
}

#[composables::test]
fn it_can_be_a_mut_entry() {
    #[composable]
    fn use_switch() -> Switch {
        let level = signal(0);
        expose! {
            level: u8,
            mut on: bool = writable(move || level.get() > 0, move |on| level.set(u8::from(on) * 9)),
        }
    }
    let switch = use_switch();
    switch.on.set(true);
    assert_eq!(switch.level.get(), 9);
}
