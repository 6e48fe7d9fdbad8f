//! Where a message goes: to the open connection, or to the queue for the next.

use std::collections::VecDeque;
use std::mem;
use std::rc::Rc;

use super::parting::{Line, Parting};
use super::peer::{Link, Outgoing};
use super::{WebSocketMessage, WebSocketSendError};
use crate::hooks::http::connection::{HangUp, Machine};
use crate::hooks::shared::race;
use crate::hooks::{ConnectionError, ConnectionStatus};
use crate::prelude::*;

#[derive(Clone, Copy)]
pub(super) struct Outbox {
    machine: Machine,
    url: ReadSignal<String>,
    max_queue: usize,
    /// The queue's length.
    pub(super) queued: Signal<usize>,
    state: Stored<State>,
    /// At most one for each server.
    partings: Signal<Vec<Watched>>,
}

struct Watched {
    parting: Rc<Parting>,
    watcher: Task<()>,
    /// False after a `take_queued`, which asks that nothing sent so far goes on another connection.
    may_return: bool,
}

#[derive(Default)]
struct State {
    /// Here and not in the task, which is dropped before cleanups run: they may still say goodbye.
    line: Option<Line>,
    /// From the start of an attempt to the end of `on_open`.
    is_greeting: bool,
    queue: VecDeque<WebSocketMessage>,
}

impl State {
    fn requeue(&mut self, link: &Link) {
        self.queue = link.take_back().chain(mem::take(&mut self.queue)).collect();
    }
}

impl Outbox {
    pub(super) fn new(machine: Machine, url: ReadSignal<String>, max_queue: usize) -> Self {
        Self {
            machine,
            url,
            max_queue,
            queued: signal(0),
            state: stored(State::default()),
            partings: signal(Vec::new()),
        }
    }

    pub(super) fn send(self, message: WebSocketMessage) -> Result<(), WebSocketSendError> {
        let Machine { scope, error, .. } = self.machine;
        let is_open = self.machine.fresh_status() == Some(ConnectionStatus::Open);
        let is_linked = self.state.try_with(|state| state.line.is_some()) == Some(true);
        if scope.is_disposed() && !(is_open && is_linked) {
            return Err(WebSocketSendError::Unmounted(message));
        }
        batch(|| {
            let outcome = self.change(|state| {
                match state.line.as_mut().filter(|_| is_open) {
                    Some(line) if state.is_greeting => line.link.push(Outgoing::Passing(message)),
                    Some(line) if !line.link.outbox.is_full() => line.carry(message),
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
        let disown = |it: &mut Watched| it.may_return = false;
        batch(|| {
            self.partings.update(|all| all.iter_mut().for_each(disown));
            self.change(|state| mem::take(&mut state.queue).into())
        })
    }

    pub(super) fn attach(self, link: Link, url: &str) {
        let line = Line::new(link, url);
        self.change(|state| (state.line, state.is_greeting) = (Some(line), true));
    }

    /// Ends the greeting, and sends the queue.
    pub(super) fn release(self, confirms: bool) {
        self.change(|state| {
            state.is_greeting = false;
            if let Some(line) = &mut state.line {
                line.confirms = confirms;
                for message in mem::take(&mut state.queue) {
                    line.carry(message);
                }
            }
        });
    }

    pub(super) fn probe(self, probe: Outgoing) {
        self.state
            .with(|state| state.line.as_ref().map(|line| line.link.push(probe)));
    }

    /// Hangs up. What a connection that has ended never took goes back to the queue.
    pub(super) fn detach(self, why: HangUp) {
        let Some(line) = self.change(|state| state.line.take()) else {
            return;
        };
        if why == HangUp::Ended || line.link.outbox.is_closed() {
            self.change(|state| state.requeue(&line.link));
        } else if line.has_carried {
            self.see_off(Rc::new(Parting::new(line, why == HangUp::Closed)));
        }
    }

    fn see_off(self, parting: Rc<Parting>) {
        let watched = parting.clone();
        let watching = async move {
            watched.finished().await;
            self.let_go(&watched);
        };
        let watched = Watched {
            parting,
            watcher: self.machine.scope.run(|| spawn(watching)),
            may_return: true,
        };
        self.partings.update(|all| all.push(watched));
    }

    /// Ends when nothing that was sent earlier can be overtaken by a new connection to `url`.
    pub(super) async fn wait_for_turn(self, url: &str) {
        let find = |all: &Vec<Watched>| {
            let watched = all.iter().find(|it| it.parting.goes_to(url))?;
            Some(watched.parting.clone())
        };
        let Some(parting) = self.partings.with(find) else {
            return;
        };
        let awaited = parting.clone();
        let is_it = move |it: &Watched| Rc::ptr_eq(&it.parting, &awaited);
        let gone = wait_for(move || !self.partings.with(|all| all.iter().any(&is_it)));
        race(async { _ = gone.await }, parting.overdue()).await;
        self.let_go(&parting);
    }

    /// What it never took goes back to the queue, unless the queue is for another URL by now.
    fn let_go(self, parting: &Rc<Parting>) {
        let is_it = |it: &Watched| Rc::ptr_eq(&it.parting, parting);
        let Some(at) = self.partings.with(|all| all.iter().position(is_it)) else {
            return;
        };
        batch(|| {
            let mut watched = None;
            self.partings.update(|all| watched = Some(all.remove(at)));
            let Some(watched) = watched else { return };
            watched.watcher.cancel();
            let Line { link, url, .. } = &parting.line;
            if watched.may_return && self.url.try_with(|present| present == url) == Some(true) {
                self.change(|state| state.requeue(link));
            }
        });
    }

    fn change<R>(self, f: impl FnOnce(&mut State) -> R) -> R {
        let (result, length) = self.state.with_mut(|state| (f(state), state.queue.len()));
        self.queued.set(length);
        result
    }
}
