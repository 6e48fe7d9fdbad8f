use std::sync::atomic::{AtomicUsize, Ordering};

use crate::engine::Id;
use crate::read_signal::ReadSignal;

/// What a view with `eq` compares and hashes. It outlasts disposal, and is never given out twice.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Identity(Of);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Of {
    Node(Id),
    Nothing(usize),
}

impl Identity {
    /// That of a signal or computed.
    #[must_use]
    pub fn of_read<T: 'static>(signal: ReadSignal<T>) -> Self {
        Self(Of::Node(signal.id))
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
