//! The copies that stand beside a key's file. For a link, that is beside the link.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::disk::{self, Draft};
use super::sync;
use crate::hooks::storage::change::{Keep, RECENT_COPIES, copy_name, recent_copies};

pub(super) struct Copies<'a> {
    dir: &'a Path,
    original: String,
}

impl<'a> Copies<'a> {
    pub fn of(path: &'a Path) -> Self {
        // A key's file name is ASCII.
        let original = path.file_name().unwrap_or_default().display().to_string();
        let dir = disk::folder_of(path);
        Self { dir, original }
    }

    /// Keeps `bytes`, unless a copy has them already.
    pub fn add(&self, keep: &Keep, bytes: &[u8], like: Option<&Path>) -> io::Result<()> {
        let first = match keep {
            Keep::Forever => 1,
            Keep::Recent => self.recent().pop().unwrap_or(1),
        };
        let is_same = |copy: &Path| {
            disk::read(copy, bytes.len() as u64).is_ok_and(|it| it.as_deref() == Some(bytes))
        };
        if let Some(copy) = self.free_name(keep, first, is_same)? {
            Draft::new(&copy, bytes, like)?.publish()?;
            sync::folder(self.dir)?;
            self.prune(RECENT_COPIES);
        }
        Ok(())
    }

    /// Makes a copy of a file that is too large to read, by moving it.
    pub fn add_by_moving(&self, file: &Path) -> io::Result<()> {
        let copy = self.free_name(&Keep::Forever, 1, |_| false)?;
        copy.map_or(Ok(()), |copy| fs::rename(file, copy))
    }

    /// Deletes the recent copies, but for the newest few. One that will not go harms no save.
    pub fn prune(&self, spared: usize) {
        for &number in self.recent().iter().rev().skip(spared) {
            _ = fs::remove_file(self.path(&Keep::Recent, number));
        }
    }

    /// The first from `first` on, or `None` if one before it `will_do`.
    fn free_name(
        &self,
        keep: &Keep,
        first: u64,
        will_do: impl Fn(&Path) -> bool,
    ) -> io::Result<Option<PathBuf>> {
        for copy in (first..).map(|number| self.path(keep, number)) {
            match fs::symlink_metadata(&copy) {
                Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Some(copy)),
                Err(error) => return Err(error),
                Ok(_) if will_do(&copy) => break,
                Ok(_) => {}
            }
        }
        Ok(None)
    }

    fn recent(&self) -> Vec<u64> {
        let entries = fs::read_dir(self.dir).into_iter().flatten().flatten();
        let names = entries.filter_map(|entry| entry.file_name().into_string().ok());
        recent_copies(&self.original, names)
    }

    fn path(&self, keep: &Keep, number: u64) -> PathBuf {
        self.dir.join(copy_name(&self.original, keep, number))
    }
}
