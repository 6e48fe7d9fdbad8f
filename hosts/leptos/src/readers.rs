//! The mirror of each of Leptos's readers on this thread, from its first read to its end.
//!
//! A reader has an owner that is dropped with it, and an owner drops its contexts only then. So a
//! context tells when to let go. A reader whose first read was under some other owner is left to a
//! sweep.

use std::cell::RefCell;
use std::collections::hash_map::Entry;
use std::rc::Rc;

use composables::host::{Framework, Watcher};
use reactive_graph::graph::{AnySubscriber, Observer};
use reactive_graph::owner::{Owner, provide_context};
use rustc_hash::FxHashMap;

use crate::mirror::Mirror;

/// How many mirrors may be made between two sweeps, however few are left after the first.
const FEW: usize = 64;

/// What is taken out is dropped outside the borrow, since a watcher's end drops users' values.
#[derive(Default)]
struct Readers {
    mirrors: FxHashMap<usize, Rc<Mirror>>,
    /// The readers that made their first read under each owner that has a `Farewell`.
    by_owner: FxHashMap<usize, Vec<usize>>,
    until_sweep: usize,
}

thread_local!(static READERS: RefCell<Readers> = RefCell::default());

/// `None` while the thread ends.
fn with<R>(f: impl FnOnce(&mut Readers) -> R) -> Option<R> {
    READERS.try_with(|it| f(&mut it.borrow_mut())).ok()
}

pub(crate) struct Leptos;

impl Framework for Leptos {
    fn reader() -> Option<u64> {
        Observer::get().map(|reader| reader.0 as u64)
    }

    fn watcher() -> Option<Watcher> {
        let reader = Observer::get()?;
        Some(find(reader.0).or_else(|| add(reader))?.watcher())
    }
}

#[inline]
pub(crate) fn find(reader: usize) -> Option<Rc<Mirror>> {
    with(|readers| readers.mirrors.get(&reader).cloned())?
}

#[cold]
fn add(reader: AnySubscriber) -> Option<Rc<Mirror>> {
    drop(with(Readers::sweep_if_due)?);
    let (key, mirror) = (reader.0, Mirror::new(reader));
    let owner = Owner::current().map(|owner| owner.debug_id());
    let farewell = with(|readers| {
        readers.mirrors.insert(key, mirror.clone());
        let entry = readers.by_owner.entry(owner?);
        let is_first = matches!(entry, Entry::Vacant(_));
        entry.or_default().push(key);
        owner.filter(|_| is_first)
    })?;
    if let Some(owner) = farewell {
        provide_context(Farewell { owner });
    }
    Some(mirror)
}

impl Readers {
    fn sweep_if_due(&mut self) -> Vec<(usize, Rc<Mirror>)> {
        if self.until_sweep > 0 {
            self.until_sweep -= 1;
            return Vec::new();
        }
        let has_ended = |mirror: &Mirror| !mirror.has_reader() && !mirror.is_held();
        let ended = Vec::from_iter(self.mirrors.extract_if(|_, mirror| has_ended(mirror)));
        for keys in self.by_owner.values_mut() {
            keys.retain(|key| self.mirrors.contains_key(key));
        }
        self.until_sweep = FEW.max(self.mirrors.len());
        ended
    }

    fn leave(&mut self, owner: usize) -> Vec<Rc<Mirror>> {
        let keys = self.by_owner.remove(&owner).unwrap_or_default();
        let take_if_ended = |key| match self.mirrors.entry(key) {
            Entry::Occupied(it) if !it.get().has_reader() => Some(it.remove()),
            _ => None,
        };
        keys.into_iter().filter_map(take_if_ended).collect()
    }
}

struct Farewell {
    owner: usize,
}

impl Drop for Farewell {
    fn drop(&mut self) {
        drop(with(|readers| readers.leave(self.owner)));
    }
}
