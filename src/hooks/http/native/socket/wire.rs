//! The bytes under a socket, watched for signs of life. A large message on a slow line holds back
//! a ping or its answer, and must not pass for silence.

use std::io;
use std::pin::Pin;
use std::task::{Context, Poll};

use reqwest::Upgraded;
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};

use super::close_code::CloseCodeFinder;

pub(super) struct Wire {
    stream: Upgraded,
    /// Whether bytes have come, or a write that had to wait has gone on. The system takes any other
    /// write whether or not the server is there.
    pub(super) is_alive: bool,
    is_blocked: bool,
    /// The pings read since the writing last caught up. Each holds an answer in memory.
    pub(super) pongs_owed: usize,
    pub(super) close: CloseCodeFinder,
}

impl Wire {
    pub(super) fn new(stream: Upgraded) -> Self {
        Self {
            stream,
            is_alive: false,
            is_blocked: false,
            pongs_owed: 0,
            close: CloseCodeFinder::new(),
        }
    }
}

impl AsyncRead for Wire {
    fn poll_read(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        let before = buffer.filled().len();
        let state = Pin::new(&mut self.stream).poll_read(cx, buffer);
        self.is_alive |= buffer.filled().len() > before;
        self.close.scan(&mut buffer.filled_mut()[before..]);
        state
    }
}

impl AsyncWrite for Wire {
    fn poll_write(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        let state = Pin::new(&mut self.stream).poll_write(cx, bytes);
        if let Poll::Ready(Ok(written)) = state {
            self.is_alive |= self.is_blocked;
            if written == bytes.len() {
                self.pongs_owed = 0;
            }
        }
        self.is_blocked = state.is_pending();
        state
    }

    fn poll_flush(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_flush(cx)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_shutdown(cx)
    }
}
