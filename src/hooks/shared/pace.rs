//! Tells a loop from a person, and holds the loop's attempts to the backoff.
//!
//! Retries wait by themselves. This is for what is asked for from outside: a UI that shows an error
//! can ask again at once, and so can a callback, and either would do so for ever.
//!
//! An ask is *hasty* if it comes within one backoff of the last attempt, and there is reason to think
//! that no person made it. The better the reason, the fewer hasty attempts in a row go out at once.
//! After those, each is held back. The wait doubles while the attempts fail.

use std::cell::Cell;
use std::time::Duration;

use composables_runtime::__private::{Cause, Work};

use super::backoff::Backoff;
use crate::{Instant, now};

/// The hasty attempts that go out at once, when the program has asked for a reason of its own.
const FEW: u32 = 3;

/// The same, when it may yet be a person or a test, or each attempt may be for something else.
const MANY: u32 = 20;

/// Nobody reacts this fast, but a framework's next render and a frame loop's next frame do.
const REACTION: Duration = Duration::from_millis(100);

thread_local! {
    static ATTEMPTS: Cell<u64> = const { Cell::new(0) };
}

/// Why an attempt is wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ask {
    /// The same as last time is asked for, as by `refresh`.
    Again,
    /// There are new parameters, so the last failure may say nothing of this attempt.
    Anew,
    /// Another part of the same thing is asked for, as the next page is. After a failure that is like
    /// asking again, and after a success like asking anew.
    Onward,
    /// Something has begun to show the result. It has not asked for a new one in so many words.
    Reader,
    /// The window has the focus or the network again.
    Window,
}

/// What one key, request, connection or form remembers of its last attempts.
///
/// Call [`ask`](Self::ask) when an attempt is wanted, and wait for as long as
/// [`hold`](Self::hold) says. Then, in the attempt's task, call [`begin`](Self::begin) as it goes
/// out, and [`succeed`](Self::succeed) or [`fail`](Self::fail) before its outcome is shown.
#[derive(Clone, Copy, Default)]
pub(crate) struct Pace {
    /// When an attempt last began or ended.
    active_at: Option<Instant>,
    /// When one last ended or was asked for.
    heard_at: Option<Instant>,
    /// If the last outcome was a failure, how long that asked to be left alone.
    failure: Option<Duration>,
    /// How many attempts in a row were hasty, and how many were held back.
    hasty: u32,
    held: u32,
    /// The attempt that is under way or came last, and what set it off.
    id: u64,
    cause: Chain,
    next: Next,
}

/// What is known of the attempt that has been asked for.
#[derive(Clone, Copy, Default)]
struct Next {
    is_hasty: bool,
    was_held: bool,
    /// It may go out this long after this moment.
    hold: Option<(Instant, Duration)>,
    cause: Chain,
}

/// The attempts, of any hook, that have each set off the next: see [`Work`].
#[derive(Clone, Copy, Default)]
struct Chain {
    len: u32,
    failures: u32,
}

impl Pace {
    /// Notes that an attempt is wanted. An ask that is not held back also ends the hold of the last.
    pub(crate) fn ask(&mut self, ask: Ask, backoff: Backoff) {
        let (now, Cause { is_task, work }) = (now(), Cause::current());
        let since = |then: Instant| now.saturating_duration_since(then);
        // A task may live long, and what it does much later is its own doing.
        let work = work.filter(|work| since(work.at) < backoff.first);
        let cause = work.map_or_else(Chain::default, |work| Chain {
            len: work.chain,
            failures: work.failures,
        });
        let is_instant = (self.heard_at.replace(now)).is_some_and(|at| since(at) < REACTION);
        let allowance = (self.allowance(ask, work, is_task, is_instant))
            .filter(|_| self.is_recent(backoff.first));

        let hold = match work {
            // The hook that asks may be a new one each time, so only the chain shows this loop.
            Some(work) if work.failures > MANY && self.active_at.is_none() => {
                Some((work.at, backoff.wait(work.failures - MANY - 1)))
            }
            _ if allowance.is_none_or(|allowance| self.hasty < allowance) => None,
            _ => (self.next.hold).or_else(|| Some((self.active_at?, self.wait(cause, backoff)))),
        };
        self.next = Next {
            is_hasty: allowance.is_some(),
            was_held: hold.is_some(),
            hold,
            cause,
        };
    }

    /// How many hasty attempts in a row may go out at once. `None` if this ask is not hasty.
    fn allowance(
        &self,
        ask: Ask,
        work: Option<Work>,
        is_task: bool,
        is_instant: bool,
    ) -> Option<u32> {
        let is_from_failure = work.is_some_and(|it| it.has_failed);
        let is_from_chain = work.is_some_and(|it| it.chain >= FEW);
        match (self.failure.is_some(), ask) {
            (true, Ask::Reader) => Some(0),
            (true, Ask::Again | Ask::Onward) if is_from_failure => Some(0),
            (true, Ask::Again | Ask::Onward) if is_task || work.is_some() => Some(FEW),
            (true, Ask::Again | Ask::Onward) => is_instant.then_some(MANY),
            (true, Ask::Window) => Some(FEW),
            // A task that goes through a list is not held up because many of its items fail.
            (true, Ask::Anew) => (work.is_some() || is_instant && !is_task).then_some(MANY),
            (false, Ask::Again | Ask::Reader) if is_from_chain => Some(0),
            (false, Ask::Reader) => is_instant.then_some(MANY),
            (false, _) => None,
        }
    }

    fn wait(&self, cause: Chain, backoff: Backoff) -> Duration {
        let is_failing = self.failure.is_some() || cause.failures > 0;
        let wait = backoff.wait(if is_failing { self.held } else { 0 });
        wait.max(self.failure.unwrap_or_default())
    }

    /// Whether the last attempt still bears on the next.
    pub(crate) fn is_recent(&self, backoff: Duration) -> bool {
        let window = backoff.max(self.failure.unwrap_or_default());
        let is_in_window = |at| now().saturating_duration_since(at) < window;
        self.active_at.is_some_and(is_in_window) || self.hold().is_some()
    }

    /// How much longer the attempt that was asked for has to wait, if at all.
    pub(crate) fn hold(&self) -> Option<Duration> {
        let (from, wait) = self.next.hold?;
        let left = wait.saturating_sub(now().saturating_duration_since(from));
        Some(left).filter(|left| !left.is_zero())
    }

    /// How long after `start` that wait ends.
    pub(crate) fn hold_ends(&self, start: Instant) -> Option<Duration> {
        let (from, wait) = self.next.hold?;
        Some(match from.checked_duration_since(start) {
            Some(later) => wait.saturating_add(later),
            None => wait.saturating_sub(start - from),
        })
    }

    /// Ends the wait because the network is back. What the failure itself asked for still holds.
    pub(crate) fn release(&mut self) {
        self.next.hold = self.active_at.zip(self.failure);
    }

    pub(crate) fn is_failing(&self) -> bool {
        self.failure.is_some()
    }

    /// An attempt that was asked for goes out. Its retries need not say so.
    pub(crate) fn begin(&mut self) {
        self.id = ATTEMPTS.replace(ATTEMPTS.get() + 1);
        // This one was queued before the ask that is being held back.
        if self.hold().is_some() {
            return self.announce(false);
        }
        let next = std::mem::take(&mut self.next);
        let count = |is_so: bool, before: u32| if is_so { before.saturating_add(1) } else { 0 };
        self.hasty = count(next.is_hasty, self.hasty);
        self.held = count(next.was_held, self.held);
        self.cause = next.cause;
        self.announce(false);
    }

    /// An answer that took a whole backoff is no part of a loop, as when a long poll asks again.
    pub(crate) fn succeed(&mut self, backoff: Backoff) {
        let is_slow = |at| now().saturating_duration_since(at) >= backoff.first;
        if self.active_at.is_some_and(is_slow) {
            self.cause.len = 0;
        }
        self.cause.failures = 0;
        (self.failure, self.heard_at) = (None, Some(now()));
        self.announce(false);
    }

    /// Each failed attempt says so, even one that is retried. `pause` is how long the failure itself asks to be left alone.
    pub(crate) fn fail(&mut self, pause: Duration) {
        (self.failure, self.heard_at) = (Some(pause), Some(now()));
        self.announce(true);
    }

    /// Makes this attempt the cause of all that its task goes on to do.
    fn announce(&mut self, has_failed: bool) {
        Cause::set_work(Work {
            id: self.id,
            at: *self.active_at.insert(now()),
            has_failed,
            chain: self.cause.len.saturating_add(1),
            failures: self.cause.failures.saturating_add(has_failed.into()),
        });
    }
}
