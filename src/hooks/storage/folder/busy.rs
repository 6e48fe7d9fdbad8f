//! Waits for a file that another program has open.
//!
//! Windows, and a share that Windows serves, refuse to read or replace such a file. A virus scanner,
//! an indexer or a sync client holds each new one for a moment.

use std::io::{self, ErrorKind};
use std::thread;
use std::time::Duration;

/// The waits between tries, in milliseconds.
const WAITS: [u64; 7] = [10, 20, 40, 80, 160, 320, 640];

const ACCESS_DENIED: i32 = 5;
const SHARING_VIOLATION: i32 = 32;
const LOCK_VIOLATION: i32 = 33;

pub(super) fn when_reading<R>(f: impl FnMut() -> io::Result<R>) -> io::Result<R> {
    retry(&[SHARING_VIOLATION, LOCK_VIOLATION], f)
}

/// A rename over a file that is open fails as one does that is not allowed.
pub(super) fn when_replacing<R>(f: impl FnMut() -> io::Result<R>) -> io::Result<R> {
    retry(&[SHARING_VIOLATION, LOCK_VIOLATION, ACCESS_DENIED], f)
}

fn retry<R>(windows_codes: &[i32], mut f: impl FnMut() -> io::Result<R>) -> io::Result<R> {
    let is_busy = |error: &io::Error| {
        let code = error.raw_os_error().filter(|_| cfg!(windows));
        error.kind() == ErrorKind::ResourceBusy
            || code.is_some_and(|it| windows_codes.contains(&it))
    };
    for wait in WAITS {
        match f() {
            Err(error) if is_busy(&error) => thread::sleep(Duration::from_millis(wait)),
            outcome => return outcome,
        }
    }
    f()
}
