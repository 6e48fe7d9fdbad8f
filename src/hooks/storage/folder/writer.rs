//! The thread that takes changes to the disk, so that the app's thread never waits for it.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::mem;
use std::panic::{self, AssertUnwindSafe};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, Once, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::lock::Turn;
use super::{Folder, disk, file};
use crate::hooks::shared::Backoff;
use crate::hooks::storage::backend::Report;
use crate::hooks::storage::change::{Change, Outcome};
use crate::hooks::storage::json::Flaw;

/// The pause after each round of writes. It spares the disk when a value changes on every frame.
const REST: Duration = Duration::from_millis(100);

/// A file that keeps refusing is left alone for twice as long each time, up to this.
const LONGEST_PAUSE: Duration = Duration::from_secs(5);

/// How many changes of one file wait at most, in case the later ones fail their check.
const MOST_WAITING: usize = 4;

/// Its thread runs only while there is work. Dropping it waits for that work.
pub(super) struct Writer {
    shared: Arc<Shared>,
    thread: Cell<Option<JoinHandle<()>>>,
    /// Kept from a conflict until the merged write, once there is no thread.
    turn: Cell<Option<Turn>>,
}

struct Shared {
    folder: Folder,
    queue: Mutex<Queue>,
    changed: Condvar,
    swept: Once,
}

#[derive(Default)]
struct Queue {
    waiting: BTreeMap<PathBuf, Waiting>,
    is_served: bool,
    is_closed: bool,
}

/// The changes of one file that may still matter.
#[derive(Default)]
struct Waiting {
    /// It does more than a save that follows it: it deletes copies, and makes fewer.
    removal: Option<Job>,
    /// Oldest first. Only the newest that passes its check is written.
    saves: Vec<Job>,
}

/// For each file whose last write failed: how many did in a row, and when the next may start.
type Failing = BTreeMap<PathBuf, (u32, Instant)>;

struct Job {
    change: Arc<Change>,
    report: Report,
}

impl Writer {
    pub fn new(folder: Folder) -> Self {
        Self {
            shared: Arc::new(Shared {
                folder,
                queue: Mutex::default(),
                changed: Condvar::new(),
                swept: Once::new(),
            }),
            thread: Cell::new(None),
            turn: Cell::new(None),
        }
    }

    pub fn send(&self, path: PathBuf, change: Arc<Change>, report: Report) -> Option<Outcome> {
        let mut queue = self.shared.queue();
        if queue.is_closed {
            drop(queue);
            return Some(self.write_now(&path, &change));
        }
        if !queue.is_served {
            let shared = self.shared.clone();
            let thread = thread::Builder::new().name("composables-storage".into());
            match thread.spawn(move || shared.serve()) {
                Ok(thread) => self.thread.set(Some(thread)),
                Err(error) => return Some(file::failure(&path, &error)),
            }
            queue.is_served = true;
        }
        queue
            .waiting
            .entry(path)
            .or_default()
            .add(Job { change, report });
        self.shared.changed.notify_one();
        None
    }

    pub fn finish(&self) {
        self.shared.queue().is_closed = true;
        self.shared.changed.notify_one();
        if let Some(thread) = self.thread.take() {
            _ = thread.join();
        }
    }

    fn write_now(&self, path: &Path, change: &Change) -> Outcome {
        let Some(checked) = check(change) else {
            return Outcome::Doubted;
        };
        let turn = (self.turn.take()).unwrap_or_else(|| self.shared.turn(change.json.is_some()));
        let outcome = self.shared.write(path, change, checked);
        if matches!(outcome, Outcome::Conflict(_)) {
            self.turn.set(Some(turn));
        }
        outcome
    }
}

impl Drop for Writer {
    fn drop(&mut self) {
        self.finish();
    }
}

impl Waiting {
    fn add(&mut self, job: Job) {
        if job.change.unchecked.is_none() {
            self.saves.clear();
        } else if self.saves.len() == MOST_WAITING {
            self.saves.remove(1);
        }
        match job.change.json {
            Some(_) => self.saves.push(job),
            None => self.removal = Some(job),
        }
    }

    /// The jobs to do, in order, each with the outcome that its success will be.
    fn choose(mut self) -> impl Iterator<Item = (Job, Outcome)> {
        let mut save = None;
        while let (None, Some(job)) = (&save, self.saves.pop()) {
            match check(&job.change) {
                Some(checked) => save = Some((job, checked)),
                None => (job.report)(Outcome::Doubted),
            }
        }
        self.removal
            .map(|job| (job, Outcome::Saved))
            .into_iter()
            .chain(save)
    }
}

/// The outcome if `change` is saved, or `None` if it must not be.
fn check(change: &Change) -> Option<Outcome> {
    let Some((json, value)) = change.json.as_ref().zip(change.unchecked) else {
        return Some(Outcome::Saved);
    };
    // This drops a value of the user's, and a panic here would lose the other writes.
    match panic::catch_unwind(AssertUnwindSafe(|| change.judge.read_back(json, value))).ok()? {
        Ok(()) => Some(Outcome::Saved),
        Err(Flaw::Differs(reason)) => Some(Outcome::SavedAsAnother(reason)),
        Err(Flaw::Unreadable(_)) => None,
    }
}

impl Shared {
    fn queue(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn serve(&self) {
        let (mut queue, mut turn, mut failing) = (self.queue(), None, Failing::new());
        loop {
            let now = Instant::now();
            // The count starts anew once a whole pause has brought no change.
            failing.retain(|path, (_, due)| *due > now || queue.waiting.contains_key(path));
            if queue.waiting.is_empty() && (failing.is_empty() || queue.is_closed) {
                break;
            }
            let is_closed = queue.is_closed;
            let is_due =
                |path: &PathBuf| is_closed || failing.get(path).is_none_or(|it| it.1 <= now);
            let round;
            (round, queue.waiting) =
                (mem::take(&mut queue.waiting).into_iter()).partition(|(path, _)| is_due(path));
            drop(queue);
            turn = self.write_round(round, turn, &mut failing);
            let awaits_merge = turn.is_some();
            let rests =
                |queue: &mut Queue| !queue.is_closed && (queue.waiting.is_empty() || !awaits_merge);
            (queue, _) = (self.changed.wait_timeout_while(self.queue(), REST, rests))
                .unwrap_or_else(PoisonError::into_inner);
        }
        queue.is_served = false;
    }

    /// After a conflict it keeps its turn, or a busier process could overtake every merge.
    fn write_round(
        &self,
        round: BTreeMap<PathBuf, Waiting>,
        turn: Option<Turn>,
        failing: &mut Failing,
    ) -> Option<Turn> {
        if round.is_empty() {
            return None;
        }
        let jobs = round.into_iter().flat_map(|(path, waiting)| {
            (waiting.choose()).map(move |(job, checked)| (path.clone(), job, checked))
        });
        let jobs: Vec<_> = jobs.collect();
        let saves = jobs.iter().any(|(_, job, _)| job.change.json.is_some());
        let turn = turn.unwrap_or_else(|| self.turn(saves));
        let mut has_conflict = false;
        for (path, job, checked) in jobs {
            let outcome = self.write(&path, &job.change, checked);
            has_conflict |= matches!(outcome, Outcome::Conflict(_));
            let failures = failing.remove(&path).map_or(0, |it| it.0);
            if matches!(outcome, Outcome::Failed(_)) {
                let backoff = Backoff {
                    first: REST,
                    ..Backoff::default()
                };
                let pause = backoff.wait(failures).min(LONGEST_PAUSE);
                failing.insert(path, (failures.saturating_add(1), Instant::now() + pause));
            }
            (job.report)(outcome);
        }
        has_conflict.then_some(turn)
    }

    fn turn(&self, needs_folder: bool) -> Turn {
        if needs_folder {
            // If this fails, so will the write, which can say so.
            _ = self.folder.create();
        }
        let turn = Turn::wait_for(&self.folder.dir);
        self.swept.call_once(|| disk::sweep(&self.folder.dir));
        turn
    }

    fn write(&self, path: &Path, change: &Change, checked: Outcome) -> Outcome {
        match file::apply(&self.folder, path, change) {
            Outcome::Saved => checked,
            other => other,
        }
    }
}
