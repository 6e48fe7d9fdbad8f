//! The live value of one key.
//!
//! Reading or writing `own_error` or `is_waiting` first runs a save that is due. So each method
//! touches them last, when all else is consistent.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::time::Duration;

use super::StorageError;
use super::change::{Change, Content, Json, Judge, LastSeen, Taken};
use super::format::{Draft, Format, Migration, Reading};
use super::json::{Flaw, Storable};
use super::shelf::{Author, Shelf, after_cleanups};
use crate::Instant;
use crate::hooks::shared::Timer;
use crate::prelude::*;

/// Reading back costs more than serializing, so longer JSON is left to the backend's thread.
const LONGEST_CHECKED_AT_ONCE: usize = 128 << 10;

/// A value that never pauses for its debounce is saved this often.
const LONGEST_WAIT: Duration = Duration::from_secs(30);

pub(super) struct Options {
    pub merge: bool,
    pub salvage: bool,
    pub migrate: Option<Migration>,
    pub follow: Option<bool>,
    pub debounce: Option<Duration>,
    pub max_size: u64,
}

pub(super) struct Entry<T> {
    pub value: Signal<T>,
    pub error: ReadSignal<Option<StorageError>>,
    pub saving: ReadSignal<bool>,
    key: Rc<str>,
    shelf: Rc<Shelf>,
    format: Format<T>,
    merges: bool,
    max_size: u64,
    debounce: Option<(Duration, Timer)>,
    /// A failure to read or to serialize. The shelf knows of failures to write.
    own_error: Signal<Option<StorageError>>,
    /// Whether a change waits for the debounce.
    is_waiting: Signal<bool>,
    waiting_since: Cell<Option<Instant>>,
    /// The value as it was last loaded or saved, or why it has no JSON. Only a difference from this
    /// is written, which is why opening a key, or following another tab, writes nothing.
    settled: RefCell<Result<Json, String>>,
    last_seen: RefCell<LastSeen>,
    /// The entry has set `value` itself, which is no reason to start the debounce.
    was_replaced: Cell<bool>,
    /// The type's `Deserialize` has proved to work only on the app's thread.
    is_thread_bound: Cell<bool>,
}

impl<T: Storable> Entry<T> {
    /// Loads `key`, and saves its changes until the current scope ends.
    pub fn open(shelf: &Rc<Shelf>, key: &str, default: T, options: Options) -> Rc<Self> {
        let key = Rc::<str>::from(key);
        let (own_error, is_waiting) = (signal(None), signal(false));
        let news = shelf.news_of(&key);
        let error = {
            let (shelf, key) = (shelf.clone(), key.clone());
            computed(move || match (own_error.get(), news.get()) {
                // A value that is not stored at all has the worse fault.
                (own @ (None | Some(StorageError::Lossy { .. })), ()) => shelf.error(&key).or(own),
                (own, ()) => own,
            })
        };
        let saving = {
            let (shelf, key) = (shelf.clone(), key.clone());
            computed(move || is_waiting.get() || news.with(|()| shelf.is_saving(&key)))
        };
        let backend = &shelf.backend;
        let entry = Rc::new(Self {
            value: signal(default.clone()),
            error,
            saving,
            key,
            shelf: shelf.clone(),
            format: Format::new(
                default,
                backend.is_edited_by_hand(),
                options.migrate,
                options.salvage,
            ),
            merges: options.merge,
            max_size: options.max_size,
            debounce: options.debounce.map(|delay| (delay, Timer::new())),
            own_error,
            is_waiting,
            waiting_since: Cell::new(None),
            settled: RefCell::new(Err(String::new())),
            last_seen: RefCell::new(LastSeen::new(Content::Unknown, None)),
            was_replaced: Cell::new(false),
            is_thread_bound: Cell::new(false),
        });
        entry.load();
        entry.keep_saving();
        if options.follow.unwrap_or(backend.follows_by_default()) {
            entry.keep_following();
        }
        entry
    }

    pub fn remove(self: &Rc<Self>) {
        _ = self.replace(self.format.default.clone());
        self.send(None);
        // Where nothing can be stored, there is nothing that a second try could delete.
        let nowhere =
            (self.shelf.error(&self.key)).filter(|it| !matches!(it, StorageError::Write { .. }));
        if nowhere.is_some() {
            self.shelf.forget(&self.key);
        }
        self.own_error.set(nowhere);
    }

    fn load(self: &Rc<Self>) {
        // One that will not pass its check is as good as never made.
        let is_sound = |change: &Change| match (&change.json, change.unchecked) {
            (Some(json), Some(value)) => !matches!(
                change.judge.read_back(json, value),
                Err(Flaw::Unreadable(_))
            ),
            _ => true,
        };
        if let Some(unsaved) = self.shelf.unsaved(&self.key).filter(|it| is_sound(it)) {
            let json = unsaved.json.as_ref().map(|json| json.as_bytes().to_vec());
            let Reading { value, fault, .. } = self.format.read(json);
            if fault.is_none() {
                self.last_seen.replace(unsaved.last_seen.clone());
                self.shelf.adopt(&self.key, self.clone());
            }
            _ = self.replace(value.unwrap_or_else(|| self.format.default.clone()));
            return self.own_error.set(self.invalid(fault));
        }
        match self.shelf.backend.read(&self.key, self.max_size) {
            Ok(stored) => self.take(self.format.read(stored)),
            Err(error) => {
                _ = self.replace(self.format.default.clone());
                self.own_error.set(Some(error));
            }
        }
    }

    fn take(&self, reading: Reading<T>) {
        let value = reading.value.unwrap_or_else(|| self.format.default.clone());
        let base = self.replace(value).ok().map(|draft| draft.json);
        self.last_seen.replace(LastSeen::new(reading.content, base));
        self.own_error.set(self.invalid(reading.fault));
    }

    /// Sets the value without saving it.
    fn replace(&self, new: T) -> Result<Draft, String> {
        let draft = self.format.write(&new);
        _ = self.settled.replace(draft.clone().map(|draft| draft.json));
        self.was_replaced.set(true);
        self.value.update(|value| *value = new);
        draft
    }

    fn invalid(&self, fault: Option<String>) -> Option<StorageError> {
        fault.map(|reason| StorageError::Invalid {
            place: self.shelf.backend.place(&self.key),
            reason,
        })
    }
}

/// Our changes.
impl<T: Storable> Entry<T> {
    fn keep_saving(self: &Rc<Self>) {
        let [changing, closing, leaving] = [(); 3].map(|()| self.clone());
        let saver = effect(move || {
            changing.value.with(|_| {});
            untrack(|| changing.changed());
        });
        saver.feeds(self.own_error).feeds(self.is_waiting);
        // What a cleanup writes comes too late for the effect.
        after_cleanups(move || closing.save());
        if self.debounce.is_some() {
            let save = move || batch(|| untrack(|| leaving.save()));
            self.shelf.backend.before_exit(Box::new(save));
        }
    }

    fn changed(self: &Rc<Self>) {
        let (Some((delay, timer)), false) = (self.debounce, self.was_replaced.take()) else {
            return self.save();
        };
        let since = self.waiting_since.get().unwrap_or_else(now);
        let Some(left) = delay.max(LONGEST_WAIT).checked_sub(now() - since) else {
            return self.save();
        };
        let entry = self.clone();
        timer.start(delay.min(left), move || entry.save());
        self.waiting_since.set(Some(since));
        self.is_waiting.set(true);
    }

    fn save(self: &Rc<Self>) {
        self.shelf.collect();
        if let Some((_, timer)) = self.debounce {
            timer.cancel();
            self.waiting_since.set(None);
        }
        let draft = self.value.with(|value| self.format.write(value));
        let json = draft.clone().map(|draft| draft.json);
        if *self.settled.borrow() != json {
            _ = self.settled.replace(json);
            self.submit(draft);
        }
        self.is_waiting.set(false);
    }

    /// Checks a draft and sends it, or has the backend do the checking.
    fn submit(self: &Rc<Self>, draft: Result<Draft, String>) {
        let Draft { json, fingerprint } = match draft {
            Ok(draft) => draft,
            Err(reason) => return self.report(Some(Flaw::Unreadable(reason))),
        };
        if json.len() > LONGEST_CHECKED_AT_ONCE
            && self.shelf.backend.takes_unchecked()
            && !self.is_thread_bound.get()
        {
            let change = Change {
                unchecked: Some(fingerprint),
                ..self.change(Some(json))
            };
            self.shelf.write(&self.key, change, self.clone());
            // That one stays until the next verdict, so that a message on screen does not flicker.
            if !matches!(
                self.own_error.try_get(),
                Some(Some(StorageError::Lossy { .. }))
            ) {
                self.report(None);
            }
            return;
        }
        let flaw = self.format.judge.read_back(&json, fingerprint).err();
        if !matches!(flaw, Some(Flaw::Unreadable(_))) {
            self.send(Some(json));
        }
        self.report(flaw);
    }

    fn send(self: &Rc<Self>, json: Option<Json>) {
        self.shelf.write(&self.key, self.change(json), self.clone());
    }

    fn change(&self, json: Option<Json>) -> Change {
        Change {
            json,
            unchecked: None,
            merges: self.merges,
            max_size: self.max_size,
            last_seen: self.last_seen.borrow().clone(),
            judge: self.format.judge.clone(),
        }
    }

    fn report(&self, flaw: Option<Flaw>) {
        let key = || self.key.to_string();
        self.own_error.set(flaw.map(|flaw| match flaw {
            Flaw::Unreadable(reason) => StorageError::Unserializable { key: key(), reason },
            Flaw::Differs(reason) => StorageError::Lossy { key: key(), reason },
        }));
    }

    fn is_latest(&self, change: &Change) -> bool {
        self.settled.borrow().as_ref().ok() == change.json.as_ref()
    }
}

/// Other people's changes.
impl<T: Storable> Entry<T> {
    fn keep_following(self: &Rc<Self>) {
        let (entry, stale) = (self.clone(), signal(false));
        effect(move || {
            // A change of ours that is on its way is the later one, and deals with theirs itself.
            if stale.get() && !entry.saving.get() {
                stale.set(false);
                untrack(|| entry.look_again());
            }
        });
        self.shelf.backend.follow(&self.key, stale);
    }

    fn look_again(self: &Rc<Self>) {
        let seen = self.last_seen.borrow().get();
        let stored = match self.shelf.backend.read(&self.key, self.max_size) {
            Ok(stored) => stored,
            Err(error) => return self.own_error.set(Some(error)),
        };
        if seen.content.is(stored.as_deref()) {
            if matches!(self.own_error.get(), Some(StorageError::Read { .. })) {
                self.own_error.set(None);
            }
            return;
        }
        if let Some(failed) = self.shelf.unsaved(&self.key).filter(|it| it.merges) {
            return self.clone().merge(&failed, stored);
        }
        let reading = self.format.read(stored);
        if reading.value.is_none() && self.shelf.backend.is_edited_by_hand() {
            // A typo is about to be mended, and should not reset the app meanwhile.
            self.last_seen
                .replace(LastSeen::new(reading.content, seen.base.clone()));
            return self.own_error.set(self.invalid(reading.fault));
        }
        self.shelf.forget(&self.key);
        self.take(reading);
    }
}

impl<T: Storable> Author for Entry<T> {
    fn merge(self: Rc<Self>, unsaved: &Change, theirs: Option<Vec<u8>>) {
        let base = unsaved.last_seen.get().base.clone();
        // An open key's value may be newer still. If that has no JSON, it cannot take theirs in.
        let ours = match self.value.try_with(|value| self.format.write(value)) {
            Some(draft) => draft.ok().map(|draft| draft.json),
            None => unsaved.json.clone(),
        };
        let Reading {
            value, mut content, ..
        } = self.format.read_since(theirs, base.as_ref());
        let theirs = value.and_then(|value| Some(self.format.write(&value).ok()?.json));
        let merger = (ours.as_ref().zip(theirs.as_ref()))
            .and_then(|(ours, theirs)| self.format.merge(base.as_ref(), ours, theirs));

        if let Content::Read {
            taken: taken @ Taken::All,
            ..
        } = &mut content
            && merger.as_ref().is_none_or(|merger| merger.has_conflict)
        {
            *taken = Taken::AllButConflicts;
        }
        let last_seen = LastSeen::new(content, if merger.is_some() { theirs } else { base });
        self.last_seen.replace(last_seen.clone());
        match merger.and_then(|merger| merger.value) {
            Some(merged) => self.submit(self.replace(merged)),
            None => {
                let again = Change {
                    last_seen,
                    ..unsaved.clone()
                };
                self.shelf.write(&self.key, again, self.clone());
            }
        }
    }

    fn check_again(self: Rc<Self>, change: &Change) {
        let Some((json, fingerprint)) = change.json.as_ref().zip(change.unchecked) else {
            return;
        };
        let flaw = change.judge.read_back(json, fingerprint).err();
        if !matches!(flaw, Some(Flaw::Unreadable(_))) {
            self.is_thread_bound.set(true);
            self.send(Some(json.clone()));
        }
        if self.is_latest(change) {
            self.report(flaw);
        }
    }

    fn checked(&self, change: &Change, flaw: Option<String>) {
        if self.is_latest(change) {
            self.report(flaw.map(Flaw::Differs));
        }
    }
}
