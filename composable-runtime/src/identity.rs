use std::sync::atomic::{AtomicUsize, Ordering};

use crate::engine::{self, Id};
use crate::read_signal::ReadSignal;
use crate::signal::Signal;

/// What a view with `eq` compares and hashes. It outlasts disposal, and is never given out twice.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Identity(Of);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Of {
    Node(Id),
    Nothing(usize),
}

impl Identity {
    pub(crate) fn of(id: Id) -> Self {
        Self(Of::Node(id))
    }

    /// That of a signal.
    #[must_use]
    pub fn of_signal<T>(signal: Signal<T>) -> Self {
        Self::of(signal.id)
    }

    /// That of a signal or computed.
    #[must_use]
    pub fn of_read<T: 'static>(signal: ReadSignal<T>) -> Self {
        Self::of(signal.id())
    }

    /// That of the current scope, or with none a unique one.
    #[must_use]
    pub fn of_current_scope() -> Self {
        engine::current_scope().map_or_else(Self::unique, Self::of)
    }

    /// One that equals only its copies.
    #[must_use]
    pub fn unique() -> Self {
        static NEXT: AtomicUsize = AtomicUsize::new(0);
        Self(Of::Nothing(NEXT.fetch_add(1, Ordering::Relaxed)))
    }
}

impl std::fmt::Debug for Identity {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Identity").finish_non_exhaustive()
    }
}
