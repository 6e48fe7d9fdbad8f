use std::ops::Range;

use crate::probe::*;
use composables::{hooks::*, prelude::*};

fn fields(pager: Pagination) -> (usize, usize, Range<usize>) {
    (pager.page.get(), pager.pages.get(), pager.range.get())
}

#[composables::test]
fn every_way_to_write_the_page_stays_within_bounds() {
    let pager = use_pagination(25, 10);
    pager.previous();
    assert_eq!(fields(pager), (1, 3, 0..10));
    (0..5).for_each(|_| pager.next());
    assert_eq!(fields(pager), (3, 3, 20..25));
    pager.page.set(0);
    assert_eq!(pager.page.get(), 1);
    pager.page.update(|page| *page += 100);
    pager.previous();
    assert_eq!(pager.page.get(), 2);
    pager.page.edit(|page| *page = usize::MAX);
    assert_eq!(pager.page.get(), 3);
}

#[composables::test]
fn a_total_that_shrinks_moves_the_page_for_good_and_in_one_step() {
    let total = signal(100);
    let pager = use_pagination(total, 10);
    pager.page.set(10);
    let seen = Log::of(move || fields(pager));
    [31, 100, 0, 100].into_iter().for_each(|n| total.set(n));
    let expected = [
        (10, 10, 90..100),
        (4, 4, 30..31),
        (4, 10, 30..40),
        (1, 1, 0..0),
        (1, 10, 0..10),
    ];
    assert_eq!(seen.take(), expected);
}

#[composables::test]
fn a_page_that_is_set_while_the_total_loads_takes_effect_when_it_comes() {
    for (linked, shown) in [(3, 3), (50, 5)] {
        let total = signal(0);
        let pager = use_pagination(total, 10);
        pager.page.set(linked);
        pager.next();
        pager.previous();
        assert_eq!(fields(pager), (1, 1, 0..0));
        total.set(45);
        total.set(1000);
        assert_eq!(pager.page.get(), shown);
    }
}

#[composables::test]
fn a_page_size_of_zero_is_one_and_a_larger_one_brings_the_page_in() {
    let per_page = signal(0);
    let pager = use_pagination(10, per_page);
    pager.page.set(7);
    assert_eq!(fields(pager), (7, 10, 6..7));
    per_page.set(10);
    assert_eq!(fields(pager), (1, 1, 0..10));
}

#[composables::test]
fn nothing_overflows() {
    const MAX: usize = usize::MAX;
    for (per_page, expected) in [
        (1, (MAX, MAX, MAX - 1..MAX)),
        (MAX - 1, (2, 2, MAX - 1..MAX)),
        (MAX, (1, 1, 0..MAX)),
    ] {
        let pager = use_pagination(MAX, per_page);
        pager.page.set(MAX);
        pager.next();
        assert_eq!(fields(pager), expected);
    }
}

#[composables::test]
fn calls_in_a_batch_end_where_they_would_in_turn() {
    let total = signal(30);
    let pager = use_pagination(total, 10);
    batch(|| {
        pager.page.set(99);
        total.set(1000);
        pager.next();
        assert_eq!(fields(pager), (4, 100, 30..40));
        total.set(20);
        assert_eq!(pager.page.get(), 2);
        total.set(1000);
    });
    assert_eq!(pager.page.get(), 2);
}

#[composables::test]
fn the_total_may_come_from_the_page_s_own_answer() {
    let (total, asked) = (signal(0), Log::new());
    let pager = mount(|| use_pagination(total, 10));
    pager.page.set(3);
    let fetcher = async move |page| Ok::<_, ()>((asked.push(page), total.set(42)));
    let rows = mount(|| use_resource(pager.page, fetcher));
    pass(0);
    assert_eq!(asked.take(), [1, 3]);

    rows.unmount();
    pager.unmount();
    pager.next();
    pager.page.set(2);
    assert_eq!(pager.page.try_get(), None);
}
