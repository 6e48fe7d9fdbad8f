//! One load of one key, from its wait to its outcome.

use std::cell::Cell;
use std::future::pending;
use std::hash::Hash;
use std::pin::pin;
use std::rc::Rc;
use std::time::Duration;

use super::entry::EntryRef;
use super::machine::{LoadId, Machine};
use super::table::{Launch, Table};
use crate::hooks::requests::attempts::{Attempts, Sender};
use crate::hooks::shared::{Ask, Network, race};
use crate::prelude::*;

/// An attempt that has been out this long is dropped, if nobody wants its answer any more.
const LONGEST_UNWANTED: Duration = Duration::from_secs(5 * 60);

/// Leaves the loader's type behind, so that a store can name the cache's.
pub(super) fn launcher<K: Clone + Eq + Hash + 'static, T: Clone + 'static, E: 'static>(
    loader: impl AsyncFn(K) -> Result<T, E> + 'static,
    attempts: Attempts<E>,
) -> Launch<K, T, E> {
    let shared = Rc::new((loader, attempts));
    Box::new(move |table, entry, id| {
        let load = Rc::new(Load {
            table: table.clone(),
            entry: entry.clone(),
            id,
            has_begun: Cell::new(false),
        });
        let (shared, broken) = (shared.clone(), load.clone());
        let work = |_| async move { load.run(&shared.0, &shared.1).await };
        entry.slot.start(work, move |_| broken.give_up());
    })
}

struct Load<K, T, E> {
    table: Rc<Table<K, T, E>>,
    entry: EntryRef<K, T, E>,
    id: LoadId,
    has_begun: Cell<bool>,
}

impl<K: Clone + Eq + Hash + 'static, T: Clone + 'static, E: 'static> Load<K, T, E> {
    async fn run(&self, loader: &impl AsyncFn(K) -> Result<T, E>, attempts: &Attempts<E>) {
        let hold = self.entry.pace.borrow().hold();
        if let Some(hold) = hold {
            Network::current().sleep(hold).await;
            self.entry.pace.borrow_mut().release();
        }
        let (attempts, watch) = (
            pin!(attempts.make(self, loader)),
            pin!(self.watch_for_a_hang()),
        );
        let outcome = race(attempts, watch).await;
        if self.is_current() {
            let outcome = outcome.map(Rc::new).map_err(Rc::new);
            self.table.write(|table| table.land(&self.entry, outcome));
        }
    }

    /// Drops a load that takes too long, if it is outdated or if nobody is waiting for it.
    async fn watch_for_a_hang<R>(&self) -> R {
        let patience = Some(self.entry.machine.get().patience()).filter(|it| !it.is_zero());
        while self.is_current() {
            sleep(patience.unwrap_or(LONGEST_UNWANTED)).await;
            let machine = self.entry.machine.get();
            if machine.outdated_load() == Some(self.id) {
                (self.table).write(|table| table.ask(&self.entry, Ask::Anew, Machine::start_over));
            } else if !machine.is_wanted() && machine.time_in_flight(now()) >= LONGEST_UNWANTED {
                self.give_up();
            }
        }
        pending().await
    }

    fn is_current(&self) -> bool {
        self.entry.machine.get().load() == Some(self.id)
    }

    /// Tells the machine, and then says whether anyone still wants an attempt.
    fn tell(&self, event: impl FnOnce(&mut Machine)) -> bool {
        if self.is_current() {
            self.entry.fetches.cancel_those_left_over();
            self.table.write(|table| table.tell(&self.entry, event));
        }
        self.entry.machine.get().may_send(self.id)
    }

    /// Ends the load with no outcome, and so cancels its task.
    fn give_up(&self) {
        if self.is_current() {
            self.entry.fetches.answer_all(&None);
            self.tell(Machine::stop);
        }
    }
}

impl<K: Clone + Eq + Hash + 'static, T: Clone + 'static, E: 'static> Sender<K> for Load<K, T, E> {
    async fn send(&self) -> K {
        let mut is_sent = false;
        let may_send = self.tell(|machine| {
            is_sent = machine.may_send(self.id);
            if is_sent {
                if !self.has_begun.replace(true) {
                    self.entry.pace.borrow_mut().begin();
                }
                machine.send(now());
            }
        });
        // An effect that saw a hidden load go out may have dropped it.
        if !is_sent || !may_send {
            self.give_up();
            pending::<()>().await;
        }
        if !self.entry.value.is_some() {
            // The answer will hold what has been committed so far.
            self.entry.value.fold();
        }
        self.entry.key.clone()
    }

    fn may_retry(&self, pause: Duration, retries: u32) -> bool {
        if self.is_current() {
            self.entry.pace.borrow_mut().fail(pause);
        }
        let mut has_retries = false;
        self.tell(|machine| has_retries = machine.may_retry(retries)) && has_retries
    }

    fn interrupt(&self) {
        self.tell(Machine::rest);
    }
}
