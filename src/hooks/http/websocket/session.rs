//! One connection, as the hook sees it.

use std::future::pending;
use std::time::Duration;

use super::outbox::Outbox;
use super::peer::{Incoming, Outgoing};
use super::{WebSocket, WebSocketClient, WebSocketMessage, WebSocketPeer};
use crate::hooks::http::channel::Channel;
use crate::hooks::http::connection::{Attempt, Ending, HangUp, Protocol};
use crate::hooks::http::headers::is_token;
use crate::hooks::shared::SHORTEST_PERIOD;
use crate::hooks::shared::race;
use crate::hooks::{ConnectionError, FetchError, HttpRequest};
use crate::prelude::*;

pub(super) type OnOpen = Box<dyn FnMut(WebSocket)>;
pub(super) type OnMessage = Box<dyn FnMut(WebSocket, WebSocketMessage)>;

#[derive(Clone, Copy)]
pub(super) struct Session {
    pub(super) client: Stored<WebSocketClient>,
    pub(super) protocols: Stored<Vec<String>>,
    pub(super) max_message: usize,
    pub(super) heartbeat: Option<Duration>,
    pub(super) heartbeat_message: Stored<Option<WebSocketMessage>>,
    pub(super) on_open: Stored<OnOpen>,
    pub(super) on_message: Stored<Option<OnMessage>>,
    /// Set before the first attempt.
    pub(super) socket: Stored<Option<WebSocket>>,
    pub(super) outbox: Outbox,
    pub(super) latest: Signal<Option<WebSocketMessage>>,
    pub(super) protocol: Signal<Option<String>>,
}

impl Protocol for Session {
    async fn converse(self, attempt: &Attempt<'_>) -> Ending {
        Ending::Failed(self.talk(attempt).await)
    }

    async fn wait_for_turn(self, url: &str) {
        self.outbox.wait_for_turn(url).await;
    }

    fn hang_up(self, why: HangUp) {
        self.outbox.detach(why);
        self.protocol.set(None);
    }

    fn forget(self) {
        self.latest.set(None);
    }
}

impl Session {
    async fn talk(self, attempt: &Attempt<'_>) -> ConnectionError {
        if let Err(error) = self.check(attempt) {
            return ConnectionError::from_fetch(attempt.url, error);
        }
        let (url, headers) = (attempt.url.to_owned(), attempt.headers.clone());
        let (peer, link) = WebSocketPeer::new(url, headers, self.protocols.get(), self.max_message);
        let inbox = link.inbox.clone();
        let socket = self.socket.get().expect("the hook has returned");
        attempt
            .act(|| {
                self.outbox.attach(link, attempt.url);
                (self.client.get().0)(peer);
            })
            .await;

        let (protocol, can_ping, confirms) = loop {
            match next(&inbox).await {
                Incoming::Opened {
                    protocol,
                    can_ping,
                    confirms,
                } => break (protocol, can_ping, confirms),
                Incoming::Ended(error) => return error,
                Incoming::SignOfLife => {}
                Incoming::Message(_) => {
                    let reason = "the peer sent a message before it called `accept`";
                    return ConnectionError::protocol(attempt.url, reason);
                }
            }
        };
        let greet = || {
            self.protocol.set(protocol);
            self.on_open.update(|on_open| on_open(socket));
        };
        attempt.open(greet, || self.outbox.release(confirms)).await;
        let listening = self.listen(attempt, &inbox, socket);
        race(listening, self.beat(attempt, can_ping)).await
    }

    /// The rules are the same on every platform. A subprotocol is not quoted, as it may be a key.
    fn check(self, attempt: &Attempt<'_>) -> Result<(), FetchError> {
        let mut request = HttpRequest::new("GET", attempt.url);
        request.headers = attempt.headers.clone();
        request.checked()?;
        for (name, _) in attempt.headers.iter() {
            if matches!(name, "connection" | "upgrade") || name.starts_with("sec-websocket-") {
                return Err(FetchError::invalid(format!(
                    "the header `{name}` is part of the handshake, and cannot be set (for a \
                     subprotocol, use the option `protocols`)"
                )));
            }
        }
        let names = self.protocols.get();
        let is_bad = |&at: &usize| !is_token(&names[at]) || names[..at].contains(&names[at]);
        match (0..names.len()).find(is_bad) {
            Some(at) => Err(FetchError::invalid(format!(
                "subprotocol {} is empty, is repeated, or has a character that HTTP forbids",
                at + 1
            ))),
            None => Ok(()),
        }
    }

    async fn listen(
        self,
        attempt: &Attempt<'_>,
        inbox: &Channel<Incoming>,
        socket: WebSocket,
    ) -> ConnectionError {
        let limit = self.max_message;
        loop {
            match next(inbox).await {
                Incoming::Message(message) if message.as_bytes().len() > limit => {
                    return ConnectionError::TooLarge { limit };
                }
                Incoming::Message(message) => {
                    let hand_over = || self.hand_over(socket, message);
                    attempt.deliver(self.latest, hand_over).await;
                }
                Incoming::SignOfLife | Incoming::Opened { .. } => attempt.hear().await,
                Incoming::Ended(error) => return error,
            }
        }
    }

    fn hand_over(self, socket: WebSocket, message: WebSocketMessage) {
        self.on_message.update(|on_message| match on_message {
            Some(on_message) => {
                self.latest.update(|latest| *latest = Some(message.clone()));
                on_message(socket, message);
            }
            None => self.latest.update(|latest| *latest = Some(message)),
        });
    }

    /// With no way to ask, silence says nothing, and this never ends.
    async fn beat(self, attempt: &Attempt<'_>, can_ping: bool) -> ConnectionError {
        let message = self.heartbeat_message.get();
        let Some(period) = self.heartbeat.filter(|_| can_ping || message.is_some()) else {
            return pending().await;
        };
        let probe = || {
            let probe = message.clone().map_or(Outgoing::Ping, Outgoing::Passing);
            self.outbox.probe(probe);
        };
        attempt.unanswered(period.max(SHORTEST_PERIOD), probe).await
    }
}

/// Only the hook closes the inbox, and it then has no more use for this task.
async fn next(inbox: &Channel<Incoming>) -> Incoming {
    match inbox.next().await {
        Some(incoming) => incoming,
        None => pending().await,
    }
}
