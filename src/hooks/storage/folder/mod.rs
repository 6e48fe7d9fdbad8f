//! A folder of JSON files.

mod disk;
mod name;
mod writer;

use std::collections::HashSet;
use std::env;
use std::path::{self, Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::StorageError;
use super::backend::{Backend, Change, Outcome, Report};
use writer::Writer;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Folder(PathBuf);

pub(super) type Location = Folder;

pub(super) fn by_default() -> Result<Location, StorageError> {
    Err(StorageError::NotProvided)
}

pub(super) fn at(dir: &Path) -> Result<Location, StorageError> {
    // `absolute` rejects the empty path, which is the parent of a bare file name.
    let absolute = path::absolute(Path::new(".").join(dir));
    absolute
        .map(Folder)
        .map_err(|error| StorageError::Unavailable {
            reason: format!("could not resolve {}: {error}", dir.display()),
        })
}

pub(super) fn for_app(name: &str) -> Result<Location, StorageError> {
    let is_name = !name.trim_matches(['.', ' ']).is_empty() && !name.contains(['/', '\\', ':']);
    let reason = match config_folder() {
        Some(folder) if is_name => return Ok(Folder(folder.join(name))),
        Some(_) => format!("{name:?} is not the name of a folder: for a path, use `Storage::at`"),
        None => "the user has no config folder: name one with `Storage::at`".to_owned(),
    };
    Err(StorageError::Unavailable { reason })
}

fn config_folder() -> Option<PathBuf> {
    let (variable, under_home) = if cfg!(windows) {
        (Some("APPDATA"), r"AppData\Roaming")
    } else if cfg!(target_vendor = "apple") {
        (None, "Library/Application Support")
    } else {
        (Some("XDG_CONFIG_HOME"), ".config")
    };
    let named = variable.and_then(env::var_os).map(PathBuf::from);
    let usual = env::home_dir().map(|home| home.join(under_home));
    named.into_iter().chain(usual).find(|dir| dir.is_absolute())
}

impl Folder {
    pub fn dir(&self) -> Option<&Path> {
        Some(&self.0)
    }

    pub fn connect(&self) -> Box<dyn Backend> {
        Box::new(Files {
            dir: self.0.clone(),
            writer: Writer::new(self.0.clone()),
            unread: Unread::default(),
        })
    }
}

struct Files {
    dir: PathBuf,
    writer: Writer,
    unread: Unread,
}

/// Keys whose file the system refused to read. Should it relent, the app has still not seen the
/// content, so the first write that gets through sets it aside.
#[derive(Clone, Default)]
struct Unread(Arc<Mutex<HashSet<String>>>);

impl Unread {
    fn keys(&self) -> MutexGuard<'_, HashSet<String>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Files {
    fn path(&self, key: &str) -> PathBuf {
        self.dir.join(name::file_name(key))
    }
}

impl Backend for Files {
    fn place(&self, key: &str) -> String {
        self.path(key).display().to_string()
    }

    fn is_edited_by_hand(&self) -> bool {
        true
    }

    fn read(&self, key: &str) -> Result<Option<Vec<u8>>, StorageError> {
        self.unread.keys().remove(key);
        disk::read(&self.path(key)).map_err(|error| {
            self.unread.keys().insert(key.to_owned());
            StorageError::Read {
                place: self.place(key),
                kind: error.kind(),
                reason: error.to_string(),
            }
        })
    }

    fn write(&self, key: &str, mut change: Change, mut report: Report) -> Option<Outcome> {
        if self.unread.keys().contains(key) {
            let (unread, key) = (self.unread.clone(), key.to_owned());
            change.is_foreign = Arc::new(|_| true);
            report = Box::new(move |outcome| {
                if outcome.is_ok() {
                    unread.keys().remove(&key);
                }
                report(outcome);
            });
        }
        let sent = self.writer.send(self.path(key), change, report);
        sent.is_err().then_some(sent)
    }
}
