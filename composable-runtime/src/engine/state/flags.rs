//! What can be true of a node.
//!
//! Three things are each one of a few, and have an enum: [`Freshness`], [`Activity`] and [`Life`].
//! The enums are not stored: `status.rs` turns them into bits, and `graph.rs` uses those bits
//! directly. The rest are plain flags. All are packed into three bytes, so that the usual read,
//! write and run can each rule out everything unusual with one test.

use std::ops::BitOr;

macro_rules! bits {
    ($(#[$doc:meta])* $name:ident($bits:ty) { $($(#[$meaning:meta])* $vis:vis $flag:ident = $bit:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Default, PartialEq, Eq)]
        pub(crate) struct $name($bits);

        $($(#[$meaning])* $vis const $flag: $name = $name(1 << $bit);)*

        impl BitOr for $name {
            type Output = Self;

            #[inline(always)]
            fn bitor(self, other: Self) -> Self {
                Self(self.0 | other.0)
            }
        }

        impl $name {
            #[inline(always)]
            pub(super) fn any(self, of: Self) -> bool {
                self.0 & of.0 != 0
            }

            #[inline(always)]
            pub(super) fn put(&mut self, flags: Self, on: bool) {
                self.0 = if on { self.0 | flags.0 } else { self.0 & !flags.0 };
            }
        }
    };
}

/// Whether anything that a node read may have changed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Freshness {
    /// Nothing has marked it since its last check or run began. That may still be under way, so ask
    /// `Node::is_in_doubt` whether it may have to run.
    Fresh,
    /// Something upstream was written since the node was last checked. A reader of it may be fresh
    /// all the same, so the next mark has to pass through it.
    Stale,
    /// Stale, and its readers are too, so marking stops here. An effect is also queued, or paused.
    StaleWithReaders,
}

/// What is being done to a node, somewhere up the stack.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Activity {
    Idle,
    /// Its dependencies are being checked.
    Checking,
    /// Its code is running.
    Running,
}

/// How far a node is on its way to being freed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Life {
    Alive,
    /// Its disposal has begun. Cleanups can still use it.
    Disposing,
    /// Disposed, but kept for a reader that has yet to see its last value.
    Retired,
    /// Retired, and until this flush ends `try_get` sees that value too.
    RetiredButVisible,
}

bits! {
    /// Why a node's value cannot simply be read. These fill a byte of their own: a processor stalls
    /// when it loads two bytes just after storing one of them.
    Status(u8) {
        /// Part of [`Freshness`].
        pub(super) STALE = 0,
        /// Part of [`Freshness`].
        pub(super) READERS_STALE = 1,
        /// Part of [`Activity`].
        pub(super) CHECKING = 2,
        /// Part of [`Activity`].
        pub(super) RUNNING = 3,
        /// Part of [`Life`].
        pub(super) RETIRED = 4,
        /// A computed that never ran, or whose last run panicked.
        pub(crate) NO_RESULT = 5,
        /// A signal `set` in a batch and unread since, which another `set` may yet put back.
        pub(crate) TENTATIVE = 6,
        /// A signal that has been written more than once since anyone looked at it. Its readers are
        /// all stale, so a further write need not walk them.
        pub(crate) UNSEEN = 7,
    }
}

bits! {
    /// The rest of what is true of a node. Most nodes have none of these.
    Extras(u16) {
        /// Part of [`Life`].
        pub(super) DISPOSED = 0,
        /// Part of [`Life`].
        pub(super) VISIBLE = 1,
        /// A call in its scope has not returned, so its slot must stay.
        pub(crate) ENTERED = 2,
        /// A disposal waits for it to be neither running nor entered.
        pub(crate) DELAYS_DISPOSAL = 3,
        /// It may have children, which a run has to dispose first. A run that finds none clears
        /// this.
        pub(crate) HAS_CHILDREN = 4,
        /// A scope that `provide` has served.
        pub(crate) HAS_PROVIDERS = 5,
        /// An effect that is paused.
        pub(crate) PAUSED = 6,
        /// An effect that `Effect::feeds` has linked to a signal, so that a read of that runs it
        /// first.
        pub(crate) FEEDS_SIGNAL = 7,
        /// An effect that woke itself since its last turn began, and keeps its place in the round.
        pub(crate) WOKE_ITSELF = 8,
        /// A signal that has not been written since an `edit` of it began. No signal is an effect,
        /// so this shares a bit with the flag above.
        pub(crate) EDITING = 8,
        /// A computed, or anything that one owns, however far down.
        pub(crate) IN_COMPUTED = 9,
        /// A running computed with readers that no write has marked: it is being tried again
        /// after a panic, or was read in the middle of its run.
        pub(crate) HAS_FRESH_READERS = 10,
        /// A computed whose value may hold handles that a dependency's rerun has disposed.
        pub(crate) HANDLES_DISPOSED = 11,
        /// A reader that is due a last look at something that has been disposed.
        pub(crate) LAST_READER = 12,
        /// A reader whose next run may need a value that is gone. Only set where panics abort.
        pub(crate) DEPENDENCY_DISPOSED = 13,
        /// A value that is disposed once nothing reads it.
        pub(crate) DISPOSE_WHEN_UNREAD = 14,
        /// The links out of an [`UNSEEN`] signal are all flagged as changed, so a further write
        /// need not flag them either. It means nothing without that flag.
        pub(super) LINKS_FLAGGED = 15,
    }
}

impl Extras {
    /// The flags that a new child takes from its parent.
    #[inline(always)]
    pub(super) fn inherited(self) -> Self {
        Self(self.0 & (DISPOSED.0 | IN_COMPUTED.0))
    }
}
