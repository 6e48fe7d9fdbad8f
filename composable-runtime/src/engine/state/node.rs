//! What a node holds.

use super::code::{Code, Value};
use super::flags::{Extras, Status};
use super::id::{Id, Ix, NIL, Tag};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Kind {
    #[default]
    Scope,
    /// Holds what the last run of its parent made, to end it before the next.
    LastRun,
    Composable,
    Mount,
    Store,
    /// What `watch` makes. It holds the scope of the callback, and then an ordinary
    /// [`Kind::Effect`], which is the node that the user's handle names.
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
    /// Stands for a reader in a UI framework. It has nothing to do with [`Kind::Watch`].
    Watcher,
}

impl Kind {
    /// Whether what the node's code makes belongs to the node's parent.
    #[inline]
    pub(crate) fn acts_for_parent(self) -> bool {
        matches!(
            self,
            Self::Action | Self::Task | Self::Cleanup | Self::OnMounted | Self::Deferred
        )
    }

    /// Whether a mark queues the node. These kinds come last, so that this is one comparison.
    #[inline(always)]
    pub(crate) fn takes_turns(self) -> bool {
        self as u8 >= Self::Effect as u8
    }
}

/// An effect's or watcher's place among all that its thread has made. A smaller number is older,
/// and has its turn first. Zero stands for no effect, and is also shared by those that `go_first`.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Age(pub u64);

/// One run, or one round of a flush. Each meets a node at most once, and leaves its number there.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Pass(pub u32);

pub(crate) enum Content {
    Value(Value),
    /// A node with no value uses the room for an age. That of an effect or a watcher is its own.
    /// Any other node has that of the effect whose run made it, which tells a flush who may remove
    /// it.
    EffectAge(Age),
}

impl Default for Content {
    fn default() -> Self {
        Self::EffectAge(Age(0))
    }
}

/// A signal, a computed, an effect, a scope, or anything else that has an owner.
#[derive(Default)]
pub(crate) struct Node {
    pub(super) tag: Tag,
    pub(super) content: Content,
    pub(super) code: Option<Box<dyn Code>>,
    /// The first link to a node that has read this one.
    pub(super) first_sub: Ix,
    /// The link to the first node that this one read.
    pub(super) first_dep: Ix,
    /// This has three meanings, to keep a node small. For a signal or a computed it is the last run
    /// that read it, so that a second read makes no second link. For an effect it is its
    /// `last_turn`. For a stored value it says whether that `was_read`. Check the kind before you
    /// write here.
    pub(super) last_pass: Pass,
    pub(super) parent: Ix,
    pub(super) app: u16,
    /// How often it has run, been written or polled, or had a value left in it by an action.
    #[cfg(debug_assertions)]
    runs: u16,
    pub(super) extras: Extras,
    pub(super) status: Status,
    pub(super) kind: Kind,
}

impl Node {
    #[inline(always)]
    pub(crate) fn id(&self) -> Id {
        self.tag.id()
    }

    #[inline(always)]
    pub(crate) fn kind(&self) -> Kind {
        self.kind
    }

    #[inline(always)]
    pub(crate) fn parent(&self) -> Ix {
        self.parent
    }

    #[inline(always)]
    pub(crate) fn app(&self) -> u16 {
        self.app
    }

    /// The first link to a node that has read this one.
    #[inline(always)]
    pub(crate) fn first_sub(&self) -> Ix {
        self.first_sub
    }

    /// The link to the first node that this one read.
    #[inline(always)]
    pub(crate) fn first_dep(&self) -> Ix {
        self.first_dep
    }

    #[inline(always)]
    pub(crate) fn has_readers(&self) -> bool {
        self.first_sub != NIL
    }

    #[inline(always)]
    pub(crate) fn has_dependencies(&self) -> bool {
        self.first_dep != NIL
    }

    /// Whether a stored value has been read by code that may outlive it.
    #[inline]
    pub(crate) fn was_read(&self) -> bool {
        self.last_pass != Pass(0)
    }

    pub(crate) fn set_was_read(&mut self) {
        self.last_pass = Pass(1);
    }

    /// The last round in which an effect had its turn.
    #[inline(always)]
    pub(crate) fn last_turn(&self) -> Pass {
        self.last_pass
    }

    #[inline(always)]
    pub(crate) fn set_last_turn(&mut self, round: Pass) {
        self.last_pass = round;
    }

    #[inline]
    pub(crate) fn code(&self) -> Option<&dyn Code> {
        self.code.as_deref()
    }

    /// What is taken from here must be dropped outside the runtime's borrow.
    #[inline(always)]
    pub(crate) fn code_slot(&mut self) -> &mut Option<Box<dyn Code>> {
        &mut self.code
    }

    /// For a node that has no value yet.
    #[inline]
    pub(crate) fn set_value(&mut self, value: Value) {
        self.content = Content::Value(value);
    }

    /// For a node that never has a value.
    #[inline]
    pub(crate) fn set_effect_age(&mut self, age: Age) {
        self.content = Content::EffectAge(age);
    }

    #[cfg(debug_assertions)]
    pub(crate) fn runs(&self) -> u16 {
        self.runs
    }

    #[cfg(debug_assertions)]
    pub(crate) fn set_runs(&mut self, runs: u16) {
        self.runs = runs;
    }

    #[inline]
    pub(crate) fn value(&self) -> Option<&Value> {
        match &self.content {
            Content::Value(value) => Some(value),
            Content::EffectAge(_) => None,
        }
    }

    /// See [`Content::EffectAge`]. Zero for a node that has a value.
    #[inline]
    pub(crate) fn effect_age(&self) -> Age {
        match self.content {
            Content::EffectAge(age) => age,
            Content::Value(_) => Age(0),
        }
    }

    /// Takes out all that a user's `Drop` could be part of.
    #[inline]
    pub(crate) fn strip(&mut self) -> (Content, Option<Box<dyn Code>>) {
        (std::mem::take(&mut self.content), self.code.take())
    }

    #[inline]
    pub(crate) fn count_run(&mut self) {
        #[cfg(debug_assertions)]
        {
            self.runs = self.runs.saturating_add(1);
        }
    }

    /// Blanks the node but for its content and code, so that no id finds it.
    #[inline]
    pub(crate) fn vacate(&mut self) {
        self.tag = self.tag.next();
        (self.first_sub, self.first_dep) = (0, 0);
        (self.status, self.extras, self.last_pass) = Default::default();
        #[cfg(debug_assertions)]
        {
            self.runs = 0;
        }
    }
}

const _: () = assert!(size_of::<Node>() <= 64);
