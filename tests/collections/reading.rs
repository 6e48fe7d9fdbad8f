use composables::{hooks::*, prelude::*};

use crate::probes::*;
use crate::{pairs, show};

#[composables::test]
fn a_key_is_followed_alone_present_or_not() {
    let all = pairs([(1, 0)]);
    for view in [
        all.readonly(),
        all.filter(|it| it.1 >= 0).sorted_by_key(|it| it.1),
    ] {
        all.replace_all([(1, 0)]);
        let page = mount(|| {
            show(move || view.with(&2, |it| it.1));
            show(move || view.contains(&2));
        });
        all.insert((3, 0));
        all.update(&1, |it| it.1 = 9);
        assert_eq!(logged(), "None false");
        all.insert((2, 1));
        all.move_to(&2, 0);
        all.insert((2, 2));
        all.remove(&2);
        batch(|| (all.insert((2, 0)), all.remove(&2)));
        assert_eq!(logged(), "Some(1) true Some(2) None false");
        page.unmount();
    }
}

#[composables::test]
fn any_borrowed_form_of_the_key_will_do() {
    let names = use_collection(String::clone, ["a".to_owned()]);
    let shared = use_collection(|it: &&str| std::rc::Rc::<str>::from(*it), []);
    show(move || (names.contains("a"), shared.get("b")));
    batch(|| (names.remove("a"), shared.insert("b")));
    assert_eq!(logged(), r#"(true, None) (false, Some("b"))"#);
}

#[composables::test]
fn keys_len_and_slice_wake_only_for_what_they_show() {
    let all = pairs((0..100).map(|id| (id, 0)));
    let sorted = all.sorted_by_key(|it| it.1);
    effect(move || (sorted.keys(), log("keys")).1);
    effect(move || (sorted.len.get(), log("len")).1);
    effect(move || (sorted.slice(10..20), log("slice")).1);
    logged();
    all.update(&99, |it| it.1 = 1);
    assert_eq!(logged(), "");
    all.update(&15, |_| ());
    assert_eq!(logged(), "slice");
    all.update(&0, |it| it.1 = 2);
    assert_eq!(logged(), "keys slice");
}

#[composables::test]
fn a_slice_takes_any_range() {
    let all = use_collection(|n: &usize| *n, 0..1000);
    let (high, low) = (5, 2);
    assert_eq!(all.slice(254..=257), [254, 255, 256, 257]);
    assert_eq!(
        (all.slice(998..), all.slice(..1)),
        (vec![998, 999], vec![0])
    );
    assert_eq!(
        (all.slice(high..low), all.slice(2000..=usize::MAX)),
        (vec![], vec![])
    );
}

#[composables::test]
fn for_each_may_write_and_skips_the_rows_that_went() {
    let page = mount(|| pairs((0..5).map(|id| (id, 0))));
    page.for_each(|it| {
        log(format!("{it:?}"));
        page.remove(&(it.0 + 1));
        page.update(&(it.0 + 2), |it| it.1 = 7);
        page.insert((9, 0));
        if it.0 == 2 {
            page.unmount();
        }
    });
    assert_eq!(logged(), "(0, 0) (2, 7)");
}

#[composables::test]
fn on_change_starts_from_nothing_and_reports_the_fewest_moves() {
    let all = use_collection(|n: &u8| *n, [1, 2]);
    let mirror = all.on_change(|change| log(format!("{change:?}")));
    assert_eq!(
        logged(),
        "Insert { index: 0, item: 1 } Insert { index: 1, item: 2 }"
    );
    all.replace_all(1..100);
    logged();
    all.replace_all((2..100).chain([1]));
    batch(|| {
        (
            all.insert(200),
            all.remove(&200),
            all.remove(&2),
            all.update(&3, |_| ()),
        )
    });
    assert_eq!(
        logged(),
        "Move { from: 0, to: 98 } Remove { index: 0 } Update { index: 0, item: 3 }"
    );
    mirror.stop();
    all.clear();
    assert_eq!(logged(), "");
}

#[composables::test]
fn on_change_may_write_or_panic_and_its_copy_stays_true() {
    let (all, copy) = (use_collection(|n: &u8| *n, []), stored(Vec::new()));
    all.on_change(move |change| {
        copy.update(|copy| change.clone().apply_to(copy));
        match change {
            Change::Insert { item: 1, .. } => all.remove(&2),
            Change::Insert { item: 3, .. } => panic!("unlucky"),
            _ => {}
        }
    });
    panic_of(|| all.replace_all(1..5));
    assert_eq!((copy.get(), all.to_vec()), (vec![1, 3, 4], vec![1, 3, 4]));
}
