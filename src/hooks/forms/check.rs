//! A field's async rule: when it is asked, and what it has said.

use std::rc::Rc;
use std::time::Duration;

use super::question::{Doubts, Question};
use crate::hooks::shared::RunSlot;
use crate::hooks::use_debounce_fn;
use crate::prelude::*;

#[derive(Clone, PartialEq)]
pub(super) enum Verdict {
    /// The rule holds, or there is no need to ask it.
    Passed,
    Failed(String),
    /// The rule will be asked once the value has been still for long enough.
    Due,
    Asked,
    /// The rule was cancelled or panicked. The value has not passed, and is not known to be wrong.
    Unanswered,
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
    let (slot, last, chain) = (stored(RunSlot::new()), stored(None), stored(0));
    let withdraw = move || {
        last.with_mut(Option::take).map(Question::withdraw);
        slot.get().cancel();
    };
    let (rule, scope) = (Rc::new(rule), Scope::current());
    let ask = callback(move |()| {
        withdraw();
        if scope.is_disposed() {
            return;
        }
        let question = Question::new(doubts, chain.get());
        last.set(Some(question));
        let conclude = move |answer| {
            // Reading takes in a change that the open batch has made, which outdates the question.
            if verdict.peek() == Verdict::Asked && !question.is_withdrawn() {
                // The rule may have read the verdict, but what effects make of it is not its doing.
                batch(|| question.own(|| verdict.set(answer)));
            }
        };
        verdict.set(Verdict::Asked);
        let (rule, value) = (rule.clone(), value.get());
        let work = async move {
            let answer = question.ask(async move { rule(value).await }).await;
            conclude(answer.map_or_else(Verdict::Failed, |()| Verdict::Passed));
        };
        (slot.get()).start(|_| work, move |_| conclude(Verdict::Unanswered));
    });
    let ask_later = use_debounce_fn(debounce.unwrap_or_default(), move |()| ask.call(()));
    watch(
        (changes, is_needed, doubts),
        move |&(_, is_needed, new), old| {
            // The question stands until the next, so that each change to what it read restarts the wait.
            slot.get().cancel();
            chain.set(if new == old.2 { 0 } else { new.chain });
            if !is_needed {
                withdraw();
                ask_later.cancel();
                verdict.set(Verdict::Passed);
            } else if debounce.is_some() {
                verdict.set(Verdict::Due);
                ask_later.call(());
            } else {
                ask.call(());
            }
        },
    )
    .feeds(verdict);

    expose! {
        verdict: Verdict,
        /// Asks now, if a verdict is needed and none is on its way.
        fn hurry() = move || {
            if matches!(verdict.get(), Verdict::Due | Verdict::Unanswered) {
                ask_later.cancel();
                ask.call(());
            }
        },
        /// Asks again, if the value has not passed.
        fn appeal() = move || {
            if matches!(verdict.get(), Verdict::Failed(_) | Verdict::Unanswered) {
                doubts.update(|doubts| doubts.add(0));
            }
        },
    }
}
