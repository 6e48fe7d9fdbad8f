//! Watches of a source's debounced or throttled value.

use std::rc::Rc;
use std::time::Duration;

use super::{use_debounce, use_throttle};
use crate::hooks::shared::OwnedScope;
use crate::prelude::*;

/// A [`watch`] that calls `f(new, old)` once `source` has been still for `delay`.
///
/// `old` is the value from before the whole run of changes, and a run that ends where it began
/// calls nothing. A call that is waiting is dropped when the watch stops or its scope ends, and
/// waits on while it is paused. To limit the wait, watch
/// [`use_debounce_with`](super::use_debounce_with).
///
/// ```
/// use composables::{hooks::watch_debounced, prelude::*, testing};
/// use std::time::Duration;
///
/// testing::app().run(|| {
///     let (draft, saved) = (signal(""), signal(Vec::new()));
///     watch_debounced(draft, Duration::from_secs(1), move |new, old| {
///         saved.update(|saved| saved.push((*old, *new)));
///     });
///
///     draft.set("H");
///     draft.set("Hi");
///     testing::advance(Duration::from_secs(1));
///     assert_eq!(saved.get(), [("", "Hi")]);
/// });
/// ```
///
/// # Panics
///
/// As [`effect`] does.
#[track_caller]
pub fn watch_debounced<S: Source>(
    source: S,
    delay: Duration,
    f: impl FnMut(&S::Value, &S::Value) + 'static,
) -> Effect {
    watch_paced(|| use_debounce(Reading::of(source), delay), f)
}

/// A [`watch`] that calls `f(new, old)` at most once a `period`: for the first change at once, and
/// for the last at the period's end.
///
/// `old` is the last call's `new`. It stops and pauses as [`watch_debounced`] does.
///
/// ```
/// use composables::{hooks::watch_throttled, prelude::*, testing};
/// use std::time::Duration;
///
/// testing::app().run(|| {
///     let (scroll, sent) = (signal(0), signal(Vec::new()));
///     watch_throttled(scroll, Duration::from_secs(1), move |new, _| {
///         sent.update(|sent| sent.push(*new));
///     });
///
///     (1..=100).for_each(|y| scroll.set(y));
///     testing::advance(Duration::from_secs(1));
///     assert_eq!(sent.get(), [1, 100]);
/// });
/// ```
///
/// # Panics
///
/// As [`effect`] does.
#[track_caller]
pub fn watch_throttled<S: Source>(
    source: S,
    period: Duration,
    f: impl FnMut(&S::Value, &S::Value) + 'static,
) -> Effect {
    watch_paced(|| use_throttle(Reading::of(source), period), f)
}

#[track_caller]
fn watch_paced<S: Source>(
    pace: impl FnOnce() -> ReadSignal<Reading<S>>,
    mut f: impl FnMut(&S::Value, &S::Value) + 'static,
) -> Effect {
    let pacing = OwnedScope::new();
    watch(pacing.run(pace), move |new, old| {
        let _ends_with_the_watch = &pacing;
        f(&new.0, &old.0);
    })
}

/// A source's value, which need not be `Clone`, compared as that source compares it.
struct Reading<S: Source>(Rc<S::Value>);

impl<S: Source> Reading<S> {
    fn of(source: S) -> impl Fn() -> Self {
        move || Self(Rc::new(source.value()))
    }
}

impl<S: Source> Clone for Reading<S> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<S: Source> PartialEq for Reading<S> {
    fn eq(&self, other: &Self) -> bool {
        S::is_same(&self.0, &other.0)
    }
}
