//! Where nodes and links live.
//!
//! Invariants: a slot keeps its position for good, and slot zero is a blank that belongs to nobody.

use std::ops::{Index, IndexMut};

use super::id::{INDEX_BITS, Ix};

pub(super) struct Slab<T>(Vec<T>);

impl<T: Default> Slab<T> {
    pub(super) const fn new() -> Self {
        Self(Vec::new())
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// For hot loops: a slice's address and length can stay in registers, and a `Vec`'s cannot.
    #[inline]
    pub(super) fn slots(&mut self) -> &mut [T] {
        &mut self.0
    }

    /// Adds a blank slot. It grows by little, or much of a big graph's memory would lie unused.
    #[inline(never)]
    pub(super) fn push(&mut self) -> Ix {
        let len = self.0.len();
        if len == self.0.capacity() {
            let room = (1 << INDEX_BITS) - len;
            assert!(
                room > 0,
                "a thread can hold at most 67 million nodes, and as many links"
            );
            self.0.reserve_exact((len / 24).max(64).min(room));
        }
        self.0.push(T::default());
        len as Ix
    }
}

impl<T> Index<Ix> for Slab<T> {
    type Output = T;

    #[inline]
    fn index(&self, ix: Ix) -> &T {
        self.0.get(ix as usize).unwrap_or_else(|| no_such_slot())
    }
}

impl<T> IndexMut<Ix> for Slab<T> {
    #[inline]
    fn index_mut(&mut self, ix: Ix) -> &mut T {
        self.0
            .get_mut(ix as usize)
            .unwrap_or_else(|| no_such_slot())
    }
}

/// It takes no arguments, so that each of the many checks that lead here is short.
#[cold]
#[inline(never)]
fn no_such_slot() -> ! {
    unreachable!("a position is that of a slot")
}
