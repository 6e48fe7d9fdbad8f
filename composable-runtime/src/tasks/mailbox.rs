//! The part of an app that other threads can reach: ready tasks, remote writes, and the wake-up.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::task::{Wake, Waker};

use crate::engine::catch;

/// A task that is ready to be polled. Its metadata says that it has ended meanwhile.
pub(crate) type Runnable = async_task::Runnable<AtomicBool>;
pub(crate) type Write = Box<dyn FnOnce() + Send>;
type OnWake = Arc<dyn Fn() + Send + Sync>;

#[derive(Default)]
pub(crate) struct Mailbox(Mutex<Mail>);

#[derive(Default)]
struct Mail {
    ready: VecDeque<Runnable>,
    writes: VecDeque<Write>,
    /// How many tasks have ended since `ready` was last rid of such.
    ended: usize,
    /// A turn has been asked for and has not begun, so asking again would add nothing.
    asked: bool,
    closed: bool,
    on_wake: Option<OnWake>,
    drivers: Vec<Waker>,
}

pub(crate) fn has_ended(task: &Runnable) -> bool {
    task.metadata().load(Ordering::Relaxed)
}

impl Mailbox {
    fn lock(&self) -> MutexGuard<'_, Mail> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn ask(&self, mut mail: MutexGuard<'_, Mail>) {
        if std::mem::replace(&mut mail.asked, true) {
            return;
        }
        let on_wake = mail.on_wake.clone();
        // There is nearly always one driver at most, and popping keeps the list's allocation.
        let (driver, others) = (mail.drivers.pop(), mail.drivers.split_off(0));
        drop(mail);
        driver
            .into_iter()
            .chain(others)
            .for_each(|driver| self.call_out(|| driver.wake()));
        if let Some(on_wake) = on_wake {
            self.call_out(&*on_wake);
        }
    }

    /// The caller may be a thread that all apps share, so the host's panic stops here. It has not
    /// heard, and is asked again next time.
    fn call_out(&self, wake: impl FnOnce()) {
        if catch(wake).is_err() {
            self.lock().asked = false;
        }
    }

    pub(crate) fn schedule(&self, task: Runnable) {
        let mut mail = self.lock();
        if !mail.closed && !has_ended(&task) {
            mail.ready.push_back(task);
            self.ask(mail);
        }
    }

    pub(crate) fn send(&self, write: Write) {
        let mut mail = self.lock();
        if !mail.closed {
            mail.writes.push_back(write);
            self.ask(mail);
        }
    }

    pub(crate) fn ask_for_turn(&self) {
        self.ask(self.lock());
    }

    /// Asks a frame loop to look at state that changed outside its tick.
    pub(crate) fn announce_change(&self) {
        let mail = self.lock();
        if mail.on_wake.is_some() {
            self.ask(mail);
        }
    }

    /// Keeps cancelled tasks from piling up in an app that nobody drives.
    pub(crate) fn note_ended(&self) {
        let mut mail = self.lock();
        mail.ended += 1;
        if mail.ended > mail.ready.len() / 2 {
            mail.ended = 0;
            mail.ready.retain(|task| !has_ended(task));
        }
    }

    pub(crate) fn set_on_wake(&self, on_wake: OnWake) {
        let mut mail = self.lock();
        let (_old, asked) = (mail.on_wake.replace(on_wake.clone()), mail.asked);
        drop(mail);
        if asked {
            self.call_out(&*on_wake);
        }
    }

    /// Wakes `driver` when the next turn is due, which may be now. False once the app has ended.
    pub(crate) fn wake_for_next_turn(&self, driver: &Waker) -> bool {
        let mut mail = self.lock();
        if mail.closed {
            return false;
        }
        if mail.asked {
            drop(mail);
            driver.wake_by_ref();
        } else if !mail.drivers.iter().any(|other| other.will_wake(driver)) {
            mail.drivers.push(driver.clone());
        }
        true
    }

    /// Takes back a waker that nobody waits on any more. An idle app would keep it for ever.
    #[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
    pub(crate) fn forget_driver(&self, driver: &Waker) {
        self.lock().drivers.retain(|it| !it.will_wake(driver));
    }

    /// Until `take`, what arrives asks for nothing: the turn that is beginning will see it.
    pub(crate) fn hush(&self) {
        self.lock().asked = true;
    }

    /// Swaps the waiting work for the empty queues given.
    pub(crate) fn take(&self, ready: &mut VecDeque<Runnable>, writes: &mut VecDeque<Write>) {
        let mut mail = self.lock();
        mail.asked = false;
        std::mem::swap(&mut mail.ready, ready);
        std::mem::swap(&mut mail.writes, writes);
    }

    pub(crate) fn has_work(&self) -> bool {
        let mail = self.lock();
        !mail.ready.is_empty() || !mail.writes.is_empty()
    }

    pub(crate) fn close(&self) {
        let closed = Mail {
            closed: true,
            asked: true,
            ..Mail::default()
        };
        let left = std::mem::replace(&mut *self.lock(), closed);
        left.drivers.iter().for_each(Waker::wake_by_ref);
    }
}

impl Wake for Mailbox {
    fn wake(self: Arc<Self>) {
        self.ask_for_turn();
    }
}
