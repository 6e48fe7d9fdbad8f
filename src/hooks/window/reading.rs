//! One fact about the window, which the host may report and a browser senses by itself.

use std::rc::{Rc, Weak};

use super::sensors::Sensor;
use crate::prelude::*;

/// All the hooks of an app share one sensor, so that they change together. It lasts from the first
/// of them to the last.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reading<T> {
    reported: Signal<Option<T>>,
    sensed: Signal<T>,
    sensor: Stored<Weak<Option<Sensor>>>,
    start: fn(Signal<T>) -> Option<Sensor>,
}

impl<T: Copy + PartialEq + 'static> Reading<T> {
    /// `assumed` stands until something is reported or sensed.
    pub(super) fn new(assumed: T, start: fn(Signal<T>) -> Option<Sensor>) -> Self {
        Self {
            reported: signal(None),
            sensed: signal(assumed),
            sensor: stored(Weak::new()),
            start,
        }
    }

    pub(super) fn report(self, value: T) {
        self.reported.set(Some(value));
    }

    /// The value, kept fresh until the current scope ends.
    pub(super) fn follow(self) -> ReadSignal<T> {
        let running = self.sensor.with(Weak::upgrade);
        let sensor = running.unwrap_or_else(|| Rc::new((self.start)(self.sensed)));
        self.sensor.set(Rc::downgrade(&sensor));
        stored(sensor);
        computed(move || self.reported.get().unwrap_or_else(|| self.sensed.get()))
    }
}
