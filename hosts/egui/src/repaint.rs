//! Asking egui for a frame.
//!
//! A signal may be written inside `ui.input(..)`, where the context is locked and asking would be a
//! deadlock. So during a pass the request is only noted, and it is made when the pass ends.
//! A hidden window has no passes, so there another thread waits for the lock.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};

use egui::{Context, ViewportId};

#[derive(Clone)]
pub(crate) struct Repaint {
    ctx: Context,
    home: ThreadId,
    state: Arc<Mutex<State>>,
}

#[derive(Default)]
struct State {
    is_in_pass: bool,
    is_hidden: bool,
    is_wanted: bool,
}

impl Repaint {
    pub(crate) fn new(ctx: &Context) -> Self {
        Self {
            ctx: ctx.clone(),
            home: thread::current().id(),
            state: Arc::default(),
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn ask(&self) {
        let mut state = self.state();
        state.is_wanted = true;
        if state.is_in_pass {
            return;
        }
        let may_be_locked = state.is_hidden && thread::current().id() == self.home;
        drop(state);
        let this = self.clone();
        if !may_be_locked || thread::Builder::new().spawn(move || this.flush()).is_err() {
            self.flush();
        }
    }

    pub(crate) fn set_in_pass(&self, is_in_pass: bool) {
        self.state().is_in_pass = is_in_pass;
    }

    /// The tick that follows answers all that has been asked so far, so none of it needs a frame.
    pub(crate) fn begin_tick(&self, is_hidden: bool) {
        let mut state = self.state();
        (state.is_wanted, state.is_hidden) = (false, is_hidden);
    }

    pub(crate) fn flush(&self) {
        let is_wanted = std::mem::take(&mut self.state().is_wanted);
        if is_wanted {
            self.ctx.request_repaint_of(ViewportId::ROOT);
        }
    }
}
