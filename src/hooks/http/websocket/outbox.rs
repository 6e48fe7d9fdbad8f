//! Where a message goes: to the open connection, or to the queue for the next.

use std::collections::VecDeque;
use std::mem;

use super::peer::{Link, Outgoing};
use super::{WebSocketMessage, WebSocketSendError};
use crate::hooks::http::connection::Machine;
use crate::hooks::{ConnectionError, ConnectionStatus};
use crate::prelude::*;

#[derive(Clone, Copy)]
pub(super) struct Outbox {
    machine: Machine,
    max_queue: usize,
    /// The queue's length.
    pub(super) queued: Signal<usize>,
    state: Stored<State>,
}

#[derive(Default)]
struct State {
    /// Here and not in the task, which is dropped before cleanups run: they may still say goodbye.
    link: Option<Link>,
    /// From the start of an attempt to the end of `on_open`.
    is_greeting: bool,
    queue: VecDeque<WebSocketMessage>,
}

impl Outbox {
    pub(super) fn new(machine: Machine, max_queue: usize) -> Self {
        Self {
            machine,
            max_queue,
            queued: signal(0),
            state: stored(State::default()),
        }
    }

    pub(super) fn send(self, message: WebSocketMessage) -> Result<(), WebSocketSendError> {
        let Machine { scope, error, .. } = self.machine;
        let is_open = self.machine.fresh_status() == Some(ConnectionStatus::Open);
        let is_linked = self.state.try_with(|state| state.link.is_some()) == Some(true);
        if scope.is_disposed() && !(is_open && is_linked) {
            return Err(WebSocketSendError::Unmounted(message));
        }
        batch(|| {
            let outcome = self.change(|state| {
                match state.link.as_ref().filter(|_| is_open) {
                    Some(link) if state.is_greeting => link.push(Outgoing::Passing(message)),
                    Some(link) if !link.outbox.is_full() => link.push(Outgoing::Message(message)),
                    None if state.queue.len() < self.max_queue => state.queue.push_back(message),
                    _ => return Err(WebSocketSendError::QueueFull(message)),
                }
                Ok(())
            });
            // Why there is no connection says more than the full queue that follows from it.
            match (&outcome, error.peek()) {
                (Err(_), None) => error.set(Some(ConnectionError::QueueFull)),
                (Ok(()), Some(ConnectionError::QueueFull)) => error.set(None),
                _ => {}
            }
            outcome
        })
    }

    pub(super) fn take_queued(self) -> Vec<WebSocketMessage> {
        if self.machine.fresh_status().is_none() || self.state.try_with(|_| ()).is_none() {
            return Vec::new();
        }
        self.change(|state| mem::take(&mut state.queue).into())
    }

    pub(super) fn attach(self, link: Link) {
        self.change(|state| (state.link, state.is_greeting) = (Some(link), true));
    }

    /// Ends the greeting, and sends the queue.
    pub(super) fn release(self) {
        self.change(|state| {
            state.is_greeting = false;
            if let Some(link) = &state.link {
                for message in mem::take(&mut state.queue) {
                    link.push(Outgoing::Message(message));
                }
            }
        });
    }

    pub(super) fn probe(self, probe: Outgoing) {
        self.state
            .with(|state| state.link.as_ref().map(|link| link.push(probe)));
    }

    /// Hangs up. What a connection that has ended never took goes back to the queue.
    pub(super) fn detach(self, has_failed: bool) {
        self.change(|state| {
            let link = state.link.take();
            let Some(link) = link.filter(|link| has_failed || link.outbox.is_closed()) else {
                return;
            };
            let left = link
                .outbox
                .take_all()
                .filter_map(|outgoing| match outgoing {
                    Outgoing::Message(message) => Some(message),
                    Outgoing::Passing(_) | Outgoing::Ping => None,
                });
            state.queue = left.chain(mem::take(&mut state.queue)).collect();
        });
    }

    fn change<R>(self, f: impl FnOnce(&mut State) -> R) -> R {
        let (result, length) = self.state.with_mut(|state| (f(state), state.queue.len()));
        self.queued.set(length);
        result
    }
}
