//! Timeouts, intervals, debouncing, throttling and the time of day, on the app's clock.

mod debounce;
mod debounce_fn;
mod held_call;
mod interval;
mod now;
mod paced_watch;
mod throttle;
mod throttle_fn;
mod timeout;
mod trailing;
mod whenever;

pub use debounce::*;
pub use debounce_fn::*;
pub use interval::*;
pub use now::*;
pub use paced_watch::*;
pub use throttle::*;
pub use throttle_fn::*;
pub use timeout::*;
pub use whenever::*;
