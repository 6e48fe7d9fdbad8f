//! Optimistic changes, which are kept apart from the loaded value and applied over it in order.

use std::fmt;
use std::hash::Hash;
use std::rc::Rc;

use super::entry::Entry;
use super::machine::Machine;
use super::table::Table;

type Apply<T> = Rc<dyn Fn(&mut T)>;

/// A committed change keeps its turn while others are open, so that a commit alters nothing shown.
pub(super) struct Change<T> {
    id: u64,
    apply: Apply<T>,
    is_committed: bool,
}

enum Ending<T> {
    RollBack,
    Commit,
    CommitWith(T),
}

/// A change that shows until it is committed or dropped. Made by
/// [`Cache::optimistic`](super::Cache::optimistic).
///
/// Dropping it rolls the change back, whether by `?`, a panic or the cancelling of its task. Once the
/// key has been cleared or the cache has ended, it does nothing.
///
/// ```
/// # use composables::{hooks::*, prelude::*};
/// # App::new().run(|| {
/// let likes = use_cache(async |_post: u32| Ok::<u32, ()>(0));
/// likes.set(1, 10);
/// let draft = likes.optimistic(1, |likes| *likes += 1);
/// assert_eq!(likes.get(&1), Some(11));
/// drop(draft);
/// assert_eq!(likes.get(&1), Some(10));
/// # });
/// ```
#[must_use = "a draft rolls back when it is dropped"]
pub struct CacheDraft<T>(Option<Box<dyn FnOnce(Ending<T>)>>);

impl<T> CacheDraft<T> {
    pub(super) fn void() -> Self {
        Self(None)
    }

    /// Keeps the change, until the key's next value comes.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let likes = use_cache(async |_post: u32| Ok::<u32, ()>(0));
    /// likes.set(1, 10);
    /// likes.optimistic(1, |likes| *likes += 1).commit();
    /// assert_eq!(likes.get(&1), Some(11));
    /// # });
    /// ```
    pub fn commit(mut self) {
        self.end(Ending::Commit);
    }

    /// Puts the server's value in the place of the loaded one and of this change. Drafts that are
    /// still open show over it.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let likes = use_cache(async |_post: u32| Ok::<u32, ()>(0));
    /// likes.set(1, 10);
    /// likes.optimistic(1, |likes| *likes += 1).commit_with(14);
    /// assert_eq!(likes.get(&1), Some(14));
    /// # });
    /// ```
    pub fn commit_with(mut self, value: T) {
        self.end(Ending::CommitWith(value));
    }

    fn end(&mut self, ending: Ending<T>) {
        if let Some(end) = self.0.take() {
            end(ending);
        }
    }
}

impl<T> Drop for CacheDraft<T> {
    fn drop(&mut self) {
        self.end(Ending::RollBack);
    }
}

impl<T> fmt::Debug for CacheDraft<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CacheDraft").finish_non_exhaustive()
    }
}

impl<K, T, E> Entry<K, T, E> {
    /// Stores a value in the place of the loaded one, the error and the committed changes. Gives
    /// those, for the caller to drop once all is in order.
    pub(super) fn supersede(&self, value: Rc<T>) -> impl Sized + use<K, T, E> {
        let mut changes = self.changes.borrow_mut();
        let committed = Vec::from_iter(changes.extract_if(.., |it| it.is_committed));
        let error = self.error.replace(None);
        (self.loaded.replace(Some(value)), error, committed)
    }
}

impl<K: Clone + Eq + Hash + 'static, T: Clone + 'static, E: 'static> Table<K, T, E> {
    pub(super) fn begin_draft(self: &Rc<Self>, key: &K, apply: Apply<T>) -> CacheDraft<T> {
        let (entry, id) = (self.touch(key), self.serial());
        // Made first, so that it rolls back if the change panics.
        let (table, drafted) = (Rc::downgrade(self), Rc::downgrade(&entry));
        let draft = CacheDraft(Some(Box::new(move |ending| {
            if let Some((table, entry)) = table.upgrade().zip(drafted.upgrade()) {
                table.write(|table| table.end_draft(&entry, id, ending));
            }
        })));
        entry.changes.borrow_mut().push(Change {
            id,
            apply: apply.clone(),
            is_committed: false,
        });
        let edition = entry.edition.get();
        self.tell(&entry, Machine::begin_draft);
        // The cleanups of a load that this has cancelled may have drawn it already.
        if entry.edition.get() == edition {
            self.draw(&entry, entry.shown.get(), &[apply]);
        }
        draft
    }

    fn end_draft(self: &Rc<Self>, entry: &Rc<Entry<K, T, E>>, id: u64, ending: Ending<T>) {
        let Some(at) = entry.changes.borrow().iter().position(|it| it.id == id) else {
            return;
        };
        let is_shown_already = matches!(ending, Ending::Commit);
        let (mut _removed, mut _superseded) = (None, None);
        if is_shown_already {
            entry.changes.borrow_mut()[at].is_committed = true;
        } else {
            _removed = Some(entry.changes.borrow_mut().remove(at));
        }
        if let Ending::CommitWith(value) = ending {
            _superseded = Some(entry.supersede(Rc::new(value)));
        }
        // Before any other change is applied again, so that one that panics holds no load up.
        self.tell(entry, Machine::end_draft);
        if !is_shown_already {
            self.redraw(entry);
        }
        if entry.changes.borrow().iter().all(|it| it.is_committed) {
            let _folded = (
                entry.loaded.replace(entry.shown.get()),
                entry.changes.take(),
            );
        }
    }

    /// Works out what the entry shows, from its loaded value and its changes.
    pub(super) fn redraw(&self, entry: &Entry<K, T, E>) {
        let changes = Vec::from_iter(entry.changes.borrow().iter().map(|it| it.apply.clone()));
        self.draw(entry, entry.loaded.get(), &changes);
    }

    fn draw(&self, entry: &Entry<K, T, E>, mut value: Option<Rc<T>>, changes: &[Apply<T>]) {
        let edition = entry.edition.get() + 1;
        entry.edition.set(edition);
        if let Some(value) = &mut value {
            changes.iter().for_each(|apply| apply(Rc::make_mut(value)));
        }
        // Otherwise a change has written to its own key, and what that drew is newer.
        if entry.edition.get() == edition {
            self.show(entry, value);
        }
    }
}
