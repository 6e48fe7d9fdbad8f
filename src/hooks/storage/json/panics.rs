//! A panic in the user's `Serialize`, `Deserialize` or `migrate` is an error like any other of theirs.
//!
//! What sets it off is mostly stored data, so letting it out would end the program at every start.
//! It may also be one of our experiments, on JSON that nobody ever stored.

use std::panic::{AssertUnwindSafe, catch_unwind};

use serde::de::{DeserializeOwned, Error as _};

/// Runs `f`, which calls the user's function `name`.
pub(super) fn catch<R>(name: &str, f: impl FnOnce() -> R) -> serde_json::Result<R> {
    catch_unwind(AssertUnwindSafe(f)).map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or_else(|| panic.downcast_ref::<&str>().copied());
        let text = text.unwrap_or("no message");
        serde_json::Error::custom(format_args!("`{name}` panicked: {text}"))
    })
}

pub(crate) fn from_str<T: DeserializeOwned>(json: &str) -> serde_json::Result<T> {
    catch("deserialize", || serde_json::from_str(json))?
}
