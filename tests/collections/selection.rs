use composables::{hooks::*, prelude::*};

use crate::probes::*;
use crate::show;

#[composables::test]
fn selecting_one_of_a_thousand_wakes_the_two_that_change() {
    let picked = use_selection::<u32>();
    for id in 0..1000 {
        effect(move || log(format!("{id}:{}", picked.contains(&id))));
    }
    picked.select_only(5);
    logged();
    picked.select_only(7);
    picked.select_only(7);
    picked.select(7);
    batch(|| (picked.toggle(9), picked.toggle(9)));
    assert_eq!(logged(), "5:false 7:true");
}

#[composables::test]
fn it_is_a_set_in_the_order_of_selection() {
    let picked = use_selection::<String>();
    show(move || (picked.len.get(), picked.to_vec().concat()));
    picked.select_many(["c", "a", "c", "b"].map(String::from));
    picked.deselect("a");
    picked.toggle("a".into());
    picked.retain(|key| key != "c");
    picked.clear();
    assert_eq!(
        logged(),
        r#"(0, "") (3, "cab") (2, "cb") (3, "cba") (2, "ba") (0, "")"#
    );
}

#[composables::test]
fn an_effect_that_retains_keeps_a_selection_true_to_its_rows() {
    let (all, picked) = (use_collection(|n: &u32| *n, 1..5), use_selection());
    show(move || picked.retain(|id| all.contains(id)));
    picked.select_many([1, 2, 9]);
    assert_eq!(picked.to_vec(), [1, 2]);
    logged();
    all.remove(&4);
    all.remove(&1);
    assert_eq!((logged(), picked.to_vec()), ("()".into(), vec![2]));
}
