//! Why a text is not of a type, and where.

use serde::de::DeserializeOwned;
use serde_json::error::Category;
use serde_path_to_error::{Path, Segment};

use super::panics::{catch, from_str};

pub(super) struct Failure {
    path: Option<Path>,
    error: serde_json::Error,
}

pub(super) fn parse<T: DeserializeOwned>(json: &str) -> Result<T, Failure> {
    from_str(json).map_err(|error| {
        // Tracking the path is slow, so only a failure pays for it.
        let mut reader = serde_json::Deserializer::from_str(json);
        let again = || serde_path_to_error::deserialize::<_, T>(&mut reader);
        let found = catch("deserialize", again).ok().and_then(Result::err);
        let path = found.map(|found| found.path().clone());
        let path = path.filter(|path| path.iter().len() > 0);
        Failure { path, error }
    })
}

/// What is wrong with `json` whatever its type.
pub(super) fn syntax_error(json: &str) -> Option<String> {
    let failure = parse::<serde_json::Value>(json).err()?;
    Some(failure.explain(json))
}

/// The field that a message says is missing. serde has no other way to tell.
pub(super) fn missing_field(message: &str) -> Option<&str> {
    let (_, rest) = message.split_once("missing field `")?;
    Some(rest.rsplit_once('`')?.0)
}

impl Failure {
    pub fn missing_field(&self) -> Option<String> {
        missing_field(&self.error.to_string()).map(str::to_owned)
    }

    /// How many steps of `path` lie beyond the failure, if it is on that path. Under `flatten` or
    /// a tagged or untagged enum, serde knows only where that begins.
    pub fn steps_to(&self, path: &[String]) -> Option<usize> {
        let mut steps = path.iter();
        for segment in self.path.iter().flatten() {
            let step = steps.next()?;
            let is_same = match segment {
                Segment::Map { key: name } | Segment::Enum { variant: name } => name == step,
                Segment::Seq { index } => index.to_string() == *step,
                // A key that is an enum.
                Segment::Unknown => true,
            };
            is_same.then_some(())?;
        }
        Some(steps.len())
    }

    pub fn is_at_or_under(&self, other: &Self) -> bool {
        let steps = |failure: &Self| -> Vec<_> {
            let segments = failure.path.iter().flatten();
            segments.map(Segment::to_string).collect()
        };
        steps(self).starts_with(&steps(other))
    }

    pub fn explain(&self, json: &str) -> String {
        match (self.error.classify(), &self.path) {
            (Category::Data, Some(path)) => format!("at `{path}`: {}", self.error),
            (Category::Data, None) => self.error.to_string(),
            _ => format!("invalid JSON: {}{}", self.error, self.hint(json)),
        }
    }

    /// Names what people type into JSON files, where serde_json says only what it expected.
    fn hint(&self, json: &str) -> &'static str {
        let line = json.lines().nth(self.error.line().saturating_sub(1));
        let found = line.and_then(|line| line.get(self.error.column().saturating_sub(1)..));
        let is = |starts: &[&str]| {
            found.is_some_and(|found| starts.iter().any(|start| found.starts_with(start)))
        };
        if is(&["//", "/*", "#"]) {
            " (JSON has no comments)"
        } else if is(&["NaN", "Infinity"]) {
            " (JSON has no NaN or infinity)"
        } else if is(&["'", "“", "”", "‘"]) {
            " (JSON takes straight double quotes)"
        } else if is(&["```"]) {
            " (remove the Markdown fence)"
        } else {
            ""
        }
    }
}
