//! A field's async rule: when it is asked, and what it has said.

use std::rc::Rc;
use std::time::Duration;

use super::job::{Job, reporting};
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

/// Asks `rule` about `value` at each of its `changes`, while that `is_needed`.
#[composable]
pub(super) fn use_check<T: Clone + 'static>(
    value: Signal<T>,
    changes: ReadSignal<u64>,
    is_needed: ReadSignal<bool>,
    rule: impl AsyncFn(T) -> Result<(), String> + 'static,
    debounce: Option<Duration>,
) -> Check {
    let (verdict, job) = (signal(Verdict::Passed), Job::new());
    let rule = Rc::new(rule);
    let ask = callback(move |()| {
        job.start(|| {
            verdict.set(Verdict::Asked);
            let (run, rule, value) = (Scope::current(), rule.clone(), value.get());
            spawn(reporting(async move { rule(value).await }, move |answer| {
                // Reading takes in a change that the open batch has made, which ends this run.
                if verdict.peek() == Verdict::Asked && !run.is_disposed() {
                    verdict.set(match answer {
                        Some(Ok(())) => Verdict::Passed,
                        Some(Err(problem)) => Verdict::Failed(problem),
                        None => Verdict::Unanswered,
                    });
                }
            }));
        });
    });
    let ask_later = use_debounce_fn(debounce.unwrap_or_default(), move |()| ask.call(()));
    watch((changes, is_needed), move |&(_, is_needed), _| {
        job.cancel();
        if !is_needed {
            ask_later.cancel();
            verdict.set(Verdict::Passed);
        } else if debounce.is_some() {
            verdict.set(Verdict::Due);
            ask_later.call(());
        } else {
            ask.call(());
        }
    })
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
    }
}
