//! An app's time, real or virtual, and the timers that wait on it.

mod timers;
mod yields;

use std::cell::{Cell, RefCell};
use std::pin::Pin;
use std::task::{Context, Waker};
use std::time::{Duration, SystemTime};

use super::platform::{self, Alarm, Instant};
pub(crate) use timers::Timer;
use timers::Timers;
use yields::Yields;

/// Platforms' timers overflow on long waits, so an alarm is set again after this long.
const LONGEST_ALARM: Duration = Duration::from_secs(24 * 60 * 60);

pub(crate) struct Clock {
    /// The time on a virtual clock, and `None` on the system's.
    pub frozen_at: Cell<Option<Instant>>,
    /// A moment on a virtual clock, and its date.
    pub dated: Cell<Option<(Instant, SystemTime)>>,
    pub yields: Yields,
    timers: RefCell<Timers>,
    /// One platform timer, for the earliest deadline. It wakes the host through `waker`.
    alarm: RefCell<Option<(Instant, Alarm)>>,
    /// During a turn the alarm is left alone, and set once at the end.
    held: Cell<bool>,
    waker: Waker,
    /// `None` until something first waits.
    upkeep: Cell<Option<Upkeep>>,
}

/// What a turn does for the timers. It calls through these, so that a program whose tasks never
/// wait for the clock links no timer.
#[derive(Clone, Copy)]
struct Upkeep {
    wake_due: fn(&Clock),
    set_alarm: fn(&Clock),
}

impl Clock {
    pub(crate) fn new(frozen_at: Option<Instant>, waker: Waker) -> Self {
        Self {
            frozen_at: Cell::new(frozen_at),
            dated: Cell::new(frozen_at.map(|at| (at, platform::system_time()))),
            yields: Yields::default(),
            timers: RefCell::default(),
            alarm: RefCell::new(None),
            held: Cell::new(false),
            waker,
            upkeep: Cell::new(None),
        }
    }

    pub(crate) fn now(&self) -> Instant {
        self.frozen_at.get().unwrap_or_else(Instant::now)
    }

    pub(crate) fn system_time(&self) -> SystemTime {
        let dated = self.dated.get();
        dated.map_or_else(platform::system_time, |(at, date)| date + (self.now() - at))
    }

    pub(crate) fn len(&self) -> usize {
        self.timers.borrow().len()
    }

    pub(crate) fn next_deadline(&self) -> Option<Instant> {
        self.timers.borrow().next_deadline()
    }

    pub(crate) fn add(&self, deadline: Instant, waker: &Waker) -> Timer {
        let timer = self.timers.borrow_mut().add(deadline, waker.clone());
        self.start_upkeep();
        timer
    }

    /// Wakes `waker` in the next turn that comes after one of the host's.
    pub(crate) fn add_yield(&self, waker: &Waker) {
        self.yields.add(waker);
        self.start_upkeep();
    }

    fn start_upkeep(&self) {
        self.upkeep.set(Some(Upkeep {
            wake_due: Self::wake_due,
            set_alarm: Self::set_alarm,
        }));
        self.set_alarm();
    }

    /// Whether `timer` has yet to fire. If so, it will wake `waker`.
    pub(crate) fn still_waits(&self, timer: Timer, waker: &Waker) -> bool {
        let _old = match self.timers.borrow_mut().waker(timer) {
            Some(old) if old.will_wake(waker) => return true,
            Some(old) => std::mem::replace(old, waker.clone()),
            None => return false,
        };
        true
    }

    pub(crate) fn remove(&self, timer: Timer) {
        let _waker = self.timers.borrow_mut().remove(timer);
        self.set_alarm();
    }

    pub(crate) fn clear(&self) {
        let timers = self.timers.borrow_mut().take_all();
        drop((timers, self.alarm.take()));
        self.yields.clear();
    }

    pub(crate) fn fire_due(&self) {
        if let Some(upkeep) = self.upkeep.get() {
            (upkeep.wake_due)(self);
        }
    }

    fn wake_due(&self) {
        if !self.yields.is_held.get() && self.yields.are_due(&self.waker) {
            self.yields.release();
        }
        if self.len() == 0 {
            return;
        }
        let now = self.now();
        while let Some(waker) = self.take_due(now) {
            waker.wake();
        }
    }

    fn take_due(&self, now: Instant) -> Option<Waker> {
        self.timers.borrow_mut().take_due(now)
    }

    /// Returns whether this is the outermost hold, which must release.
    pub(crate) fn hold_alarm(&self) -> bool {
        !self.held.replace(true)
    }

    pub(crate) fn release_alarm(&self) {
        self.held.set(false);
        if let Some(upkeep) = self.upkeep.get() {
            (upkeep.set_alarm)(self);
        }
    }

    fn set_alarm(&self) {
        if self.held.get() {
            return;
        }
        if self.yields.are_due(&self.waker) {
            self.waker.wake_by_ref();
        }
        if self.frozen_at.get().is_some() {
            return;
        }
        let old = self.alarm.take();
        let Some(deadline) = self.next_deadline() else {
            return;
        };
        let mut cx = Context::from_waker(&self.waker);
        let mut waits = |alarm: &mut Alarm| Pin::new(alarm).poll(&mut cx).is_pending();
        if let Some((set_for, mut alarm)) = old
            && set_for == deadline
            && waits(&mut alarm)
        {
            self.alarm.replace(Some((deadline, alarm)));
            return;
        }
        let mut alarm = platform::alarm(
            deadline
                .saturating_duration_since(self.now())
                .min(LONGEST_ALARM),
        );
        if waits(&mut alarm) {
            self.alarm.replace(Some((deadline, alarm)));
        } else {
            self.waker.wake_by_ref();
        }
    }
}
