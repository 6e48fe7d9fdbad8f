use std::marker::PhantomData;

use crate::engine::{Id, LocalTo};
use crate::handle::{handle, identified};

/// A value that can be read and followed, but not written: a [`computed`](crate::computed), or the
/// reading half of a [`Signal`](crate::Signal).
///
/// Nothing turns it back into a `Signal`. To let callers change a value, expose an action, or the
/// signal itself as a `mut` entry.
///
/// A parameter of type `impl Into<ReadSignal<T>>` takes a constant or a live value:
///
/// ```
/// # use composables_runtime::*;
/// fn greeting(name: impl Into<ReadSignal<String>>) -> ReadSignal<String> {
///     let name = name.into();
///     computed(move || format!("Hello, {}", name.get()))
/// }
///
/// # App::new().run(|| {
/// assert_eq!(greeting("Ada").get(), "Hello, Ada");
/// assert_eq!(greeting(signal(String::from("Grace"))).get(), "Hello, Grace");
/// # });
/// ```
pub struct ReadSignal<T> {
    pub(crate) id: Id,
    value: LocalTo<T>,
}

handle!(ReadSignal<T>);
identified!(ReadSignal<T>, "computed(|| 1)");

/// The methods that `Signal` and `ReadSignal` share. `$make` is their examples' first line.
macro_rules! reading_methods {
    ($make:literal) => {
        /// Clones the value, and subscribes the running effect or computed to it.
        ///
        /// ```
        /// # use composables_runtime::*;
        /// # App::new().run(|| {
        #[doc = $make]
        /// assert_eq!(name.get(), "Ada");
        /// # });
        /// ```
        ///
        /// # Panics
        ///
        /// After disposal.
        #[cfg_attr(not(debug_assertions), inline(always))]
        #[track_caller]
        pub fn get(self) -> T
        where
            T: Clone,
        {
            $crate::value::get(self.id)
        }

        /// Lends the value to `f`, and subscribes as [`get`](Self::get) does.
        ///
        /// If `f` writes other signals, their effects wait until it returns.
        ///
        /// ```
        /// # use composables_runtime::*;
        /// # App::new().run(|| {
        #[doc = $make]
        /// assert_eq!(name.with(String::len), 3);
        /// # });
        /// ```
        ///
        /// # Panics
        ///
        /// After disposal.
        #[track_caller]
        pub fn with<R>(self, f: impl FnOnce(&T) -> R) -> R {
            $crate::value::with(self.id, $crate::engine::Read::Strong, f)
        }

        /// Clones the value without subscribing to it.
        ///
        /// ```
        /// # use composables_runtime::*;
        /// # App::new().run(|| {
        #[doc = $make]
        /// effect(move || println!("only once: {}", name.peek()));
        /// # });
        /// ```
        ///
        /// # Panics
        ///
        /// After disposal.
        #[inline]
        #[track_caller]
        pub fn peek(self) -> T
        where
            T: Clone,
        {
            $crate::value::with(self.id, $crate::engine::Read::Untracked, T::clone)
        }

        /// As [`get`](Self::get), but `None` after disposal, which wakes the subscriber.
        ///
        /// ```
        /// # use composables_runtime::*;
        /// let app = App::new();
        /// let name = app.run(|| {
        #[doc = concat!("    ", $make)]
        ///     name
        /// });
        /// assert!(name.try_get().is_some());
        /// drop(app);
        /// assert_eq!(name.try_get(), None);
        /// ```
        #[track_caller]
        pub fn try_get(self) -> Option<T>
        where
            T: Clone,
        {
            self.try_with(T::clone)
        }

        /// As [`with`](Self::with), but `None` after disposal.
        ///
        /// ```
        /// # use composables_runtime::*;
        /// # App::new().run(|| {
        #[doc = $make]
        /// assert_eq!(name.try_with(String::len), Some(3));
        /// # });
        /// ```
        #[track_caller]
        pub fn try_with<R>(self, f: impl FnOnce(&T) -> R) -> Option<R> {
            $crate::value::try_with(self.id, $crate::engine::Read::Weak, f)
        }
    };
}
pub(crate) use reading_methods;

impl<T: 'static> ReadSignal<T> {
    pub(crate) fn from_id(id: Id) -> Self {
        Self {
            id,
            value: PhantomData,
        }
    }

    reading_methods!("let name = computed(|| String::from(\"Ada\"));");
}

/// Implemented by nothing, and nameable by nobody. It words the error for a write.
#[diagnostic::on_unimplemented(
    message = "this value is read-only: a `ReadSignal<{Self}>` cannot be written",
    label = "read-only",
    note = "change it through an action (`fn name(..)` in `expose!`), or expose it as `mut name: {Self}`"
)]
pub trait Writable {}

#[doc(hidden)]
impl<T> ReadSignal<T> {
    pub fn set(self, _: T)
    where
        T: Writable,
    {
    }

    pub fn update(self, _: impl FnOnce(&mut T))
    where
        T: Writable,
    {
    }

    pub fn edit<R>(self, _: impl FnOnce(&mut T) -> R) -> R
    where
        T: Writable,
    {
        unreachable!("nothing is `Writable`")
    }
}
