//! File operations that leave the old content or the new, wherever the process or the power stops.

use std::ffi::OsStr;
use std::fs::{self, DirBuilder, File, OpenOptions};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, ErrorKind, Read, Write};
#[cfg(unix)]
use std::os::unix::fs::{DirBuilderExt, OpenOptionsExt};
use std::path::{Path, PathBuf};

use super::{access, sync};

/// No key's file name starts with a dot.
const DRAFT_PREFIX: &str = ".composables-";
const DRAFT_SUFFIX: &str = ".tmp";

pub(super) fn read(path: &Path, max_size: u64) -> io::Result<Option<Vec<u8>>> {
    let attempt = || {
        let found = fs::metadata(path)?;
        // Opening a pipe would block the app.
        if !found.is_file() {
            return Err(io::Error::other("it is not a regular file"));
        }
        check_size(found.len(), max_size)?;
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(usize::try_from(found.len()).unwrap_or(usize::MAX))?;
        // It may have grown since.
        let size = File::open(path)?
            .take(max_size.saturating_add(1))
            .read_to_end(&mut bytes)?;
        check_size(size as u64, max_size).map(|()| bytes)
    };
    match attempt() {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        result => result.map(Some),
    }
}

pub(super) fn check_size(size: u64, max_size: u64) -> io::Result<()> {
    if size <= max_size {
        return Ok(());
    }
    let reason = format!("its {size} bytes are more than the `max_size` of {max_size}");
    Err(io::Error::new(ErrorKind::FileTooLarge, reason))
}

/// The file that a new one at `path` should be like. A rename would ignore a read-only mark.
pub(super) fn replaceable(path: &Path) -> io::Result<Option<&Path>> {
    match fs::metadata(path) {
        Ok(found) if found.permissions().readonly() => Err(io::Error::new(
            ErrorKind::PermissionDenied,
            "the file is read-only",
        )),
        found => Ok(found.is_ok_and(|it| it.is_file()).then_some(path)),
    }
}

/// New content, on the disk beside the file that it is for. Dropping it deletes it.
pub(super) struct Draft<'a> {
    destination: &'a Path,
    path: PathBuf,
    /// Its lock tells `sweep` that the draft is in use. Where there are no locks, it sweeps nothing.
    file: File,
}

impl<'a> Draft<'a> {
    pub fn new(destination: &'a Path, bytes: &[u8], like: Option<&Path>) -> io::Result<Self> {
        let mut draft = Self::empty(destination, like)?;
        // Another process swept it in the instant before it was locked.
        if !draft.path.exists() {
            draft = Self::empty(destination, like)?;
        }
        if let Some(like) = like {
            access::copy(like, &draft.file);
        }
        draft.file.write_all(bytes)?;
        sync::file(&draft.file)?;
        Ok(draft)
    }

    fn empty(destination: &'a Path, like: Option<&Path>) -> io::Result<Self> {
        let unique = RandomState::new().hash_one(destination);
        let path = destination.with_file_name(format!("{DRAFT_PREFIX}{unique:016x}{DRAFT_SUFFIX}"));
        let mut options = OpenOptions::new();
        // Whoever opened it before it was made private could read it afterwards.
        if like.is_some() {
            #[cfg(unix)]
            options.mode(0o600);
        }
        let file = options.write(true).create_new(true).open(&path)?;
        _ = file.lock();
        Ok(Self {
            destination,
            path,
            file,
        })
    }

    /// Puts it in place. That is durable once its folder has been synced.
    pub fn publish(&self) -> io::Result<()> {
        fs::rename(&self.path, self.destination)
    }
}

impl Drop for Draft<'_> {
    fn drop(&mut self) {
        _ = fs::remove_file(&self.path);
    }
}

pub(super) fn is_absent(path: &Path) -> bool {
    let kind = fs::symlink_metadata(path).err().map(|error| error.kind());
    matches!(kind, Some(ErrorKind::NotFound | ErrorKind::NotADirectory))
}

pub(super) fn remove(path: &Path) -> io::Result<()> {
    match fs::remove_file(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
        result => result,
    }
}

/// Deletes the drafts that killed processes left behind.
pub(super) fn sweep(dir: &Path) {
    for entry in fs::read_dir(dir).into_iter().flatten().flatten() {
        if is_draft(&entry.file_name())
            && entry.file_type().is_ok_and(|kind| kind.is_file())
            // On NFS an exclusive lock would need a handle that is open for writing.
            && File::open(entry.path()).is_ok_and(|draft| draft.try_lock_shared().is_ok())
        {
            _ = fs::remove_file(entry.path());
        }
    }
}

fn is_draft(name: &OsStr) -> bool {
    name.to_str()
        .is_some_and(|name| name.starts_with(DRAFT_PREFIX) && name.ends_with(DRAFT_SUFFIX))
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

pub(super) fn create_folder(dir: &Path, is_private: bool) -> io::Result<()> {
    let missing: Vec<_> = dir.ancestors().take_while(|dir| !dir.exists()).collect();
    let mut builder = DirBuilder::new();
    // On Windows it inherits the access rules of `%APPDATA%`, which are the user's.
    if is_private {
        #[cfg(unix)]
        builder.mode(0o700);
    }
    builder.recursive(true).create(dir)?;
    missing
        .into_iter()
        .try_for_each(|made| sync::folder(folder_of(made)))
}
