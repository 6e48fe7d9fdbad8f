//! Takes one change to its file.

use std::io::{self, ErrorKind};
use std::panic::{self, AssertUnwindSafe};
use std::path::Path;

use super::copies::Copies;
use super::disk::{self, Draft};
use super::{Folder, busy, links, sync};
use crate::hooks::storage::StorageError;
use crate::hooks::storage::change::{Change, Keep, Outcome};

/// How often the file is looked at again because it changed while it was being copied.
const MOST_LOOKS: usize = 4;

pub(super) fn apply(folder: &Folder, path: &Path, change: &Change) -> Outcome {
    try_to_apply(folder, path, change).unwrap_or_else(|error| failure(path, &error))
}

pub(super) fn failure(path: &Path, error: &io::Error) -> Outcome {
    Outcome::Failed(StorageError::Write {
        place: path.display().to_string(),
        kind: error.kind(),
        reason: error.to_string(),
    })
}

/// An editor takes no lock. So all that is slow comes first, and the last look at the file comes
/// just before the rename.
fn try_to_apply(folder: &Folder, path: &Path, change: &Change) -> io::Result<Outcome> {
    let (target, copies) = (links::target(path)?, Copies::of(path));
    let like = disk::replaceable(&target)?;
    if target != path {
        disk::sweep(disk::folder_of(&target));
    }
    let draft = match &change.json {
        Some(json) => {
            folder.create()?;
            Some(Draft::new(&target, json.as_bytes(), like)?)
        }
        None => {
            copies.prune(0);
            // A folder that takes no writes refuses even to delete what it does not have.
            if disk::is_absent(&target) {
                return Ok(change.saved());
            }
            None
        }
    };

    let mut dealt_with = None;
    // Whoever has the file open may be changing it, so each try looks again.
    let conflict = busy::when_replacing(|| {
        for _ in 0..MOST_LOOKS {
            let stored = match disk::read(&target, change.max_size) {
                Err(error) if error.kind() == ErrorKind::FileTooLarge => {
                    copies.add_by_moving(&target)?;
                    break;
                }
                stored => stored?,
            };
            if let Some(conflict) = change.conflict_with(stored.as_deref()) {
                return Ok(Some(conflict));
            }
            let Some(stored) = stored.filter(|it| dealt_with.as_ref() != Some(it)) else {
                break;
            };
            // This drops a value of the user's, and a panic here would lose the other writes.
            let keep = panic::catch_unwind(AssertUnwindSafe(|| change.copy_of(&stored)));
            if let Some(keep) = keep.unwrap_or(Some(Keep::Forever)) {
                copies.add(&keep, &stored, like)?;
            }
            dealt_with = Some(stored);
        }
        let replaced = (draft.as_ref()).map_or_else(|| disk::remove(&target), Draft::publish);
        replaced.map(|()| None)
    })?;
    drop(draft);
    if let Some(conflict) = conflict {
        return Ok(conflict);
    }
    let outcome = change.saved();
    sync::folder(disk::folder_of(&target)).map(|()| outcome)
}
