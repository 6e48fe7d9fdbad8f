//! The stored format: a value's plain JSON.

mod faithful;
mod gaps;
mod text;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;
use serde_json::error::Category;
use serde_path_to_error::{Path, Segment};

use gaps::Gap;

/// Fails unless the JSON will read back.
pub(super) fn write<T>(value: &T, indent: bool) -> Result<String, String>
where
    T: Serialize + DeserializeOwned,
{
    faithful::check(value)?;
    let json = if indent {
        serde_json::to_string_pretty(value).map(|json| json + "\n")
    } else {
        serde_json::to_string(value)
    };
    let json = json.map_err(|error| error.to_string())?;
    match serde_json::from_str::<T>(&json) {
        Ok(_) => Ok(json),
        Err(error) => Err(format!("it would not read back: {error}")),
    }
}

/// Reads a value, and takes the struct fields that it lacks from the JSON `default`.
///
/// JSON does not tell a struct from a map, whose missing key was removed on purpose, so the type
/// decides: a gap is filled if reading demands it, or if the type would have written it.
pub(super) fn read<T>(bytes: &[u8], default: &str) -> Result<T, String>
where
    T: Serialize + DeserializeOwned,
{
    let json = text::decode(bytes)?;
    let mut open = gaps::find(&json, default);
    let mut filled = Vec::new();
    let mut value = loop {
        match parse::<T>(&gaps::fill(&json, &filled)) {
            Ok(value) => break value,
            Err(failure) => match failure.demands(&open) {
                Some(at) => filled.push(open.swap_remove(at)),
                // Broken JSON has no gaps to fill, so what the type misses is not the cause.
                None => {
                    return Err(parse::<Value>(&json)
                        .err()
                        .unwrap_or(failure)
                        .explain(&json));
                }
            },
        }
    };
    if !open.is_empty() {
        let rewritten = serde_json::to_string(&value).unwrap_or_default();
        let written = gaps::find(&json, &rewritten);
        open.retain(|gap| written.iter().any(|other| other.is_same_member(gap)));
    }
    for gap in open {
        filled.push(gap);
        match parse(&gaps::fill(&json, &filled)) {
            Ok(fuller) => value = fuller,
            // The field is there under an alias.
            Err(_) => drop(filled.pop()),
        }
    }
    Ok(value)
}

/// Whether saving a `T` over `bytes` would lose something that the program never saw.
pub(super) fn is_foreign<T>(bytes: &[u8], default: &str) -> bool
where
    T: Serialize + DeserializeOwned,
{
    let (Ok(json), Ok(value)) = (text::decode(bytes), read::<T>(bytes, default)) else {
        return true;
    };
    serde_json::to_string(&value).map_or(true, |rewritten| gaps::omits(&rewritten, &json))
}

struct Failure {
    path: Option<Path>,
    error: serde_json::Error,
}

fn parse<T: DeserializeOwned>(json: &str) -> Result<T, Failure> {
    let mut reader = serde_json::Deserializer::from_str(json);
    let value = serde_path_to_error::deserialize(&mut reader).map_err(|error| Failure {
        path: Some(error.path().clone()).filter(|path| path.iter().len() > 0),
        error: error.into_inner(),
    })?;
    reader
        .end()
        .map_err(|error| Failure { path: None, error })?;
    Ok(value)
}

impl Failure {
    /// The gap that this failure complains of. Under `flatten` or a tagged enum the path stops
    /// short, so the nearest gap below it serves.
    fn demands(&self, gaps: &[Gap<'_>]) -> Option<usize> {
        let message = self.error.to_string();
        let (field, _) = message.strip_prefix("missing field `")?.rsplit_once('`')?;
        let segments = self.path.iter().flatten().map(|segment| match segment {
            Segment::Map { key: name } | Segment::Enum { variant: name } => Some(name.clone()),
            Segment::Seq { .. } | Segment::Unknown => None,
        });
        let path: Vec<String> = segments.collect::<Option<_>>()?;
        (0..gaps.len())
            .filter(|&at| gaps[at].name == field && gaps[at].path.starts_with(&path))
            .min_by_key(|&at| gaps[at].path.len())
    }

    fn explain(&self, json: &str) -> String {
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
