//! An app's one reading of each fact about the window.

use super::reading::Reading;
use super::sensors;
use crate::prelude::*;

#[store]
pub(super) fn use_pointer_reading() -> Reading<(f64, f64)> {
    Reading::new((0.0, 0.0), sensors::pointer)
}

#[store]
pub(super) fn use_size_reading() -> Reading<(f64, f64)> {
    Reading::new((0.0, 0.0), sensors::size)
}

#[store]
pub(super) fn use_dark_reading() -> Reading<bool> {
    Reading::new(false, sensors::dark)
}

#[store]
pub(super) fn use_focused_reading() -> Reading<bool> {
    Reading::new(true, sensors::focused)
}

#[store]
pub(super) fn use_visible_reading() -> Reading<bool> {
    Reading::new(true, sensors::visible)
}

#[store]
pub(super) fn use_online_reading() -> Reading<bool> {
    Reading::new(true, sensors::online)
}
