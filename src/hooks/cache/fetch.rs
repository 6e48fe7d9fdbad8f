//! `fetch`: a fresh value, or else a wait for the key's next answer.

use std::future::pending;
use std::hash::Hash;
use std::rc::Rc;

use super::entry::EntryRef;
use super::machine::Leeway;
use super::table::Table;
use super::waiting::Fetch;
use crate::hooks::shared::Ask;
use crate::prelude::*;

impl<K: Clone + Eq + Hash + 'static, T: Clone + 'static, E: Clone + 'static> Table<K, T, E> {
    /// For a task of its own, which it cancels if no outcome is to come.
    pub(super) async fn fetch(self: Rc<Self>, key: K) -> Result<T, E> {
        let outcome = match self.write(|table| table.hit_or_wait(&key)) {
            Some(Ok(value)) => Some(Ok(value)),
            Some(Err(wait)) => wait.fetch.outcome().await,
            None => None,
        };
        match outcome {
            Some(Ok(value)) => Ok(T::clone(&value)),
            Some(Err(error)) => Err(E::clone(&error)),
            None => cancel_this_task().await,
        }
    }

    fn hit_or_wait(self: &Rc<Self>, key: &K) -> Result<Rc<T>, Wait<K, T, E>> {
        let entry = self.touch(key);
        if self.is_fresh(&entry)
            && let Some(value) = entry.value.without_open_drafts()
        {
            self.tell(&entry, |_| ());
            return Ok(value);
        }
        let outdated = entry.machine.get().outdated_load();
        let (table, fetch) = (self.clone(), entry.fetches.add(self.serial(), outdated));
        self.load_unless_fresh(&entry, Ask::Again, Leeway::Next);
        Err(Wait {
            table,
            entry,
            fetch,
        })
    }
}

/// A fetch, which keeps its key in use until it is answered or dropped.
struct Wait<K: Clone + Eq + Hash + 'static, T: Clone + 'static, E: 'static> {
    table: Rc<Table<K, T, E>>,
    entry: EntryRef<K, T, E>,
    fetch: Rc<Fetch<T, E>>,
}

impl<K: Clone + Eq + Hash + 'static, T: Clone + 'static, E: 'static> Drop for Wait<K, T, E> {
    fn drop(&mut self) {
        if !self.fetch.is_answered() {
            self.entry.fetches.remove(&self.fetch);
            self.table.write(|table| table.tell(&self.entry, |_| ()));
        }
    }
}

/// A task has no handle to itself, but is cancelled by awaiting a call whose scope has ended.
async fn cancel_this_task<R>() -> R {
    let scope = Scope::new();
    let never = scope.run(|| async_callback(async |()| ()));
    scope.dispose();
    never.call(()).await;
    pending().await
}
