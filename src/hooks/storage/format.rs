//! The way between a key's values and its stored bytes.

use std::cell::Cell;
use std::sync::Arc;

use super::change::{Content, Fit, Json, Judge, Taken};
use super::json::{self, Fingerprint, Flaw, Model, Storable};

pub(super) type Migration = Box<dyn Fn(&mut serde_json::Value)>;

pub(super) struct Format<T> {
    pub default: T,
    /// The part that other threads can use.
    pub judge: Arc<Model<T>>,
    migration: Option<Migration>,
    salvages: bool,
    indents: bool,
    last_length: Cell<usize>,
}

/// A value's JSON, not yet read back.
#[derive(Clone)]
pub(super) struct Draft {
    pub json: Json,
    pub fingerprint: Fingerprint,
}

pub(super) struct Reading<T> {
    /// `None` if nothing could be read.
    pub value: Option<T>,
    /// Why all or part of it could not.
    pub fault: Option<String>,
    pub content: Content,
}

pub(super) struct Merger<T> {
    /// `None` if it is ours, unchanged.
    pub value: Option<T>,
    pub has_conflict: bool,
}

impl<T: Storable> Format<T> {
    pub fn new(default: T, indents: bool, migration: Option<Migration>, salvages: bool) -> Self {
        Self {
            judge: Arc::new(Model::new(&default)),
            default,
            migration,
            salvages,
            indents,
            last_length: Cell::new(0),
        }
    }

    pub fn write(&self, value: &T) -> Result<Draft, String> {
        let fingerprint = json::fingerprint(value)?;
        let room = self.last_length.get() + self.last_length.get() / 16;
        let json = Arc::new(json::write(value, self.indents, room)?);
        self.last_length.set(json.len());
        Ok(Draft { json, fingerprint })
    }

    pub fn read(&self, stored: Option<Vec<u8>>) -> Reading<T> {
        self.read_since(stored, None)
    }

    /// A field that is salvaged takes its value from `base`, so that a merge sees no change in it.
    pub fn read_since(&self, stored: Option<Vec<u8>>, base: Option<&Json>) -> Reading<T> {
        let Some(bytes) = stored else {
            return Reading {
                value: Some(self.default.clone()),
                fault: None,
                content: Content::Absent,
            };
        };
        let mut migrated = None;
        let (value, fault) = match self.parse(&bytes, base, &mut migrated) {
            Ok((value, fault)) => (Some(value), fault),
            Err(fault) => (None, Some(fault)),
        };
        let taken = fault.as_ref().map_or(Taken::All, |_| Taken::NotAll);
        Reading {
            value,
            fault,
            content: Content::Read {
                bytes,
                migrated,
                taken,
            },
        }
    }

    fn parse(
        &self,
        bytes: &[u8],
        base: Option<&Json>,
        migrated: &mut Option<String>,
    ) -> Result<(T, Option<String>), String> {
        let stored = json::decode(bytes)?;
        if let Some(migration) = &self.migration {
            *migrated = json::migrate(&stored, migration)?;
        }
        let json = migrated.as_deref().unwrap_or(&stored);
        let is_whole =
            |value: &T| json::write(value, self.indents, json.len()).is_ok_and(|it| it == json);
        let mut fault = match json::read_with_loss(json, &self.judge, is_whole) {
            Ok(read) => return Ok(read),
            Err(fault) => fault,
        };
        if migrated.is_some() {
            // The position is in a text that the user has never seen.
            let cause = fault.rsplit_once(" at line ").map_or(&*fault, |it| it.0);
            fault = format!("after `migrate`, {cause}");
        }
        if !self.salvages {
            return Err(fault);
        }
        let base = base.and_then(|base| Some(Model::new(&json::from_str(base).ok()?)));
        match json::salvage(json, base.as_ref().unwrap_or(&self.judge)) {
            Some((value, lost)) => Ok((value, Some(format!("{fault}; {}", all_but(&lost))))),
            None => Err(fault),
        }
    }

    /// `None` if the result is no `T`. A `base` of `None` is the default.
    pub fn merge(&self, base: Option<&Json>, ours: &str, theirs: &str) -> Option<Merger<T>> {
        let base = match base {
            Some(base) => base.clone(),
            None => self.write(&self.default).ok()?.json,
        };
        let json::Merged { json, has_conflict } = json::merge(&base, ours, theirs);
        let value = match json {
            // Parts of two variants may read as one of them, and lose the rest.
            Some(json) => json::from_str(&json)
                .ok()
                .filter(|value: &T| !json::drops_members(value, &json, &self.judge))
                .map(Some)?,
            None => None,
        };
        Some(Merger {
            value,
            has_conflict,
        })
    }
}

fn all_but(lost: &[String]) -> String {
    const NAMED: usize = 20;
    let names: Vec<_> = lost
        .iter()
        .take(NAMED)
        .map(|it| format!("`{it}`"))
        .collect();
    match lost.len().saturating_sub(NAMED) {
        0 => format!("kept all but {}", names.join(", ")),
        more => format!("kept all but {} and {more} more", names.join(", ")),
    }
}

impl<T: Storable> Judge for Model<T> {
    fn fit(&self, bytes: &[u8]) -> Fit {
        let read = |json: &str| Ok(json::drops_members(&json::read(json, self)?, json, self));
        match json::decode(bytes).and_then(|json| read(&json)) {
            Ok(false) => Fit::Whole,
            Ok(true) => Fit::Partial,
            Err(_) => Fit::Unreadable,
        }
    }

    fn read_back(&self, json: &str, original: Fingerprint) -> Result<(), Flaw> {
        json::read_back(json, original, self)
    }
}
