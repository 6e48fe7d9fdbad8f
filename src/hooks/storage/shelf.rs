//! An app's line to one storage.

use std::cell::Cell;
use std::collections::HashMap;
use std::rc::Rc;
use std::sync::{Arc, mpsc};

use super::StorageError;
use super::backend::Backend;
use super::change::{Change, Outcome};
use crate::prelude::*;

/// How often in a row one save gives way to someone who keeps writing, before it sets theirs aside.
const MOST_MERGES: u32 = 32;

/// Holds each change until it is saved, so that a key reads the same before and after, even if the
/// write is slow or fails and the key is closed in between.
pub(super) struct Shelf {
    pub backend: Box<dyn Backend>,
    unsaved: Signal<HashMap<String, Unsaved>>,
    /// Outcomes come by a channel, and not through `bell`, so that an app that is ending, or is
    /// never driven, can still collect them.
    outcomes: (mpsc::Sender<Letter>, mpsc::Receiver<Letter>),
    bell: Signal<()>,
    merges_under_way: Cell<u32>,
}

type Letter = (String, Arc<Change>, Outcome);

#[derive(Clone)]
struct Unsaved {
    change: Arc<Change>,
    author: Rc<dyn Author>,
    under_way: bool,
    /// Stays while the next attempt is under way, so that a message on screen does not flicker.
    error: Option<StorageError>,
}

/// The side of a key that knows its type. It is called even after the key has been closed.
pub(super) trait Author {
    /// Writes `ours` again, merged with `theirs`.
    fn merge(self: Rc<Self>, ours: &Change, theirs: Option<Vec<u8>>);
    /// Checks what the backend doubted, and writes it again if it is sound.
    fn check_again(self: Rc<Self>, change: &Change);
    /// The backend has checked `change` and saved it. It reads back as another if there is a `flaw`.
    fn checked(&self, change: &Change, flaw: Option<String>);
}

impl Shelf {
    pub fn new(backend: Box<dyn Backend>) -> Rc<Self> {
        let shelf = Rc::new(Self {
            backend,
            unsaved: signal(HashMap::new()),
            outcomes: mpsc::channel(),
            bell: signal(()),
            merges_under_way: Cell::new(0),
        });
        let (listening, closing) = (shelf.clone(), shelf.clone());
        effect(move || {
            listening.bell.get();
            untrack(|| listening.collect());
        });
        after_cleanups(move || closing.close());
        shelf
    }

    pub fn write(&self, key: &str, mut change: Change, author: Rc<dyn Author>) {
        change.merges &= change.json.is_some() && self.merges_under_way.get() < MOST_MERGES;
        let change = Arc::new(change);
        self.unsaved.update(|all| {
            let unsaved = Unsaved {
                change: change.clone(),
                author,
                under_way: true,
                error: all.remove(key).and_then(|earlier| earlier.error),
            };
            all.insert(key.to_owned(), unsaved);
        });
        let (post, bell) = (self.outcomes.0.clone(), self.bell.remote());
        let (owned_key, sent) = (key.to_owned(), change.clone());
        let report = move |outcome| {
            _ = post.send((owned_key, sent, outcome));
            bell.update(|()| {});
        };
        if let Some(outcome) = self.backend.write(key, &change, Box::new(report)) {
            self.settle(key, &change, outcome);
        }
    }

    /// Acts on the outcomes that have arrived.
    pub fn collect(&self) {
        while let Ok((key, change, outcome)) = self.outcomes.1.try_recv() {
            self.settle(&key, &change, outcome);
        }
    }

    fn settle(&self, key: &str, change: &Arc<Change>, outcome: Outcome) {
        let Some(latest) = self.look(key, Unsaved::clone) else {
            return;
        };
        let is_latest = Arc::ptr_eq(change, &latest.change);
        match outcome {
            // The later changes will meet the same conflict. Waiting for them could take for ever.
            Outcome::Conflict(theirs)
                if latest.change.merges && latest.change.last_seen.is(&change.last_seen) =>
            {
                self.forget(key);
                let outer = self.merges_under_way.get();
                self.merges_under_way.set(outer + 1);
                latest.author.merge(&latest.change, theirs);
                self.merges_under_way.set(outer);
            }
            Outcome::Doubted if is_latest => {
                self.forget(key);
                latest.author.check_again(change);
            }
            Outcome::Conflict(_) | Outcome::Doubted => {}
            Outcome::Failed(error) => self.edit(key, |unsaved| {
                unsaved.under_way &= !is_latest;
                unsaved.error = Some(error);
            }),
            Outcome::Saved | Outcome::SavedAsAnother(_) if !is_latest => {
                self.edit(key, |unsaved| {
                    _ = unsaved.error.take_if(|_| unsaved.under_way)
                });
            }
            Outcome::Saved => self.saved(key, &latest, None),
            Outcome::SavedAsAnother(flaw) => self.saved(key, &latest, Some(flaw)),
        }
    }

    fn saved(&self, key: &str, latest: &Unsaved, flaw: Option<String>) {
        self.forget(key);
        if latest.change.unchecked.is_some() {
            latest.author.checked(&latest.change, flaw);
        }
    }

    pub fn unsaved(&self, key: &str) -> Option<Arc<Change>> {
        self.look(key, |unsaved| unsaved.change.clone())
    }

    /// Makes `author` answer for the key's unsaved change, if it has one.
    pub fn adopt(&self, key: &str, author: Rc<dyn Author>) {
        self.edit(key, |unsaved| unsaved.author = author);
    }

    /// Gives up the key's unsaved change.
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

    fn edit(&self, key: &str, f: impl FnOnce(&mut Unsaved)) {
        self.unsaved.update(|all| _ = all.get_mut(key).map(f));
    }

    fn close(&self) {
        self.backend.finish();
        self.collect();
        // The disk may have room by now.
        for (key, failed) in self.unsaved.get() {
            self.write(&key, Change::clone(&failed.change), failed.author);
        }
    }
}

/// Runs `f` when the current scope ends, after every cleanup that the same disposal began with. At
/// the app's end those include older stores', which may still write.
pub(super) fn after_cleanups(f: impl FnOnce() + 'static) {
    on_cleanup(|| on_cleanup(f));
}
