//! One load of one key: a scope of the cache's, with one task.

use std::future::{pending, poll_fn};
use std::hash::Hash;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::pin::{Pin, pin};
use std::rc::Rc;

use super::entry::Entry;
use super::machine::{LoadId, Machine};
use super::table::Table;
use crate::hooks::requests::attempts::Attempts;
use crate::prelude::*;

type Attempt<T, E> = Pin<Box<dyn Future<Output = Result<T, E>>>>;

/// The user's function, with its type left behind so that a store can name the cache's.
pub(super) struct Loader<K, T, E> {
    attempt: Box<dyn Fn(K) -> Attempt<T, E>>,
    attempts: Attempts<E>,
}

impl<K: 'static, T, E> Loader<K, T, E> {
    pub(super) fn new(
        loader: impl AsyncFn(K) -> Result<T, E> + 'static,
        attempts: Attempts<E>,
    ) -> Self {
        let loader = Rc::new(loader);
        let attempt = Box::new(move |key| -> Attempt<T, E> {
            let loader = loader.clone();
            Box::pin(async move { loader(key).await })
        });
        Self { attempt, attempts }
    }
}

impl<K: Clone + Eq + Hash + 'static, T: Clone + 'static, E: 'static> Table<K, T, E> {
    pub(super) fn launch(self: &Rc<Self>, entry: &Rc<Entry<K, T, E>>, id: LoadId) -> Scope {
        let load = Load {
            table: self.clone(),
            entry: entry.clone(),
            id,
        };
        let scope = Scope::new();
        scope.run(|| spawn(load.run()));
        scope
    }

    /// Ends the entry's load with this outcome.
    pub(super) fn land(self: &Rc<Self>, entry: &Rc<Entry<K, T, E>>, outcome: Result<Rc<T>, Rc<E>>) {
        entry.answer_fetches(Some(outcome.clone()));
        match outcome {
            Ok(value) => self.fill(entry, value, |machine| machine.succeed(now())),
            Err(error) => {
                let _old = entry.error.replace(Some(error));
                self.tell(entry, Machine::stop);
            }
        }
    }
}

struct Load<K: Clone + Eq + Hash + 'static, T: Clone + 'static, E: 'static> {
    table: Rc<Table<K, T, E>>,
    entry: Rc<Entry<K, T, E>>,
    id: LoadId,
}

impl<K: Clone + Eq + Hash + 'static, T: Clone + 'static, E: 'static> Load<K, T, E> {
    async fn run(self) {
        let Loader { attempt, attempts } = &self.table.loader;
        let (send, attempt) = (async || self.send().await, |key| attempt(key));
        let mut work = pin!(attempts.repeat(send, || self.rest(), &attempt));
        let outcome = poll_fn(|cx| {
            self.entry.is_in_loader.set(true);
            let polled = catch_unwind(AssertUnwindSafe(|| work.as_mut().poll(cx)));
            self.entry.is_in_loader.set(false);
            // Left to `drop`, the readers' effects would run while the thread unwinds.
            polled.unwrap_or_else(|panic| {
                self.give_up();
                resume_unwind(panic)
            })
        })
        .await;
        if self.is_current() {
            let outcome = outcome.map(Rc::new).map_err(Rc::new);
            self.table.write(|table| table.land(&self.entry, outcome));
        }
    }

    async fn send(&self) -> K {
        if !self.entry.machine.get().may_send(self.id) {
            self.give_up();
            pending::<()>().await;
        }
        self.entry.key.clone()
    }

    /// Whether a failure is worth another attempt to anyone.
    fn rest(&self) -> bool {
        if self.is_current() {
            (self.table).write(|table| table.tell(&self.entry, Machine::withdraw));
        }
        self.entry.machine.get().may_send(self.id)
    }

    fn is_current(&self) -> bool {
        self.entry.machine.get().load() == Some(self.id)
    }

    /// Ends the load with no outcome, and so cancels its task.
    fn give_up(&self) {
        if self.is_current() {
            self.table.write(|table| {
                self.entry.answer_fetches(None);
                table.tell(&self.entry, Machine::stop);
            });
        }
    }
}

/// The task of a loader that awaits a cancelled call is dropped while its load is still wanted.
impl<K: Clone + Eq + Hash + 'static, T: Clone + 'static, E: 'static> Drop for Load<K, T, E> {
    fn drop(&mut self) {
        self.give_up();
    }
}
