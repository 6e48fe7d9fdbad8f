//! The seam between storage and the platform, and the backends that need no platform.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::StorageError;

pub(super) type Outcome = Result<(), StorageError>;

/// Takes the outcome of a write that finishes later, on any thread.
pub(super) type Report = Box<dyn FnOnce(Outcome) + Send>;

/// Tells whether stored bytes hold anything that the value's type cannot read.
pub(super) type IsForeign = Arc<dyn Fn(&[u8]) -> bool + Send + Sync>;

#[derive(Clone)]
pub(super) struct Change {
    /// `None` removes the key.
    pub json: Option<Arc<str>>,
    /// What this accepts must be copied aside before it is replaced.
    pub is_foreign: IsForeign,
}

pub(super) trait Backend {
    /// Where `key` is kept, for an error message.
    fn place(&self, key: &str) -> String {
        format!("the stored value {key:?}")
    }

    /// Whether people read and edit the JSON, so that it should be indented.
    fn is_edited_by_hand(&self) -> bool {
        false
    }

    fn read(&self, key: &str) -> Result<Option<Vec<u8>>, StorageError>;

    /// Returns the outcome, or `None` if it goes to `report` later. A change that a newer one
    /// overtakes is never reported. Dropping the backend waits for all that are under way.
    fn write(&self, key: &str, change: Change, report: Report) -> Option<Outcome>;

    /// Calls `changed` whenever someone else changes `key`, until the current scope ends.
    fn follow(&self, _key: &str, _changed: Box<dyn Fn()>) {}
}

/// Clones share their items, and are equal.
#[derive(Clone, Default)]
pub(super) struct Memory(Arc<Mutex<HashMap<String, Arc<str>>>>);

impl Memory {
    fn items(&self) -> MutexGuard<'_, HashMap<String, Arc<str>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl PartialEq for Memory {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Memory {}

impl Backend for Memory {
    fn read(&self, key: &str) -> Result<Option<Vec<u8>>, StorageError> {
        Ok(self.items().get(key).map(|json| json.as_bytes().to_vec()))
    }

    fn write(&self, key: &str, change: Change, _: Report) -> Option<Outcome> {
        match change.json {
            Some(json) => self.items().insert(key.to_owned(), json),
            None => self.items().remove(key),
        };
        Some(Ok(()))
    }
}

/// Fails every call in the same way.
pub(super) struct Refusing(pub StorageError);

impl Backend for Refusing {
    fn read(&self, _: &str) -> Result<Option<Vec<u8>>, StorageError> {
        Err(self.0.clone())
    }

    fn write(&self, _: &str, _: Change, _: Report) -> Option<Outcome> {
        Some(Err(self.0.clone()))
    }
}
