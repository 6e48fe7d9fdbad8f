//! The numbers that name a slot, and the node in it.

use std::num::NonZeroU64;

/// A position in the arena. Only good while its holder knows that the slot is not freed.
pub(crate) type Ix = u32;

/// No slot. Slot zero holds a blank, so that following `NIL` once needs no branch.
pub(crate) const NIL: Ix = 0;

pub(crate) const INDEX_BITS: u32 = 26;
const ORIGIN_BITS: u32 = 16;
const GENERATION: u64 = 1 << (INDEX_BITS + ORIGIN_BITS);

/// A node's generation, origin and index. The origin travels in the id because it is wanted most
/// after the node has gone: to say what a stale handle was.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Id(NonZeroU64);

impl Id {
    pub(crate) fn from_bits(bits: u64) -> Option<Self> {
        NonZeroU64::new(bits).map(Self)
    }

    pub(crate) fn bits(self) -> u64 {
        self.0.get()
    }

    #[inline]
    pub(crate) fn ix(self) -> Ix {
        (self.0.get() & ((1 << INDEX_BITS) - 1)) as Ix
    }

    #[inline]
    pub(crate) fn origin(self) -> u16 {
        (self.0.get() >> INDEX_BITS) as u16
    }
}

/// The id of a slot's node. That of a free slot is its next generation alone, and equals no id.
#[derive(Clone, Copy, Default)]
pub(crate) struct Tag(u64);

impl Tag {
    #[inline]
    pub(crate) fn occupy(&mut self, ix: Ix, origin: u16) {
        self.0 |= u64::from(origin) << INDEX_BITS | u64::from(ix);
    }

    #[inline]
    pub(crate) fn next(self) -> Self {
        Self((self.0 & !(GENERATION - 1)).wrapping_add(GENERATION))
    }

    #[inline]
    pub(crate) fn is(self, id: Id) -> bool {
        self.0 == id.0.get()
    }

    /// Whether a freed slot has run out of generations. It is not used again, so no id is repeated.
    #[inline]
    pub(crate) fn is_spent(self) -> bool {
        self.0 == 0
    }

    #[inline]
    pub(crate) fn id(self) -> Id {
        Id(NonZeroU64::new(self.0).expect("a live node has an index"))
    }
}
