//! The thread that takes changes to the disk, so that the app's thread never waits for it.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::panic::{self, AssertUnwindSafe};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, Once, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::Duration;
use std::{io, mem};

use super::disk;
use crate::hooks::storage::StorageError;
use crate::hooks::storage::backend::{Change, Outcome, Report};

/// The pause after each round of writes. It spares the disk when a value changes on every frame.
const REST: Duration = Duration::from_millis(100);

/// Its thread runs only while there is work. Dropping it waits for that work.
pub(super) struct Writer {
    shared: Arc<Shared>,
    thread: Cell<Option<JoinHandle<()>>>,
}

struct Shared {
    dir: PathBuf,
    queue: Mutex<Queue>,
    closed: Condvar,
    swept: Once,
}

#[derive(Default)]
struct Queue {
    /// Only the latest change of each file.
    waiting: BTreeMap<PathBuf, (Change, Report)>,
    is_served: bool,
    is_closed: bool,
}

impl Writer {
    pub fn new(dir: PathBuf) -> Self {
        Self {
            shared: Arc::new(Shared {
                dir,
                queue: Mutex::default(),
                closed: Condvar::new(),
                swept: Once::new(),
            }),
            thread: Cell::new(None),
        }
    }

    /// Fails only if no thread can be started.
    pub fn send(&self, path: PathBuf, change: Change, report: Report) -> Outcome {
        let mut queue = self.shared.queue();
        if !queue.is_served {
            let shared = self.shared.clone();
            let thread = thread::Builder::new()
                .name("composables-storage".into())
                .spawn(move || shared.serve())
                .map_err(|error| failure(&path, &error))?;
            self.thread.set(Some(thread));
            queue.is_served = true;
        }
        queue.waiting.insert(path, (change, report));
        Ok(())
    }
}

impl Drop for Writer {
    fn drop(&mut self) {
        self.shared.queue().is_closed = true;
        self.shared.closed.notify_one();
        if let Some(thread) = self.thread.take() {
            _ = thread.join();
        }
    }
}

impl Shared {
    fn queue(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn serve(&self) {
        self.swept.call_once(|| disk::sweep(&self.dir));
        let mut written = BTreeMap::new();
        let mut queue = self.queue();
        while !queue.waiting.is_empty() {
            let round = mem::take(&mut queue.waiting);
            drop(queue);
            for (path, (change, report)) in round {
                let outcome = apply(&path, &change, written.get(&path))
                    .map_err(|error| failure(&path, &error));
                if let (Ok(()), Some(json)) = (&outcome, change.json) {
                    written.insert(path, json);
                }
                report(outcome);
            }
            (queue, _) = self
                .closed
                .wait_timeout_while(self.queue(), REST, |queue| !queue.is_closed)
                .unwrap_or_else(PoisonError::into_inner);
        }
        queue.is_served = false;
    }
}

/// The file is checked now, not when it was opened: someone may have edited it since.
fn apply(path: &Path, change: &Change, last_written: Option<&Arc<str>>) -> io::Result<()> {
    let mode = disk::permissions_after(path)?;
    // The check runs the user's `Deserialize`, and a panic here would lose the other writes.
    let is_foreign =
        |old| panic::catch_unwind(AssertUnwindSafe(|| (change.is_foreign)(old))).unwrap_or(true);
    let old = disk::read(path)?;
    if let Some(old) = &old
        && last_written.is_none_or(|ours| ours.as_bytes() != old)
        && is_foreign(old)
    {
        disk::set_aside(path, old, mode.as_ref())?;
    }
    match &change.json {
        Some(json) => disk::replace(path, json.as_bytes(), mode.as_ref()),
        None => disk::remove(path),
    }
}

fn failure(path: &Path, error: &io::Error) -> StorageError {
    StorageError::Write {
        place: path.display().to_string(),
        kind: error.kind(),
        reason: error.to_string(),
    }
}
