use crate::prelude::*;

/// Calls `f` each time `source` turns true. Being true from the start is not a turn.
///
/// As in a [`watch`], `f` is untracked. What it makes or spawns ends when the source turns false.
///
/// ```
/// use composables::{hooks::whenever, prelude::*};
///
/// App::new().run(|| {
///     let (battery, alerts) = (signal(50), signal(0));
///     whenever(move || battery.get() < 10, move || alerts.update(|n| *n += 1));
///
///     battery.set(9);
///     battery.set(8);
///     assert_eq!(alerts.get(), 1);
/// });
/// ```
///
/// # Panics
///
/// As [`effect`] does.
#[track_caller]
pub fn whenever(source: impl Source<Value = bool>, mut f: impl FnMut() + 'static) -> Effect {
    watch(source, move |&is_true, _| {
        if is_true {
            f();
        }
    })
}
