use std::time::Duration;

use super::held_call::HeldCall;
use crate::prelude::*;

/// Calls `f` once calls have stopped for `delay`, with the last argument.
///
/// A call that is still waiting when the scope ends is dropped. To keep it, write
/// `on_cleanup(move || save.flush())`.
///
/// ```
/// use composables::{hooks::use_debounce_fn, prelude::*, testing};
/// use std::time::Duration;
///
/// testing::app().run(|| {
///     let saved = signal(Vec::new());
///     let save = use_debounce_fn(Duration::from_secs(1), move |draft| {
///         saved.update(|saved| saved.push(draft));
///     });
///
///     save.call("H");
///     save.call("Hi");
///     testing::advance(Duration::from_secs(1));
///     assert_eq!(saved.get(), ["Hi"]);
/// });
/// ```
#[composable(eq)]
pub fn use_debounce_fn<A: 'static>(
    delay: Duration,
    f: impl Fn(A) + 'static,
    /// The longest that a stream of calls can keep `f` waiting.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*, testing::advance};
    /// # use std::time::Duration;
    /// # composables::testing::app().run(|| {
    /// # let saved = signal("");
    /// let options = DebounceFnOptions::new().max_wait(Duration::from_secs(1));
    /// let save = use_debounce_fn_with(Duration::from_secs(5), move |it| saved.set(it), options);
    /// save.call("Hi");
    /// advance(Duration::from_secs(1));
    /// assert_eq!(saved.get(), "Hi");
    /// # });
    /// ```
    #[default(None)]
    max_wait: Option<Duration>,
) -> DebounceFn<A> {
    let (held, first_call, f) = (HeldCall::new(), stored(now()), stored(f));
    let flush = move || {
        if let Some(argument) = held.take() {
            f.with(|f| f(argument));
        }
    };
    let call = move |argument| {
        if !held.pending.get() {
            first_call.set(now());
        }
        held.hold(argument);
        match max_wait.map(|max| max.saturating_sub(now() - first_call.get())) {
            // A call on every frame would restart even a zero timer before it could fire.
            Some(Duration::ZERO) => flush(),
            left => (held.timer).start(left.map_or(delay, |left| left.min(delay)), flush),
        }
    };

    expose! {
        //! A function that waits for its calls to stop. Made by [`use_debounce_fn`].

        /// Whether a call is waiting.
        pending: bool = held.pending,
        /// Starts the wait again, with this argument in place of the last.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*, testing::advance};
        /// # use std::time::Duration;
        /// # composables::testing::app().run(|| {
        /// # let saved = signal("");
        /// let save = use_debounce_fn(Duration::from_secs(1), move |text| saved.set(text));
        /// save.call("Hi");
        /// assert_eq!(saved.get(), "");
        /// advance(Duration::from_secs(1));
        /// assert_eq!(saved.get(), "Hi");
        /// # });
        /// ```
        fn call(argument: A),
        /// Drops the waiting call.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*, testing::advance};
        /// # use std::time::Duration;
        /// # composables::testing::app().run(|| {
        /// # let saved = signal("");
        /// let save = use_debounce_fn(Duration::from_secs(1), move |text| saved.set(text));
        /// save.call("Hi");
        /// save.cancel();
        /// advance(Duration::from_secs(1));
        /// assert_eq!(saved.get(), "");
        /// # });
        /// ```
        fn cancel() = move || drop(held.take()),
        /// Makes the waiting call now, if there is one.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*};
        /// # use std::time::Duration;
        /// # App::new().run(|| {
        /// # let saved = signal("");
        /// let save = use_debounce_fn(Duration::from_secs(1), move |text| saved.set(text));
        /// save.call("Hi");
        /// save.flush();
        /// assert_eq!(saved.get(), "Hi");
        /// # });
        /// ```
        fn flush(),
    }
}
