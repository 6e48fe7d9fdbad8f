//! Testing composables with no UI and no sleeps.
//!
//! `#[composables::test]` runs a test, sync or `async`, in a fresh [`app`]. There only [`advance`]
//! and [`finish`] move the clock, and [`until`] waits for real I/O. A test that stalls fails with the reason.

use crate::App;

#[doc(inline)]
pub use composables_runtime::testing::{
    advance, finish, jump, set_system_time, set_time_limit, until,
};

/// Makes the app that `#[composables::test]` would: its clock is virtual, and its storage is in
/// memory.
///
/// ```
/// use composables::{prelude::*, testing};
/// use std::time::Duration;
///
/// testing::app().run(|| {
///     let alarm = spawn(sleep(Duration::from_secs(3600)));
///     testing::advance(Duration::from_secs(3600));
///     assert!(alarm.is_finished());
/// });
/// ```
#[must_use]
#[track_caller]
pub fn app() -> App {
    let app = composables_runtime::testing::app();
    #[cfg(feature = "storage")]
    app.run(|| crate::provide(crate::hooks::Storage::in_memory()));
    app
}

#[doc(hidden)]
#[track_caller]
pub fn run<R>(test: impl FnOnce(&App) -> R) -> R {
    let app = app();
    app.run(|| test(&app))
}

#[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
#[doc(hidden)]
#[track_caller]
pub fn run_async<R>(test: impl AsyncFnOnce(&App) -> R) -> R {
    let app = app();
    composables_runtime::testing::block_on(&app, test(&app))
}
