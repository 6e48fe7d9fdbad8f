//! Waiting for a `loading` flag to clear.

use std::future::poll_fn;
use std::task::{Poll, Waker};

use crate::prelude::*;

#[derive(Clone, Copy)]
pub(super) struct Progress {
    loading: ReadSignal<bool>,
    waiters: Stored<Vec<Waker>>,
}

impl Progress {
    pub(super) fn new(loading: ReadSignal<bool>) -> Self {
        let waiters = stored(Vec::new());
        let wake = move || (waiters.with_mut(std::mem::take).into_iter()).for_each(Waker::wake);
        effect(move || {
            if !loading.get() {
                wake();
            }
        });
        on_cleanup(wake);
        Self { loading, waiters }
    }

    /// Waits until nothing is loading, or the scope has ended.
    pub(super) async fn settled(self) {
        poll_fn(|cx| {
            if untrack(|| self.loading.try_get()) != Some(true) {
                return Poll::Ready(());
            }
            self.waiters.update(|waiters| {
                if !waiters.last().is_some_and(|it| it.will_wake(cx.waker())) {
                    waiters.push(cx.waker().clone());
                }
            });
            Poll::Pending
        })
        .await;
    }
}
