use super::use_window_size;
use crate::prelude::*;

/// The name of the widest breakpoint whose minimum width the [window](use_window_size) has reached.
///
/// A name is any value, such as a string or an enum of yours, and the order does not matter. The
/// narrowest breakpoint also covers every width below its own.
///
/// ```
/// # use composables::{hooks::*, prelude::*};
/// # App::new().run(|| {
/// let layout = use_breakpoints([("phone", 0), ("tablet", 640), ("desktop", 1024)]);
///
/// HostWindow::current().set_size(800, 600);
/// assert_eq!(layout.get(), "tablet");
/// # });
/// ```
///
/// # Panics
///
/// If there is no breakpoint, or a width is NaN.
#[composable]
pub fn use_breakpoints<Name: Clone + PartialEq + 'static>(
    breakpoints: impl IntoIterator<Item = (Name, impl Into<f64>)>,
) -> ReadSignal<Name> {
    let breakpoints = breakpoints.into_iter();
    let mut steps: Vec<(Name, f64)> = breakpoints.map(|(name, min)| (name, min.into())).collect();
    assert!(
        !steps.is_empty(),
        "`use_breakpoints` needs at least one breakpoint"
    );
    assert!(
        steps.iter().all(|(_, min)| !min.is_nan()),
        "`use_breakpoints` was given NaN as a minimum width"
    );
    steps.sort_by(|a, b| a.1.total_cmp(&b.1));

    let width = use_window_size().width;
    computed(move || {
        let width = width.get();
        let reached = steps.iter().rfind(|(_, min)| *min <= width);
        reached.unwrap_or(&steps[0]).0.clone()
    })
}
