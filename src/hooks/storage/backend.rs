//! The seam between storage and the platform.

use std::sync::Arc;

use super::StorageError;
use super::change::{Change, Outcome};
use crate::Signal;

/// Takes the outcome of a write that finishes later, on any thread.
pub(super) type Report = Box<dyn FnOnce(Outcome) + Send>;

pub(super) trait Backend {
    /// Where `key` is kept, for an error message.
    fn place(&self, key: &str) -> String {
        format!("the stored value {key:?}")
    }

    /// Whether people edit the JSON, so that it should be indented, and may have a typo for a while.
    fn is_edited_by_hand(&self) -> bool {
        false
    }

    /// Whether it has a thread that can check a change in the app's stead.
    fn takes_unchecked(&self) -> bool {
        false
    }

    /// A backend with a quota of its own ignores `max_size`.
    fn read(&self, key: &str, max_size: u64) -> Result<Option<Vec<u8>>, StorageError>;

    /// Returns the outcome, or `None` if it goes to `report` later. A change that a newer one
    /// overtakes is never reported.
    fn write(&self, key: &str, change: &Arc<Change>, report: Report) -> Option<Outcome>;

    /// Waits for the writes under way. Every later one returns its outcome.
    fn finish(&self) {}

    fn follows_by_default(&self) -> bool {
        false
    }

    /// Sets `stale` whenever `key` may have changed, until the current scope ends.
    fn follow(&self, _key: &str, _stale: Signal<bool>) {}

    /// Calls `f` when the program may end without dropping the app, until the current scope ends.
    fn before_exit(&self, _f: Box<dyn Fn()>) {}
}

/// Fails every call in the same way.
pub(super) struct Refusing(pub StorageError);

impl Backend for Refusing {
    fn read(&self, _: &str, _: u64) -> Result<Option<Vec<u8>>, StorageError> {
        Err(self.0.clone())
    }

    fn write(&self, _: &str, _: &Arc<Change>, _: Report) -> Option<Outcome> {
        Some(Outcome::Failed(self.0.clone()))
    }
}
