//! Outside a browser there is nothing to sense: only the host knows its window.

use crate::Signal;

pub(super) type Sensor = ();

pub(super) fn pointer(_: Signal<(f64, f64)>) -> Option<Sensor> {
    None
}

pub(super) fn size(_: Signal<(f64, f64)>) -> Option<Sensor> {
    None
}

pub(super) fn dark(_: Signal<bool>) -> Option<Sensor> {
    None
}

pub(super) fn focused(_: Signal<bool>) -> Option<Sensor> {
    None
}

pub(super) fn visible(_: Signal<bool>) -> Option<Sensor> {
    None
}

pub(super) fn online(_: Signal<bool>) -> Option<Sensor> {
    None
}
