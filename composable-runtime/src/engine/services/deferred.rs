//! Callbacks that wait for a moment of the flush: the next effect's turn, or the end of them all.
//!
//! Each is a node like that of an `on_mounted`, so the end of its scope drops it unrun.

use std::collections::VecDeque;
use std::panic::Location;

use crate::engine::panics::FirstPanic;
use crate::engine::running::{dispose, flush, run, scope};
use crate::engine::state::{Age, Code, Id, Kind};
use crate::engine::with;

/// How many callbacks may each be queued by the one before.
const LONGEST_CHAIN: u32 = 1_000;

pub(super) struct Deferred {
    before: VecDeque<Job>,
    after: VecDeque<Job>,
    /// The `chain` of the job that is running, or zero.
    chain: u32,
}

impl Deferred {
    pub(super) const fn new() -> Self {
        Self {
            before: VecDeque::new(),
            after: VecDeque::new(),
            chain: 0,
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Job {
    id: Id,
    /// How many jobs led to this one, itself included.
    chain: u32,
}

impl Job {
    /// Makes a job in the current scope. `what` names it in a panic.
    #[track_caller]
    pub(crate) fn new(what: &str, code: Box<dyn Code>) -> Self {
        let chain = with(|rt| {
            rt.services.run_deferred = Some(run_after_effects);
            rt.services.deferred.chain + 1
        });
        assert!(
            chain <= LONGEST_CHAIN,
            "`{what}` ({}) was reached from {LONGEST_CHAIN} of its own callbacks in a row, so \
             the flush would never end. To repeat something, use a task or a timer",
            Location::caller()
        );
        let id = scope::make(what, Kind::Deferred, None, Some(code));
        Self { id, chain }
    }

    /// Leaves it to the next [`run_before_effects`].
    pub(crate) fn queue_before_effects(self) {
        with(|rt| {
            rt.services.deferred.before.push_back(self);
            rt.graph.set_chores(true);
        });
    }

    /// Makes it a chore of the open batch, which is how a plain update pays nothing for it.
    pub(crate) fn queue_after_effects(self) {
        with(|rt| {
            rt.services.deferred.after.push_back(self);
            rt.graph.set_chores(true);
        });
    }

    /// What `then` queues counts as queued by this job, so that a cycle through effects ends too.
    fn run(self, first: &mut FirstPanic, then: fn()) {
        if !scope::is_disposed(self.id) {
            let outer = with(|rt| std::mem::replace(&mut rt.services.deferred.chain, self.chain));
            first.catch(|| dispose::run_callback(self.id).resume());
            then();
            with(|rt| rt.services.deferred.chain = outer);
        }
    }
}

/// Makes the running effect older than any other. Such effects share one age, by which a flush
/// knows those that go again, so it must end in its first turn.
pub(crate) fn go_first() {
    if let Some(effect) = run::running_effect() {
        with(|rt| rt.graph[effect.ix()].set_effect_age(Age(0)));
    }
}

pub(crate) fn run_before_effects() {
    let mut first = FirstPanic::default();
    while let Some(job) = with(|rt| rt.services.deferred.before.pop_front()) {
        job.run(&mut first, || ());
    }
    first.resume();
}

/// No effect waits when this is called, nor when any job starts.
fn run_after_effects(first: &mut FirstPanic) {
    while let Some(job) = with(|rt| rt.services.deferred.after.pop_front()) {
        job.run(first, flush::run_effects);
    }
    // The end of a job's scope has also ended the effect that would have taken it from the queue.
    with(|rt| {
        let before = &mut rt.services.deferred.before;
        while before
            .front()
            .is_some_and(|job| rt.graph.get_undisposed(job.id).is_none())
        {
            before.pop_front();
        }
    });
}
