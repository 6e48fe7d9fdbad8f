//! Optimistic changes: their handle, and their beginning and end.

use std::fmt;
use std::hash::Hash;
use std::rc::Rc;

use super::entry::EntryRef;
use super::table::Table;
use super::value::DraftId;
use crate::prelude::*;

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
    /// If a later draft has been ended in this way already, its value is the newer one, and stays.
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

impl<K: Clone + Eq + Hash + 'static, T: Clone + 'static, E: 'static> Table<K, T, E> {
    pub(super) fn begin_draft(
        self: &Rc<Self>,
        key: &K,
        change: impl Fn(&mut T) + 'static,
    ) -> CacheDraft<T> {
        let (entry, id, home) = (self.touch(key), self.serial(), self.home);
        // Made first, so that it rolls back if the change panics.
        let (table, drafted) = (Rc::downgrade(self), Rc::downgrade(&entry));
        let draft = CacheDraft(Some(Box::new(move |ending| {
            if let Some((table, entry)) = table.upgrade().zip(drafted.upgrade()) {
                table.write(|table| table.end_draft(&entry, id, ending));
            }
        })));
        // Whoever reads the key may be the one to call this.
        let change = Rc::new(move |value: &mut T| batch(|| untrack(|| home.run(|| change(value)))));
        let opened = self.change(&entry, || entry.value.open(id, change));
        if entry.machine.get().is_starved_by_drafts() {
            self.feed_fetches(&entry);
        }
        self.tell(&entry, |machine| machine.begin_draft(entry.value.is_some()));
        opened.apply();
        draft
    }

    fn end_draft(self: &Rc<Self>, entry: &EntryRef<K, T, E>, id: DraftId, ending: Ending<T>) {
        let value = &entry.value;
        if !value.is_open(id) {
            return;
        }
        let (mut _removed, mut _replaced) = (None, None);
        if matches!(ending, Ending::Commit) {
            value.commit(id);
        } else {
            _removed = Some(self.change(entry, || value.roll_back(id)));
        }
        if let Ending::CommitWith(answer) = ending
            && value.note_answer(id)
        {
            _replaced = Some(self.fill(entry, Rc::new(answer)));
        }
        let has_answer = _replaced.is_some();
        // Before any change is applied again, so that one that panics holds no load up.
        self.tell(entry, |machine| machine.end_draft(now(), has_answer));
        // An outdated load's answer goes under the changes that are committed until it comes.
        if entry.machine.get().outdated_load().is_none() {
            value.fold();
        }
    }
}
