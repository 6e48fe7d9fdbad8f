//! Where nodes and links live, and the ids that name them.

use std::any::Any;
use std::num::NonZeroU64;
use std::ops::{Index, IndexMut};
use std::rc::Rc;

/// A position in a [`Slab`]. Only good while its holder knows that the slot is not freed.
pub(crate) type Ix = u32;

/// No slot. Slot zero holds a blank, so that following `NIL` once needs no branch.
pub(crate) const NIL: Ix = 0;

const INDEX_BITS: u32 = 26;
const ORIGIN_BITS: u32 = 16;
const GENERATION: u64 = 1 << (INDEX_BITS + ORIGIN_BITS);

/// A node's generation, origin and index. The origin travels in the id because it is wanted most
/// after the node has gone: to say what a stale handle was.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Id(NonZeroU64);

impl Id {
    #[inline]
    pub(crate) fn ix(self) -> Ix {
        (self.0.get() & ((1 << INDEX_BITS) - 1)) as Ix
    }

    pub(crate) fn origin(self) -> u16 {
        (self.0.get() >> INDEX_BITS) as u16
    }
}

/// The typed half of a node.
pub(crate) trait Body: Any {
    /// The node's `value::Slot<T>`, if it has one.
    fn slot(&self) -> &dyn Any {
        &()
    }

    /// Runs the node's closure. A computed whose value changed returns its new `Node::word`.
    fn run(&self) -> Option<u64> {
        None
    }

    /// The type of the node's value, for inspection.
    #[cfg(debug_assertions)]
    fn type_name(&self) -> Option<&'static str> {
        None
    }
}

/// What a node is, in four bits.
pub(crate) mod kind {
    pub const MASK: u8 = 0xf;
    pub const SCOPE: u8 = 1;
    pub const COMPOSABLE: u8 = 2;
    pub const MOUNT: u8 = 3;
    pub const STORE: u8 = 4;
    /// Holds a watch's effect and the scope of its callback.
    pub const WATCH: u8 = 5;
    pub const SIGNAL: u8 = 6;
    pub const COMPUTED: u8 = 7;
    pub const EFFECT: u8 = 8;
    pub const STORED: u8 = 9;
    pub const PROVIDER: u8 = 10;
    /// This kind and those after it run on their parent's behalf: what they make is the parent's.
    pub const ACTION: u8 = 11;
    pub const TASK: u8 = 12;
    pub const CLEANUP: u8 = 13;
    pub const ON_MOUNTED: u8 = 14;
}

/// Where a node stands in propagation. They fill one byte, apart from the marks: a processor stalls
/// when it loads two bytes just after storing one of them.
pub(crate) mod flag {
    /// Something upstream was written since the node was last checked.
    pub const STALE: u8 = 1 << 0;
    /// Stale, and its subscribers are marked too (an effect: it is queued, or paused).
    pub const TOLD: u8 = 1 << 1;
    /// Its dependencies are being checked.
    pub const CHECKING: u8 = 1 << 2;
    /// Its closure is on the stack.
    pub const RUNNING: u8 = 1 << 3;
    /// A computed with no good value: it never ran, or its last run panicked.
    pub const UNRUN: u8 = 1 << 4;
    /// A signal `set` in a batch and unread since, which another `set` may yet put back.
    pub const TENTATIVE: u8 = 1 << 5;
    /// A signal whose value is lent out mutably.
    pub const WRITING: u8 = 1 << 6;
    /// A disposal waits for this node to be neither running nor entered.
    pub const PINS: u8 = 1 << 7;
}

/// A node's other bits, kept beside its kind.
#[derive(Clone, Copy)]
pub(crate) struct Mark(u8);

impl Mark {
    /// Disposed, though not yet freed.
    pub const DYING: Self = Self(1 << 4);
    /// A call in this node has not returned, so its slot must stay.
    pub const ENTERED: Self = Self(1 << 5);
    /// A scope that `provide` has served.
    pub const PROVIDES: Self = Self(1 << 6);
    /// An effect that is paused.
    pub const PAUSED: Self = Self(1 << 7);
    /// A signal that is in `Runtime::replaced`.
    pub const LISTED: Self = Self::PAUSED;
    /// A computed that runs because it was read, though no dependency changed.
    pub const RETRYING: Self = Self::PAUSED;
}

#[derive(Default)]
pub(crate) struct Node {
    /// The node's `Id`. A free slot holds its next generation alone, which equals no id.
    id: u64,
    /// A signal or computed of a scalar type: a copy of the value. An effect: its age and runs.
    pub word: u64,
    pub body: Option<Rc<dyn Body>>,
    pub flags: u8,
    kind_and_marks: u8,
    pub app: u16,
    /// A signal or computed: the last run that read it. An effect: the last flush that ran it.
    pub stamp: u32,
    pub first_sub: Ix,
    pub first_dep: Ix,
    pub parent: Ix,
    pub last_child: Ix,
    pub prev_sibling: Ix,
    /// In a free slot, the next free slot.
    pub next_sibling: Ix,
}

impl Node {
    #[inline]
    pub(crate) fn kind(&self) -> u8 {
        self.kind_and_marks & kind::MASK
    }

    #[inline]
    pub(crate) fn has(&self, any_of: u8) -> bool {
        self.flags & any_of != 0
    }

    #[inline]
    pub(crate) fn is(&self, mark: Mark) -> bool {
        self.kind_and_marks & mark.0 != 0
    }

    /// Sets or clears a mark, and returns whether it was set before.
    #[inline]
    pub(crate) fn set(&mut self, mark: Mark, on: bool) -> bool {
        let was = self.is(mark);
        self.kind_and_marks = self.kind_and_marks & !mark.0 | if on { mark.0 } else { 0 };
        was
    }

    /// An effect that is neither paused nor disposed.
    #[inline]
    pub(crate) fn is_active_effect(&self) -> bool {
        self.kind_and_marks & (kind::MASK | Mark::PAUSED.0 | Mark::DYING.0) == kind::EFFECT
    }

    #[inline]
    pub(crate) fn id(&self) -> Id {
        Id(NonZeroU64::new(self.id).expect("a live node has an index"))
    }
}

/// An edge: `sub` read `dep`. It is in both nodes' lists.
#[derive(Clone, Copy, Default)]
pub(crate) struct Link {
    /// The dependency, negated once it has changed. A sign, unlike a bit, is never stored by itself.
    dep: i32,
    pub sub: Ix,
    /// In a free slot, the next free slot.
    pub next_dep: Ix,
    /// For the first link of a list, the last one.
    pub prev_sub: Ix,
    pub next_sub: Ix,
}

impl Link {
    /// `NIL` once the dependency is freed. The subscriber drops such a link when it next runs.
    #[inline]
    pub(crate) fn dep(&self) -> Ix {
        self.dep.unsigned_abs()
    }

    /// Whether the dependency has changed since it was read.
    #[inline]
    pub(crate) fn changed(&self) -> bool {
        self.dep < 0
    }

    #[inline]
    pub(crate) fn set_changed(&mut self) {
        self.dep = -self.dep.abs();
    }

    /// Points the link at `dep`, unchanged.
    #[inline]
    pub(crate) fn reset(&mut self, dep: Ix) {
        self.dep = dep as i32;
    }
}

const _: () = assert!(size_of::<Node>() <= 64 && size_of::<Link>() == 20);

pub(crate) struct Slab<T> {
    slots: Vec<T>,
    free: Ix,
}

impl<T: Default> Slab<T> {
    pub(crate) const fn new() -> Self {
        Self {
            slots: Vec::new(),
            free: NIL,
        }
    }

    /// For hot loops: a slice's address and length can stay in registers, and a `Vec`'s cannot.
    #[inline]
    pub(crate) fn slots(&mut self) -> &mut [T] {
        &mut self.slots
    }

    fn push(&mut self) -> Ix {
        if self.slots.len() == self.slots.capacity() {
            self.grow();
        }
        self.slots.push(T::default());
        (self.slots.len() - 1) as Ix
    }

    /// Grows by a sixteenth: doubling would leave up to half of a big graph's memory unused.
    #[cold]
    pub(crate) fn grow(&mut self) {
        let room = (1 << INDEX_BITS) - self.slots.len();
        assert!(
            room > 0,
            "a thread can hold at most 67 million nodes, and as many links"
        );
        self.slots
            .reserve_exact((self.slots.len() / 16).max(64).min(room));
        if self.slots.is_empty() {
            self.slots.push(T::default());
        }
    }
}

impl Slab<Node> {
    #[inline]
    pub(crate) fn get(&mut self, id: Id) -> Option<&mut Node> {
        self.slots
            .get_mut(id.ix() as usize)
            .filter(|node| node.id == id.0.get())
    }

    /// As `get`, but `None` from the moment that the node's disposal begins.
    #[inline]
    pub(crate) fn get_undisposed(&mut self, id: Id) -> Option<&mut Node> {
        self.get(id).filter(|node| !node.is(Mark::DYING))
    }

    /// Takes a blank slot.
    #[inline]
    pub(crate) fn insert(&mut self, kind: u8, origin: u16) -> Ix {
        let ix = if self.free == NIL {
            self.push()
        } else {
            self.free
        };
        let node = &mut self.slots[ix as usize];
        self.free = std::mem::take(&mut node.next_sibling);
        node.kind_and_marks = kind;
        node.flags = if kind == kind::COMPUTED {
            flag::UNRUN
        } else {
            0
        };
        node.id |= u64::from(origin) << INDEX_BITS | u64::from(ix);
        ix
    }

    /// Blanks a slot but for its body, so that no id finds it. `recycle` must follow.
    #[inline]
    pub(crate) fn vacate(&mut self, ix: Ix) {
        let node = &mut self.slots[ix as usize];
        let id = (node.id & !(GENERATION - 1)).wrapping_add(GENERATION);
        *node = Node {
            id,
            body: node.body.take(),
            ..Node::default()
        };
    }

    /// Frees a vacated slot. One that has run out of generations is retired, so no id is repeated.
    #[inline]
    pub(crate) fn recycle(&mut self, ix: Ix) -> Option<Rc<dyn Body>> {
        let node = &mut self.slots[ix as usize];
        if node.id != 0 {
            node.next_sibling = std::mem::replace(&mut self.free, ix);
        }
        node.body.take()
    }

    /// Called when a counter wraps, so that no old stamp passes for a new one.
    #[cold]
    pub(crate) fn clear_stamps(&mut self) {
        self.slots.iter_mut().for_each(|node| node.stamp = 0);
    }
}

impl Slab<Link> {
    /// Makes a link that is in no list yet.
    #[inline]
    pub(crate) fn insert(&mut self, dep: Ix, sub: Ix, next_dep: Ix) -> Ix {
        let ix = if self.free == NIL {
            self.push()
        } else {
            self.free
        };
        self.free = self[ix].next_dep;
        self[ix] = Link {
            dep: dep as i32,
            sub,
            next_dep,
            prev_sub: ix,
            next_sub: NIL,
        };
        ix
    }

    #[inline]
    pub(crate) fn remove(&mut self, ix: Ix) {
        self[ix].next_dep = std::mem::replace(&mut self.free, ix);
    }
}

impl<T> Index<Ix> for Slab<T> {
    type Output = T;

    #[inline]
    fn index(&self, ix: Ix) -> &T {
        &self.slots[ix as usize]
    }
}

impl<T> IndexMut<Ix> for Slab<T> {
    #[inline]
    fn index_mut(&mut self, ix: Ix) -> &mut T {
        &mut self.slots[ix as usize]
    }
}
