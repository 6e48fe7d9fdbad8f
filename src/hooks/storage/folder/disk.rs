//! File operations that leave the old content or the new, wherever the process or the power stops.

use std::ffi::OsStr;
use std::fs::{self, File, Permissions};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, ErrorKind, Write};
use std::path::Path;

/// No key's file name starts with a dot.
const DRAFT_PREFIX: &str = ".composables-";
const DRAFT_SUFFIX: &str = ".tmp";

pub(super) fn read(path: &Path) -> io::Result<Option<Vec<u8>>> {
    match fs::metadata(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        // Opening a pipe would block the app.
        Ok(found) if !found.is_file() => Err(io::Error::other("it is not a regular file")),
        _ => match fs::read(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            result => result.map(Some),
        },
    }
}

/// The permissions for a file that replaces `path`. A rename would ignore a read-only mark.
pub(super) fn permissions_after(path: &Path) -> io::Result<Option<Permissions>> {
    match fs::metadata(path).map(|found| found.permissions()) {
        Ok(permissions) if permissions.readonly() => Err(io::Error::new(
            ErrorKind::PermissionDenied,
            "the file is read-only",
        )),
        found => Ok(found.ok()),
    }
}

pub(super) fn replace(path: &Path, bytes: &[u8], mode: Option<&Permissions>) -> io::Result<()> {
    let dir = folder_of(path);
    let attempt = || {
        create_folder(dir)?;
        let unique = RandomState::new().hash_one(path);
        let draft = dir.join(format!("{DRAFT_PREFIX}{unique:016x}{DRAFT_SUFFIX}"));
        let mut file = File::create_new(&draft)?;
        // Tells `sweep` that the draft is in use. Where there are no locks, it sweeps nothing.
        _ = file.try_lock();
        mode.map_or(Ok(()), |mode| file.set_permissions(mode.clone()))
            .and_then(|()| file.write_all(bytes))
            .and_then(|()| file.sync_all())
            .and_then(|()| fs::rename(&draft, path))
            .inspect_err(|_| _ = fs::remove_file(&draft))
    };
    match attempt() {
        // Another process swept the draft in the instant before it was locked.
        Err(error) if error.kind() == ErrorKind::NotFound => attempt()?,
        result => result?,
    }
    sync_folder(dir)
}

pub(super) fn remove(path: &Path) -> io::Result<()> {
    match fs::remove_file(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
        result => result.and_then(|()| sync_folder(folder_of(path))),
    }
}

/// Keeps `bytes` as `path.N.bak`, with the first free `N`, unless a copy has them already.
pub(super) fn set_aside(path: &Path, bytes: &[u8], mode: Option<&Permissions>) -> io::Result<()> {
    for number in 1_u64.. {
        let copy = path.with_added_extension(format!("{number}.bak"));
        match read(&copy) {
            Ok(None) => return replace(&copy, bytes, mode),
            Ok(Some(earlier)) if earlier == bytes => break,
            Err(error) if fs::symlink_metadata(&copy).is_err() => return Err(error),
            Ok(Some(_)) | Err(_) => {}
        }
    }
    Ok(())
}

/// Deletes the drafts that killed processes left behind.
pub(super) fn sweep(dir: &Path) {
    for entry in fs::read_dir(dir).into_iter().flatten().flatten() {
        if is_draft(&entry.file_name())
            && entry.file_type().is_ok_and(|kind| kind.is_file())
            && File::open(entry.path()).is_ok_and(|draft| draft.try_lock().is_ok())
        {
            _ = fs::remove_file(entry.path());
        }
    }
}

fn is_draft(name: &OsStr) -> bool {
    name.to_str()
        .is_some_and(|name| name.starts_with(DRAFT_PREFIX) && name.ends_with(DRAFT_SUFFIX))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

fn create_folder(dir: &Path) -> io::Result<()> {
    let missing: Vec<_> = dir.ancestors().take_while(|dir| !dir.exists()).collect();
    fs::create_dir_all(dir)?;
    missing
        .into_iter()
        .try_for_each(|made| sync_folder(folder_of(made)))
}

/// Makes a rename durable. Windows cannot open a folder as a file, and some file systems cannot
/// sync one: there the rename is as durable as the system makes it.
fn sync_folder(dir: &Path) -> io::Result<()> {
    match File::open(dir).map(|folder| folder.sync_all()) {
        Ok(Err(error))
            if !matches!(
                error.kind(),
                ErrorKind::InvalidInput | ErrorKind::Unsupported
            ) =>
        {
            Err(error)
        }
        _ => Ok(()),
    }
}
