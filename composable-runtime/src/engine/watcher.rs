//! The node that stands for one of a framework's readers.
//!
//! It is marked and queued as an effect is, but its turn only wakes the framework. It is checked
//! when the framework asks, and never runs. It is in no scope, and lasts until it is dropped.

use std::any::Any;
use std::cell::Cell;
use std::rc::Rc;

use super::arena::{Id, Ix, NIL};
use super::batch::Batch;
use super::node::{Age, CHECKING, Code, Content, Kind, RETIRED, STALE, TOLD};
use super::run::run_all;
use super::{FirstPanic, Runtime, dispose, with};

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
            rt.add_blanks();
            let (ix, age) = (rt.insert(Kind::Watcher, u16::MAX, 0), rt.flush.next_age());
            let node = &mut rt.graph.nodes[ix];
            node.content = Content::Keeper(age);
            node.code = Some(Box::new(Wake(wake)));
            node.tag.id()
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
            rt.graph.nodes.get(self.id)?;
            Some(f(rt, self.id.ix()))
        })
    }

    /// Records a read. The caller holds a batch open.
    pub(super) fn add(&self, value: Id, is_weak: bool) {
        self.with(|rt, ix| {
            let (graph, dep) = (&mut rt.graph, value.ix());
            let node = graph.nodes.get_even_retired(value)?;
            let is_stale = node.has(STALE);
            if is_weak && node.has(RETIRED) || graph.is_last_sub(dep, ix, is_weak) {
                return None;
            }
            graph.commit_if_tentative(dep);
            let link = graph.append_link(dep, ix, self.last_link.get(), is_weak);
            self.last_link.set(link);
            // It wrote to its own inputs, and has marked its other readers already.
            if is_stale {
                graph.mark(ix);
            }
            self.room.set(self.room.get().saturating_sub(1));
            if self.room.get() == 0 && !graph.nodes[ix].has(CHECKING) {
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
            rt.graph.nodes[ix].clear(STALE | TOLD | CHECKING);
        });
        self.room.set(FEW);
    }

    pub(crate) fn is_dirty(&self) -> bool {
        self.with(|rt, ix| rt.graph.deps(ix).any(|(_, link)| link.changed())) == Some(true)
    }

    /// Checks the links in order, up to the first that has changed.
    pub(crate) fn has_changed(&self) -> bool {
        if self.with(|rt, ix| rt.graph.nodes[ix].has(STALE)) != Some(true) {
            return false;
        }
        let (_batch, ix, has_changed) = (Batch::open(), self.id.ix(), &Cell::new(false));
        let short_of_itself = move |rt: &mut Runtime, next: Ix| {
            if next != ix {
                return next;
            }
            has_changed.set(true);
            rt.graph.nodes[ix].clear(CHECKING);
            rt.graph.nodes[ix].set(STALE | TOLD);
            NIL
        };
        let (outer, floor, failed_before) =
            with(|rt| (rt.outer(), rt.stack.measure(), rt.failures.len()));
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
            rt.stack.restore(floor);
            // A computed's panic is its reader's, who meets it by reading again.
            let (from, nodes) = (failed_before.min(rt.failures.len()), &mut rt.graph.nodes);
            let is_computed = |it: &mut (Id, _)| {
                (nodes.get_even_retired(it.0)).is_some_and(|node| node.kind == Kind::Computed)
            };
            Vec::from_iter(rt.failures.extract_if(from.., is_computed))
        }));
        dispose::reap();
        has_changed.get()
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        let _batch = Batch::open();
        drop(self.with(|rt, ix| {
            rt.isolate(ix);
            rt.graph.nodes[ix].vacate();
            rt.reuse(ix).strip()
        }));
    }
}

impl Runtime {
    /// If a watcher still has this age and slot, it is woken when the effects have settled.
    #[inline(never)]
    pub(super) fn queue_wake(&mut self, age: Age, ix: Ix) {
        let node = &self.graph.nodes[ix];
        if node.kind == Kind::Watcher && node.keeper() == age {
            self.to_wake.push_back(node.tag.id());
            self.graph.has_chores = true;
        }
    }

    /// Passes over those that have been checked or dropped since they were queued.
    fn next_wake(&mut self) -> Option<Rc<dyn Fn()>> {
        loop {
            let id = self.to_wake.pop_front()?;
            if let Some(node) = self.graph.nodes.get(id).filter(|node| node.has(STALE)) {
                let code: &dyn Any = node.code.as_deref()?;
                return code.downcast_ref::<Wake>().map(|wake| wake.0.clone());
            }
        }
    }
}

/// The caller holds the last batch open.
pub(super) fn wake_all(first: &mut FirstPanic) {
    while let Some(wake) = with(Runtime::next_wake) {
        first.catch(|| wake());
    }
}
