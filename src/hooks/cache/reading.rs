//! The keys that one reader holds, and what it sees of them.

use std::hash::Hash;
use std::rc::Rc;

use super::entry::{Entry, EntryRef};
use super::machine::{Leeway, Machine, Role};
use super::table::Table;
use crate::hooks::shared::Ask;

/// Each entry here has been joined, and is left when the reader moves on or ends.
pub(super) struct Reading<K, T, E> {
    pub(super) current: Option<(EntryRef<K, T, E>, Role)>,
    /// The last key that had a value, while `keep_previous` shows it.
    pub(super) previous: Option<EntryRef<K, T, E>>,
}

impl<K, T, E> Clone for Reading<K, T, E> {
    fn clone(&self) -> Self {
        Self {
            current: self.current.clone(),
            previous: self.previous.clone(),
        }
    }
}

impl<K, T, E> Default for Reading<K, T, E> {
    fn default() -> Self {
        Self {
            current: None,
            previous: None,
        }
    }
}

/// These subscribe the caller to the entries that they look at.
impl<K, T: Clone + 'static, E> Reading<K, T, E> {
    fn own_value(&self) -> Option<Rc<T>> {
        value_of(&self.current.as_ref()?.0)
    }

    /// Whether the key has a value or an error. Beside either, another key's value would be wrong.
    pub(super) fn is_answered(&self) -> bool {
        self.own_value().is_some() || self.error().is_some()
    }

    pub(super) fn value(&self) -> Option<Rc<T>> {
        match &self.previous {
            Some(previous) if !self.is_answered() => value_of(previous),
            _ => self.own_value(),
        }
    }

    pub(super) fn error(&self) -> Option<Rc<E>> {
        let (entry, _) = self.current.as_ref()?;
        entry.follow();
        entry.error.get()
    }

    /// The serial and the state of the key that this reader wants loaded, if the cache is there to
    /// do it.
    pub(super) fn asked(&self) -> Option<(u64, Machine)> {
        let (entry, role) = self.current.as_ref()?;
        (*role == Role::Asks && entry.follow()).then(|| (entry.serial, entry.machine.get()))
    }
}

/// Once the cache has ended no draft can roll back, so none shows.
fn value_of<K, T: Clone + 'static, E>(entry: &Entry<K, T, E>) -> Option<Rc<T>> {
    if entry.follow() {
        entry.value.shown()
    } else {
        entry.value.loaded()
    }
}

impl<K: Clone + Eq + Hash + 'static, T: Clone + 'static, E: 'static> Table<K, T, E> {
    /// What a reader holds once it has gone from `old` to `key`.
    pub(super) fn move_reader(
        self: &Rc<Self>,
        old: &Reading<K, T, E>,
        key: Option<&K>,
        role: Role,
        keep_previous: bool,
    ) -> Reading<K, T, E> {
        let mut new = Reading::default();
        if let Some(key) = key {
            let entry = self.touch(key);
            self.tell(&entry, |machine| machine.join(role));
            if role == Role::Asks {
                self.load_unless_fresh(&entry, Ask::Reader, Leeway::Next);
            }
            if keep_previous && !entry.value.is_some() {
                let mut held = old.current.iter().map(|it| &it.0).chain(&old.previous);
                new.previous = held.find(|it| it.value.is_some()).cloned();
            }
            new.current = Some((entry, role));
        }
        if let Some(previous) = &new.previous {
            self.tell(previous, |machine| machine.join(Role::Looks));
        }
        if let (Some((entry, Role::Asks)), Role::Looks) = (&old.current, role) {
            self.tell(entry, Machine::withdraw);
        }
        self.release(old);
        new
    }

    pub(super) fn release(self: &Rc<Self>, reading: &Reading<K, T, E>) {
        if let Some(entry) = &reading.previous {
            self.tell(entry, |machine| machine.leave(Role::Looks));
        }
        if let Some((entry, role)) = &reading.current {
            self.tell(entry, |machine| machine.leave(*role));
        }
    }
}
