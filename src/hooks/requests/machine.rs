//! Which run of a request goes when, and whether its answer counts.
//!
//! This is plain data, with no signal, task or clock. The runner reports each event through
//! [`Machine::step`], and then makes the world match [`current`](Machine::current) and
//! [`deadline`](Machine::deadline).
//!
//! ```text
//!        debounce, throttle           overlap, ready             ready
//! ask ──> held ───────────> waiting ───────────────> current <───────> in flight ──> end
//!                                                       ^       retry                 │
//!                                                       └──────────── poll ───────────┘
//! ```
//!
//! - Runs keep their order, and at most one is current.
//! - Every attempt goes through [`send`](Machine::send), which lets none out while not ready.
//! - A resource drops a run only for a newer one, or when it is cancelled.
//! - A run that refreshes drop again and again is left to finish, and one more run follows it.
//! - A poll is planned only while there is no run at any stage.

use std::any::Any;
use std::collections::VecDeque;
use std::mem;
use std::time::Duration;

use super::pacing::{Overlap, Pacing};
use super::run::{Origin, Phase, Run, RunId, Time, Version};
use crate::hooks::shared::{Hunger, SHORTEST_PERIOD};

/// Refreshes that never pause hold a run back for at most so many times its debounce.
const MOST_DEBOUNCES: u32 = 5;

/// Past so many runs in a resource's queue, a refresh takes the place of the last if that is its like.
const MOST_QUEUED_REFRESHES: usize = 2;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// Each run is an order of its own, and may be a write.
    Request,
    /// Runs serve to show the answer for the source's present value.
    Resource,
}

/// What becomes of a run's result.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Verdict {
    /// It goes to its field and its callback.
    Land,
    /// It goes to its callback alone.
    Report,
    Discard,
}

pub(super) struct Machine<P> {
    kind: Kind,
    pacing: Pacing,
    now: Time,
    is_ready: bool,
    /// It has been unready since the last attempt, and nothing was asked for after that lapse.
    has_lapsed: bool,

    held: Option<Run<P>>,
    waiting: VecDeque<Run<P>>,
    current: Option<Run<P>>,
    /// What a poll or a refresh repeats.
    last: Option<P>,
    runs_made: u64,

    /// When the debounce ends for `held`, unless it has.
    quiet_at: Option<Time>,
    /// When a run last left `held`, and when one last made its first attempt. Polls do not count.
    admitted_at: Option<Time>,
    sent_at: Option<Time>,
    poll_at: Option<Time>,
    /// When `held`'s parameters were first asked for.
    held_since: Time,
    /// No run that was asked for starts before this, since a loop may have asked.
    paced_until: Time,
    hunger: Hunger,

    version: Version,
    /// `data` is not yet from an answer for the source's present value.
    owes_answer: bool,
    /// Nothing has been asked for since a reset.
    is_reset: bool,
    has_error: bool,
}

/// What the runner reads.
impl<P> Machine<P> {
    pub(super) fn current(&self) -> Option<RunId> {
        self.current.as_ref().map(|run| run.id)
    }

    /// When [`wake`](Self::wake) is next due.
    pub(super) fn deadline(&self) -> Option<Time> {
        let release = (self.held.as_ref()).map(|_| self.quiet_at.unwrap_or(self.admits_at()));
        let later = [self.starts_at(), self.patience_ends_at()];
        release.into_iter().chain(later.into_iter().flatten()).min()
    }

    pub(super) fn is_loading(&self) -> bool {
        match &self.current {
            Some(run) => self.is_ready || run.is_in_flight(),
            None => self.is_ready && self.has_next(),
        }
    }

    /// Whether a new run would take the place of an attempt that is out.
    pub(super) fn would_drop_attempt(&self) -> bool {
        self.pacing.overlap == Overlap::Latest
            && self.current.as_ref().is_some_and(Run::is_in_flight)
    }

    pub(super) fn is_reset(&self) -> bool {
        self.is_reset
    }

    pub(super) fn has_error(&self) -> bool {
        self.has_error
    }
}

/// What happens to the request.
impl<P: Clone> Machine<P> {
    pub(super) fn new(kind: Kind, pacing: Pacing) -> Self {
        Self {
            kind,
            pacing,
            now: Time::ZERO,
            is_ready: true,
            has_lapsed: false,
            held: None,
            waiting: VecDeque::new(),
            current: None,
            last: None,
            runs_made: 0,
            quiet_at: None,
            admitted_at: None,
            sent_at: None,
            poll_at: None,
            held_since: Time::ZERO,
            paced_until: Time::ZERO,
            hunger: Hunger::default(),
            version: Version::default(),
            owes_answer: false,
            is_reset: false,
            has_error: false,
        }
    }

    /// Applies `event`, which calls the methods below, and moves on every run that may then go.
    pub(super) fn step<R>(
        &mut self,
        now: Time,
        is_ready: bool,
        paced_until: Time,
        event: impl FnOnce(&mut Self) -> R,
    ) -> R {
        let was_ready = mem::replace(&mut self.is_ready, is_ready);
        (self.now, self.paced_until) = (now, paced_until);
        self.has_lapsed |= !is_ready;
        if is_ready && !was_ready && mem::take(&mut self.is_reset) {
            self.repeat();
        }
        let result = event(self);
        self.admit_if_due();
        if self.patience_ends_at().is_some_and(|at| at <= now) {
            self.make_way();
        }
        self.start_if_due();
        result
    }

    /// Only this ends a debounce, so that even one of zero gathers the calls of a frame.
    pub(super) fn wake(&mut self) {
        self.quiet_at.take_if(|at| *at <= self.now);
    }

    /// Asks for a run with new parameters.
    pub(super) fn ask(&mut self, params: P) {
        self.call(params, None);
    }

    pub(super) fn call(&mut self, params: P, reply: Option<Box<dyn Any>>) -> RunId {
        self.version.changes += 1;
        self.owes_answer = self.kind == Kind::Resource;
        (self.hunger, self.held_since) = (Hunger::default(), self.now);
        self.hold(params, reply)
    }

    /// Asks for a run with parameters that are the same as the last.
    pub(super) fn ask_again(&mut self, params: P) {
        if self.held.is_none() {
            self.held_since = self.now;
        }
        self.hold(params, None);
    }

    fn hold(&mut self, params: P, reply: Option<Box<dyn Any>>) -> RunId {
        if mem::replace(&mut self.has_lapsed, !self.is_ready) {
            self.drop_lapsed();
        }
        if self.pacing.overlap == Overlap::Latest && self.pacing.debounce.is_some() {
            self.make_way();
            self.waiting.clear();
        }
        // Or a poll that is only about to go out could get this run ignored.
        (self.current).take_if(|run| run.origin == Origin::Poll && run.phase == Phase::Unsent);
        (self.poll_at, self.is_reset) = (None, false);
        self.last = Some(params.clone());
        let run = self.make_run(params, Origin::Asked);
        let id = self.held.insert(Run { reply, ..run }).id;
        self.quiet_at = self.pacing.debounce.map(|debounce| {
            let most = debounce.saturating_mul(MOST_DEBOUNCES);
            (self.now.saturating_add(debounce)).min(self.held_since.saturating_add(most))
        });
        self.admit_if_due();
        self.has_error &= self.held.is_none();
        id
    }

    pub(super) fn refresh(&mut self) {
        if let Some(held) = &mut self.held {
            held.version = self.version;
        } else if let Some(params) = self.last.clone() {
            self.ask_again(params);
        }
    }

    pub(super) fn flush(&mut self) {
        if let Some(run) = self.held.take() {
            self.admit(Run {
                origin: Origin::Flushed,
                ..run
            });
        }
        if let Some(next) = self.waiting.front_mut() {
            next.origin = Origin::Flushed;
        }
    }

    pub(super) fn cancel(&mut self) {
        (self.held, self.current) = (None, None);
        self.waiting.clear();
        (self.admitted_at, self.sent_at, self.poll_at) = (None, None, None);
    }

    /// Drops one run. A poll then repeats the newest of the others.
    pub(super) fn withdraw(&mut self, id: RunId) {
        self.held.take_if(|run| run.id == id);
        if let Ok(at) = self.waiting.binary_search_by_key(&id.0, |run| run.id.0) {
            self.waiting.remove(at);
        }
        self.end(id);
        let others = [
            self.held.as_ref(),
            self.waiting.back(),
            self.current.as_ref(),
        ];
        if let Some(newest) = others.into_iter().flatten().next() {
            self.last = Some(newest.params.clone());
        }
    }

    pub(super) fn reset(&mut self) {
        self.cancel();
        self.has_error = false;
        match self.kind {
            Kind::Request => self.last = None,
            Kind::Resource => (self.is_reset, self.owes_answer) = (true, true),
        }
    }

    pub(super) fn mutate(&mut self) {
        self.version.mutations += 1;
    }
}

/// What happens to the current run. One that has been dropped changes nothing.
impl<P: Clone> Machine<P> {
    /// The parameters for an attempt, if one may go out now, and whether it is the run's first.
    pub(super) fn send(&mut self, id: RunId) -> Option<(P, bool)> {
        let run = (self.current.as_mut()).filter(|run| run.id == id && self.is_ready)?;
        let before = mem::replace(&mut run.phase, Phase::InFlight(self.now));
        if before == Phase::Unsent && run.origin != Origin::Poll {
            (self.sent_at, self.has_error) = (Some(self.now), false);
        }
        // An answer that is owed would be asked for again after a mutation. This attempt is that.
        if self.owes_answer && run.version.changes == self.version.changes {
            run.version = self.version;
        }
        self.has_lapsed = false;
        Some((run.params.clone(), before == Phase::Unsent))
    }

    pub(super) fn take_reply(&mut self, id: RunId) -> Option<Box<dyn Any>> {
        let run = self.current.as_mut().filter(|run| run.id == id)?;
        run.reply.take()
    }

    /// An attempt has failed. Returns whether the run may make another.
    pub(super) fn may_retry(&mut self, id: RunId, retries: u32) -> bool {
        self.hunger.may_retry(retries) && self.rest(id)
    }

    fn rest(&mut self, id: RunId) -> bool {
        let run = (self.current.as_mut()).filter(|run| run.id == id && !run.is_overtaken);
        run.map(|run| run.phase = Phase::Resting).is_some()
    }

    /// An attempt was dropped, to be made again unless a newer run waits.
    pub(super) fn interrupt(&mut self, id: RunId) {
        if !self.rest(id) {
            self.end(id);
        }
    }

    pub(super) fn succeed(&mut self, id: RunId, may_repeat: bool, has_data: bool) -> Verdict {
        let Some(run) = self.end(id) else {
            return Verdict::Discard;
        };
        let is_owed = self.owes_answer && run.version.changes == self.version.changes;
        let is_outdated = run.version.mutations != self.version.mutations;
        // A mutation is kept over an answer, but not for ever while it is of no data or another value's.
        let is_missed = is_owed || !has_data;
        let verdict = match self.kind {
            _ if !is_outdated || (is_missed && self.hunger.is_starving()) => Verdict::Land,
            Kind::Request => Verdict::Report,
            // No later answer can be had.
            Kind::Resource if is_owed && !may_repeat => Verdict::Land,
            Kind::Resource => Verdict::Discard,
        };
        if verdict == Verdict::Land {
            self.owes_answer &= !is_owed;
            self.hunger = Hunger::default();
        } else if is_missed {
            self.hunger.lose_a_load();
        }
        if is_owed && is_outdated && may_repeat && !self.has_next() {
            self.repeat();
        }
        self.has_error = false;
        self.plan_poll(Duration::ZERO);
        verdict
    }

    /// The last attempt has failed, and no poll is to follow within `pause`.
    pub(super) fn fail(&mut self, id: RunId, pause: Duration) -> Verdict {
        let Some(run) = self.end(id) else {
            return Verdict::Discard;
        };
        self.plan_poll(pause);
        let was_starving = mem::take(&mut self.hunger).is_starving();
        let next_replaces_it = match self.pacing.overlap {
            Overlap::Latest => !was_starving,
            Overlap::Ignore => self.kind == Kind::Resource,
            Overlap::Queue => run.is_overtaken,
        };
        if next_replaces_it && self.has_next() {
            return Verdict::Discard;
        }
        if let Some(next) = self.waiting.front_mut().filter(|_| was_starving) {
            // Like a poll, it leaves the error until it has an outcome.
            next.origin = Origin::Poll;
        }
        self.has_error = true;
        Verdict::Land
    }

    /// The runs that wait go on, but one that panicked is not polled.
    pub(super) fn panic(&mut self, id: RunId) {
        self.end(id);
    }
}

/// The moves from stage to stage.
impl<P: Clone> Machine<P> {
    fn make_run(&mut self, params: P, origin: Origin) -> Run<P> {
        self.runs_made += 1;
        Run {
            id: RunId(self.runs_made),
            params,
            origin,
            phase: Phase::Unsent,
            version: self.version,
            is_overtaken: false,
            reply: None,
        }
    }

    /// Drops what a lapse has kept from going out, since newer parameters have come.
    fn drop_lapsed(&mut self) {
        let has_begun = (self.current.as_ref()).is_some_and(|run| run.phase != Phase::Unsent);
        match (self.kind, self.pacing.overlap) {
            (Kind::Request, Overlap::Queue) => return,
            (Kind::Request, Overlap::Ignore) if self.is_ready || has_begun => return,
            _ => {}
        }
        self.waiting.clear();
        match &mut self.current {
            Some(run) if run.is_in_flight() => run.is_overtaken = true,
            current => *current = None,
        }
        // What never went out has not used up a period.
        self.admitted_at = None;
    }

    /// Drops the current run for a newer one, unless the request is starving for its answer.
    fn make_way(&mut self) {
        let age = match self.current.as_ref().map(|run| (run.phase, run.origin)) {
            Some((Phase::InFlight(since), _)) => Some(self.now - since),
            // It has waited out a debounce, which the next must do again.
            Some((Phase::Unsent, Origin::Asked)) => self.pacing.debounce.map(|_| Duration::ZERO),
            // No attempt is out, so there is nothing to be patient with.
            Some((Phase::Resting, _)) => Some(Duration::MAX),
            _ => None,
        };
        if let Some((run, age)) = self.current.as_mut().zip(age)
            && run.version.changes == self.version.changes
        {
            if age < self.hunger.patience() {
                run.is_overtaken = true;
                return;
            }
            self.hunger.lose_a_load();
        }
        self.current = None;
    }

    fn admit_if_due(&mut self) {
        let is_due = self.quiet_at.is_none() && self.admits_at() <= self.now;
        if let Some(run) = self.held.take_if(|_| is_due) {
            self.admit(run);
        }
    }

    fn admit(&mut self, run: Run<P>) {
        match (self.pacing.overlap, &self.current) {
            (Overlap::Ignore, Some(current))
                if self.kind == Kind::Request
                    || (current.version == run.version && !current.is_overtaken) =>
            {
                self.last = Some(current.params.clone());
                return;
            }
            (Overlap::Ignore, _) => self.waiting.clear(),
            (Overlap::Latest, _) => {
                self.make_way();
                self.waiting.clear();
            }
            (Overlap::Queue, _) => {
                // A resource's refreshes all ask the same, and would pile up without end.
                let is_long =
                    self.kind == Kind::Resource && self.waiting.len() >= MOST_QUEUED_REFRESHES;
                let is_same = |it: &Run<P>| it.version.changes == run.version.changes;
                if is_long && self.waiting.back().is_some_and(is_same) {
                    self.waiting.pop_back();
                }
            }
        }
        (self.admitted_at, self.has_error) = (Some(self.now), false);
        self.waiting.push_back(run);
    }

    /// Asks for the last parameters on the machine's own account, so with no debounce.
    fn repeat(&mut self) {
        let run = (self.last.clone()).map(|params| self.make_run(params, Origin::Asked));
        self.waiting.extend(run);
    }

    fn start_if_due(&mut self) {
        if self.starts_at().is_some_and(|at| at <= self.now) {
            self.current = match self.poll_at.take() {
                Some(_) => (self.last.clone()).map(|params| self.make_run(params, Origin::Poll)),
                None => self.waiting.pop_front(),
            };
        }
    }

    fn end(&mut self, id: RunId) -> Option<Run<P>> {
        self.current.take_if(|run| run.id == id)
    }

    fn plan_poll(&mut self, pause: Duration) {
        let period = self.pacing.poll.filter(|_| !self.has_next());
        self.poll_at = period.map(|it| self.now.saturating_add(it.max(pause).max(SHORTEST_PERIOD)));
    }
}

impl<P> Machine<P> {
    fn has_next(&self) -> bool {
        self.held.is_some() || !self.waiting.is_empty()
    }

    /// When a run that was left to finish is dropped after all.
    fn patience_ends_at(&self) -> Option<Time> {
        let run = (self.current.as_ref()).filter(|run| run.is_overtaken)?;
        let Phase::InFlight(since) = run.phase else {
            return None;
        };
        (self.hunger.is_starving() && self.pacing.overlap == Overlap::Latest)
            .then(|| since.saturating_add(self.hunger.patience()))
    }

    /// When the throttle lets `held` go.
    fn admits_at(&self) -> Time {
        self.period_after(self.admitted_at.max(self.sent_at))
    }

    /// When the next run becomes current, if it waits for nothing but time.
    fn starts_at(&self) -> Option<Time> {
        match self.waiting.front() {
            _ if !self.is_ready || self.current.is_some() => None,
            Some(next) if next.origin == Origin::Flushed => Some(self.paced_until),
            // Runs that have piled up do not go out in a burst.
            Some(_) => Some(self.period_after(self.sent_at).max(self.paced_until)),
            None => self.poll_at,
        }
    }

    fn period_after(&self, start: Option<Time>) -> Time {
        let period = start.zip(self.pacing.throttle);
        period.map_or(Time::ZERO, |(start, period)| start.saturating_add(period))
    }
}
