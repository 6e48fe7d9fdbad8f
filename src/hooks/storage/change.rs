//! A write, and the rules for what it may replace. They are the same for every backend.
//!
//! A write compares what is stored with what the app last read or wrote. Anything else is someone
//! else's work, which is merged or set aside, and never just replaced.

use std::sync::{Arc, Mutex, PoisonError};

use super::StorageError;
use super::json::{Fingerprint, Flaw};

pub(super) type Json = Arc<String>;

/// How many copies of outside changes a key keeps.
pub(super) const RECENT_COPIES: usize = 5;

#[derive(Clone)]
pub(super) struct Change {
    /// `None` removes the key.
    pub json: Option<Json>,
    /// The value's, if its JSON has still to be read back.
    pub unchecked: Option<Fingerprint>,
    /// Whether an outside change is a conflict, for the app to merge.
    pub merges: bool,
    #[cfg_attr(
        target_family = "wasm",
        allow(dead_code, reason = "a browser has its quota")
    )]
    pub max_size: u64,
    pub last_seen: LastSeen,
    pub judge: Arc<dyn Judge>,
}

#[cfg_attr(
    target_family = "wasm",
    allow(dead_code, reason = "a browser has no writer thread")
)]
pub(super) enum Outcome {
    Saved,
    /// The backend checked it, and it reads back as another value, for this reason.
    SavedAsAnother(String),
    Failed(StorageError),
    /// Not written, since it did not pass the backend's check.
    Doubted,
    /// Not written, since someone else has stored this.
    Conflict(Option<Vec<u8>>),
}

/// What the value's type makes of JSON, on any thread.
pub(super) trait Judge: Send + Sync {
    fn fit(&self, bytes: &[u8]) -> Fit;
    fn read_back(&self, json: &str, original: Fingerprint) -> Result<(), Flaw>;
}

pub(super) enum Fit {
    Whole,
    /// It reads, but has members that the type would drop.
    Partial,
    Unreadable,
}

/// How long a copy lasts.
pub(super) enum Keep {
    /// It holds what the type cannot read.
    Forever,
    /// It is one of the last few outside changes.
    Recent,
}

/// What a key held when the app last looked.
pub(super) struct Seen {
    pub content: Content,
    /// That value as the app would write it, or `None` for the default: the base of a merge.
    pub base: Option<Json>,
}

pub(super) enum Content {
    /// The system refused to read it.
    Unknown,
    Absent,
    Written(Json),
    Read {
        bytes: Vec<u8>,
        /// What `migrate` made of it.
        migrated: Option<String>,
        taken: Taken,
    },
}

/// How much of what was read is in the app's value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Taken {
    All,
    /// A merge preferred a change of ours.
    AllButConflicts,
    /// Some or all of it could not be read.
    NotAll,
}

impl Content {
    pub fn is(&self, stored: Option<&[u8]>) -> bool {
        match self {
            Self::Unknown | Self::Absent => stored.is_none(),
            Self::Written(json) => stored == Some(json.as_bytes()),
            Self::Read { bytes, .. } => stored == Some(bytes),
        }
    }
}

/// Shared by a run of changes, each of which moves it on when it is saved.
///
/// When the app reads the key again it starts another. So a change that was made before that, and
/// is still on its way, cannot pass for one that knows what was read.
#[derive(Clone)]
pub(super) struct LastSeen(Arc<Mutex<Arc<Seen>>>);

impl LastSeen {
    pub fn new(content: Content, base: Option<Json>) -> Self {
        Self(Arc::new(Mutex::new(Arc::new(Seen { content, base }))))
    }

    pub fn get(&self) -> Arc<Seen> {
        self.0
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .clone()
    }

    pub fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Change {
    pub fn conflict_with(&self, stored: Option<&[u8]>) -> Option<Outcome> {
        let is_conflict = self.merges && !self.last_seen.get().content.is(stored);
        is_conflict.then(|| Outcome::Conflict(stored.map(<[u8]>::to_vec)))
    }

    /// The copy that must be made before this replaces `stored`.
    pub fn copy_of(&self, stored: &[u8]) -> Option<Keep> {
        if self
            .json
            .as_ref()
            .is_some_and(|json| json.as_bytes() == stored)
        {
            return None;
        }
        let seen = self.last_seen.get();
        let (json, is_overruled) = match &seen.content {
            Content::Unknown => return Some(Keep::Forever),
            content if !content.is(Some(stored)) => (stored, true),
            Content::Absent | Content::Written(_) => return None,
            Content::Read {
                migrated, taken, ..
            } => match taken {
                Taken::NotAll => return Some(Keep::Forever),
                _ => (
                    migrated.as_ref().map_or(stored, |json| json.as_bytes()),
                    *taken == Taken::AllButConflicts,
                ),
            },
        };
        match self.judge.fit(json) {
            Fit::Unreadable => Some(Keep::Forever),
            // Whoever removes a value wants it gone, with any members that it once had.
            Fit::Partial if self.json.is_some() => Some(Keep::Forever),
            Fit::Partial | Fit::Whole => is_overruled.then_some(Keep::Recent),
        }
    }

    /// Notes that the key now holds this change.
    pub fn saved(&self) -> Outcome {
        let seen = Arc::new(Seen {
            content: self.json.clone().map_or(Content::Absent, Content::Written),
            base: self.json.clone(),
        });
        *self
            .last_seen
            .0
            .lock()
            .unwrap_or_else(PoisonError::into_inner) = seen;
        Outcome::Saved
    }
}

/// The name of a key's copy, after the name of its file or item.
pub(super) fn copy_name(original: &str, keep: &Keep, number: u64) -> String {
    match keep {
        Keep::Forever => format!("{original}.{number}.bak"),
        Keep::Recent => format!("{original}.outside-{number}.bak"),
    }
}

/// The numbers of the recent copies of `original` among `names`, oldest first.
pub(super) fn recent_copies(original: &str, names: impl Iterator<Item = String>) -> Vec<u64> {
    let number = |name: String| {
        let digits = name.strip_suffix(".bak")?.rsplit_once('-')?.1;
        let number = digits.parse::<u32>().ok()?.into();
        (name == copy_name(original, &Keep::Recent, number)).then_some(number)
    };
    let mut numbers: Vec<_> = names.filter_map(number).collect();
    numbers.sort_unstable();
    numbers
}
