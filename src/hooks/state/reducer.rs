use std::hash::{Hash, Hasher};

use crate::is_same;
use crate::prelude::*;

/// State that changes only through actions: `reducer` gives the next state from the last one.
///
/// See [`Reducer::with_middleware`] for middleware, and [`combine_reducers!`] to build a reducer
/// out of smaller ones.
///
/// ```
/// use composables::{hooks::use_reducer, prelude::*};
///
/// enum Action {
///     Add(i32),
///     Double,
/// }
///
/// App::new().run(|| {
///     let total = use_reducer(
///         |&total, action| match action {
///             Action::Add(n) => total + n,
///             Action::Double => total * 2,
///         },
///         1,
///     );
///     total.dispatch(Action::Add(2));
///     total.dispatch(Action::Double);
///     assert_eq!(total.state.get(), 6);
/// });
/// ```
#[composable]
pub fn use_reducer<S: PartialEq + 'static, A: 'static>(
    reducer: impl Fn(&S, A) -> S + 'static,
    initial: S,
) -> Reducer<S, A> {
    // The first change moves the initial state aside, so that `reset` needs no clone of it.
    let (state, set_aside) = (signal(initial), stored(None));
    let apply = move |action| {
        let mut next = state.with(|state| reducer(state, action));
        if set_aside.with(Option::is_some) {
            state.set(next);
        } else if state.with(|state| !is_same(state, &next)) {
            state.update(|state| std::mem::swap(state, &mut next));
            set_aside.set(Some(next));
        }
    };
    let reset = move || {
        if let Some(initial) = set_aside.with_mut(Option::take) {
            state.set(initial);
        }
    };
    use_reducer_view(state, apply, reset)
}

/// A [reducer](use_reducer) whose state comes from `init`, now and at each `reset`.
///
/// ```
/// use composables::{hooks::use_lazy_reducer, prelude::*};
///
/// App::new().run(|| {
///     let allowance = signal(10);
///     let left = use_lazy_reducer(|left: &u32, spent: u32| left - spent, move || allowance.get());
///     left.dispatch(3);
///     assert_eq!(left.state.get(), 7);
///
///     allowance.set(20);
///     left.reset();
///     assert_eq!(left.state.get(), 20);
/// });
/// ```
#[composable]
pub fn use_lazy_reducer<S: PartialEq + 'static, A: 'static>(
    reducer: impl Fn(&S, A) -> S + 'static,
    init: impl Fn() -> S + 'static,
) -> Reducer<S, A> {
    let state = signal(init());
    let apply = move |action| state.set(state.with(|state| reducer(state, action)));
    use_reducer_view(state, apply, move || state.set(init()))
}

#[composable]
pub fn use_reducer_view<S: 'static, A: 'static>(
    state: Signal<S>,
    apply: impl Fn(A) + 'static,
    reset: impl Fn() + 'static,
) -> Reducer<S, A> {
    expose! {
        //! The state of a [`use_reducer`] or a [`use_lazy_reducer`], and the way to change it.

        /// The state. An action that leaves it equal wakes nobody.
        state: S,
        /// Goes back to the initial state. Middleware does not see this.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*};
        /// # App::new().run(|| {
        /// let total = use_reducer(|total: &i32, n: i32| total + n, 1);
        /// total.dispatch(2);
        /// total.reset();
        /// assert_eq!(total.state.get(), 1);
        /// # });
        /// ```
        fn reset(),
        pub(self) let entry: Entry<A> = use_entry(apply),
    }
}

/// Where actions come in: at the reducer, or at a layer of middleware.
#[composable(eq)]
fn use_entry<A: 'static>(send: impl Fn(A) + 'static) -> Entry<A> {
    expose! { fn send(action: A) }
}

/// By identity. What `with_middleware` gives is another reducer, since it dispatches differently.
impl<S, A> PartialEq for Reducer<S, A> {
    fn eq(&self, other: &Self) -> bool {
        self.entry == other.entry
    }
}

impl<S, A> Eq for Reducer<S, A> {}

impl<S, A> Hash for Reducer<S, A> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.entry.hash(state);
    }
}

impl<S: 'static, A: 'static> Reducer<S, A> {
    /// Sends an action through the middleware to the reducer.
    ///
    /// ```
    /// # use composables::{hooks::use_reducer, prelude::*};
    /// # App::new().run(|| {
    /// let best = use_reducer(|best: &u32, score| *best.max(&score), 0);
    /// best.dispatch(7);
    /// best.dispatch(3);
    /// assert_eq!(best.state.get(), 7);
    /// # });
    /// ```
    #[track_caller]
    pub fn dispatch(self, action: A) {
        self.entry.send(action);
    }

    /// The same state, behind a `dispatch` that calls `middleware(action, next)`.
    ///
    /// `next` is the reducer without this layer. The middleware can read `next.state` before and
    /// after it passes the action to `next.dispatch`; it can also pass another, none, or pass it
    /// later from a task. The layer added last sees an action first, and each belongs to the
    /// current scope.
    ///
    /// ```
    /// # use composables::{hooks::use_reducer, prelude::*};
    /// # App::new().run(|| {
    /// let balance = use_reducer(|balance: &i32, change: i32| balance + change, 10)
    ///     .with_middleware(|change, next| {
    ///         if next.state.get() + change >= 0 {
    ///             next.dispatch(change);
    ///         }
    ///     });
    ///
    /// balance.dispatch(-25);
    /// balance.dispatch(-4);
    /// assert_eq!(balance.state.get(), 6);
    /// # });
    /// ```
    #[must_use = "only the returned reducer has the middleware"]
    #[track_caller]
    pub fn with_middleware(self, middleware: impl Fn(A, Self) + 'static) -> Self {
        let entry = use_entry(move |action| middleware(action, self));
        Self { entry, ..self }
    }
}

/// Makes one reducer for a struct out of a reducer for each field. Each gets a clone of the action.
///
/// ```
/// use composables::{hooks::*, prelude::*};
///
/// #[derive(Clone, Default, PartialEq)]
/// struct Stats {
///     count: u32,
///     longest: usize,
/// }
///
/// fn count(count: &u32, _word: &str) -> u32 {
///     count + 1
/// }
///
/// App::new().run(|| {
///     let reducer = combine_reducers!(Stats {
///         count,
///         longest: |longest: &usize, word: &str| word.len().max(*longest),
///     });
///     let stats = use_reducer(reducer, Stats::default());
///
///     stats.dispatch("three");
///     stats.dispatch("two");
///     assert!(stats.state.get() == Stats { count: 2, longest: 5 });
/// });
/// ```
#[doc(inline)]
pub use crate::__combine_reducers as combine_reducers;

#[doc(hidden)]
#[macro_export]
macro_rules! __combine_reducers {
    (@part $field:ident) => { $field };
    (@part $field:ident $reducer:expr) => { $reducer };
    ($($state:ident)::+ { $($field:ident $(: $reducer:expr)?),+ $(,)? }) => {{
        // All at once, so that no field's name hides what another's reducer refers to.
        let ($($field,)+) = ($($crate::__combine_reducers!(@part $field $($reducer)?),)+);
        move |state: &$($state)::+, action| $($state)::+ {
            $($field: $field(&state.$field, ::core::clone::Clone::clone(&action)),)+
        }
    }};
}
