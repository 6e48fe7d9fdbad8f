//! crossterm's events, from a thread that has stopped reading by the time that this is dropped.

use std::io;
use std::pin::Pin;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::task::{Context, Poll, Wake, Waker};
use std::time::Duration;

use crossterm::event::{Event, EventStream};
use futures_core::Stream;

use crate::bell::Bell;

/// The fields drop in this order: the thread is told to stop, and then it is waited for.
#[derive(Debug)]
pub(crate) struct Input {
    stream: EventStream,
    /// Always the same one, since the stream keeps the first that it is given.
    waker: Waker,
    _reader: Reader,
}

impl Input {
    pub(crate) fn start(bell: Arc<Bell>) -> Self {
        let (_alive, ended) = mpsc::channel();
        Self {
            stream: EventStream::new(),
            waker: Arc::new(Ring { bell, _alive }).into(),
            _reader: Reader(ended),
        }
    }

    /// An event, if one is waiting. If not, the bell rings when one is.
    pub(crate) fn try_read(&mut self) -> Option<io::Result<Event>> {
        match Pin::new(&mut self.stream).poll_next(&mut Context::from_waker(&self.waker)) {
            Poll::Ready(event) => event,
            Poll::Pending => None,
        }
    }
}

struct Ring {
    bell: Arc<Bell>,
    _alive: Sender<()>,
}

impl Wake for Ring {
    fn wake(self: Arc<Self>) {
        self.bell.ring();
    }
}

/// crossterm gives no way to join its thread. But that holds a waker for just as long as it reads.
#[derive(Debug)]
struct Reader(Receiver<()>);

impl Drop for Reader {
    fn drop(&mut self) {
        // Half an escape sequence leaves the thread waiting for the rest, which must not hang us.
        _ = self.0.recv_timeout(Duration::from_secs(2));
    }
}
