use composables::hooks::{HostWindow, use_breakpoints};
use composables::prelude::*;

#[composables::test]
fn a_breakpoint_starts_at_its_minimum_width_in_whatever_order_they_are_given() {
    let current = use_breakpoints([("lg", 1024), ("sm", 320), ("md", 768)]);
    let at = |width: f64| {
        HostWindow::current().set_size(width, 600);
        current.get()
    };
    let widths = [0.0, 320.0, 767.5, 768.0, 1023.0, 1024.0, 9999.0];
    assert_eq!(widths.map(at), ["sm", "sm", "sm", "md", "md", "lg", "lg"]);
}

#[composables::test]
fn a_resize_within_a_breakpoint_wakes_nobody() {
    #[derive(Clone, Debug, PartialEq)]
    enum Layout {
        Stacked,
        Split,
    }
    let current = use_breakpoints(vec![(Layout::Stacked, 0.0), (Layout::Split, 100.0)]);
    let seen = signal(Vec::new());
    effect(move || {
        let layout = current.get();
        seen.update(|seen| seen.push(layout));
    });

    for width in [40, 80, 120, 160] {
        HostWindow::current().set_size(width, 24);
    }
    assert_eq!(seen.get(), [Layout::Stacked, Layout::Split]);
}

#[composables::test]
#[should_panic(expected = "needs at least one breakpoint")]
fn an_empty_list_is_refused() {
    _ = use_breakpoints(Vec::<(&str, u16)>::new());
}

#[composables::test]
#[should_panic(expected = "NaN as a minimum width")]
fn a_width_that_is_nan_is_refused() {
    _ = use_breakpoints([("sm", 0.0), ("md", f64::NAN)]);
}
