//! Checks that a value's JSON gives that value again.
//!
//! The type need not be `PartialEq` or `Send`, so the two are compared by what they serialize as.

use std::collections::{HashMap, VecDeque};

use super::describe::describe;
use super::node::Node;
use super::write_only::WriteOnly;
use super::{Fingerprint, Model, Storable, fingerprint, from_str};

pub(crate) enum Flaw {
    /// The JSON is no `T`.
    Unreadable(String),
    /// It is another `T`.
    Differs(String),
}

pub(crate) fn read_back<T: Storable>(
    json: &str,
    original: Fingerprint,
    model: &Model<T>,
) -> Result<(), Flaw> {
    let back: T = from_str(json)
        .map_err(|error| Flaw::Unreadable(format!("it would not read back: {error}")))?;
    if fingerprint(&back) == Ok(original) {
        return Ok(());
    }
    let (ours, back) = (Node::parse(json), describe(&back));
    let reason = if ours.digest() == back.digest() {
        "another variant has the same JSON".to_owned()
    } else {
        match difference(&ours, &back, &WriteOnly::find(&ours, &back, model)) {
            None => return Ok(()),
            Some(path) if path.is_empty() => "its JSON changes".to_owned(),
            Some(path) => format!("it differs at `{}`", Vec::from(path).join(".")),
        }
    };
    Err(Flaw::Differs(reason))
}

type Path = VecDeque<String>;

/// The way to a place where the two differ.
fn difference(ours: &Node, back: &Node, unread: &WriteOnly) -> Option<Path> {
    match (ours, back) {
        (Node::Scalar(a), Node::Scalar(b)) if a == b => None,
        (Node::Object(a), Node::Object(b)) => {
            let (a_nodes, b_nodes) = (a.by_name(), b.by_name());
            let gained = (b.members.iter()).filter(|it| !a_nodes.contains_key(&*it.name));
            let members = a.members.iter().chain(gained);
            (members.filter(|it| !unread.has(b, &it.name))).find_map(|member| {
                let name = &*member.name;
                let path = match b_nodes.get(name).filter(|_| a_nodes.contains_key(name)) {
                    Some(back) => difference(&member.node, back, unread)?,
                    None => Path::new(),
                };
                Some(under(name, path))
            })
        }
        (Node::List(a), Node::List(b) | Node::Tuple(b)) => difference_of_items(a, b, unread),
        _ => Some(Path::new()),
    }
}

/// A set comes back in another order, so each item looks for its partner among those that are alike.
fn difference_of_items(ours: &[Node], back: &[Node], unread: &WriteOnly) -> Option<Path> {
    let likeness = |item: &Node| item.digest_without(&|name| unread.has_any_called(name));
    let mut free = HashMap::<_, VecDeque<_>>::new();
    for (at, item) in back.iter().enumerate() {
        free.entry(likeness(item)).or_default().push_back(at);
    }
    let mut first_single = None;
    for (at, item) in ours.iter().enumerate() {
        let (alike, mut nearest) = (free.entry(likeness(item)).or_default(), None);
        let partner = alike.iter().position(|&other| {
            let path = difference(item, &back[other], unread);
            path.map(|path| nearest.get_or_insert(path).len()).is_none()
        });
        match (partner, nearest) {
            (Some(partner), _) => _ = alike.remove(partner),
            (None, Some(path)) => return Some(under(at, path)),
            (None, None) => _ = first_single.get_or_insert(at),
        }
    }
    let left_over = free.into_values().flatten().min();
    let Some(at) = first_single else {
        return left_over.map(|_| Path::new());
    };
    let path = left_over.and_then(|other| difference(&ours[at], &back[other], unread));
    Some(under(at, path.unwrap_or_default()))
}

fn under(step: impl ToString, mut path: Path) -> Path {
    path.push_front(step.to_string());
    path
}
