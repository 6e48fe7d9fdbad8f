//! Asking an async rule, and following the signals that it reads on the way.

use std::cell::Cell;
use std::collections::HashSet;
use std::future::poll_fn;
use std::pin::pin;

use super::churn::Churn;
use crate::prelude::*;
use crate::tracking::Reads;

/// How many rules in a row may each be asked again for a write of the one before. Rules that keep a
/// shared count would otherwise outdate each other for ever, and never give a verdict.
const LONGEST_CHAIN: u8 = 2;

thread_local! {
    static RUNNING: Cell<Option<Question>> = const { Cell::new(None) };
}

/// One asking of a rule. Its scope lasts until the rule is asked again, or need not be.
#[derive(Clone, Copy)]
pub(super) struct Question {
    scope: Scope,
    doubts: Signal<Doubts>,
    churn: Stored<Churn>,
    chain: u8,
}

/// The times that a field's verdict has been put in doubt, other than by a change of its value.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Doubts {
    count: u64,
    pub(super) last: Option<Doubt>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Doubt {
    /// Its error has been cleared.
    Appeal,
    /// Something that the rule read has changed, after so many rules' writes in a row.
    Changed { chain: u8 },
}

impl Doubts {
    pub(super) fn add(&mut self, doubt: Doubt) {
        (self.count, self.last) = (self.count + 1, Some(doubt));
    }
}

impl Question {
    /// A question in a new child of the current scope.
    pub(super) fn new(doubts: Signal<Doubts>, churn: Stored<Churn>, chain: u8) -> Self {
        Self {
            scope: Scope::new(),
            doubts,
            churn,
            chain,
        }
    }

    pub(super) fn withdraw(self) {
        self.scope.dispose();
    }

    pub(super) fn is_withdrawn(self) -> bool {
        self.scope.is_disposed()
    }

    /// Awaits the rule. From then on, a change to what it has read adds to the doubts.
    pub(super) async fn ask<R>(self, rule: impl Future<Output = R>) -> R {
        let (mut rule, mut followed, makings) = (pin!(rule), HashSet::new(), Scope::new());
        poll_fn(|cx| {
            let (polled, reads) = self.own(|| {
                let (polled, reads) = Reads::of(|| makings.run(|| rule.as_mut().poll(cx)));
                // The end of what the rule has made is no reason to ask it again.
                if polled.is_ready() {
                    makings.dispose();
                }
                (polled, reads)
            });
            if !reads.is_empty() && !self.is_withdrawn() && followed.insert(reads.clone()) {
                self.follow(reads);
            }
            polled
        })
        .await
    }

    /// Calls `f`, whose writes put this question's answer in no doubt.
    pub(super) fn own<R>(self, f: impl FnOnce() -> R) -> R {
        struct Restore(Option<Question>);

        impl Drop for Restore {
            fn drop(&mut self) {
                RUNNING.set(self.0);
            }
        }

        let _restore = Restore(RUNNING.replace(Some(self)));
        let result = f();
        // In a batch, this has the followers hear of those writes now.
        _ = self.doubts.try_get();
        result
    }

    fn follow(self, reads: Reads) {
        let mut is_first = true;
        let follow = move || {
            reads.follow();
            if !std::mem::take(&mut is_first) {
                self.doubt();
            }
        };
        self.scope.run(|| effect(follow).feeds(self.doubts));
    }

    fn doubt(self) {
        let chain = match RUNNING.get() {
            None if self.churn.with_mut(Churn::puts_off_a_change) => return,
            None => 0,
            Some(it) if it.scope.id() == self.scope.id() || it.chain == LONGEST_CHAIN => return,
            Some(other) => other.chain + 1,
        };
        self.doubts
            .update(|doubts| doubts.add(Doubt::Changed { chain }));
    }
}
