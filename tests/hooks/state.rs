use crate::probe::*;
use composables::{hooks::*, prelude::*};

#[composables::test]
fn the_setter_is_copy_and_does_nothing_after_unmount() {
    let page = mount(|| use_state("a"));
    let (value, set) = *page;
    let (seen, copy) = (Log::of(move || value.try_get()), set);
    set("b");
    copy("b");
    page.unmount();
    set("c");
    assert_eq!(seen.take(), [Some("a"), Some("b"), None]);
}

#[composables::test]
fn a_toggle_flips_and_sets() {
    let flag = use_toggle(true);
    let seen = Log::of(move || flag.value.get());
    flag.toggle();
    flag.set(false);
    flag.set(true);
    assert_eq!(seen.take(), [true, false, true]);
}

#[composables::test]
fn a_counter_clamps_every_change_and_its_initial_value() {
    let counter = use_counter_with(99, CounterOptions::new().step(4).min(-1).max(5));
    let seen = Log::of(move || counter.count.get());
    counter.decrement();
    counter.decrement();
    counter.increment();
    counter.set(-7);
    counter.reset();
    assert_eq!(seen.take(), [5, 1, -1, 3, -1, 5]);
}

#[composables::test]
fn a_counter_never_overflows() {
    let edges = [i64::MIN, -1, 0, 1, i64::MAX];
    let nearest = |n: i128| n.clamp(i64::MIN.into(), i64::MAX.into());
    for (start, step) in edges.iter().flat_map(|&a| edges.map(|b| (a, b))) {
        let counter = use_counter_with(start, CounterOptions::new().step(step));
        let (start, step) = (i128::from(start), i128::from(step));
        counter.increment();
        assert_eq!(i128::from(counter.count.get()), nearest(start + step));
        counter.reset();
        counter.decrement();
        assert_eq!(i128::from(counter.count.get()), nearest(start - step));
    }
}

#[composables::test]
fn crossed_bounds_are_reported() {
    let message = panic_of(|| use_counter_with(0, CounterOptions::new().min(2).max(1)));
    assert!(
        message.contains("`min` of 2, above its `max` of 1"),
        "{message}"
    );
}

#[composables::test]
fn a_list_needs_no_traits_and_its_length_is_right_from_the_start() {
    struct Item(u8);
    let list = use_list(vec![Item(1), Item(2), Item(3)]);
    let lengths = Log::of(move || list.len.get());
    list.push(Item(4));
    list.remove(0);
    list.retain(|item| item.0 != 3);
    assert!(
        list.items
            .with(|items| matches!(items[..], [Item(2), Item(4)]))
    );
    list.clear();
    assert_eq!(lengths.take(), [3, 4, 3, 2, 0]);
}

#[composables::test]
fn a_list_change_that_changes_nothing_wakes_nobody() {
    let list = use_list(vec![1]);
    let seen = Log::of(move || list.items.get());
    list.remove(1);
    list.retain(|_| true);
    list.clear();
    list.clear();
    assert_eq!(seen.take(), [vec![1], vec![]]);
}

#[composables::test]
fn retain_is_untracked_like_an_action_and_does_nothing_after_unmount() {
    let (list, limit) = (mount(|| use_list(vec![1, 2, 3])), signal(3));
    effect(move || list.retain(|&n| n < limit.get()));
    limit.set(0);
    list.push(9);
    assert_eq!(list.items.get(), [1, 2, 9]);
    list.unmount();
    list.retain(|_| unreachable!());
}

#[composables::test]
fn a_removed_items_drop_may_read_the_list() {
    struct Item(u8, List<Item>, Log<usize>);
    impl Drop for Item {
        fn drop(&mut self) {
            self.2.push(self.1.items.with(Vec::len));
        }
    }
    let (list, left) = (use_list(Vec::new()), Log::new());
    (0..3).for_each(|n| list.push(Item(n, list, left)));
    list.remove(0);
    list.retain(|item| item.0 == 1);
    list.clear();
    assert_eq!(left.take(), [2, 1, 0]);
}
