//! Whose turn it is, among the effects that wait.
//!
//! A flush goes in rounds. In each, an effect has one turn, the oldest first. One that is woken
//! again after its turn waits for the next round, so that a thousand rows cost their footer two
//! runs and not a thousand. Two do not wait: an effect that woke itself, and an owner, which goes
//! before anything that it might remove.

use std::marker::PhantomData;

use super::arena::{Id, Ix, NIL};
use super::batch::Batch;
use super::local::Local;
use super::map::{Map, new_map};
use super::node::{Age, DYING, Kind, PAUSED, Pass, STALE, TOLD, UNSETTLED};
use super::origin::origin;
use super::{Runtime, catch, dispose, run, with};

/// How many turns one effect may have in one flush, unless the flush is a wide one.
const TURN_LIMIT: u64 = 1_000;

pub(super) struct Flush {
    /// A pass before the first round, and after those of any earlier flush.
    began: Pass,
    round: Pass,
    /// How many different effects have had a turn.
    width: u64,
    /// The last effect made, and the last before this flush began.
    youngest: Age,
    youngest_before: Age,
    /// Whether any field below may keep an effect from its turn.
    is_hindered: bool,
    next_round: Map<Age, Ix>,
    repeats: Map<Age, Repeats>,
    /// An effect that has just passed the limit, and has yet to be reported.
    runaway: Option<Id>,
    /// Unless it is `NIL`, the effects outside this scope go to `shut_out`.
    confined_to: Ix,
    shut_out: Vec<(Age, Ix)>,
}

#[derive(Default)]
struct Repeats {
    count: u64,
    /// It sits out the rest of the flush.
    reported: bool,
}

impl Flush {
    pub(super) const fn new() -> Self {
        Self {
            began: Pass(0),
            round: Pass(0),
            width: 0,
            youngest: Age(0),
            youngest_before: Age(0),
            is_hindered: false,
            next_round: new_map(),
            repeats: new_map(),
            runaway: None,
            confined_to: NIL,
            shut_out: Vec::new(),
        }
    }

    pub(super) fn next_age(&mut self) -> Age {
        self.youngest.0 += 1;
        self.youngest
    }
}

impl Runtime {
    #[inline]
    pub(super) fn begin_flush(&mut self) {
        let flush = &mut self.flush;
        (flush.began, flush.round) = (self.graph.next_pass(), self.graph.next_pass());
        (flush.width, flush.youngest_before) = (0, flush.youngest);
        if flush.is_hindered {
            flush.is_hindered = flush.confined_to != NIL;
            flush.repeats.clear();
        }
    }

    /// Gives effects their turns, until a node has to run. `NIL` if there is none, or if `run_effects` has to step in.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_turn(&mut self, base: usize) -> Ix {
        let mut next = NIL;
        while next == NIL
            && !self.doomed.is_due
            && let Some((age, ix)) = self.graph.queue.pop()
        {
            let node = &mut self.graph.nodes[ix];
            // The slot may hold something else by now, even something that this effect made.
            let is_same = node.kind == Kind::Effect && node.keeper() == age;
            if !is_same || !node.has(STALE) || node.has(PAUSED | DYING) {
                self.queue_wake(age, ix);
                continue;
            }
            let is_hindered = self.flush.is_hindered || node.last_pass == self.flush.round;
            if is_hindered && !self.may_go(age, ix) {
                continue;
            }
            let last_turn = &mut self.graph.nodes[ix].last_pass;
            self.flush.width += u64::from(*last_turn < self.flush.began);
            *last_turn = self.flush.round;
            self.retired.begin_turn();
            next = self.graph.check(ix, base);
        }
        next
    }

    /// If not, the effect has been put where it will wait.
    #[inline(never)]
    fn may_go(&mut self, age: Age, ix: Ix) -> bool {
        self.flush.is_hindered = true;
        let within = self.flush.confined_to;
        if within != NIL && !self.lineage(ix).any(|above| above == within) {
            self.flush.shut_out.push((age, ix));
            return false;
        }
        if self.graph.nodes[ix].last_pass == self.flush.round {
            if !self.count_repeat(age, ix) {
                return false;
            }
            if !self.graph.nodes[ix].take(UNSETTLED) {
                self.flush.next_round.insert(age, ix);
                return false;
            }
        }
        let Some(owner) = self.waiting_owner(age, ix) else {
            return true;
        };
        let owner_ix = self.flush.next_round.remove(&owner).unwrap_or(NIL);
        self.let_in_again(owner, owner_ix);
        self.let_in_again(age, ix);
        false
    }

    /// An older effect that waits for the next round, and might remove `ix`.
    fn waiting_owner(&self, age: Age, ix: Ix) -> Option<Age> {
        let waiting = &self.flush.next_round;
        if waiting.is_empty() {
            return None;
        }
        self.lineage(ix).skip(1).find_map(|above| {
            let node = &self.graph.nodes[above];
            match node.kind {
                // Any of them may be the reader that makes this computed run again.
                Kind::Computed if node.has(STALE) => waiting.keys().copied().find(|&it| it < age),
                Kind::Effect | Kind::Mount | Kind::Scope => {
                    Some(node.keeper()).filter(|it| *it < age && waiting.contains_key(it))
                }
                _ => None,
            }
        })
    }

    /// Queues an effect as one that has not had its turn in this round.
    fn let_in_again(&mut self, age: Age, ix: Ix) {
        let (node, round) = (&mut self.graph.nodes[ix], self.flush.round);
        if node.kind == Kind::Effect && node.last_pass == round {
            node.last_pass = self.flush.began;
        }
        self.graph.queue.push(age, ix);
    }

    /// Returns whether the effect is within the limit.
    ///
    /// An owner has a turn for each of any number of rows that write its input, with no cycle among
    /// them, so the limit grows with the flush's width. Effects made during the flush do not add to
    /// that, or a cycle that makes them would never be caught.
    fn count_repeat(&mut self, age: Age, ix: Ix) -> bool {
        let flush = &mut self.flush;
        let width = (flush.width).saturating_sub(flush.youngest.0 - flush.youngest_before.0);
        let repeats = flush.repeats.entry(age).or_default();
        repeats.count += 1;
        if !repeats.reported && repeats.count < TURN_LIMIT.max(2 * width) {
            return true;
        }
        let node = &mut self.graph.nodes[ix];
        node.clear(STALE | TOLD);
        if !std::mem::replace(&mut repeats.reported, true) {
            flush.runaway.get_or_insert(node.tag.id());
        }
        self.graph.rearm(ix);
        false
    }

    /// Returns whether any effect waited for it.
    fn begin_next_round(&mut self) -> bool {
        self.flush.round = self.graph.next_pass();
        for (age, ix) in self.flush.next_round.drain() {
            self.graph.queue.push(age, ix);
        }
        !self.graph.queue.is_empty()
    }
}

/// Runs effects until none waits. The caller holds the last batch open.
#[inline(never)]
pub(super) fn run_effects() {
    let (outer, floor) = with(|rt| (rt.outer(), rt.stack.measure()));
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
            !rt.flush.is_hindered && !rt.doomed.is_due
        });
        if is_done || !clear_the_way() {
            return with(|rt| rt.stack.restore(floor));
        }
    }
}

/// Returns whether there are effects to run now.
#[inline(never)]
fn clear_the_way() -> bool {
    dispose::reap();
    if let Some(id) = with(|rt| rt.flush.runaway.take()) {
        let Err(panic) = catch(|| -> std::convert::Infallible {
            panic!(
                "the effect {} ran {TURN_LIMIT} times or more in one flush without settling: it \
                 keeps changing what it reads, by itself or through other effects. A value that \
                 holds a NaN is one cause, since it never equals itself",
                origin(id)
            )
        });
        with(|rt| rt.fail(id, panic));
    }
    with(|rt| !rt.graph.queue.is_empty() || rt.begin_next_round())
}

/// While this lives, only the effects inside one scope have turns.
pub(crate) struct Confined(Ix, Local);

impl Confined {
    /// Confines effects to the current scope, which must stay entered.
    pub(crate) fn start() -> Self {
        with(|rt| {
            rt.flush.is_hindered = true;
            Self(
                std::mem::replace(&mut rt.flush.confined_to, rt.owner),
                PhantomData,
            )
        })
    }
}

impl Drop for Confined {
    fn drop(&mut self) {
        let _batch = with(|rt| {
            rt.flush.confined_to = self.0;
            for (age, ix) in rt.flush.shut_out.drain(..) {
                rt.graph.queue.push(age, ix);
            }
            Batch::open()
        });
    }
}
