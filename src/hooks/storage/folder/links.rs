//! Symbolic links, as a dotfile manager makes them.

use std::path::{Path, PathBuf};
use std::{fs, io, iter};

use super::disk;

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// `path`, and each that it leads to. The last need not exist.
pub(super) fn chain(path: &Path) -> impl Iterator<Item = PathBuf> {
    let next = |link: &PathBuf| Some(disk::folder_of(link).join(fs::read_link(link).ok()?));
    iter::successors(Some(path.to_owned()), next).take(MOST_LINKS + 1)
}

/// The file that a write to `path` should replace.
pub(super) fn target(path: &Path) -> io::Result<PathBuf> {
    let target = chain(path).last().filter(|last| !last.is_symlink());
    target.ok_or_else(|| io::Error::other("its symbolic links form a loop"))
}
