//! What each save under way knows of one field, and so what it may still say about it.

use super::save::{Moment, Save, is_from_other_work};
use crate::is_same;
use crate::prelude::*;

/// How the field stands to whoever calls.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Claim {
    /// The caller knows the present value.
    Current,
    /// The caller is a save, and the value has been changed since by someone else.
    TypedOver,
    /// The caller is a save, and the field has been reset or loaded since by someone else.
    Void,
}

pub(super) struct Ledger<T> {
    value: Signal<T>,
    dirty: ReadSignal<bool>,
    made: Moment,
    /// When the field was last reset or loaded. What a save does is dated at its beginning, so that it
    /// outdates only the saves before it.
    pub(super) started: Stored<Moment>,
    book: Stored<Book<T>>,
}

struct Book<T> {
    /// The oldest first.
    entries: Vec<Entry<T>>,
    /// When the field was last marked as saved, dated as `started` is.
    marked: Moment,
}

struct Entry<T> {
    save: Save,
    /// What was sent, or else what the save itself last wrote.
    value: T,
    writer: Writer,
}

/// Who wrote the present value, as one save sees it.
#[derive(Clone, Copy, PartialEq)]
enum Writer {
    /// The save sent it, or wrote it.
    Save,
    OtherWork,
    User,
}

impl<T> Clone for Ledger<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Ledger<T> {}

impl<T: Clone + PartialEq + 'static> Ledger<T> {
    pub(super) fn new(value: Signal<T>, dirty: ReadSignal<bool>) -> Self {
        let made = date_of(Save::current());
        let this = Self {
            value,
            dirty,
            made,
            started: stored(made),
            book: stored(Book {
                entries: Vec::new(),
                marked: made,
            }),
        };
        // A row that `send` makes is its own work.
        Save::current().inspect(|&save| this.enter(save));
        this
    }

    /// Notes the present value as that of `save`, and who writes to it until the save ends.
    pub(super) fn enter(self, save: Save) {
        if save.scope.is_disposed() || self.has(save) {
            return;
        }
        let entry = Entry {
            save,
            value: self.value.peek(),
            writer: Writer::Save,
        };
        self.book.update(|book| book.entries.push(entry));
        save.scope.run(|| {
            let mut is_first = true;
            let follow = move || {
                if self.value.try_with(|_| ()).is_some() && !std::mem::take(&mut is_first) {
                    untrack(|| self.note_write(save));
                }
            };
            // Feeding the value itself notes each write before the next, even within a batch.
            effect(follow).feeds(self.value);
            on_cleanup(move || {
                (self.book).update(|book| book.entries.retain(|it| !it.save.is(save)));
            });
        });
    }

    pub(super) fn catch_up(self) {
        self.value.with(|_| ());
    }

    /// The save that a `mark_saved` or a `set_error` is about, if any.
    pub(super) fn save_meant(self) -> Option<Save> {
        if !is_from_other_work() {
            return Save::current();
        }
        self.catch_up();
        self.book.with(|book| {
            // Work that has written the value means that value.
            let oldest = book.entries.first()?;
            (oldest.writer != Writer::OtherWork).then_some(oldest.save)
        })
    }

    /// The save that a `load` of this value belongs to, if any.
    ///
    /// Other work may be loading another record, which must replace what was typed. But if it brings
    /// back the very value that was sent, it is taken for the server's answer to that save.
    pub(super) fn save_answered_by(self, loaded: &T) -> Option<Save> {
        if !is_from_other_work() {
            return Save::current();
        }
        self.save_meant().filter(|&save| {
            self.claim(Some(save)) == Claim::TypedOver
                && self.with_entry(save, |it| is_same(&it.value, loaded)) == Some(true)
        })
    }

    /// Whether the field is part of what the caller saves.
    pub(super) fn is_sent(self) -> bool {
        match Save::current() {
            Some(save) => self.has(save),
            None => self.book.with(|book| !book.entries.is_empty()),
        }
    }

    fn has(self, save: Save) -> bool {
        self.with_entry(save, |_| ()).is_some()
    }

    pub(super) fn claim(self, save: Option<Save>) -> Claim {
        let Some(save) = save else {
            return Claim::Current;
        };
        self.catch_up();
        let is_typed_over = self.value.with(|now| {
            self.with_entry(save, |it| {
                it.writer != Writer::Save && !is_same(&it.value, now)
            })
        });
        let has_restarted = self.started.get() > save.began;
        if has_restarted && (is_typed_over.is_some() || save.is_left_behind()) {
            Claim::Void
        } else if is_typed_over.unwrap_or_else(|| self.made > save.began && self.dirty.peek()) {
            Claim::TypedOver
        } else {
            Claim::Current
        }
    }

    /// The value that `save` has saved, unless that is no news.
    pub(super) fn mark(self, save: Option<Save>) -> Option<T> {
        let date = date_of(save);
        let saved = match self.claim(save) {
            Claim::Current => self.value.peek(),
            Claim::TypedOver => self.with_entry(save?, |it| it.value.clone())?,
            Claim::Void => return None,
        };
        self.book.with_mut(|book| {
            let is_news = date >= book.marked;
            book.marked = book.marked.max(date);
            is_news.then_some(saved)
        })
    }

    /// Notes a reset or a load.
    pub(super) fn restart(self, save: Option<Save>) {
        let date = date_of(save);
        self.started.set(self.started.get().max(date));
    }

    /// Notes that `save` knows the server to hold `value`, whatever has been typed since.
    pub(super) fn correct(self, save: Save, value: T) {
        self.edit_entry(save, |entry| entry.value = value);
    }

    fn note_write(self, save: Save) {
        if Save::current().is_some_and(|it| it.is(save))
            && let Some(value) = self.value.try_get()
        {
            self.edit_entry(save, |it| (it.value, it.writer) = (value, Writer::Save));
        } else if is_from_other_work() {
            self.edit_entry(save, |it| it.writer = Writer::OtherWork);
        } else {
            self.edit_entry(save, |it| it.writer = Writer::User);
        }
    }

    fn with_entry<R>(self, save: Save, f: impl FnOnce(&Entry<T>) -> R) -> Option<R> {
        let is_its = |entry: &&Entry<T>| entry.save.is(save);
        (self.book).with(|book| book.entries.iter().find(is_its).map(f))
    }

    fn edit_entry(self, save: Save, f: impl FnOnce(&mut Entry<T>)) {
        let is_its = |entry: &&mut Entry<T>| entry.save.is(save);
        (self.book).update(|book| _ = book.entries.iter_mut().find(is_its).map(f));
    }
}

fn date_of(save: Option<Save>) -> Moment {
    save.map_or_else(Moment::next, |save| save.began)
}
