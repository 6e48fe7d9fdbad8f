//! Notices changes to the files that are followed.
//!
//! It watches folders, since most editors save by putting a new file in the old one's place. A
//! folder that is not there yet is awaited from the nearest one that is.

use std::cell::{Cell, RefCell};
use std::collections::{HashMap, HashSet};
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::rc::{Rc, Weak};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant, SystemTime};

use notify::{Config, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher as _};

use super::links;
use crate::{Remote, Signal, on_cleanup};

/// An editor's save is several steps. This long without an event means that it is over.
const QUIET: Duration = Duration::from_millis(50);
/// A folder that is never quiet is looked at this often all the same.
const LONGEST_WAIT: Duration = Duration::from_millis(500);
/// A file that is gone or empty for less than this was in the middle of being saved.
const GRACE: Duration = Duration::from_secs(1);
/// How often the files are looked at with no event. A network share sends none for other machines'
/// changes, and the system may have no watch to spare.
const POLL: Duration = Duration::from_secs(2);

/// Its thread runs while any file is followed.
#[derive(Default)]
pub(super) struct Watcher {
    running: RefCell<Weak<Running>>,
    next_id: Cell<u64>,
}

struct Running {
    post: Sender<Message>,
    thread: Option<JoinHandle<()>>,
}

enum Message {
    Follow(u64, Followed),
    Unfollow(u64),
    /// Something happened to these paths.
    Event(Vec<PathBuf>),
    Stop,
}

impl Watcher {
    /// Sets `stale` whenever `path` may have changed, until the current scope ends.
    pub fn follow(&self, path: PathBuf, stale: Signal<bool>) {
        let running = self
            .running
            .borrow()
            .upgrade()
            .unwrap_or_else(Running::start);
        self.running.replace(Rc::downgrade(&running));
        let id = self.next_id.replace(self.next_id.get() + 1);
        let followed = Followed {
            path,
            stale: stale.remote(),
            stamp: None,
            // It may have changed since it was read.
            is_suspect: true,
            hollow_since: None,
        };
        _ = running.post.send(Message::Follow(id, followed));
        on_cleanup(move || _ = running.post.send(Message::Unfollow(id)));
    }
}

impl Running {
    fn start() -> Rc<Self> {
        let (post, inbox) = mpsc::channel();
        let events = post.clone();
        let thread = thread::Builder::new().name("composables-watch".into());
        let thread = thread.spawn(move || Service::new(events).run(&inbox)).ok();
        Rc::new(Self { post, thread })
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        _ = self.post.send(Message::Stop);
        if let Some(thread) = self.thread.take() {
            _ = thread.join();
        }
    }
}

struct Service {
    system: Option<RecommendedWatcher>,
    watched: HashSet<PathBuf>,
    files: HashMap<u64, Followed>,
}

impl Service {
    fn new(events: Sender<Message>) -> Self {
        let on_event = move |event: notify::Result<notify::Event>| {
            _ = events.send(Message::Event(event.map(|it| it.paths).unwrap_or_default()));
        };
        // Without opens and closes, or each read would cause the next.
        let config = Config::default().with_event_kinds(EventKindMask::CORE);
        Self {
            system: RecommendedWatcher::new(on_event, config).ok(),
            watched: HashSet::new(),
            files: HashMap::new(),
        }
    }

    fn run(mut self, inbox: &Receiver<Message>) {
        let mut first_event: Option<Instant> = None;
        loop {
            let is_busy = first_event.is_some() || self.files.values().any(|file| file.is_suspect);
            let message = inbox.recv_timeout(if is_busy { QUIET } else { POLL });
            let is_quiet = message.is_err();
            match message {
                Ok(Message::Follow(id, file)) => drop(self.files.insert(id, file)),
                Ok(Message::Unfollow(id)) => drop(self.files.remove(&id)),
                Ok(Message::Event(paths)) => paths.iter().for_each(|path| self.note(path)),
                Ok(Message::Stop) | Err(RecvTimeoutError::Disconnected) => return,
                Err(RecvTimeoutError::Timeout) => {}
            }
            if is_quiet || first_event.get_or_insert_with(Instant::now).elapsed() > LONGEST_WAIT {
                first_event = None;
                // Watches first, so that no change falls between the look and them.
                self.watch_folders();
                self.files.values_mut().for_each(Followed::look);
            }
        }
    }

    fn note(&mut self, path: &Path) {
        // The folder itself was moved or deleted, and its watch went with it.
        if self.watched.remove(path) {
            self.unwatch(path);
        }
        for file in self.files.values_mut() {
            let names = file.stamp.iter().flat_map(|stamp| &stamp.names);
            file.is_suspect |= names
                .map(|name| Some(&**name))
                .any(|it| it == path.file_name());
        }
    }

    fn watch_folders(&mut self) {
        let paths = self
            .files
            .values()
            .flat_map(|file| links::chain(&file.path));
        let nearest = |path: PathBuf| {
            path.ancestors()
                .skip(1)
                .find_map(|it| it.canonicalize().ok())
        };
        let wanted: HashSet<_> = paths.filter_map(nearest).collect();
        for dir in &self.watched - &wanted {
            self.unwatch(&dir);
            self.watched.remove(&dir);
        }
        for dir in &wanted - &self.watched {
            let system = self.system.as_mut();
            if system.is_some_and(|it| it.watch(&dir, RecursiveMode::NonRecursive).is_ok()) {
                self.watched.insert(dir);
            }
        }
    }

    fn unwatch(&mut self, dir: &Path) {
        if let Some(system) = &mut self.system {
            _ = system.unwatch(dir);
        }
    }
}

struct Followed {
    path: PathBuf,
    stale: Remote<bool>,
    stamp: Option<Stamp>,
    /// An event named it, which counts even if its stamp is the same.
    is_suspect: bool,
    /// Since when it has been gone or empty.
    hollow_since: Option<Instant>,
}

#[derive(PartialEq)]
struct Stamp {
    /// Its name, and those that its links lead to.
    names: Vec<OsString>,
    size: Option<u64>,
    modified: Option<SystemTime>,
}

impl Followed {
    fn look(&mut self) {
        let found = fs::metadata(&self.path).ok();
        let names = links::chain(&self.path).filter_map(|it| Some(it.file_name()?.to_owned()));
        let stamp = Stamp {
            names: names.collect(),
            size: found.as_ref().map(fs::Metadata::len),
            modified: found.and_then(|found| found.modified().ok()),
        };
        let is_hollow = stamp.size.is_none_or(|size| size == 0);
        self.is_suspect |= self.stamp.as_ref() != Some(&stamp);
        self.stamp = Some(stamp);
        self.hollow_since =
            (is_hollow && self.is_suspect).then(|| self.hollow_since.unwrap_or_else(Instant::now));
        if self.is_suspect
            && self
                .hollow_since
                .is_none_or(|since| since.elapsed() >= GRACE)
        {
            (self.is_suspect, self.hollow_since) = (false, None);
            self.stale.set(true);
        }
    }
}
