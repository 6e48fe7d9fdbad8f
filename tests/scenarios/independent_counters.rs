//! Click and hover counters are made of one hook, and stay independent.

use composables::{hooks::use_counter, prelude::*};

#[composable]
fn use_tally(verb: &'static str) -> Tally {
    let counter = use_counter(0);
    expose! {
        label: String = computed(move || format!("{verb} {} times", counter.count.get())),
        fn record() = move || counter.increment(),
    }
}

#[composables::test]
fn one_counter_neither_changes_nor_wakes_the_other() {
    let (clicks, hovers) = *mount(|| (use_tally("Clicked"), use_tally("Hovered")));
    let drawn = stored(Vec::new());
    effect(move || drawn.update(|drawn| drawn.push(hovers.label.get())));

    clicks.record();
    clicks.record();
    hovers.record();
    assert_eq!(clicks.label.get(), "Clicked 2 times");
    assert_eq!(drawn.get(), ["Hovered 0 times", "Hovered 1 times"]);
}
