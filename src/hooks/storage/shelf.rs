//! An app's line to one storage.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;
use std::sync::{Arc, mpsc};

use super::StorageError;
use super::backend::Backend;
use super::change::{Change, Outcome};
use crate::hooks::shared::{FirstPanic, remove_and_shrink};
use crate::prelude::*;

/// How often in a row one save gives way to someone who keeps writing, before it sets theirs aside.
const MOST_MERGES: u32 = 32;

/// Holds each change until it is saved, so that a key reads the same before and after, even if the
/// write is slow or fails and the key is closed in between.
pub(super) struct Shelf {
    pub backend: Box<dyn Backend>,
    /// The scope owns it, since its authors have the shelf and would keep it alive.
    unsaved: Stored<HashMap<String, Unsaved>>,
    /// For each open key, a signal that is written when its part of `unsaved` changes.
    news: RefCell<HashMap<String, Signal<()>>>,
    /// Outcomes come by a channel, and not through `bell`, so that an app that is ending, or is
    /// never driven, can still collect them.
    outcomes: (mpsc::Sender<Letter>, mpsc::Receiver<Letter>),
    bell: Signal<()>,
}

type Letter = (String, Arc<Change>, Outcome);

#[derive(Clone)]
struct Unsaved {
    change: Arc<Change>,
    author: Rc<dyn Author>,
    under_way: bool,
    /// How often it has been merged since the key was last saved.
    merges: u32,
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
            unsaved: stored(HashMap::new()),
            news: RefCell::default(),
            outcomes: mpsc::channel(),
            bell: signal(()),
        });
        let (listening, closing) = (shelf.clone(), shelf.clone());
        effect(move || {
            listening.bell.get();
            untrack(|| listening.collect());
        });
        after_cleanups(move || closing.close());
        shelf
    }

    /// A signal that is written when the `error` or `is_saving` of `key` may have changed, until the
    /// current scope ends.
    pub fn news_of(self: &Rc<Self>, key: &str) -> Signal<()> {
        let (shelf, key, news) = (self.clone(), key.to_owned(), signal(()));
        self.news.borrow_mut().insert(key.clone(), news);
        after_cleanups(move || {
            let mut all = shelf.news.borrow_mut();
            if all.get(&key).is_some_and(|it| it.id() == news.id()) {
                remove_and_shrink(&mut all, &key);
            }
        });
        news
    }

    pub fn write(&self, key: &str, mut change: Change, author: Rc<dyn Author>) {
        let earlier = self.look(key, |earlier| (earlier.merges, earlier.error.clone()));
        let (merges, error) = earlier.unwrap_or_default();
        change.merges &= change.json.is_some() && merges < MOST_MERGES;
        let change = Arc::new(change);
        let unsaved = Unsaved {
            change: change.clone(),
            author,
            under_way: true,
            merges,
            error,
        };
        self.unsaved
            .update(|all| _ = all.insert(key.to_owned(), unsaved));
        self.announce(key);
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
        let mut panic = FirstPanic::default();
        while let Ok((key, change, outcome)) = self.outcomes.1.try_recv() {
            panic.catch(|| self.settle(&key, &change, outcome));
        }
        panic.resume();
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
                // Kept until the merge is over, so that one which panics is tried again at the end.
                self.edit(key, |unsaved| {
                    unsaved.under_way = false;
                    unsaved.merges += 1;
                });
                latest.author.merge(&latest.change, theirs);
                if (self.unsaved(key)).is_some_and(|it| Arc::ptr_eq(&it, &latest.change)) {
                    self.forget(key);
                }
            }
            Outcome::Doubted if is_latest => {
                self.forget(key);
                latest.author.check_again(change);
            }
            Outcome::Conflict(_) | Outcome::Doubted => {}
            Outcome::Failed(error) => self.edit(key, |unsaved| {
                unsaved.under_way &= !is_latest;
                unsaved.merges = 0;
                unsaved.error = Some(error);
            }),
            Outcome::Saved | Outcome::SavedAsAnother(_) if !is_latest => {
                self.edit(key, |unsaved| {
                    unsaved.error.take_if(|_| unsaved.under_way);
                    unsaved.merges = 0;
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
        self.unsaved
            .update(|all| _ = remove_and_shrink(all, &key.to_owned()));
        self.announce(key);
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
        self.announce(key);
    }

    fn announce(&self, key: &str) {
        let news = self.news.borrow().get(key).copied();
        news.inspect(|news| news.update(|()| {}));
    }

    fn close(&self) {
        self.backend.finish();
        let mut panic = FirstPanic::default();
        panic.catch(|| self.collect());
        // The disk may have room by now.
        for (key, failed) in self.unsaved.get() {
            panic.catch(|| self.write(&key, Change::clone(&failed.change), failed.author));
        }
        panic.resume();
    }
}

/// Runs `f` when the current scope ends, after every cleanup that the same disposal began with. At
/// the app's end those include older stores', which may still write.
pub(super) fn after_cleanups(f: impl FnOnce() + 'static) {
    on_cleanup(|| on_cleanup(f));
}
