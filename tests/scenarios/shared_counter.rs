//! A counter shared through `use_model`, beside one that is not.

use composables::hooks::{Counter, use_counter};
use composables::prelude::*;

#[composable]
fn use_clicks() -> Counter {
    use_counter(0)
}

#[composable]
fn use_panel() -> Panel {
    expose! {
        let shared: Counter = use_model(use_clicks),
        let own: Counter = use_clicks(),
    }
}

#[composables::test]
fn only_the_model_is_shared_and_it_outlives_its_first_user() {
    let (left, right) = (mount(use_panel), mount(use_panel));
    left.shared.increment();
    left.own.increment();
    assert_eq!((right.shared.count.get(), right.own.count.get()), (1, 0));

    left.unmount();
    right.shared.increment();
    assert_eq!(mount(use_panel).shared.count.get(), 2);
}
