//! Makes writes as durable as the file system can.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::Path;

/// Asks for a full sync, then for a lesser one. Where there is neither, a save is still better than
/// none. Any other failure means that the data may not be there.
pub(super) fn file(file: &File) -> io::Result<()> {
    let mut outcome = file.sync_all();
    if outcome.as_ref().is_err_and(is_refusal) {
        outcome = lesser_sync(file);
    }
    outcome.or_else(|error| {
        if is_refusal(&error) {
            Ok(())
        } else {
            Err(error)
        }
    })
}

/// Makes a rename or a removal durable. Windows cannot open a folder as a file.
pub(super) fn folder(dir: &Path) -> io::Result<()> {
    File::open(dir).map_or(Ok(()), |folder| file(&folder))
}

/// On Apple's systems both of the standard library's syncs are `F_FULLFSYNC`, which a network share
/// refuses.
#[cfg(target_vendor = "apple")]
fn lesser_sync(file: &File) -> io::Result<()> {
    Ok(rustix::fs::fsync(file)?)
}

#[cfg(not(target_vendor = "apple"))]
fn lesser_sync(file: &File) -> io::Result<()> {
    file.sync_data()
}

fn is_refusal(error: &io::Error) -> bool {
    matches!(
        error.kind(),
        ErrorKind::Unsupported | ErrorKind::InvalidInput
    ) || error
        .raw_os_error()
        .is_some_and(|code| OTHER_REFUSALS.contains(&code))
}

/// The codes that have no `ErrorKind`.
#[cfg(target_vendor = "apple")]
const OTHER_REFUSALS: &[i32] = &[
    rustix::io::Errno::NOTSUP.raw_os_error(),
    rustix::io::Errno::NOTTY.raw_os_error(),
];

/// On Windows those are `ERROR_INVALID_FUNCTION` and `ERROR_NOT_SUPPORTED`.
#[cfg(not(target_vendor = "apple"))]
const OTHER_REFUSALS: &[i32] = if cfg!(windows) { &[1, 50] } else { &[] };
