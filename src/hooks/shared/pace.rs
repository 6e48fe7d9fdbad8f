//! Tells a loop from a person, and holds the loop's attempts to the backoff.
//!
//! Retries wait by themselves. This is for what is asked for from outside: a UI that shows an error
//! can ask again at once, and so can a callback, and either would do so for ever. There are two rules.
//!
//! - An ask that is *surely* a reaction to a failure waits for the backoff, which doubles.
//! - Any other may be sound, so a number of hasty ones in a row go out at once: the fewer, the more
//!   they look like a loop. Later ones wait for two backoffs, so a wrong guess costs little. That
//!   wait doubles only where no person can be behind the asks.

use std::cell::Cell;
use std::time::Duration;

use composables_runtime::__private::{Caller, Cause, Work};

use super::backoff::Backoff;
use super::timer::SHORTEST_PERIOD;
use crate::{Instant, now};

/// The hasty attempts in a row that go out at once, if they look like a loop.
const SUSPECT: u32 = 20;

/// The same, if they do not. Nobody keeps that up for so long, and no list of chores goes so badly.
const ENDLESS: u32 = 200;

/// The same, for what is asked for without anyone's meaning to. And after so many failures that each
/// set off the next, what they set off is surely part of a loop.
const FEW: u32 = 3;

/// Nobody reacts this fast, but a framework's next render and a frame loop's next frame do.
const REACTION: Duration = Duration::from_millis(100);

/// An answer that took this long is no part of a loop, as when a long poll asks again.
const SLOW: Duration = Duration::from_secs(1);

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
    /// There are parameters, which may or may not be new.
    Run,
    /// Another part of the same thing is asked for, as the next page is. After a failure that is like
    /// asking again, and after a success like asking anew.
    Onward,
    /// Something has begun to show the result. It has not asked for a new one in so many words.
    Reader,
    /// Something has changed that often does, such as the window's focus or a token.
    Routine,
}

/// What one key, request, connection or form remembers of its last attempts.
///
/// Call [`ask`](Self::ask) when an attempt is wanted, and wait for as long as
/// [`hold`](Self::hold) says. Then, in the attempt's task, call [`begin`](Self::begin) as it goes
/// out, and [`succeed`](Self::succeed) or [`fail`](Self::fail) before its outcome is shown.
#[derive(Clone, Copy, Default)]
pub(crate) struct Pace {
    last: Option<Attempt>,
    /// When an attempt last ended or was asked for.
    heard_at: Option<Instant>,
    /// If the last outcome was a failure, how long that asked to be left alone.
    failure: Option<Duration>,
    /// How many attempts went out in haste, and how many of those looked like a loop. Each backoff
    /// that passes with no attempt takes one off.
    hasty: u32,
    suspect: u32,
    /// How many attempts in a row have waited as reactions to a failure.
    backed_off: u32,
    next: Next,
}

#[derive(Clone, Copy)]
struct Attempt {
    id: u64,
    began: Instant,
    /// When it ended, or if it has not, when it began.
    active_at: Instant,
    cause: Chain,
}

/// What is known of the attempt that has been asked for.
#[derive(Clone, Copy, Default)]
struct Next {
    judgement: Judgement,
    /// It may go out this long after this moment.
    hold: Option<(Instant, Duration)>,
    cause: Chain,
    /// Somebody has asked for it in so many words, when nothing was there to show it.
    is_promised: bool,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Judgement {
    /// Nobody has asked: it is a poll, or was queued.
    #[default]
    Unasked,
    /// It is in no loop.
    Free,
    /// It comes so many backoffs after the last.
    Calm(u32),
    Hasty {
        is_suspect: bool,
    },
    /// Hasty once too often.
    Slowed,
    /// A reaction to a failure.
    BackedOff,
}

/// The attempts, of any hook, that have each set off the next: see [`Work`].
#[derive(Clone, Copy, Default)]
struct Chain {
    len: u32,
    failures: u32,
}

/// What is known of whoever asks.
#[derive(Clone, Copy)]
struct Asker {
    ask: Ask,
    caller: Caller,
    is_after_failure: bool,
    cause: Chain,
    /// How long ago an attempt last ended or was asked for, if that is too short for a person.
    reaction: Option<Duration>,
}

impl Asker {
    /// Whether it comes straight from an outcome, so that no person has had a part in it.
    fn is_prompt(self) -> bool {
        self.cause.len > 0 || self.reaction.is_some()
    }

    fn is_surely_in_a_loop(self, is_failing: bool) -> bool {
        let is_for_the_same = matches!(self.ask, Ask::Again | Ask::Reader);
        match self.ask {
            Ask::Reader if is_failing => true,
            Ask::Again | Ask::Onward if is_failing => self.is_after_failure,
            // One key's failure may drop the load of another before that can fail too.
            _ => is_for_the_same && self.cause.failures >= FEW,
        }
    }

    /// How many hasty attempts in a row may go out at once. `None` for any number.
    fn allowance(self, is_failing: bool) -> Option<u32> {
        let (is_set_off, is_instant) = (self.cause.len > 0, self.reaction.is_some());
        let is_frame = is_instant && self.caller == Caller::Host;
        match self.ask {
            Ask::Routine => Some(if is_failing { FEW } else { SUSPECT }),
            Ask::Anew | Ask::Run if is_failing => {
                let is_suspect = is_set_off || is_frame && self.ask == Ask::Run;
                Some(if is_suspect { SUSPECT } else { ENDLESS })
            }
            _ if is_failing => {
                let is_person = self.caller != Caller::Task && !is_set_off && !is_instant;
                Some(if is_person { ENDLESS } else { SUSPECT })
            }
            Ask::Anew | Ask::Run | Ask::Onward => None,
            Ask::Again | Ask::Reader if self.cause.len > SUSPECT => Some(0),
            Ask::Reader => is_instant.then_some(SUSPECT),
            // With no time between at all, it is a test on the virtual clock.
            Ask::Again => (is_frame && self.reaction != Some(Duration::ZERO)).then_some(ENDLESS),
        }
    }
}

impl Pace {
    /// Notes that an attempt is wanted. If one is held back already, this can only shorten its wait.
    pub(crate) fn ask(&mut self, ask: Ask, backoff: Backoff) {
        let asker = self.asker(ask, backoff);
        let (judgement, hold) = self.judge(asker, backoff);
        let left =
            |hold: Option<(Instant, Duration)>| hold.map(|it| it.1.saturating_sub(since(it.0)));
        if self.hold().is_none() || left(hold) < self.hold() {
            (self.next.judgement, self.next.hold) = (judgement, hold);
        }
        (self.next.cause, self.next.is_promised) = (asker.cause, false);
    }

    /// Notes an ask that starts nothing, since nobody wants the result yet. Unless a failure has set
    /// it off, the next reader asks in its name.
    pub(crate) fn promise(&mut self) {
        self.next.is_promised |= !Cause::current().work.is_some_and(|it| it.has_failed);
    }

    fn asker(&mut self, ask: Ask, backoff: Backoff) -> Asker {
        let Cause { caller, work } = Cause::current();
        // A task may live long, and what it does much later is its own doing.
        let work = work.filter(|work| since(work.at) < backoff.first);
        Asker {
            ask: if ask == Ask::Reader && self.next.is_promised {
                Ask::Again
            } else {
                ask
            },
            caller,
            is_after_failure: work.is_some_and(|work| work.has_failed),
            cause: work.map_or_else(Chain::default, |work| Chain {
                len: work.chain,
                failures: work.failures,
            }),
            reaction: self
                .heard_at
                .replace(now())
                .map(since)
                .filter(|it| *it < REACTION),
        }
    }

    fn judge(&self, asker: Asker, backoff: Backoff) -> (Judgement, Option<(Instant, Duration)>) {
        let pause = self.failure.unwrap_or_default();
        let backed_off = |from, waits| {
            (
                Judgement::BackedOff,
                Some((from, backoff.wait(waits).max(pause))),
            )
        };
        // Twice the backoff, to make up for the attempts that went out at once.
        let slowed = |from| (Judgement::Slowed, backed_off(from, 1).1);
        let Some(last) = self.last else {
            // The hook may be a new one each time, so that only the chain shows the loop.
            return match asker.cause.failures.checked_sub(SUSPECT + 1) {
                Some(waits) => backed_off(now(), waits),
                None if asker.cause.len > ENDLESS => slowed(now()),
                None => (Judgement::Free, None),
            };
        };
        let (is_failing, is_recent) = (self.is_failing(), self.is_recent(backoff.first));
        if asker.is_surely_in_a_loop(is_failing) && is_recent {
            // A reader that comes later may well be a person's doing, and waits once.
            let waits = if asker.is_prompt() {
                self.backed_off
            } else {
                0
            };
            return backed_off(last.active_at, waits);
        }
        let Some(allowance) = asker.allowance(is_failing) else {
            return (Judgement::Free, None);
        };
        let backoffs =
            since(last.began).div_duration_f32(backoff.first.max(SHORTEST_PERIOD)) as u32;
        let is_suspect = allowance < ENDLESS;
        // What nobody has asked for in so many words counts from the end of the last attempt.
        let is_soon = match asker.ask {
            Ask::Reader | Ask::Routine if asker.is_prompt() => is_recent,
            _ => self.was_held(backoff.first),
        };
        if backoffs > 0 && !is_soon {
            (Judgement::Calm(backoffs), None)
        } else if allowance > if is_suspect { self.suspect } else { self.hasty } {
            (Judgement::Hasty { is_suspect }, None)
        } else if (is_failing || asker.is_after_failure)
            && asker.is_prompt()
            && !matches!(asker.ask, Ask::Anew | Ask::Run)
        {
            backed_off(last.active_at, self.backed_off)
        } else {
            slowed(last.began)
        }
    }

    /// Whether an attempt is being held back, or is about to go out after its wait.
    fn was_held(&self, backoff: Duration) -> bool {
        (self.next.hold).is_some_and(|(from, wait)| since(from) < wait.saturating_add(backoff))
    }

    /// Whether the last attempt still bears on the next.
    pub(crate) fn is_recent(&self, backoff: Duration) -> bool {
        let window = backoff.max(self.failure.unwrap_or_default());
        self.last.is_some_and(|last| since(last.active_at) < window) || self.was_held(backoff)
    }

    /// Whether no person can have reacted to the last attempt yet.
    pub(crate) fn has_only_just_ended(&self) -> bool {
        self.last
            .is_some_and(|last| since(last.active_at) < REACTION)
    }

    /// How much longer the attempt that was asked for has to wait, if at all.
    pub(crate) fn hold(&self) -> Option<Duration> {
        let (from, wait) = self.next.hold?;
        Some(wait.saturating_sub(since(from))).filter(|left| !left.is_zero())
    }

    /// How long after `start` that wait ends.
    pub(crate) fn hold_ends(&self, start: Instant) -> Option<Duration> {
        let (from, wait) = self.next.hold?;
        let wait = wait.saturating_sub(start.saturating_duration_since(from));
        Some(wait.saturating_add(from.saturating_duration_since(start)))
    }

    /// Ends the wait because the network is back. What the failure itself asked for still holds.
    pub(crate) fn release(&mut self) {
        let pause = self.failure.unwrap_or_default();
        let ends = |last: Attempt| (last.active_at, since(last.active_at).max(pause));
        self.next.hold = self.next.hold.and(self.last).map(ends);
    }

    pub(crate) fn is_failing(&self) -> bool {
        self.failure.is_some()
    }

    /// An attempt that was asked for goes out. Its retries need not say so.
    pub(crate) fn begin(&mut self) {
        let Next {
            judgement, cause, ..
        } = self.next;
        self.count(judgement);
        // Otherwise this one was queued before the ask that is being held back.
        if self.hold().is_none() {
            self.next = Next::default();
        }
        self.last = Some(Attempt {
            id: ATTEMPTS.replace(ATTEMPTS.get() + 1),
            began: now(),
            active_at: now(),
            cause,
        });
        self.announce(false);
    }

    fn count(&mut self, judgement: Judgement) {
        let Self {
            hasty,
            suspect,
            backed_off,
            ..
        } = *self;
        (self.hasty, self.suspect, self.backed_off) = match judgement {
            Judgement::Unasked | Judgement::Slowed => (hasty, suspect, backed_off),
            Judgement::Free => (0, 0, 0),
            // The first of those backoffs is this attempt's own.
            Judgement::Calm(backoffs) => (
                hasty.saturating_sub(backoffs - 1),
                suspect.saturating_sub(backoffs - 1),
                0,
            ),
            Judgement::Hasty { is_suspect: false } => (hasty + 1, suspect, 0),
            Judgement::Hasty { is_suspect: true } => (hasty + 1, suspect + 1, backed_off),
            Judgement::BackedOff => (hasty, suspect, backed_off.saturating_add(1)),
        };
    }

    pub(crate) fn succeed(&mut self) {
        if let Some(last) = &mut self.last {
            let is_slow = since(last.active_at) >= SLOW;
            let len = if is_slow { 0 } else { last.cause.len };
            last.cause = Chain { len, failures: 0 };
        }
        (self.failure, self.heard_at) = (None, Some(now()));
        self.announce(false);
    }

    /// Each failed attempt says so, even one that is retried. `pause` is how long the failure itself
    /// asks to be left alone.
    pub(crate) fn fail(&mut self, pause: Duration) {
        (self.failure, self.heard_at) = (Some(pause), Some(now()));
        self.announce(true);
    }

    /// Makes the last attempt the cause of all that its task goes on to do.
    fn announce(&mut self, has_failed: bool) {
        if let Some(last) = &mut self.last {
            last.active_at = now();
            Cause::set_work(Work {
                id: last.id,
                at: last.active_at,
                has_failed,
                chain: last.cause.len.saturating_add(1),
                failures: last.cause.failures.saturating_add(has_failed.into()),
            });
        }
    }
}

fn since(then: Instant) -> Duration {
    now().saturating_duration_since(then)
}
