//! Where nodes and links live, and the ids that name them.

use std::num::NonZeroU64;
use std::ops::{Index, IndexMut};

use super::node::{DYING, Node, RETIRED};

/// A position in a [`Slab`]. Only good while its holder knows that the slot is not freed.
pub(super) type Ix = u32;

/// No slot. Slot zero holds a blank, so that following `NIL` once needs no branch.
pub(super) const NIL: Ix = 0;

const INDEX_BITS: u32 = 26;
const ORIGIN_BITS: u32 = 16;
const GENERATION: u64 = 1 << (INDEX_BITS + ORIGIN_BITS);

/// A node's generation, origin and index. The origin travels in the id because it is wanted most
/// after the node has gone: to say what a stale handle was.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Id(NonZeroU64);

impl Id {
    pub(crate) fn bits(self) -> u64 {
        self.0.get()
    }

    #[inline]
    pub(super) fn ix(self) -> Ix {
        (self.0.get() & ((1 << INDEX_BITS) - 1)) as Ix
    }

    #[inline]
    pub(super) fn origin(self) -> u16 {
        (self.0.get() >> INDEX_BITS) as u16
    }
}

/// The id of a slot's node. That of a free slot is its next generation alone, and equals no id.
#[derive(Clone, Copy, Default)]
pub(super) struct Tag(u64);

impl Tag {
    #[inline]
    pub(super) fn occupy(&mut self, ix: Ix, origin: u16) {
        self.0 |= u64::from(origin) << INDEX_BITS | u64::from(ix);
    }

    #[inline]
    pub(super) fn next(self) -> Self {
        Self((self.0 & !(GENERATION - 1)).wrapping_add(GENERATION))
    }

    /// Whether a freed slot has run out of generations. It is not used again, so no id is repeated.
    #[inline]
    pub(super) fn is_spent(self) -> bool {
        self.0 == 0
    }

    #[inline]
    pub(super) fn id(self) -> Id {
        Id(NonZeroU64::new(self.0).expect("a live node has an index"))
    }
}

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

impl Slab<Node> {
    /// The node, until its slot is freed.
    #[inline]
    pub(super) fn get_even_retired(&mut self, id: Id) -> Option<&mut Node> {
        let node = self.0.get_mut(id.ix() as usize)?;
        (node.tag.0 == id.0.get()).then_some(node)
    }

    /// The node, until the last step of its disposal.
    #[inline]
    pub(super) fn get(&mut self, id: Id) -> Option<&mut Node> {
        self.get_even_retired(id).filter(|node| !node.has(RETIRED))
    }

    /// The node, until its disposal begins.
    #[inline]
    pub(super) fn get_undisposed(&mut self, id: Id) -> Option<&mut Node> {
        self.get_even_retired(id).filter(|node| !node.has(DYING))
    }
}

impl<T> Index<Ix> for Slab<T> {
    type Output = T;

    #[inline]
    fn index(&self, ix: Ix) -> &T {
        &self.0[ix as usize]
    }
}

impl<T> IndexMut<Ix> for Slab<T> {
    #[inline]
    fn index_mut(&mut self, ix: Ix) -> &mut T {
        &mut self.0[ix as usize]
    }
}
