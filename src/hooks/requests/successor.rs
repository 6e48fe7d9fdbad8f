//! Hands a failed request's pace on to the one that takes its place.
//!
//! An error boundary may answer each failure by mounting the page anew, in the framework's next
//! render. Each request is then a new one, and all that they share is the line that makes them.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::panic::Location;

use composables_runtime::__private::app_local;

use crate::hooks::shared::Pace;

pub(super) type Line = &'static Location<'static>;

/// The last failure of each line.
#[derive(Default)]
struct Failures(RefCell<BTreeMap<Line, Pace>>);

pub(super) fn note_failure(line: Line, pace: Pace) {
    app_local::<Failures>().0.borrow_mut().insert(line, pace);
}

/// The pace for a request that `line` is making.
pub(super) fn pace_for(line: Line) -> Pace {
    let last = app_local::<Failures>().0.borrow_mut().remove(line);
    last.filter(Pace::has_only_just_ended).unwrap_or_default()
}
