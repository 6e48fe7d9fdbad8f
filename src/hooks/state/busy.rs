use crate::prelude::*;

/// A flag that is true while any work holds it.
///
/// Setting a flag before an `.await` and clearing it after goes wrong on `?`, on cancellation, and
/// when two calls overlap. A guard is dropped in each case.
///
/// ```
/// use composables::{hooks::use_busy, prelude::*};
///
/// App::new().run(|| {
///     let busy = use_busy();
///     let save = async_callback(async move |()| {
///         let _busy = busy.hold();
///         std::future::pending::<()>().await;
///     });
///
///     let call = save.call(());
///     assert!(busy.active.get());
///     call.task().cancel();
///     assert!(!busy.active.get());
/// });
/// ```
#[composable(eq)]
pub fn use_busy() -> Busy {
    let holders = signal(0);

    expose! {
        //! A flag that guards keep true. Made by [`use_busy`].

        /// Whether any guard is alive.
        active: bool = computed(move || holders.get() > 0),
        pub(self) mut holders: usize,
    }
}

impl Busy {
    /// Keeps `active` true until the guard is dropped. Bind it to a name: `_` drops it at once.
    ///
    /// ```
    /// # use composables::{hooks::use_busy, prelude::*};
    /// # App::new().run(|| {
    /// let busy = use_busy();
    /// let (first, second) = (busy.hold(), busy.hold());
    /// drop(first);
    /// assert!(busy.active.get());
    /// drop(second);
    /// assert!(!busy.active.get());
    /// # });
    /// ```
    #[track_caller]
    pub fn hold(self) -> BusyGuard {
        // The guard comes first, so that an effect's panic lets go too.
        let guard = BusyGuard(self.holders);
        self.holders.update(|holders| *holders += 1);
        guard
    }
}

/// Keeps a [`Busy`] active while it lives. Made by [`Busy::hold`].
#[derive(Debug)]
#[must_use = "the flag is held only while the guard lives"]
pub struct BusyGuard(Signal<usize>);

impl Drop for BusyGuard {
    fn drop(&mut self) {
        self.0.update(|holders| *holders -= 1);
    }
}
