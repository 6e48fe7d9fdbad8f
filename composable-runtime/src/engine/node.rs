//! What a node and a link hold.

use std::any::Any;
use std::ops::BitOr;
use std::rc::Rc;

use super::arena::{Id, Ix, Tag};
use super::run::Equal;
use super::value_type::ValueType;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Kind {
    #[default]
    Scope,
    /// Holds what the last run of its parent made, to end it before the next.
    LastRun,
    Composable,
    Mount,
    Store,
    /// Holds a watch's effect and the scope of its callback.
    Watch,
    Signal,
    Computed,
    Stored,
    Provider,
    Action,
    Task,
    Cleanup,
    OnMounted,
    /// A callback of `before_effects` or `after_effects`.
    Deferred,
    Effect,
    /// Stands for a reader in a UI framework.
    Watcher,
}

impl Kind {
    /// Whether what the node's code makes belongs to the node's parent.
    #[inline]
    pub(super) fn acts_for_parent(self) -> bool {
        matches!(
            self,
            Self::Action | Self::Task | Self::Cleanup | Self::OnMounted | Self::Deferred
        )
    }

    /// Whether a mark queues the node. These kinds come last, so that this is one comparison.
    #[inline(always)]
    pub(super) fn takes_turns(self) -> bool {
        self as u8 >= Self::Effect as u8
    }
}

/// Shared, so that it can be used while the runtime is not borrowed. That of a signal, a computed
/// or a stored value is a `RefCell<T>`, so a read needs one downcast whichever it is.
pub(crate) type Value = Rc<dyn Any>;

/// The typed half of a node. It leaves the node while it runs.
pub(crate) trait Code: Any {
    fn run(&mut self, _: Equal) -> Outcome {
        Outcome::Same
    }

    fn value_type(&self) -> Option<ValueType> {
        None
    }

    /// The action that takes the writes to a computed.
    fn setter(&self) -> Option<Id> {
        None
    }
}

/// What a run did to its node's value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Outcome {
    Same,
    Changed,
    /// An equal value took the place of one that may hold disposed handles.
    Renewed,
}

/// An effect's place among all that its thread has made. Zero is no effect's.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Age(pub u64);

/// One run, or one round of a flush. Each meets a node at most once, and leaves its number there.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Pass(pub u32);

pub(super) enum Content {
    Value(Value),
    /// With no value, there is room to name the effect that answers for the node: the node itself,
    /// or else the one whose run made it.
    Keeper(Age),
}

impl Default for Content {
    fn default() -> Self {
        Self::Keeper(Age(0))
    }
}

macro_rules! flags {
    ($(#[$doc:meta])* $name:ident($bits:ty) { $($(#[$meaning:meta])* $flag:ident = $bit:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Default, PartialEq, Eq)]
        pub(super) struct $name($bits);

        $($(#[$meaning])* pub(super) const $flag: $name = $name(1 << $bit);)*

        impl BitOr for $name {
            type Output = Self;

            #[inline(always)]
            fn bitor(self, other: Self) -> Self {
                Self(self.0 | other.0)
            }
        }

        impl Flags for $name {
            #[inline(always)]
            fn any_in(self, node: &Node) -> bool {
                flags!(@of $name node).0 & self.0 != 0
            }

            #[inline(always)]
            fn put_in(self, node: &mut Node, on: bool) {
                let bits = &mut flags!(@of $name node).0;
                *bits = if on { *bits | self.0 } else { *bits & !self.0 };
            }
        }
    };
    (@of State $node:ident) => { $node.state };
    (@of Marks $node:ident) => { $node.marks };
}

pub(super) trait Flags: Copy {
    fn any_in(self, node: &Node) -> bool;
    fn put_in(self, node: &mut Node, on: bool);
}

flags! {
    /// Why a node's value cannot simply be read. These fill a byte of their own: a processor stalls
    /// when it loads two bytes just after storing one of them.
    State(u8) {
        /// Something upstream was written since the node was last checked.
        STALE = 0,
        /// Stale, and its subscribers are marked too. An effect is also queued, or paused.
        TOLD = 1,
        /// Its dependencies are being checked.
        CHECKING = 2,
        /// Its code is on the stack.
        RUNNING = 3,
        /// A computed with no good value: it never ran, or its last run panicked.
        UNRUN = 4,
        /// A signal `set` in a batch and unread since, which another `set` may yet put back.
        TENTATIVE = 5,
        /// A signal that has not been written since an `edit` of it began.
        EDITING = 6,
        /// Disposed, but kept for a reader that has yet to see its last value.
        RETIRED = 7,
    }
}

flags! {
    /// The rest of what is true of a node. Most nodes have none of these.
    Marks(u16) {
        /// Its disposal has begun.
        DYING = 0,
        /// A call in it has not returned, so its slot must stay.
        ENTERED = 1,
        /// A disposal waits for it to be neither running nor entered.
        PINS = 2,
        /// It has had a child since it was last emptied.
        OWNS = 3,
        /// A scope that `provide` has served.
        PROVIDES = 4,
        /// An effect that is paused.
        PAUSED = 5,
        /// An effect that feeds a signal.
        FEEDS = 6,
        /// An effect that woke itself, and keeps its place in the round.
        UNSETTLED = 7,
        /// A signal that is in `Runtime::replaced`.
        LISTED = 8,
        /// A computed that runs because it was read, though no dependency changed.
        RETRYING = 9,
        /// A computed that gained a subscriber in the middle of its run.
        READ_EARLY = 10,
        /// A computed whose value may hold handles that a dependency's rerun has disposed.
        OUTLIVED = 11,
        /// A reader of something that has been disposed since its last run.
        OWED = 12,
        /// A reader whose next run may need a value that is gone.
        BEREFT = 13,
        /// Retired, but `try_get` still answers the effects of this flush.
        PARTING = 14,
        /// A value that is disposed once nothing reads it.
        ON_DEMAND = 15,
    }
}

#[derive(Default)]
pub(super) struct Node {
    pub tag: Tag,
    pub content: Content,
    pub code: Option<Box<dyn Code>>,
    pub first_sub: Ix,
    pub first_dep: Ix,
    pub last_pass: Pass,
    pub parent: Ix,
    pub app: u16,
    /// How often it has run, been written or polled, or had a value left in it by an action.
    #[cfg(debug_assertions)]
    pub runs: u16,
    marks: Marks,
    state: State,
    pub kind: Kind,
}

impl Node {
    #[inline(always)]
    pub(super) fn has(&self, any_of: impl Flags) -> bool {
        any_of.any_in(self)
    }

    #[inline(always)]
    pub(super) fn set(&mut self, flags: impl Flags) {
        flags.put_in(self, true);
    }

    #[inline(always)]
    pub(super) fn clear(&mut self, flags: impl Flags) {
        flags.put_in(self, false);
    }

    /// Clears the flags, and returns whether any was set.
    #[inline(always)]
    pub(super) fn take(&mut self, flags: impl Flags) -> bool {
        let had = self.has(flags);
        self.clear(flags);
        had
    }

    /// Whether no flag of [`State`] is set.
    #[inline(always)]
    pub(super) fn is_calm(&self) -> bool {
        self.state == State(0)
    }

    #[inline]
    pub(super) fn value(&self) -> Option<&Value> {
        match &self.content {
            Content::Value(value) => Some(value),
            Content::Keeper(_) => None,
        }
    }

    #[inline]
    pub(super) fn keeper(&self) -> Age {
        match self.content {
            Content::Keeper(age) => age,
            Content::Value(_) => Age(0),
        }
    }

    /// Takes out all that a user's `Drop` could be part of.
    #[inline]
    pub(super) fn strip(&mut self) -> (Content, Option<Box<dyn Code>>) {
        (std::mem::take(&mut self.content), self.code.take())
    }

    #[inline]
    pub(super) fn count_run(&mut self) {
        #[cfg(debug_assertions)]
        {
            self.runs = self.runs.saturating_add(1);
        }
    }

    /// Blanks the node but for its content and code, so that no id finds it.
    #[inline]
    pub(super) fn vacate(&mut self) {
        self.tag = self.tag.next();
        (self.first_sub, self.first_dep) = (0, 0);
        (self.state, self.marks, self.last_pass) = Default::default();
        #[cfg(debug_assertions)]
        {
            self.runs = 0;
        }
    }
}

/// An edge: `sub` read `dep`, or is fed by it. It is in both nodes' lists.
#[derive(Clone, Copy, Default)]
pub(super) struct Link {
    /// The dependency, under the two bits below.
    dep: u32,
    pub sub: Ix,
    /// What `sub` read next. In a free slot, the next free slot.
    pub next_dep: Ix,
    /// The link before this one among those out of `dep`. For the first, the last.
    pub prev_sub: Ix,
    pub next_sub: Ix,
}

impl Link {
    const CHANGED: u32 = 1 << 31;
    const WEAK: u32 = 1 << 30;

    /// `NIL` once the dependency is freed. The subscriber drops such a link when it next runs.
    #[inline(always)]
    pub(super) fn dep(&self) -> Ix {
        self.dep & !(Self::CHANGED | Self::WEAK)
    }

    /// Whether the dependency has changed since it was read.
    #[inline(always)]
    pub(super) fn changed(&self) -> bool {
        self.dep & Self::CHANGED != 0
    }

    /// Whether the read was a `try_get` or a `try_with`, to which a disposal is a change.
    #[inline(always)]
    pub(super) fn is_weak(&self) -> bool {
        self.dep & Self::WEAK != 0
    }

    #[inline(always)]
    pub(super) fn is_strong_to(&self, dep: Ix) -> bool {
        self.dep & !Self::CHANGED == dep
    }

    /// Given the dependency, this stores a whole word, which the next load need not wait for.
    #[inline(always)]
    pub(super) fn set_changed(&mut self, dep: Ix) {
        self.dep = self.dep & Self::WEAK | dep | Self::CHANGED;
    }

    /// Points the link at `dep`, unchanged.
    #[inline(always)]
    pub(super) fn reset(&mut self, dep: Ix, weak: bool) {
        self.dep = dep | if weak { Self::WEAK } else { 0 };
    }
}

const _: () = assert!(size_of::<Node>() <= 64 && size_of::<Link>() == 20);
