//! A folder of JSON files.

mod access;
mod busy;
mod copies;
mod disk;
mod file;
mod links;
mod lock;
mod name;
mod sync;
#[cfg(feature = "watch")]
mod watcher;
mod writer;

use std::path::{self, Path, PathBuf};
use std::sync::Arc;
use std::{env, fmt};

use super::StorageError;
use super::backend::{Backend, Report};
use super::change::{Change, Outcome};
use writer::Writer;

#[derive(Clone, Eq)]
pub(super) struct Folder {
    dir: PathBuf,
    /// Whether it is made for the user alone, if it has to be made.
    is_private: bool,
}

/// One folder is one storage, however it was named.
impl PartialEq for Folder {
    fn eq(&self, other: &Self) -> bool {
        self.dir == other.dir
    }
}

impl fmt::Debug for Folder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Folder").field(&self.dir).finish()
    }
}

pub(super) type Location = Folder;

pub(super) fn by_default() -> Result<Location, StorageError> {
    Err(StorageError::NotProvided)
}

pub(super) fn at(dir: &Path) -> Result<Location, StorageError> {
    // `absolute` rejects the empty path, which is the parent of a bare file name.
    let absolute = path::absolute(Path::new(".").join(dir));
    absolute
        .map(|dir| Folder {
            dir,
            is_private: false,
        })
        .map_err(|error| StorageError::Unavailable {
            reason: format!("could not resolve {}: {error}", dir.display()),
        })
}

pub(super) fn for_app(name: &str) -> Result<Location, StorageError> {
    let is_name = !name.trim_matches(['.', ' ']).is_empty() && !name.contains(['/', '\\', ':']);
    let reason = match config_folder() {
        Some(folder) if is_name => {
            let dir = folder.join(name);
            return Ok(Folder {
                dir,
                is_private: true,
            });
        }
        Some(_) => format!("{name:?} is not the name of a folder: for a path, use `Storage::at`"),
        None => "the user has no config folder: name one with `Storage::at`".to_owned(),
    };
    Err(StorageError::Unavailable { reason })
}

pub(super) fn for_session() -> Option<Location> {
    None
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
        Some(&self.dir)
    }

    pub fn connect(&self) -> Box<dyn Backend> {
        Box::new(Files {
            dir: self.dir.clone(),
            writer: Writer::new(self.clone()),
            #[cfg(feature = "watch")]
            watcher: watcher::Watcher::default(),
        })
    }

    fn create(&self) -> std::io::Result<()> {
        disk::create_folder(&self.dir, self.is_private)
    }
}

struct Files {
    dir: PathBuf,
    writer: Writer,
    #[cfg(feature = "watch")]
    watcher: watcher::Watcher,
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

    fn takes_unchecked(&self) -> bool {
        true
    }

    fn read(&self, key: &str, max_size: u64) -> Result<Option<Vec<u8>>, StorageError> {
        busy::when_reading(|| disk::read(&self.path(key), max_size)).map_err(|error| {
            StorageError::Read {
                place: self.place(key),
                kind: error.kind(),
                reason: error.to_string(),
            }
        })
    }

    fn write(&self, key: &str, change: &Arc<Change>, report: Report) -> Option<Outcome> {
        let (path, size) = (
            self.path(key),
            change.json.as_ref().map_or(0, |json| json.len()),
        );
        // It could not be read again.
        if let Err(error) = disk::check_size(size as u64, change.max_size) {
            return Some(file::failure(&path, &error));
        }
        self.writer.send(path, change.clone(), report)
    }

    fn finish(&self) {
        self.writer.finish();
    }

    #[cfg(feature = "watch")]
    fn follow(&self, key: &str, stale: crate::Signal<bool>) {
        self.watcher.follow(self.path(key), stale);
    }
}
