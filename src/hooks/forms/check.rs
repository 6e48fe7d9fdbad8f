//! A field's async rule: when it is asked, and what it has said.

use std::rc::Rc;
use std::time::Duration;

use composables_runtime::__private::Cause;

use super::churn::Churn;
use super::question::{Doubt, Doubts, Question};
use crate::hooks::shared::{Ask, Backoff, Pace, RunSlot, Timer};
use crate::prelude::*;

#[derive(Clone, PartialEq)]
pub(super) enum Verdict {
    /// The rule holds, or there is no need to ask it.
    Passed,
    Failed(String),
    /// The rule will be asked once the value has been still for long enough, or a loop has waited.
    Due,
    Asked,
    /// The rule was cancelled or panicked. The value has not passed, and is not known to be wrong.
    Unanswered,
}

/// What has led to a question.
#[derive(Clone, Copy, Default)]
struct Reason {
    /// How many rules' writes, in a row.
    chain: u8,
    /// A change that some hook's work made, perhaps on this rule's last verdict. To the pace, such
    /// questions all end alike, so that it sees their loop even if they pass and fail in turn.
    is_echo: bool,
}

impl Reason {
    /// Tells `pace` that a question is wanted, for this doubt or else for a new value.
    fn tell(pace: &mut Pace, doubt: Option<Doubt>) -> Self {
        let chain = match doubt {
            Some(Doubt::Appeal) => {
                pace.ask(Ask::Again, Backoff::default());
                return Self::default();
            }
            Some(Doubt::Changed { chain }) => chain,
            None => 0,
        };
        let is_echo = Cause::current().work.is_some();
        match (is_echo, pace.is_failing()) {
            // However fast a person types, the debounce alone says when to ask.
            (false, _) => *pace = Pace::default(),
            (true, true) => pace.ask(Ask::Anew, Backoff::default()),
            (true, false) => pace.ask(Ask::Again, Backoff::default()),
        }
        Self { chain, is_echo }
    }
}

/// Asks `rule` about `value` at each of its `changes`, and again when a signal that the rule has read
/// changes, while that `is_needed`.
#[composable]
pub(super) fn use_check<T: Clone + 'static>(
    value: Signal<T>,
    changes: ReadSignal<u64>,
    is_needed: ReadSignal<bool>,
    rule: impl AsyncFn(T) -> Result<(), String> + 'static,
    debounce: Option<Duration>,
) -> Check {
    let (verdict, doubts) = (signal(Verdict::Passed), signal(Doubts::default()));
    let (slot, timer, pace) = (
        stored(RunSlot::new()),
        Timer::new(),
        stored(Pace::default()),
    );
    let (last, reason) = (stored(None), stored(Reason::default()));
    let churn = stored(Churn::default());
    // A verdict that came late stands for a moment, so that a submit which waits for it gets through.
    let catch_up_later = move || {
        timer.start(Backoff::default().first, move || {
            churn.set(Churn::default());
            doubts.update(|doubts| doubts.add(Doubt::Changed { chain: 0 }));
        });
    };
    let withdraw = move || _ = last.with_mut(Option::take).map(Question::withdraw);
    let (rule, scope) = (Rc::new(rule), Scope::current());
    let ask = callback(move |()| {
        withdraw();
        if scope.is_disposed() {
            return;
        }
        let Reason { chain, is_echo } = reason.get();
        churn.update(|churn| churn.is_owed = false);
        let question = Question::new(doubts, churn, chain);
        last.set(Some(question));
        let conclude = move |answer| {
            // Reading takes in a change that the open batch has made, which outdates the question.
            if verdict.peek() == Verdict::Asked && !question.is_withdrawn() {
                pace.update(|pace| match answer == Verdict::Passed || is_echo {
                    true => pace.succeed(),
                    false => pace.fail(Duration::ZERO),
                });
                match churn.get().is_owed {
                    true => catch_up_later(),
                    false => churn.set(Churn::default()),
                }
                // The rule may have read the verdict, but what effects make of it is not its doing.
                batch(|| question.own(|| verdict.set(answer)));
            }
        };
        verdict.set(Verdict::Asked);
        let (rule, value) = (rule.clone(), value.get());
        let work = async move {
            pace.update(Pace::begin);
            let answer = question.ask(async move { rule(value).await }).await;
            conclude(answer.map_or_else(Verdict::Failed, |()| Verdict::Passed));
        };
        (slot.get()).start(|_| work, move |_| conclude(Verdict::Unanswered));
    });
    let ask_after = move |debounce: Option<Duration>| match debounce.max(pace.with(Pace::hold)) {
        Some(wait) => {
            verdict.set(Verdict::Due);
            timer.start(wait, move || ask.call(()));
        }
        None => {
            timer.cancel();
            ask.call(());
        }
    };
    let sources = (changes, is_needed, doubts);
    watch(sources, move |&(changes, is_needed, doubts), old| {
        // The question stands until the next, so that each change to what it read restarts the wait.
        slot.get().cancel();
        if is_needed {
            let doubt = doubts
                .last
                .filter(|_| (changes, is_needed) == (old.0, old.1));
            reason.set(pace.with_mut(|pace| Reason::tell(pace, doubt)));
            ask_after(debounce);
        } else {
            withdraw();
            timer.cancel();
            verdict.set(Verdict::Passed);
        }
    })
    .feeds(verdict);

    expose! {
        verdict: Verdict,
        /// Asks now, if a verdict is needed and none is on its way.
        fn hurry() = move || {
            match verdict.get() {
                Verdict::Due if pace.with(Pace::hold).is_none() => ask_after(None),
                Verdict::Due | Verdict::Unanswered => {
                    pace.update(|pace| pace.ask(Ask::Again, Backoff::default()));
                    ask_after(None);
                }
                _ => {}
            }
        },
        /// Asks again, if the value has not passed.
        fn appeal() = move || {
            if matches!(verdict.get(), Verdict::Failed(_) | Verdict::Unanswered) {
                doubts.update(|doubts| doubts.add(Doubt::Appeal));
            }
        },
    }
}
