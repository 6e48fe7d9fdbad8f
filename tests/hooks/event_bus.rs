use crate::probe::*;
use composables::{hooks::*, prelude::*};

fn bus() -> EventBus<u32> {
    use_event_bus()
}

#[composables::test]
fn there_is_one_bus_for_each_type_and_app() {
    let log = Log::new();
    bus().on(move |&n| log.push(n));
    use_event_bus::<i32>().emit(1);
    App::new().run(|| bus().emit(2));
    mount(|| bus().emit(3));
    assert_eq!(log.take(), [3]);
}

#[composables::test]
fn once_removes_itself_alone() {
    let log = Log::new();
    bus().on(move |&n| log.push(('a', n)));
    bus().once(move |&n| log.push(('b', n)));
    bus().on(move |&n| log.push(('c', n)));
    bus().emit(1);
    bus().emit(2);
    assert_eq!(
        log.take(),
        [('a', 1), ('b', 1), ('c', 1), ('a', 2), ('c', 2)]
    );
}

#[composables::test]
fn once_fires_once_even_if_it_emits_and_its_tasks_outlive_it() {
    let log = Log::new();
    bus().once(move |&n| {
        bus().emit(n + 1);
        spawn(async move { log.push(n) });
    });
    bus().emit(1);
    pass(0);
    assert_eq!(log.take(), [1]);
}

#[composables::test]
fn a_handler_ends_with_its_scope_and_so_do_its_tasks(app: &App) {
    let (log, bus) = (Log::new(), bus());
    let before = app.inspect().counts();
    let page = mount(|| {
        bus.on(move |&n| {
            log.push(n);
            spawn(async move { log.push(100) });
        });
        on_cleanup(move || bus.emit(2));
    });
    bus.emit(1);
    page.unmount();
    bus.emit(3);
    pass(10);
    assert_eq!(log.take(), [1]);
    assert_eq!(app.inspect().counts(), before);
}

#[test]
fn with_no_scope_a_handler_lasts_as_long_as_the_app() {
    let app = App::new();
    let (bus, total) = *app.mount(|| (bus(), app.run(|| signal(0))));
    bus.on(move |n| total.update(|total| *total += n));
    bus.emit(4);
    assert_eq!(total.get(), 4);

    drop(app);
    let late = bus.on(|_| unreachable!());
    bus.emit(1);
    late.off();
    bus.clear();
}

#[composables::test]
fn a_handler_added_during_emit_hears_only_later_events() {
    let log = Log::new();
    bus().once(move |_| {
        bus().emit(2);
        bus().on(move |&n| log.push(n));
        bus().emit(3);
    });
    bus().emit(1);
    assert_eq!(log.take(), [3]);
}

#[composables::test]
fn a_handler_removed_during_emit_is_skipped_and_no_other_is() {
    let (log, doomed) = (Log::new(), stored(Vec::<Subscription>::new()));
    let first = bus().on(move |_| {
        log.push('a');
        doomed.get().into_iter().for_each(Subscription::off);
    });
    bus().on(move |_| log.push('b'));
    doomed.set(vec![first, bus().on(move |_| log.push('c'))]);
    bus().on(move |_| log.push('d'));
    bus().emit(1);
    bus().emit(2);
    assert_eq!(log.take(), ['a', 'b', 'd', 'b', 'd']);
}

#[composables::test]
fn clear_removes_all_even_during_emit() {
    let log = Log::new();
    bus().on(|_| bus().clear());
    bus().on(move |&n| log.push(n));
    bus().emit(1);
    bus().on(move |&n| log.push(n * 10));
    bus().emit(2);
    assert_eq!(log.take(), [20]);
}

#[composables::test]
fn all_handlers_hear_nested_events_in_one_order() {
    let log = Log::new();
    bus().on(|&n| {
        if n < 3 {
            bus().emit(n + 1);
        }
    });
    bus().on(move |&n| log.push(n));
    bus().emit(1);
    assert_eq!(log.take(), [1, 2, 3]);
}

#[composables::test]
fn a_panicking_handler_stops_neither_the_others_nor_the_bus() {
    let log = Log::new();
    bus().once(|_| panic!("bad handler"));
    bus().on(move |&n| log.push(n));
    assert_eq!(panic_of(|| bus().emit(1)), "bad handler");
    bus().emit(2);
    assert_eq!(log.take(), [1, 2]);
}

#[composables::test]
fn an_effect_that_emits_does_not_follow_what_handlers_read() {
    let (other, log) = (signal(0), Log::new());
    bus().on(move |_| log.push(other.get()));
    effect(|| bus().emit(1));
    other.set(1);
    assert_eq!(log.take(), [0]);
}
