//! What all handles have in common.

use std::fmt;

use crate::engine::{self, Id, origin};

/// Implements what every handle has, for any `T`: `Copy`, and a `Debug` that says where it is from.
macro_rules! handle {
    ($name:ident $(<$t:ident $(: ?$sized:ident)?>)?) => {
        impl$(<$t $(: ?$sized)?>)? Clone for $name$(<$t>)? {
            fn clone(&self) -> Self {
                *self
            }
        }

        impl$(<$t $(: ?$sized)?>)? Copy for $name$(<$t>)? {}

        impl$(<$t $(: ?$sized)?>)? std::fmt::Debug for $name$(<$t>)? {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                $crate::handle::describe(stringify!($name), self.id, f)
            }
        }
    };
}
pub(crate) use handle;

pub(crate) fn describe(name: &str, id: Id, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let state = if engine::is_live(id) {
        ""
    } else {
        ", disposed"
    };
    write!(f, "{name}({}{state})", origin(id))
}
