//! A crate that re-exports `composables`, so that its users need not depend on it.

pub use composables as state;

/// Declares a composable that holds one value.
#[macro_export]
macro_rules! cell {
    ($name:ident, $view:ident, $ty:ty) => {
        #[$crate::state::composable(crate = $crate::state)]
        pub fn $name(#[default] initial: $ty) -> $view {
            expose! { mut value: $ty = $crate::state::signal(initial) }
        }
    };
}
