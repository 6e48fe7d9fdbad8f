//! Batches, and the flush that ends the outermost one: the effects, and then the chores.
//!
//! A flush goes in rounds. In each, an effect has one turn, the oldest first. One that is woken
//! again after its turn waits for the next round, so that a thousand rows cost their footer two
//! runs and not a thousand. Two do not wait: an effect that woke itself, and an owner, which goes
//! before anything that it might remove.
//!
//! `next_turn` is the loop for the usual flush, in which no effect is woken twice. All the rest is
//! in `may_take_turn`, which is only asked once that has happened or a store is being set up.
//!
//! A computed has no turn, and its reader may be younger than an effect that it made. So
//! such an effect first has the computeds that own it brought up to date: see `stale_owner`.

use std::cell::Cell;
use std::marker::PhantomData;

use super::scope::origin;
use super::{dispose, run};
use crate::engine::local::Local;
use crate::engine::panics::{FirstPanic, catch};
use crate::engine::state::{
    Age, Freshness, IN_COMPUTED, Id, Ix, Kind, NIL, Node, PAUSED, Pass, Suspended, Table,
    WOKE_ITSELF,
};
use crate::engine::{Runtime, services, with};

thread_local! {
    /// How many batches are open. It is outside the runtime so that a batch around no code at all,
    /// such as the clone of a number, compiles to nearly nothing.
    static OPEN: Cell<u32> = const { Cell::new(0) };
}

/// While this lives, effects wait. It must be dropped outside the runtime's borrow.
pub(crate) struct Batch(Local);

impl Batch {
    #[inline(always)]
    pub(crate) fn open() -> Self {
        Self::change(|open| open + 1);
        Self(PhantomData)
    }

    #[inline(always)]
    pub(crate) fn depth() -> u32 {
        Self::change(|open| open)
    }

    #[inline(always)]
    fn change(f: impl FnOnce(u32) -> u32) -> u32 {
        let change = |open: &Cell<u32>| {
            open.set(f(open.get()));
            open.get()
        };
        OPEN.try_with(change).unwrap_or(0)
    }
}

impl Drop for Batch {
    #[inline(always)]
    fn drop(&mut self) {
        if Self::change(|open| open - 1) == 0 {
            end_last_batch();
        }
    }
}

/// While this lives, reads subscribe nothing.
pub(crate) struct Untracked(Suspended, Local);

impl Untracked {
    #[inline]
    pub(crate) fn start() -> Self {
        Self(with(Runtime::untrack), PhantomData)
    }
}

impl Drop for Untracked {
    #[inline]
    fn drop(&mut self) {
        with(|rt| rt.track_again(self.0));
    }
}

impl Runtime {
    #[inline]
    pub(super) fn untrack(&mut self) -> Suspended {
        self.services.note_untracked();
        self.graph.suspend_tracking()
    }

    #[inline]
    pub(super) fn track_again(&mut self, before: Suspended) {
        self.services.note_tracked_again();
        self.graph.resume_tracking(before);
    }

    #[inline]
    fn is_at_rest(&self) -> bool {
        !self.graph.has_chores() && self.graph.queue().is_empty()
    }
}

#[inline(never)]
fn end_last_batch() {
    if !with(|rt| rt.is_at_rest()) {
        settle();
    }
}

/// Runs the waiting effects, as one more batch, and resumes the first panic among them.
#[inline]
fn settle() {
    Batch::change(|_| 1);
    with(Runtime::begin_flush);
    run_effects();
    let first = with(|rt| rt.graph.has_chores()).then(do_chores);
    Batch::change(|_| 0);
    first.unwrap_or_default().resume();
}

/// All that ends a flush besides effects. Each step can run users' code, which may wake effects or
/// leave more chores, so this repeats until neither is left.
#[inline(never)]
fn do_chores() -> FirstPanic {
    let mut first = FirstPanic::default();
    loop {
        services::after_effects(&mut first);
        with(|rt| rt.graph.set_chores(false));
        if with(|rt| !rt.running.failures.is_empty()) {
            let failures = with(|rt| std::mem::take(&mut rt.running.failures));
            failures
                .into_iter()
                .for_each(|(_, panic)| first.keep(panic));
        }
        dispose::free_leftovers(&mut first);
        services::after_freeing(&mut first);
        run_effects();
        if with(|rt| rt.is_at_rest()) {
            return first;
        }
    }
}

/// How many turns one effect may have in one flush, unless the flush is a wide one.
const TURN_LIMIT: u64 = 1_000;

pub(super) struct Flush {
    /// A pass before the first round, and after those of any earlier flush.
    began: Pass,
    round: Pass,
    /// How many different effects have had a turn in this flush.
    width: u64,
    /// The last effect made, and the last before this flush began.
    youngest: Age,
    youngest_before: Age,
    /// Whether each effect has to ask `may_take_turn`. Until this is set, no effect is put off or
    /// shut out, and the tables below are empty.
    is_hindered: bool,
    /// How many further turns each effect has asked for, or `REPORTED`. It also counts the checks
    /// that `check_owner_first` has made of each computed.
    repeats: Table,
    /// What the searches of `waiting_owner` have found: for a node, the nearest at or above it that
    /// may belong to an effect that was put off. Without it a deep tree would take quadratic time.
    owners: Table,
    /// The ages of the effects whose nodes those searches have met. Once one of them is put off,
    /// the answers in `owners` may be wrong, and both tables are cleared.
    passed: Table,
    /// What the searches of `stale_owner` have found: for a node, the nearest computed at or above it.
    computeds: Table,
    /// An effect that has just passed the limit, and has yet to be reported.
    runaway: Option<Id>,
    /// Unless it is `NIL`, the effects outside this scope are shut out.
    confined_to: Ix,
    /// What the searches of `is_shut_out` have found: for a node, that scope if the node is inside
    /// it.
    confinements: Table,
}

/// The effect has passed the limit, and sits out the rest of the flush.
const REPORTED: u64 = u64::MAX;

impl Flush {
    pub(super) const fn new() -> Self {
        Self {
            began: Pass(0),
            round: Pass(0),
            width: 0,
            youngest: Age(0),
            youngest_before: Age(0),
            is_hindered: false,
            repeats: Table::new(),
            owners: Table::new(),
            passed: Table::new(),
            computeds: Table::new(),
            runaway: None,
            confined_to: NIL,
            confinements: Table::new(),
        }
    }

    /// Whether the effect has to ask `may_take_turn`.
    #[inline(always)]
    fn hinders(&self, effect: &Node) -> bool {
        self.is_hindered || effect.last_turn() == self.round
    }

    fn forget_owners(&mut self) {
        self.owners.clear();
        self.passed.clear();
    }
}

impl Runtime {
    /// The age for a new effect or watcher.
    pub(crate) fn next_age(&mut self) -> Age {
        self.running.flush.youngest.0 += 1;
        self.running.flush.youngest
    }

    #[inline]
    pub(super) fn begin_flush(&mut self) {
        let flush = &mut self.running.flush;
        (flush.began, flush.round) = (self.graph.next_pass(), self.graph.next_pass());
        (flush.width, flush.youngest_before) = (0, flush.youngest);
        if flush.is_hindered {
            flush.is_hindered = flush.confined_to != NIL;
            flush.repeats.clear();
            flush.computeds.clear();
            flush.confinements.clear();
            flush.forget_owners();
        }
    }

    /// Gives effects their turns, until a node has to run. `NIL` if there is none, or if
    /// `run_effects` has to step in.
    #[cfg_attr(not(any(debug_assertions, target_family = "wasm")), inline(always))]
    #[cfg_attr(target_family = "wasm", inline)]
    fn next_turn(&mut self, base: usize) -> Ix {
        let mut next = NIL;
        while next == NIL
            && !self.graph.later().has_returned()
            && let Some((age, ix)) = self.graph.queue_mut().pop()
        {
            let node = &mut self.graph[ix];
            // The slot may hold something else by now, even something that this effect made.
            let is_same = node.kind() == Kind::Effect && node.effect_age() == age;
            let is_due = is_same && node.is_stale() && !node.has(PAUSED) && !node.is_disposed();
            if !is_due || node.has(WOKE_ITSELF | IN_COMPUTED) || self.running.flush.hinders(node) {
                if !is_due {
                    // No effect is due here, but the entry may be that of a watcher.
                    self.offer_turn(age, ix);
                    continue;
                }
                if self.running.flush.hinders(node) && !self.may_take_turn(age, ix) {
                    continue;
                }
                self.graph[ix].clear(WOKE_ITSELF);
                if let Some(owner) = self.stale_owner(ix) {
                    next = self.check_owner_first(owner, age, ix, base);
                    continue;
                }
            }
            let node = &mut self.graph[ix];
            self.running.flush.width += u64::from(node.last_turn() < self.running.flush.began);
            node.set_last_turn(self.running.flush.round);
            self.running.retired.begin_turn();
            next = self.graph.check(ix, base);
        }
        next
    }

    /// Whether an effect that was just popped may go now. If not, it has been shut out, put off to
    /// the next round, queued again behind its owner, or dropped for passing the limit.
    #[inline(never)]
    fn may_take_turn(&mut self, age: Age, ix: Ix) -> bool {
        self.running.flush.is_hindered = true;
        if self.is_shut_out(ix) {
            self.graph.queue_mut().shut_out(age, ix);
            return false;
        }
        if self.graph[ix].last_turn() == self.running.flush.round {
            if !self.count_repeat(age, ix) {
                return false;
            }
            if !self.graph[ix].take(WOKE_ITSELF) {
                self.graph.queue_mut().put_off(age, ix);
                if self.running.flush.passed.contains(age.0) {
                    self.running.flush.forget_owners();
                }
                return false;
            }
        }
        let Some(owner) = self.waiting_owner(age, ix) else {
            return true;
        };
        let owner_ix = self.graph.queue_mut().recall(owner).unwrap_or(NIL);
        self.let_in_again(owner, owner_ix);
        self.let_in_again(age, ix);
        false
    }

    fn is_shut_out(&mut self, ix: Ix) -> bool {
        let Flush {
            confined_to,
            confinements,
            ..
        } = &mut self.running.flush;
        let mut is_it = |node: &Node| node.id().ix() == *confined_to;
        *confined_to != NIL && self.graph.nearest(ix, confinements, &mut is_it) == NIL
    }

    /// An older effect that waits for the next round, and might remove `ix`.
    fn waiting_owner(&mut self, age: Age, ix: Ix) -> Option<Age> {
        let waiting = self.graph.queue();
        if !waiting.has_put_off_any() {
            return None;
        }
        let Flush { owners, passed, .. } = &mut self.running.flush;
        let mut may_wait = |node: &Node| match node.kind() {
            Kind::Computed => true,
            Kind::Effect | Kind::Mount | Kind::Scope => {
                passed.add(node.effect_age().0);
                waiting.is_put_off(node.effect_age())
            }
            _ => false,
        };
        let mut above = ix;
        loop {
            above = self
                .graph
                .nearest(self.graph[above].parent(), owners, &mut may_wait);
            let node = &self.graph[above];
            let owner = match node.kind() {
                _ if above == NIL => return None,
                // Any of them may be the reader that makes this computed run again.
                Kind::Computed if node.is_stale() => waiting.put_off_and_older_than(age),
                Kind::Computed => None,
                _ => Some(node.effect_age()).filter(|&it| it < age && waiting.is_put_off(it)),
            };
            if owner.is_some() {
                return owner;
            }
        }
    }

    /// The outermost stale computed that owns `ix`, and so may be about to remove it. One that nobody
    /// reads is not about to run.
    #[inline(never)]
    fn stale_owner(&mut self, mut ix: Ix) -> Option<Ix> {
        let (flush, mut outermost) = (&mut self.running.flush, None);
        let mut is_computed = |node: &Node| node.kind() == Kind::Computed;
        while let parent = self.graph[ix].parent()
            && self.graph[parent].has(IN_COMPUTED)
        {
            ix = self
                .graph
                .nearest(parent, &mut flush.computeds, &mut is_computed);
            let node = &self.graph[ix];
            if node.is_stale() && node.has_readers() && !node.is_running() && !node.is_checking() {
                outermost = Some(ix);
            }
        }
        flush.is_hindered |= outermost.is_some() || !flush.computeds.is_empty();
        outermost
    }

    /// Queues an effect again, and begins the check of a computed that owns it. Returns the first
    /// node to run, or `NIL`.
    #[inline(never)]
    fn check_owner_first(&mut self, owner: Ix, age: Age, ix: Ix, base: usize) -> Ix {
        // Each run of the owner makes new effects, so only a count of its own can catch a cycle. It
        // is kept under a number that no effect's age reaches.
        if !self.count_repeat(Age(!self.graph[owner].id().bits()), ix) {
            return NIL;
        }
        self.let_in_again(age, ix);
        self.running.retired.begin_turn();
        self.graph.check(owner, base)
    }

    /// Queues an effect as one that has not had its turn in this round.
    fn let_in_again(&mut self, age: Age, ix: Ix) {
        let (node, round) = (&mut self.graph[ix], self.running.flush.round);
        if node.kind() == Kind::Effect && node.last_turn() == round {
            node.set_last_turn(self.running.flush.began);
        }
        self.graph.queue_mut().push(age, ix);
    }

    /// Returns whether the effect is within the limit.
    ///
    /// An owner has a turn for each of any number of rows that write its input, with no cycle among
    /// them, so the limit grows with the flush's width. Effects made during the flush do not add to
    /// that, or a cycle that makes them would never be caught.
    fn count_repeat(&mut self, age: Age, ix: Ix) -> bool {
        let flush = &mut self.running.flush;
        let width = (flush.width).saturating_sub(flush.youngest.0 - flush.youngest_before.0);
        let before = flush.repeats.get(age.0).copied().unwrap_or(0);
        let is_within = before < TURN_LIMIT.max(2 * width) - 1;
        flush
            .repeats
            .insert(age.0, if is_within { before + 1 } else { REPORTED });
        if is_within {
            return true;
        }
        let node = &mut self.graph[ix];
        // It sits this flush out. It counts as fresh only so that a later write queues it again.
        node.set_freshness(Freshness::Fresh);
        if before != REPORTED {
            flush.runaway.get_or_insert(node.id());
        }
        self.graph.rearm(ix);
        false
    }

    /// Returns whether any effect waited for it.
    fn begin_next_round(&mut self) -> bool {
        self.running.flush.round = self.graph.next_pass();
        self.graph.queue_mut().begin_next_round();
        !self.graph.queue().is_empty()
    }
}

/// Runs effects until none waits. The caller holds the last batch open.
#[inline(never)]
pub(crate) fn run_effects() {
    let (outer, floor) = with(|rt| (rt.interrupted(), rt.services.stack().measure()));
    loop {
        let base = outer.base;
        run::run_all(with(|rt| rt.next_turn(base)), move |rt| {
            match rt.graph.resume_check(base) {
                NIL => rt.next_turn(base),
                next => next,
            }
        });
        let is_done = with(|rt| {
            rt.return_to(&outer);
            !rt.running.flush.is_hindered && !rt.graph.later().has_returned()
        });
        if is_done || !clear_the_way() {
            return with(|rt| rt.services.stack().restore(floor));
        }
    }
}

/// Does what `next_turn` cannot do under the borrow, and begins the next round if this one is over.
/// Returns whether there are effects to run now.
#[inline(never)]
fn clear_the_way() -> bool {
    dispose::resume_disposals();
    if let Some(id) = with(|rt| rt.running.flush.runaway.take()) {
        let Err(panic) = catch(|| -> std::convert::Infallible {
            panic!(
                "the effect {} ran {TURN_LIMIT} times or more in one flush without settling: it \
                 keeps changing what it reads, by itself or through other effects. A value that \
                 holds a NaN is one cause, since it never equals itself",
                origin(id)
            )
        });
        with(|rt| rt.record_failure(id, panic));
    }
    with(|rt| !rt.graph.queue().is_empty() || rt.begin_next_round())
}

/// While this lives, only the effects inside one scope have turns. A store's setup uses it, since
/// any effect outside may ask for the store before that exists.
pub(crate) struct Confined(Ix, Local);

impl Confined {
    /// Confines effects to the current scope, which must stay entered.
    pub(crate) fn start() -> Self {
        with(|rt| {
            rt.running.flush.is_hindered = true;
            rt.running.flush.confinements.clear();
            Self(
                std::mem::replace(&mut rt.running.flush.confined_to, rt.running.owner),
                PhantomData,
            )
        })
    }
}

impl Drop for Confined {
    fn drop(&mut self) {
        let _batch = with(|rt| {
            rt.running.flush.confined_to = self.0;
            rt.running.flush.confinements.clear();
            rt.graph.queue_mut().let_in();
            Batch::open()
        });
    }
}
