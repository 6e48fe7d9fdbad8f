//! The members that one JSON text has and another lacks.
//!
//! This works on the text, since `serde_json::Value` would round large integers and sort keys.

use std::borrow::Cow;
use std::collections::BTreeMap;

use serde_json::value::RawValue;

/// serde_json reads no deeper than this, but puts no limit on raw values.
const DEEPEST: usize = 128;

pub(super) struct Gap<'a> {
    /// The names of the objects around it, outermost first.
    pub path: Vec<String>,
    pub name: String,
    value: &'a str,
    /// The offset of its object's closing brace.
    end: usize,
}

impl Gap<'_> {
    pub fn is_same_member(&self, other: &Gap<'_>) -> bool {
        self.end == other.end && self.name == other.name
    }
}

/// The members of `model` that `json` lacks. Arrays are not entered: their items do not pair up.
pub(super) fn find<'a>(json: &str, model: &'a str) -> Vec<Gap<'a>> {
    let mut gaps = Vec::new();
    let mut pairs = vec![(Vec::new(), json.trim(), model)];
    while let Some((path, object, model)) = pairs.pop() {
        let (Some(wanted), true) = (members(model), path.len() < DEEPEST) else {
            continue;
        };
        let Some(present) = members(object) else {
            continue;
        };
        let end = object.as_ptr().addr() - json.as_ptr().addr() + object.len() - 1;
        for (name, value) in wanted {
            let (mut path, value) = (path.clone(), value.get());
            if let Some(inner) = present.get(&name) {
                path.push(name);
                pairs.push((path, inner.get(), value));
            } else {
                gaps.push(Gap {
                    path,
                    name,
                    value,
                    end,
                });
            }
        }
    }
    gaps
}

/// `json` with `gaps` filled. Its lines keep their numbers.
pub(super) fn fill<'a>(json: &'a str, gaps: &[Gap<'_>]) -> Cow<'a, str> {
    let mut last_first: Vec<_> = gaps.iter().collect();
    last_first.sort_by_key(|gap| std::cmp::Reverse(gap.end));
    let mut filled = Cow::Borrowed(json);
    for same_object in last_first.chunk_by(|a, b| a.end == b.end) {
        let end = same_object[0].end;
        let members = same_object
            .iter()
            .map(|gap| format!("{}:{}", serde_json::Value::from(&*gap.name), gap.value));
        let is_empty = json[..end].trim_end().ends_with('{');
        let comma = if is_empty { "" } else { "," };
        let text = comma.to_owned() + &members.collect::<Vec<_>>().join(",");
        filled.to_mut().insert_str(end, &text);
    }
    filled
}

/// Whether `rewritten` leaves out a member of `json`, at any depth.
pub(super) fn omits(rewritten: &str, json: &str) -> bool {
    use serde_json::Value::{self, Array, Object};

    fn lacks(new: &Value, old: &Value) -> bool {
        match (new, old) {
            (Object(new), Object(old)) => old
                .iter()
                .any(|(name, old)| new.get(name).is_none_or(|new| lacks(new, old))),
            // A set may come back in another order, so any item can vouch for this one.
            (Array(new), Array(old)) => old.iter().enumerate().any(|(at, old)| {
                let mut items = new.get(at).into_iter().chain(new);
                items.all(|new| lacks(new, old))
            }),
            _ => false,
        }
    }
    match (serde_json::from_str(rewritten), serde_json::from_str(json)) {
        (Ok(new), Ok(old)) => lacks(&new, &old),
        _ => true,
    }
}

fn members(json: &str) -> Option<BTreeMap<String, &RawValue>> {
    serde_json::from_str(json).ok()
}
