//! Timeouts, intervals, debouncing and throttling, on the app's clock.

mod debounce;
mod debounce_fn;
mod held_call;
mod interval;
mod throttle;
mod throttle_fn;
mod timeout;
pub(super) mod timer;
mod trailing;

pub use debounce::*;
pub use debounce_fn::*;
pub use interval::*;
pub use throttle::*;
pub use throttle_fn::*;
pub use timeout::*;
