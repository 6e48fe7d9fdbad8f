//! The node that stands for one of a framework's readers.
//!
//! It is marked and queued as an effect is, but its turn only wakes the framework. It is checked
//! when the framework asks, and never runs. It is in no scope, and lasts until it is dropped.

use std::any::Any;
use std::cell::Cell;
use std::rc::Rc;

use crate::engine::panics::FirstPanic;
use crate::engine::running::dispose;
use crate::engine::running::flush::Batch;
use crate::engine::running::run::run_all;
use crate::engine::state::{Age, Code, Freshness, Id, Ix, Kind, NIL};
use crate::engine::{Runtime, with};

/// How many links a watcher may gain before it first looks for repeats among them.
const FEW: u32 = 64;

pub(crate) struct Watcher {
    id: Id,
    last_link: Cell<Ix>,
    /// How many links it may gain before it looks for repeats again.
    room: Cell<u32>,
}

struct Wake(Rc<dyn Fn()>);

impl Code for Wake {}

impl Watcher {
    pub(crate) fn new(wake: Rc<dyn Fn()>) -> Self {
        let id = with(|rt| {
            rt.services.wake_watchers = Some(wake_all);
            rt.tree.add_blanks(&mut rt.graph);
            let (ix, age) = (
                rt.tree.insert(&mut rt.graph, Kind::Watcher, u16::MAX, 0),
                rt.next_age(),
            );
            let node = &mut rt.graph[ix];
            node.set_effect_age(age);
            *node.code_slot() = Some(Box::new(Wake(wake)));
            node.id()
        });
        Self {
            id,
            last_link: Cell::new(NIL),
            room: Cell::new(FEW),
        }
    }

    /// `None` once the thread has freed its runtime.
    fn with<R>(&self, f: impl FnOnce(&mut Runtime, Ix) -> R) -> Option<R> {
        with(|rt| {
            rt.graph.get(self.id)?;
            Some(f(rt, self.id.ix()))
        })
    }

    /// Records a read. The caller holds a batch open.
    pub(super) fn add(&self, value: Id, is_weak: bool) {
        self.with(|rt, ix| {
            let (graph, dep) = (&mut rt.graph, value.ix());
            let node = graph.get_even_retired(value)?;
            let is_stale = node.is_stale();
            if is_weak && node.is_retired() || graph.is_last_sub(dep, ix, is_weak) {
                return None;
            }
            graph.note_seen(dep);
            let link = graph.append_link(dep, ix, self.last_link.get(), is_weak);
            self.last_link.set(link);
            // It wrote to its own inputs, and has marked its other readers already.
            if is_stale {
                graph.mark(ix);
            }
            self.room.set(self.room.get().saturating_sub(1));
            if self.room.get() == 0 && !graph[ix].is_checking() {
                graph.drop_repeats(ix);
                let (count, last) = graph.deps(ix).fold((0, NIL), |(n, _), it| (n + 1, it.0));
                self.last_link.set(last);
                self.room.set(FEW.max(count));
            }
            Some(())
        });
    }

    /// Forgets what was read. What that sets free goes when the next batch ends.
    pub(crate) fn restart(&self) {
        self.with(|rt, ix| {
            if self.last_link.replace(NIL) != NIL {
                rt.release_unread(ix);
                rt.graph.drop_links(ix, NIL);
            }
            rt.graph[ix].set_freshness(Freshness::Fresh);
            rt.graph[ix].cancel_check();
        });
        self.room.set(FEW);
    }

    pub(crate) fn is_dirty(&self) -> bool {
        self.with(|rt, ix| rt.graph.deps(ix).any(|(_, link)| link.changed())) == Some(true)
    }

    /// Checks the links in order, up to the first that has changed.
    pub(crate) fn has_changed(&self) -> bool {
        if self.with(|rt, ix| rt.graph[ix].is_stale()) != Some(true) {
            return false;
        }
        let (_batch, ix, has_changed) = (Batch::open(), self.id.ix(), &Cell::new(false));
        // A watcher has no code to run. When the check says that it must, that is the answer.
        let short_of_itself = move |rt: &mut Runtime, next: Ix| {
            if next != ix {
                return next;
            }
            has_changed.set(true);
            rt.graph[ix].cancel_check();
            rt.graph[ix].set_freshness(Freshness::StaleWithReaders);
            NIL
        };
        let (outer, floor, failed_before) = with(|rt| {
            (
                rt.interrupted(),
                rt.services.stack.measure(),
                rt.failure_count(),
            )
        });
        let base = outer.base;
        let first = with(|rt| {
            let next = rt.graph.check(ix, base);
            short_of_itself(rt, next)
        });
        run_all(first, move |rt| {
            let next = rt.graph.resume_check(base);
            short_of_itself(rt, next)
        });
        drop(with(|rt| {
            rt.return_to(&outer);
            rt.services.stack.restore(floor);
            // A computed's panic is its reader's, who meets it by reading again.
            rt.claim_failures_of_computeds(failed_before)
        }));
        dispose::resume_disposals();
        has_changed.get()
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        let _batch = Batch::open();
        drop(self.with(|rt, ix| {
            rt.isolate(ix);
            rt.graph[ix].vacate();
            rt.tree.free_slot(&mut rt.graph, ix).strip()
        }));
    }
}

impl Runtime {
    /// If a watcher still has this age and slot, it is woken when the effects have settled.
    #[inline(never)]
    pub(super) fn queue_wake(&mut self, age: Age, ix: Ix) {
        let node = &self.graph[ix];
        if node.kind() == Kind::Watcher && node.effect_age() == age {
            self.services.to_wake.push_back(node.id());
            self.graph.set_chores(true);
        }
    }

    /// Passes over those that have been checked or dropped since they were queued.
    fn next_wake(&mut self) -> Option<Rc<dyn Fn()>> {
        loop {
            let id = self.services.to_wake.pop_front()?;
            if let Some(node) = self.graph.get(id).filter(|node| node.is_stale()) {
                let code: &dyn Any = node.code()?;
                return code.downcast_ref::<Wake>().map(|wake| wake.0.clone());
            }
        }
    }
}

/// The caller holds the last batch open.
fn wake_all(first: &mut FirstPanic) {
    while let Some(wake) = with(Runtime::next_wake) {
        first.catch(|| wake());
    }
}
