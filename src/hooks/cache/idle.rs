//! The entries that nobody uses, longest unused first.
//!
//! The list runs through the entries themselves, so a hit moves one without allocating.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use crate::Instant;

/// What can be in the list.
pub(super) trait Listed: Sized {
    fn place(&self) -> &RefCell<Option<Place<Self>>>;
}

pub(super) struct Place<N> {
    since: Instant,
    older: Weak<N>,
    newer: Weak<N>,
}

pub(super) struct Idle<N> {
    oldest: RefCell<Weak<N>>,
    newest: RefCell<Weak<N>>,
}

impl<N: Listed> Idle<N> {
    pub(super) fn new() -> Self {
        Self {
            oldest: RefCell::default(),
            newest: RefCell::default(),
        }
    }

    /// With the time of its last use.
    pub(super) fn oldest(&self) -> Option<(Rc<N>, Instant)> {
        let entry = self.oldest.borrow().upgrade()?;
        let since = entry.place().borrow().as_ref()?.since;
        Some((entry, since))
    }

    /// An entry that is listed already keeps its place.
    pub(super) fn add(&self, entry: &Rc<N>) {
        if entry.place().borrow().is_some() {
            return;
        }
        let older = self.newest.replace(Rc::downgrade(entry));
        self.set_newer(&older, Rc::downgrade(entry));
        entry.place().replace(Some(Place {
            since: crate::now(),
            older,
            newer: Weak::new(),
        }));
    }

    pub(super) fn remove(&self, entry: &N) {
        if let Some(Place { older, newer, .. }) = entry.place().take() {
            self.set_newer(&older, newer.clone());
            self.set_older(&newer, older);
        }
    }

    fn set_newer(&self, of: &Weak<N>, newer: Weak<N>) {
        match of.upgrade() {
            Some(entry) => {
                _ = entry
                    .place()
                    .borrow_mut()
                    .as_mut()
                    .map(|it| it.newer = newer)
            }
            None => _ = self.oldest.replace(newer),
        }
    }

    fn set_older(&self, of: &Weak<N>, older: Weak<N>) {
        match of.upgrade() {
            Some(entry) => {
                _ = entry
                    .place()
                    .borrow_mut()
                    .as_mut()
                    .map(|it| it.older = older)
            }
            None => _ = self.newest.replace(older),
        }
    }
}
