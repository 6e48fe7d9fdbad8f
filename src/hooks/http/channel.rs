//! A queue between a hook and its transport, which may be on another thread.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::task::{Context, Poll, Waker};

/// What an item counts for besides its bytes, so that empty ones fill a channel too.
const OVERHEAD: usize = 64;

/// Has one reader and one writer. It refuses nothing: it is bounded because the writer looks for
/// room first, so it holds at most its capacity and one item more.
pub(crate) struct Channel<T>(Arc<Mutex<State<T>>>);

struct State<T> {
    items: VecDeque<(T, usize)>,
    bytes: usize,
    capacity: usize,
    is_closed: bool,
    reader: Option<Waker>,
    writer: Option<Waker>,
}

impl<T> Channel<T> {
    pub(super) fn new(capacity: usize) -> Self {
        Self(Arc::new(Mutex::new(State {
            items: VecDeque::new(),
            bytes: 0,
            capacity,
            is_closed: false,
            reader: None,
            writer: None,
        })))
    }

    fn lock(&self) -> MutexGuard<'_, State<T>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn push(&self, item: T, bytes: usize) {
        let mut state = self.lock();
        state.bytes += bytes + OVERHEAD;
        state.items.push_back((item, bytes + OVERHEAD));
        let reader = state.reader.take();
        drop(state);
        reader.into_iter().for_each(Waker::wake);
    }

    pub(super) fn pop(&self) -> Option<T> {
        let mut state = self.lock();
        let (item, bytes) = state.items.pop_front()?;
        state.bytes -= bytes;
        // Not at the first free byte, which would cost a wake for each item.
        let is_low = state.bytes <= state.capacity / 2;
        let writer = state.writer.take_if(|_| is_low);
        drop(state);
        writer.into_iter().for_each(Waker::wake);
        Some(item)
    }

    /// `None` once it is closed and empty.
    pub(super) fn poll_next(&self, cx: &Context<'_>) -> Poll<Option<T>> {
        self.poll_filled(cx).map(|()| self.pop())
    }

    #[cfg(any(
        feature = "websocket",
        all(target_family = "wasm", target_os = "unknown")
    ))]
    pub(super) async fn next(&self) -> Option<T> {
        std::future::poll_fn(|cx| self.poll_next(cx)).await
    }

    /// Ready when it holds an item, or is closed.
    pub(super) fn poll_filled(&self, cx: &Context<'_>) -> Poll<()> {
        let mut state = self.lock();
        if state.is_closed || !state.items.is_empty() {
            return Poll::Ready(());
        }
        state.reader = Some(cx.waker().clone());
        Poll::Pending
    }

    /// Ready when it has room, or is closed.
    pub(super) fn poll_room(&self, cx: &Context<'_>) -> Poll<()> {
        self.poll_as_writer(cx, |state| state.bytes < state.capacity)
    }

    fn poll_as_writer(&self, cx: &Context<'_>, test: fn(&State<T>) -> bool) -> Poll<()> {
        let mut state = self.lock();
        if state.is_closed || test(&state) {
            return Poll::Ready(());
        }
        state.writer = Some(cx.waker().clone());
        Poll::Pending
    }
}

#[cfg(feature = "websocket")]
impl<T> Channel<T> {
    /// For the writer.
    pub(super) async fn closed(&self) {
        std::future::poll_fn(|cx| self.poll_as_writer(cx, |_| false)).await;
    }

    /// For the writer. Ends when all has been read, even of a channel that is closed.
    pub(super) async fn emptied(&self) {
        std::future::poll_fn(|cx| {
            let mut state = self.lock();
            if state.items.is_empty() {
                return Poll::Ready(());
            }
            state.writer = Some(cx.waker().clone());
            Poll::Pending
        })
        .await;
    }

    /// Ends all waiting. What it holds can still be read.
    pub(super) fn close(&self) {
        let mut state = self.lock();
        state.is_closed = true;
        let wakers = [state.reader.take(), state.writer.take()];
        drop(state);
        wakers.into_iter().flatten().for_each(Waker::wake);
    }

    /// All at once, so that the reader cannot take one from between two others.
    pub(super) fn take_all(&self) -> impl Iterator<Item = T> + use<T> {
        let mut state = self.lock();
        state.bytes = 0;
        std::mem::take(&mut state.items)
            .into_iter()
            .map(|(item, _)| item)
    }

    pub(super) fn is_closed(&self) -> bool {
        self.lock().is_closed
    }

    pub(super) fn is_full(&self) -> bool {
        let state = self.lock();
        state.bytes >= state.capacity
    }

    pub(super) fn is_empty(&self) -> bool {
        self.lock().items.is_empty()
    }
}

impl<T> Clone for Channel<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> PartialEq for Channel<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl<T> Eq for Channel<T> {}
