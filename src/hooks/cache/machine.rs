//! When one key loads. This knows nothing of values, signals or tasks.
//!
//! A key is in one phase, so it never has two loads, nor a load and a draft. An answer counts only
//! while the phase still names its load: to leave that phase is to drop the answer.

use std::time::Duration;

use crate::Instant;

pub(super) type LoadId = u64;

#[derive(Clone, Copy, Default)]
enum Phase {
    #[default]
    Resting,
    Loading(Load),
    /// This many drafts are open, and loads wait for the last to end.
    Drafted(usize),
}

#[derive(Clone, Copy)]
struct Load {
    id: LoadId,
    leeway: Leeway,
    is_poll: bool,
}

/// Which attempts of a load go out even though no reader or fetch is waiting any more.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Leeway {
    /// The cache began it on behalf of those who were there.
    None,
    /// A newcomer asked for it, and may be back.
    Next,
    /// A prefetch.
    All,
}

/// How a reader holds a key.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// It wants the key kept up to date.
    Asks,
    /// It shows what there is.
    Looks,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Machine {
    phase: Phase,
    loads: LoadId,
    /// When the value came, unless it has been invalidated since.
    valid_since: Option<Instant>,
    asking: usize,
    looking: usize,
    /// The fetches that have had no outcome yet.
    fetches: usize,
}

impl Machine {
    pub(super) fn load(&self) -> Option<LoadId> {
        match self.phase {
            Phase::Loading(load) => Some(load.id),
            Phase::Resting | Phase::Drafted(_) => None,
        }
    }

    pub(super) fn last_load(&self) -> LoadId {
        self.loads
    }

    pub(super) fn is_polling(&self) -> bool {
        matches!(self.phase, Phase::Loading(load) if load.is_poll)
    }

    pub(super) fn is_resting(&self) -> bool {
        matches!(self.phase, Phase::Resting)
    }

    pub(super) fn is_wanted(&self) -> bool {
        self.asking + self.fetches > 0
    }

    pub(super) fn is_in_use(&self) -> bool {
        self.is_wanted() || self.looking > 0 || !self.is_resting()
    }

    pub(super) fn is_fresh(&self, now: Instant, fresh_for: Duration) -> bool {
        (self.valid_since).is_some_and(|since| now.saturating_duration_since(since) < fresh_for)
    }

    pub(super) fn join(&mut self, role: Role) {
        *self.readers(role) += 1;
    }

    pub(super) fn leave(&mut self, role: Role) {
        *self.readers(role) -= 1;
    }

    pub(super) fn begin_fetch(&mut self) {
        self.fetches += 1;
        self.ask(Leeway::Next);
    }

    pub(super) fn cancel_fetch(&mut self) {
        self.fetches -= 1;
    }

    /// Starts a load, or shares the one that is under way.
    pub(super) fn ask(&mut self, leeway: Leeway) {
        match &mut self.phase {
            Phase::Resting => self.start(leeway, false),
            Phase::Loading(load) => load.leeway = load.leeway.max(leeway),
            Phase::Drafted(_) => {}
        }
    }

    pub(super) fn poll(&mut self) {
        if self.is_resting() {
            self.start(Leeway::None, true);
        }
    }

    /// Nothing more goes out on the strength of a newcomer's having asked.
    pub(super) fn withdraw(&mut self) {
        if let Phase::Loading(load) = &mut self.phase
            && load.leeway == Leeway::Next
        {
            load.leeway = Leeway::None;
        }
    }

    /// Whether the load may make another attempt.
    pub(super) fn may_send(&self, id: LoadId) -> bool {
        matches!(self.phase, Phase::Loading(load)
            if load.id == id && (self.is_wanted() || load.leeway > Leeway::None))
    }

    /// The load has given a value, and every fetch has it.
    pub(super) fn succeed(&mut self, now: Instant) {
        self.valid_since = Some(now);
        self.stop();
    }

    /// The load is over, and so is every fetch.
    pub(super) fn stop(&mut self) {
        (self.phase, self.fetches) = (Phase::Resting, 0);
    }

    pub(super) fn invalidate(&mut self) {
        self.valid_since = None;
        self.start_over(self.is_wanted());
    }

    /// A value has come from outside. That serves readers, but a fetch was promised an answer.
    pub(super) fn set(&mut self, now: Instant) {
        self.valid_since = Some(now);
        self.start_over(self.fetches > 0);
    }

    /// The value and the drafts are gone.
    pub(super) fn clear(&mut self) {
        self.phase = Phase::Resting;
        self.invalidate();
    }

    pub(super) fn begin_draft(&mut self) {
        self.phase = match self.phase {
            Phase::Drafted(open) => Phase::Drafted(open + 1),
            Phase::Resting | Phase::Loading(_) => Phase::Drafted(1),
        };
    }

    pub(super) fn end_draft(&mut self) {
        match self.phase {
            Phase::Drafted(open @ 2..) => self.phase = Phase::Drafted(open - 1),
            _ => self.clear(),
        }
    }

    fn start_over(&mut self, is_needed: bool) {
        match self.phase {
            Phase::Drafted(_) => {}
            _ if is_needed => self.start(Leeway::None, false),
            _ => self.phase = Phase::Resting,
        }
    }

    fn start(&mut self, leeway: Leeway, is_poll: bool) {
        self.loads += 1;
        self.phase = Phase::Loading(Load {
            id: self.loads,
            leeway,
            is_poll,
        });
    }

    fn readers(&mut self, role: Role) -> &mut usize {
        match role {
            Role::Asks => &mut self.asking,
            Role::Looks => &mut self.looking,
        }
    }
}
