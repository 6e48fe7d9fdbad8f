//! Moving messages between an open socket and the hook, and closing in good order.

use std::future::poll_fn;
use std::mem;
use std::pin::Pin;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use futures_util::{SinkExt, StreamExt};
use reqwest::Upgraded;
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::time::{sleep, timeout};
use tokio_tungstenite::WebSocketStream;
use tokio_tungstenite::tungstenite::error::ProtocolError;
use tokio_tungstenite::tungstenite::protocol::frame::coding::CloseCode;
use tokio_tungstenite::tungstenite::protocol::{CloseFrame, Role, WebSocketConfig};
use tokio_tungstenite::tungstenite::{Bytes, Error, Message};

use super::wire::Wire;
use crate::hooks::http::websocket::DRAINING;
use crate::hooks::shared::race;
use crate::hooks::{ConnectionError, WebSocketMessage, WebSocketPeer};

/// How long the closing handshake has when the server has closed, or has broken the rules.
const PARTING: Duration = Duration::from_secs(2);

/// The longest payload of a ping or a close, which tungstenite holds to the limit on frames too.
const LONGEST_CONTROL: usize = 125;

const MOST_PONGS_OWED: usize = 65_536;

pub(super) async fn run(stream: Upgraded, peer: &WebSocketPeer) {
    let config = WebSocketConfig::default()
        .read_buffer_size(16 * 1024)
        .max_message_size(Some(peer.max_message))
        .max_frame_size(Some(peer.max_message.max(LONGEST_CONTROL)));
    let socket = WebSocketStream::from_raw_socket(Wire::new(stream), Role::Client, Some(config));
    let mut pump = Pump {
        socket: socket.await,
        peer,
        can_write: true,
    };
    let out_of_time = async {
        peer.inbox.closed().await;
        sleep(DRAINING).await;
    };
    let talking = async {
        let Some(code) = poll_fn(|cx| pump.poll(cx)).await else {
            return;
        };
        // What is written may still be in the system's buffers, for a server that is busy.
        let limit = if peer.finished.is_closed() {
            PARTING
        } else {
            DRAINING
        };
        _ = timeout(limit, pump.part(code)).await;
    };
    race(talking, out_of_time).await;
}

struct Pump<'a> {
    socket: WebSocketStream<Wire>,
    peer: &'a WebSocketPeer,
    can_write: bool,
}

impl Pump<'_> {
    /// Ends with the code to close with, or `None` if there is nobody to tell.
    fn poll(&mut self, cx: &mut Context<'_>) -> Poll<Option<CloseCode>> {
        if self.can_write {
            match self.poll_write(cx) {
                Poll::Ready(Ok(())) => return Poll::Ready(Some(CloseCode::Normal)),
                // Reading goes on, for the server's last messages and for the cause.
                Poll::Ready(Err(_)) => self.can_write = false,
                Poll::Pending => {}
            }
        }
        let state = self.poll_read(cx);
        if mem::take(&mut self.socket.get_mut().is_alive) {
            self.peer.show_life();
        }
        state
    }

    /// Ends when the hook has hung up, and all that it sent is written.
    fn poll_write(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        loop {
            ready!(self.socket.poll_ready_unpin(cx))?;
            let Poll::Ready(next) = self.peer.outbox.poll_next(cx) else {
                ready!(self.socket.poll_flush_unpin(cx))?;
                return Poll::Pending;
            };
            let Some(outgoing) = next else {
                return self.socket.poll_flush_unpin(cx);
            };
            self.socket
                .start_send_unpin(match outgoing.into_message() {
                    Some(WebSocketMessage::Text(text)) => Message::text(text),
                    Some(WebSocketMessage::Bytes(bytes)) => Message::binary(bytes),
                    None => Message::Ping(Bytes::new()),
                })?;
        }
    }

    /// While the app is behind it reads nothing, and so TCP holds the server back.
    fn poll_read(&mut self, cx: &mut Context<'_>) -> Poll<Option<CloseCode>> {
        let peer = self.peer;
        loop {
            ready!(peer.inbox.poll_room(cx));
            match ready!(self.socket.poll_next_unpin(cx)).unwrap_or(Err(Error::ConnectionClosed)) {
                Ok(Message::Text(text)) => peer.send(text.as_str()),
                Ok(Message::Binary(bytes)) => peer.send(&*bytes),
                Ok(Message::Ping(_)) if self.socket.get_ref().pongs_owed >= MOST_PONGS_OWED => {
                    let reason = "it keeps sending pings, and reads no answer";
                    peer.end(ConnectionError::protocol(peer.url(), reason));
                    return Poll::Ready(None);
                }
                Ok(Message::Ping(_)) => self.socket.get_mut().pongs_owed += 1,
                Ok(Message::Pong(_) | Message::Frame(_)) => {}
                Ok(Message::Close(frame)) => {
                    let code = self.socket.get_ref().close.code();
                    let code = code.unwrap_or(CloseCode::Status.into());
                    // For a code that no server may send, the frame has tungstenite's own words.
                    let frame = frame.filter(|it| it.code != CloseCode::Protocol || code == 1002);
                    peer.close(code, frame.as_ref().map_or("", |frame| &frame.reason));
                    return Poll::Ready(Some(CloseCode::Normal));
                }
                Err(error) => return Poll::Ready(self.report(error)),
            }
        }
    }

    fn report(&self, error: Error) -> Option<CloseCode> {
        let peer = self.peer;
        let broken = |reason: &str| ConnectionError::protocol(peer.url(), reason);
        let (error, code) = match error {
            Error::Capacity(_) => {
                let limit = peer.max_message;
                (ConnectionError::TooLarge { limit }, CloseCode::Size)
            }
            // Its own words may quote the message.
            Error::Utf8(_) => (broken("a text message is not UTF-8"), CloseCode::Invalid),
            Error::Protocol(ProtocolError::ResetWithoutClosingHandshake) => {
                peer.fail("it was cut, with no closing handshake");
                return None;
            }
            Error::Protocol(cause) => (broken(&cause.to_string()), CloseCode::Protocol),
            other => {
                peer.fail(format_args!("it was cut: {other}"));
                return None;
            }
        };
        peer.end(error);
        Some(code)
    }

    /// Sends a close, or the answer to the server's, and reads to the end. To drop the connection
    /// with bytes unread would reset it, and the server could lose the last messages.
    async fn part(&mut self, code: CloseCode) -> Result<(), Error> {
        let reason = "".into();
        _ = self.socket.close(Some(CloseFrame { code, reason })).await;
        self.socket.flush().await?;
        let mut wire = Pin::new(self.socket.get_mut());
        poll_fn(|cx| wire.as_mut().poll_shutdown(cx)).await?;
        let mut scrap = vec![0; 16 * 1024];
        loop {
            let mut unread = ReadBuf::new(&mut scrap);
            poll_fn(|cx| wire.as_mut().poll_read(cx, &mut unread)).await?;
            if unread.filled().is_empty() {
                return Ok(());
            }
            // A server answers a close when it has read all that came before.
            if wire.close.is_found() {
                self.peer.finished.close();
            }
        }
    }
}
