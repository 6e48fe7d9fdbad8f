//! Lets processes take turns at a folder, so that none writes between another's look and its write.

use std::fs::{File, TryLockError};
use std::path::Path;
use std::thread;
use std::time::{Duration, Instant};

/// A process that is stopped, or stuck, must not keep the others from saving.
const PATIENCE: Duration = Duration::from_secs(2);
const RETRY: Duration = Duration::from_millis(2);

/// For where a folder cannot be locked, as on Windows and NFS. No key's file starts with a dot. It
/// is opened for writing, which an exclusive lock needs on NFS.
const LOCK_FILE: &str = ".composables.lock";

/// Holds the lock, if it could be had. The system frees that of a process that is killed.
pub(super) struct Turn(Option<File>);

impl Turn {
    pub fn wait_for(dir: &Path) -> Self {
        let lock_file = || {
            let mut options = File::options();
            options.write(true).create(true).open(dir.join(LOCK_FILE))
        };
        let turn = File::open(dir).ok().filter(|dir| !is_on_nfs(dir));
        let turn = turn.and_then(Self::take);
        turn.or_else(|| Self::take(lock_file().ok()?))
            .unwrap_or(Self(None))
    }

    /// `None` if the system cannot lock `file`.
    fn take(file: File) -> Option<Self> {
        let start = Instant::now();
        loop {
            match file.try_lock() {
                Ok(()) => return Some(Self(Some(file))),
                Err(TryLockError::Error(_)) => return None,
                Err(TryLockError::WouldBlock) if start.elapsed() >= PATIENCE => {
                    return Some(Self(None));
                }
                Err(TryLockError::WouldBlock) => thread::sleep(RETRY),
            }
        }
    }
}

/// There Linux grants a lock on a folder without asking the server, so other machines do not see it.
#[cfg(target_os = "linux")]
fn is_on_nfs(dir: &File) -> bool {
    rustix::fs::fstatfs(dir).is_ok_and(|system| system.f_type == rustix::fs::NFS_SUPER_MAGIC)
}

#[cfg(not(target_os = "linux"))]
fn is_on_nfs(_: &File) -> bool {
    false
}

impl Drop for Turn {
    /// Closing would not be enough while a child that was forked meanwhile has the file open too.
    fn drop(&mut self) {
        if let Some(file) = &self.0 {
            _ = file.unlock();
        }
    }
}
