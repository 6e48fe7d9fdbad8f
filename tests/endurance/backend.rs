//! The server of the whole app: slow at best, and at times down or silent. It keeps only its latest
//! records, so that it does not grow.

use std::collections::VecDeque;

use composables::{hooks::*, prelude::*};
use fastrand::Rng;

use crate::ms;

#[derive(Clone, Copy, Debug)]
pub enum Route {
    Todos,
    Feed,
    Count,
    Chat,
    Write,
}

/// A user's twenty newest.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Todos {
    pub user: u32,
    pub ids: VecDeque<u32>,
}

impl Todos {
    pub fn add(&mut self, id: u32) {
        self.ids.push_front(id);
        self.ids.truncate(20);
    }
}

#[derive(Default)]
struct State {
    rng: Rng,
    is_down: bool,
    is_calm: bool,
    minutes_up: u32,
    asked: [u32; 5],
    todos: Todos,
    refused: Todos,
    note: u32,
    peers: Vec<WebSocketPeer>,
    lines_heard: u32,
}

#[derive(Clone, Copy)]
pub struct Backend(Stored<State>);

impl Backend {
    pub fn start(rng: Rng) -> Self {
        let state = stored(State {
            rng,
            ..State::default()
        });
        provide(WebSocketClient::from_fn(move |peer| {
            state.update(|state| {
                state.asked[Route::Chat as usize] += 1;
                if state.is_down {
                    peer.fail("refused");
                } else {
                    peer.accept();
                    state.peers.push(peer);
                }
            });
        }));
        Self(state)
    }

    pub fn begin_minute(self, is_down: bool) {
        self.0.update(|state| {
            (state.is_down, state.is_calm, state.asked) = (is_down, false, [0; 5]);
            state.minutes_up = if is_down { 0 } else { state.minutes_up + 1 };
        });
    }

    pub fn calm_down(self) {
        (self.0).update(|state| (state.is_down, state.is_calm) = (false, true));
    }

    /// Hears the chat, whose lines must come once and in order, and announces changes. Half of the
    /// time an open socket outlasts an outage, and goes on announcing.
    pub fn tick(self) {
        self.0.update(|state| {
            for peer in &state.peers {
                while let Some(line) = peer.try_receive() {
                    assert_eq!(line.as_text(), Some(&*state.lines_heard.to_string()));
                    state.lines_heard += 1;
                }
                if !state.is_calm && state.rng.bool() {
                    peer.send("changed");
                }
            }
            let restarts = state.is_down && state.rng.u16(..400) == 0;
            (state.peers).retain(|peer| !peer.is_closed() && !restarts);
        });
    }

    /// Fails at once while it is down. Otherwise one in ten fails, and one read in fifty hangs.
    pub async fn answer(self, route: Route) -> Result<(), ()> {
        let (latency, works) = self.0.with_mut(|state| {
            state.asked[route as usize] += 1;
            match state.rng.u8(..50) {
                _ if state.is_down => (20, false),
                _ if state.is_calm => (1_500, true),
                0 if !matches!(route, Route::Write) => (u64::MAX, false),
                luck => (state.rng.u64(100..4_000), luck > 5),
            }
        });
        sleep(ms(latency)).await;
        works.then_some(()).ok_or(())
    }

    pub async fn todos(self, user: u32) -> Result<Todos, ()> {
        let todos = self.todos_of(user);
        self.answer(Route::Todos).await.map(|()| todos)
    }

    pub async fn add_todo(self, user: u32, id: u32) -> Result<(), ()> {
        self.answer(Route::Write).await?;
        let mut todos = self.todos_of(user);
        todos.add(id);
        self.0.update(|state| {
            if state.todos.user <= user {
                state.todos = todos;
            }
        });
        Ok(())
    }

    pub async fn save_note(self, text: u32) -> Result<(), ()> {
        self.answer(Route::Write).await?;
        self.0.update(|state| state.note = text);
        Ok(())
    }

    pub fn note_refusal(self, id: u32) {
        self.0.update(|state| state.refused.add(id));
    }

    pub fn has_refused(self, id: u32) -> bool {
        self.0.with(|state| state.refused.ids.contains(&id))
    }

    pub fn todos_of(self, user: u32) -> Todos {
        let known = (self.0).with(|state| (state.todos.user == user).then(|| state.todos.clone()));
        known.unwrap_or_else(|| Todos {
            user,
            ids: VecDeque::new(),
        })
    }

    pub fn note(self) -> u32 {
        self.0.with(|state| state.note)
    }

    pub fn lines_heard(self) -> u32 {
        self.0.with(|state| state.lines_heard)
    }

    /// In this minute.
    pub fn asked(self, route: Route) -> u32 {
        self.0.with(|state| state.asked[route as usize])
    }

    pub fn has_been_up_for_two_minutes(self) -> bool {
        self.0.with(|state| state.minutes_up >= 2)
    }
}
