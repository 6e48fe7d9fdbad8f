//! When one key loads. This knows nothing of values, signals or tasks.
//!
//! A key has at most one load. An answer counts only while the machine still names its load: to
//! replace or remove the load is to drop the answer.
//!
//! A change drops the load, and no load runs beside a draft. Both rules give way when the key is
//! [starving](Hunger). Its load is then left to finish, as an *outdated* one, and another follows.

use std::time::Duration;

use crate::Instant;
use crate::hooks::shared::Hunger;

pub(super) type LoadId = u64;

#[derive(Clone, Copy)]
struct Load {
    id: LoadId,
    leeway: Leeway,
    manner: Manner,
    /// When the attempt that is under way went out, if one is.
    sent_at: Option<Instant>,
    has_failed: bool,
    is_outdated: bool,
}

/// What readers see of a load.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Manner {
    /// It clears the last error.
    Plain,
    /// It leaves the last error until it has an outcome.
    Poll,
    /// So does one that follows an outdated failure, which nobody would see otherwise.
    FollowUp,
    /// Readers see nothing of it until it goes out, and go on showing the last error.
    Hidden,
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
    load: Option<Load>,
    loads: LoadId,
    /// When the value came, unless it has been invalidated since.
    valid_since: Option<Instant>,
    asking: usize,
    looking: usize,
    /// The fetches that have had no outcome yet.
    fetches: usize,
    open_drafts: usize,
    /// A draft has ended since the last began, and other drafts have kept the key from loading.
    is_load_put_off: bool,
    /// The loads that were lost to any change, and those that were lost to drafts.
    hunger: Hunger,
    draft_hunger: Hunger,
}

/// What the table and the readers ask.
impl Machine {
    pub(super) fn load(&self) -> Option<LoadId> {
        self.load.map(|load| load.id)
    }

    /// The load, if readers know of it.
    pub(super) fn visible_load(&self) -> Option<LoadId> {
        self.load().filter(|_| !self.has_load(Manner::Hidden))
    }

    pub(super) fn outdated_load(&self) -> Option<LoadId> {
        self.load.filter(|it| it.is_outdated).map(|load| load.id)
    }

    pub(super) fn last_load(&self) -> LoadId {
        self.loads
    }

    pub(super) fn is_polling(&self) -> bool {
        self.has_load(Manner::Poll)
    }

    pub(super) fn clears_error(&self) -> bool {
        self.has_load(Manner::Plain)
    }

    pub(super) fn is_in_flight(&self) -> bool {
        self.load.is_some_and(|load| load.sent_at.is_some())
    }

    pub(super) fn time_in_flight(&self, now: Instant) -> Duration {
        let sent_at = self.load.and_then(|load| load.sent_at);
        sent_at.map_or(Duration::ZERO, |at| now.saturating_duration_since(at))
    }

    pub(super) fn is_resting(&self) -> bool {
        self.load.is_none() && self.open_drafts == 0
    }

    /// Whether a reader has reason to wait: for a load, or for the drafts that hold one up.
    pub(super) fn is_busy(&self) -> bool {
        self.visible_load().is_some() || self.open_drafts > 0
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

    pub(super) fn is_invalid(&self) -> bool {
        self.valid_since.is_none()
    }

    pub(super) fn is_starving(&self) -> bool {
        self.hunger.is_starving()
    }

    pub(super) fn is_starved_by_drafts(&self) -> bool {
        self.draft_hunger.is_starving()
    }

    /// How long the load is left alone, whatever outdates it.
    pub(super) fn patience(&self) -> Duration {
        self.hunger.patience()
    }

    /// Whether the load may make another attempt.
    pub(super) fn may_send(&self, id: LoadId) -> bool {
        (self.load).is_some_and(|it| it.id == id && (self.is_wanted() || it.leeway > Leeway::None))
    }

    fn has_load(&self, manner: Manner) -> bool {
        self.load.is_some_and(|load| load.manner == manner)
    }
}

/// What those who use the key do.
impl Machine {
    pub(super) fn join(&mut self, role: Role) {
        *self.readers(role) += 1;
    }

    pub(super) fn leave(&mut self, role: Role) {
        *self.readers(role) -= 1;
    }

    pub(super) fn count_fetches(&mut self, fetches: usize) {
        self.fetches = fetches;
    }

    /// Starts a load, or shares the one that is under way. One that `is_held` back is made anew, so
    /// that this ask has its say in when it goes out.
    pub(super) fn ask(&mut self, leeway: Leeway, is_held: bool) {
        match &mut self.load {
            None if self.open_drafts > 0 => {}
            None => self.start(leeway, Manner::Plain),
            Some(load) => {
                load.leeway = load.leeway.max(leeway);
                if is_held {
                    let leeway = load.leeway;
                    self.start(leeway, Manner::Plain);
                }
            }
        }
    }

    pub(super) fn poll(&mut self) {
        if self.is_resting() {
            self.start(Leeway::None, Manner::Poll);
        }
    }

    /// Nothing more goes out on the strength of a newcomer's having asked.
    pub(super) fn withdraw(&mut self) {
        if let Some(load) = self.load.as_mut().filter(|it| it.leeway == Leeway::Next) {
            load.leeway = Leeway::None;
        }
    }

    pub(super) fn invalidate(&mut self, now: Instant) {
        self.valid_since = None;
        if self.is_wanted() && self.is_in_flight() && self.time_in_flight(now) < self.patience() {
            self.outdate();
        } else {
            self.start_over();
        }
    }

    /// A value has come from outside. That serves readers, but a fetch was promised an answer.
    pub(super) fn set(&mut self, now: Instant) {
        self.valid_since = Some(now);
        if self.fetches == 0 {
            self.stop();
        } else if self.open_drafts == 0 {
            self.start_over();
        } else {
            self.load = None;
        }
    }

    /// The value and the drafts are gone.
    pub(super) fn clear(&mut self) {
        (self.valid_since, self.open_drafts, self.is_load_put_off) = (None, 0, false);
        self.stop();
        self.start_over();
    }

    /// A load beside a draft may bring the draft's change, which then shows twice. Only a key that
    /// would otherwise never have anything to show takes that risk.
    pub(super) fn begin_draft(&mut self, has_value: bool) {
        self.open_drafts += 1;
        let was_put_off = std::mem::take(&mut self.is_load_put_off);
        if self.is_wanted() && !has_value && self.is_starved_by_drafts() {
            if self.load.is_none() {
                self.start(Leeway::None, Manner::Plain);
            }
            return self.outdate();
        }
        if self.is_wanted() && (was_put_off || self.load.is_some()) {
            self.draft_hunger.lose_a_load();
        }
        self.drop_load();
    }

    /// No load lands over an answer that a draft has brought.
    pub(super) fn end_draft(&mut self, now: Instant, has_answer: bool) {
        if has_answer {
            self.load = None;
        }
        self.open_drafts -= 1;
        self.is_load_put_off = self.open_drafts > 0;
        if self.open_drafts == 0 {
            self.invalidate(now);
        }
    }
}

/// What happens to the load.
impl Machine {
    /// It has to wait, and readers are not to know.
    pub(super) fn hide(&mut self) {
        if let Some(load) = &mut self.load {
            load.manner = Manner::Hidden;
        }
    }

    /// An attempt goes out.
    pub(super) fn send(&mut self, now: Instant) {
        if let Some(load) = &mut self.load {
            (load.sent_at, load.is_outdated) = (Some(now), self.open_drafts > 0);
            if load.manner == Manner::Hidden {
                load.manner = Manner::Plain;
            }
        }
    }

    /// The attempt has failed. Gives whether another may follow, as far as the lost loads go.
    pub(super) fn may_retry(&mut self, retries: u32) -> bool {
        let may_retry = self.hunger.may_retry(retries);
        if let Some(load) = self.load.as_mut().filter(|_| may_retry) {
            load.has_failed = true;
            self.rest();
        }
        may_retry
    }

    /// The attempt is over, and another may follow.
    pub(super) fn rest(&mut self) {
        self.withdraw();
        if let Some(load) = &mut self.load {
            load.sent_at = None;
        }
    }

    /// The load has an outcome. `came_at` is the time, if that is a value.
    pub(super) fn land(&mut self, came_at: Option<Instant>) {
        let is_outdated = self.outdated_load().is_some();
        self.stop();
        if is_outdated {
            self.valid_since = None;
            self.start_over();
            if let Some(load) = self.load.as_mut().filter(|_| came_at.is_none()) {
                load.manner = Manner::FollowUp;
            }
        } else {
            self.valid_since = came_at.or(self.valid_since);
        }
    }

    /// The load is over, and nothing is owed for those that were lost.
    pub(super) fn stop(&mut self) {
        (self.load, self.hunger, self.draft_hunger) = Default::default();
    }

    /// Drops the load, and starts another if the key is wanted.
    pub(super) fn start_over(&mut self) {
        let may_load = self.open_drafts == 0 || self.load.is_some();
        self.drop_load();
        if !self.is_wanted() {
            self.stop();
        } else if may_load {
            self.start(Leeway::None, Manner::Plain);
        }
    }

    fn outdate(&mut self) {
        if let Some(load) = &mut self.load {
            load.is_outdated = true;
        }
    }

    fn drop_load(&mut self) {
        if self.is_in_flight() || self.load.is_some_and(|load| load.has_failed) {
            self.hunger.lose_a_load();
        }
        self.load = None;
    }

    fn start(&mut self, leeway: Leeway, manner: Manner) {
        self.loads += 1;
        self.load = Some(Load {
            id: self.loads,
            leeway,
            manner,
            sent_at: None,
            has_failed: false,
            is_outdated: false,
        });
    }

    fn readers(&mut self, role: Role) -> &mut usize {
        match role {
            Role::Asks => &mut self.asking,
            Role::Looks => &mut self.looking,
        }
    }
}
