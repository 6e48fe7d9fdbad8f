//! Sum, difference and average hooks over two live inputs, with fields renamed on destructuring.

use composables::prelude::*;

#[composable]
fn use_sum(a: impl Into<ReadSignal<f64>>, b: impl Into<ReadSignal<f64>>) -> Sum {
    let (a, b) = (a.into(), b.into());
    expose! { result: f64 = computed(move || a.get() + b.get()) }
}

#[composable]
fn use_difference(a: impl Into<ReadSignal<f64>>, b: impl Into<ReadSignal<f64>>) -> Difference {
    let (a, b) = (a.into(), b.into());
    expose! { result: f64 = computed(move || a.get() - b.get()) }
}

#[composable]
fn use_average(a: impl Into<ReadSignal<f64>>, b: impl Into<ReadSignal<f64>>) -> Average {
    let Sum { result: sum, .. } = use_sum(a, b);
    expose! { result: f64 = computed(move || sum.get() / 2.0) }
}

#[composables::test]
fn the_results_are_right_from_the_start_and_follow_both_inputs() {
    let (a, b) = (signal(6.0), signal(2.0));
    let Sum { result: sum, .. } = use_sum(a, b);
    let Difference {
        result: difference, ..
    } = use_difference(a, b);
    let Average {
        result: average, ..
    } = use_average(a, b);
    let results = || [sum.get(), difference.get(), average.get()];
    assert_eq!(results(), [8.0, 4.0, 4.0]);

    a.set(1.0);
    assert_eq!(results(), [3.0, -1.0, 1.5]);
    b.set(9.0);
    assert_eq!(results(), [10.0, -8.0, 5.0]);
    assert_eq!(use_sum(average, 0.5).result.get(), 5.5);
}
