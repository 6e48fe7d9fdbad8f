//! Waiting for a key's next answer.

use std::cell::{OnceCell, RefCell};
use std::future::{pending, poll_fn};
use std::hash::Hash;
use std::rc::Rc;
use std::task::{Poll, Waker};

use super::entry::Entry;
use super::machine::Machine;
use super::table::Table;
use crate::prelude::*;

/// `None` if the load ended with neither a value nor an error.
type Outcome<T, E> = Option<Result<Rc<T>, Rc<E>>>;

/// The outcome of the next load that gets as far as its end.
pub(super) struct Promise<T, E> {
    outcome: OnceCell<Outcome<T, E>>,
    waiters: RefCell<Vec<Waker>>,
}

impl<K, T, E> Entry<K, T, E> {
    pub(super) fn answer_fetches(&self, outcome: Outcome<T, E>) {
        if let Some(promise) = self.promise.replace(None) {
            promise.outcome.get_or_init(|| outcome);
            promise.waiters.take().into_iter().for_each(Waker::wake);
        }
    }

    fn next_outcome(&self) -> Rc<Promise<T, E>> {
        let promise = self.promise.get().unwrap_or_else(|| {
            Rc::new(Promise {
                outcome: OnceCell::new(),
                waiters: RefCell::default(),
            })
        });
        self.promise.replace(Some(promise.clone()));
        promise
    }
}

impl<K: Clone + Eq + Hash + 'static, T: Clone + 'static, E: Clone + 'static> Table<K, T, E> {
    /// For a task of its own, which it cancels if no outcome is to come.
    pub(super) async fn fetch(self: Rc<Self>, key: K) -> Result<T, E> {
        let outcome = match self.write(|table| table.hit_or_wait(&key)) {
            Some(Ok(value)) => Some(Ok(value)),
            Some(Err(wait)) => wait.outcome().await,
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
        if let Some(value) = entry.shown.get().filter(|_| self.is_fresh(&entry)) {
            self.tell(&entry, |_| ());
            return Ok(value);
        }
        let (table, promise) = (self.clone(), entry.next_outcome());
        self.tell(&entry, Machine::begin_fetch);
        Err(Wait {
            table,
            entry,
            promise,
        })
    }
}

/// A fetch, which keeps its key in use until it is answered or dropped.
struct Wait<K: Clone + Eq + Hash + 'static, T: Clone + 'static, E: 'static> {
    table: Rc<Table<K, T, E>>,
    entry: Rc<Entry<K, T, E>>,
    promise: Rc<Promise<T, E>>,
}

impl<K: Clone + Eq + Hash + 'static, T: Clone + 'static, E: 'static> Wait<K, T, E> {
    async fn outcome(self) -> Outcome<T, E> {
        let Promise { outcome, waiters } = &*self.promise;
        poll_fn(|cx| {
            outcome.get().cloned().map(Poll::Ready).unwrap_or_else(|| {
                waiters.borrow_mut().push(cx.waker().clone());
                Poll::Pending
            })
        })
        .await
    }
}

impl<K: Clone + Eq + Hash + 'static, T: Clone + 'static, E: 'static> Drop for Wait<K, T, E> {
    fn drop(&mut self) {
        if self.promise.outcome.get().is_none() {
            (self.table).write(|table| table.tell(&self.entry, Machine::cancel_fetch));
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
