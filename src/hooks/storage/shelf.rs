//! An app's line to one storage.

use std::cell::Cell;
use std::collections::HashMap;
use std::rc::Rc;

use super::StorageError;
use super::backend::{Backend, Change, Outcome};
use crate::prelude::*;

/// Holds each change until it is saved, so that a key reads the same before and after, even if the
/// write is slow or fails and the key is closed in between.
pub(super) struct Shelf {
    pub backend: Box<dyn Backend>,
    unsaved: Signal<HashMap<String, Unsaved>>,
    changes_made: Cell<u64>,
}

struct Unsaved {
    change: Change,
    number: u64,
    under_way: bool,
    /// Stays while the next attempt is under way, so that a message on screen does not flicker.
    error: Option<StorageError>,
}

impl Shelf {
    pub fn new(backend: Box<dyn Backend>) -> Rc<Self> {
        let shelf = Rc::new(Self {
            backend,
            unsaved: signal(HashMap::new()),
            changes_made: Cell::new(0),
        });
        let closing = shelf.clone();
        after_cleanups(move || closing.try_again());
        shelf
    }

    pub fn read(&self, key: &str) -> Result<Option<Vec<u8>>, StorageError> {
        match self.look(key, |unsaved| unsaved.change.json.clone()) {
            Some(json) => Ok(json.map(|json| json.as_bytes().to_vec())),
            None => self.backend.read(key),
        }
    }

    pub fn write(&self, key: &str, change: Change) {
        let number = self.changes_made.replace(self.changes_made.get() + 1);
        let (remote, owned_key) = (self.unsaved.remote(), key.to_owned());
        let report = move |outcome| {
            remote.update(move |all| settle(all, &owned_key, number, outcome));
        };
        let outcome = self.backend.write(key, change.clone(), Box::new(report));
        self.unsaved.update(|all| {
            let unsaved = Unsaved {
                change,
                number,
                under_way: true,
                error: all.remove(key).and_then(|earlier| earlier.error),
            };
            all.insert(key.to_owned(), unsaved);
            if let Some(outcome) = outcome {
                settle(all, key, number, outcome);
            }
        });
    }

    /// Gives up a change that could not be saved.
    pub fn forget(&self, key: &str) {
        self.unsaved.update(|all| drop(all.remove(key)));
    }

    pub fn error(&self, key: &str) -> Option<StorageError> {
        self.look(key, |unsaved| unsaved.error.clone())?
    }

    pub fn is_saving(&self, key: &str) -> bool {
        self.look(key, |unsaved| unsaved.under_way) == Some(true)
    }

    pub fn is_all_saved(&self) -> bool {
        self.unsaved.with(HashMap::is_empty)
    }

    fn look<R>(&self, key: &str, f: impl FnOnce(&Unsaved) -> R) -> Option<R> {
        self.unsaved.with(|all| all.get(key).map(f))
    }

    /// The disk may have room by the time that the app ends.
    fn try_again(&self) {
        self.unsaved.with(|all| {
            for (key, failed) in all.iter().filter(|(_, unsaved)| !unsaved.under_way) {
                self.backend
                    .write(key, failed.change.clone(), Box::new(drop));
            }
        });
    }
}

fn settle(all: &mut HashMap<String, Unsaved>, key: &str, number: u64, outcome: Outcome) {
    let Some(unsaved) = all.get_mut(key) else {
        return;
    };
    unsaved.under_way = unsaved.number != number;
    unsaved.error = outcome.err();
    if !unsaved.under_way && unsaved.error.is_none() {
        all.remove(key);
    }
}

/// Runs `f` when the current scope ends, after every cleanup that the same disposal began with. At
/// the app's end those include older stores', which may still write.
pub(super) fn after_cleanups(f: impl FnOnce() + 'static) {
    on_cleanup(|| on_cleanup(f));
}
