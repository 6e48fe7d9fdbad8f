use std::panic::{self, AssertUnwindSafe};

use super::{ConnectionError, ConnectionStatus};
use crate::hooks::shared::warn_if_its_maker_reads;
use crate::prelude::*;

/// What a hook shows of its connection, and the hook's scope.
#[derive(Clone, Copy)]
pub(crate) struct Machine {
    pub(crate) status: Signal<ConnectionStatus>,
    pub(crate) error: Signal<Option<ConnectionError>>,
    pub(crate) scope: Scope,
}

impl Machine {
    pub(crate) fn new() -> Self {
        Self {
            status: signal(ConnectionStatus::Closed),
            error: signal(None),
            scope: Scope::current(),
        }
    }

    /// Lets a change of URL that is due take hold first. `None` once the hook has gone.
    pub(crate) fn fresh_status(self) -> Option<ConnectionStatus> {
        untrack(|| self.status.try_get())
    }

    /// `None` in a cleanup too, where the end of the scope closes the connection anyway.
    pub(super) fn live_status(self) -> Option<ConnectionStatus> {
        self.fresh_status().filter(|_| !self.scope.is_disposed())
    }

    pub(super) fn warn_if_its_maker_reads(self) {
        warn_if_its_maker_reads(self.scope, self.status.readonly());
        warn_if_its_maker_reads(self.scope, self.error.readonly());
    }

    /// Has another task pass a panic in `f` on to the host, so that the connection outlives it.
    pub(super) fn guard(self, f: impl FnOnce()) {
        match panic::catch_unwind(AssertUnwindSafe(f)) {
            Ok(()) => {}
            Err(payload) if self.scope.is_disposed() => panic::resume_unwind(payload),
            Err(payload) => {
                let resume = async { panic::resume_unwind(payload) };
                self.scope.run(|| spawn_detached::<()>(resume));
            }
        }
    }
}
