//! Outside a browser there is nothing to sense: only the host knows its window.

use std::future::{Ready, ready};

use super::HostError;
use super::host_title::ShowTitle;
use super::keyboard::Keyboard;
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

pub(super) fn keys(_: Keyboard) -> Option<Sensor> {
    None
}

pub(super) fn is_mac() -> bool {
    false
}

pub(super) fn title() -> Option<ShowTitle> {
    None
}

pub(super) fn write_clipboard(_: String) -> Ready<Result<(), HostError>> {
    ready(Err(HostError::Unsupported))
}

pub(super) fn read_clipboard() -> Ready<Result<String, HostError>> {
    ready(Err(HostError::Unsupported))
}

pub(super) fn address(_: impl Fn(), _: impl Fn()) -> Option<Sensor> {
    None
}

pub(super) fn query() -> Option<String> {
    None
}

pub(super) fn set_query(_: &str, _: bool) -> bool {
    false
}
