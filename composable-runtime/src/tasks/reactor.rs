//! Without tokio, futures need no context around them. `tokio.rs` says what each method is for.

use std::pin::Pin;
use std::task::{Context, Poll};

#[derive(Default)]
pub(crate) struct Reactor {}

impl Reactor {
    pub(crate) fn poll<F: Future + ?Sized>(
        &self,
        future: Pin<&mut F>,
        cx: &mut Context<'_>,
    ) -> Poll<F::Output> {
        future.poll(cx)
    }

    pub(crate) fn within<R>(&self, f: impl FnOnce() -> R) -> R {
        f()
    }

    pub(crate) fn ensure_context(&self, f: impl FnOnce()) {
        f();
    }

    pub(crate) fn as_guest<R>(&self, turn: impl FnOnce() -> R) -> R {
        turn()
    }
}
