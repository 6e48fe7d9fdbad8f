//! Checks that a value's JSON gives that value again.
//!
//! The type need not be `PartialEq` or `Send`, so the two are compared by what they serialize as.

use std::collections::{HashMap, HashSet};
use std::marker::PhantomData;
use std::sync::{Mutex, PoisonError};

use super::describe::describe;
use super::model::JUNK;
use super::node::Node;
use super::{Fingerprint, Storable, fingerprint};

pub(crate) enum Flaw {
    /// The JSON is no `T`.
    Unreadable(String),
    /// It is another `T`.
    Differs(String),
}

pub(crate) struct ReadBack<T> {
    /// For the fields tried so far, whether the type writes but never reads them. As with
    /// `#[serde(skip)]`, those are not meant to come back.
    is_write_only: Mutex<HashMap<String, bool>>,
    of: PhantomData<fn() -> T>,
}

impl<T: Storable> ReadBack<T> {
    pub fn new() -> Self {
        Self {
            is_write_only: Mutex::default(),
            of: PhantomData,
        }
    }

    pub fn check(&self, json: &str, original: Fingerprint) -> Result<(), Flaw> {
        let back: T = serde_json::from_str(json)
            .map_err(|error| Flaw::Unreadable(format!("it would not read back: {error}")))?;
        if fingerprint(&back) == Ok(original) {
            return Ok(());
        }
        let (ours, back) = (Node::parse(json), describe(&back));
        if ours.digest(&|_| false) == back.digest(&|_| false) {
            let reason = "another variant has the same JSON".to_owned();
            return Err(Flaw::Differs(reason));
        }
        self.compare(&ours, &back).map_err(Flaw::Differs)
    }

    fn compare(&self, ours: &Node, back: &Node) -> Result<(), String> {
        let mut known = (self.is_write_only.lock()).unwrap_or_else(PoisonError::into_inner);
        loop {
            let mut way = Vec::new();
            if !find_difference(ours, back, &|name| known.get(name) == Some(&true), &mut way) {
                return Ok(());
            }
            let path: Vec<_> = way.iter().map(|step| step.name.clone()).collect();
            let mut has_learnt = false;
            for (depth, step) in way.iter().enumerate() {
                for field in step.fields() {
                    if !known.contains_key(field) {
                        let spoilt = ours.with_member(&path[..depth], field, JUNK);
                        let is_unread = serde_json::from_str::<T>(&spoilt).is_ok_and(|value| {
                            describe(&value).digest(&|_| false) == back.digest(&|_| false)
                        });
                        known.insert(field.to_owned(), is_unread);
                        has_learnt |= is_unread;
                    }
                }
            }
            match (has_learnt, path.join(".")) {
                (true, _) => {}
                (false, path) if path.is_empty() => return Err("its JSON changes".to_owned()),
                (false, path) => return Err(format!("it differs at `{path}`")),
            }
        }
    }
}

/// A member or an item, of two nodes that stand for each other.
struct Step<'a> {
    name: String,
    ours: &'a Node,
    back: &'a Node,
}

impl Step<'_> {
    /// The fields that we wrote here, and that the value which came back has too.
    fn fields(&self) -> impl Iterator<Item = &str> {
        let objects = self.ours.as_object().zip(self.back.as_object());
        objects.into_iter().flat_map(|(ours, back)| {
            let fields = back.members.iter().filter(|member| member.role.is_field());
            let names = fields.map(|field| &*field.name).chain(back.skipped.clone());
            names.filter(|name| ours.get(name).is_some())
        })
    }
}

/// Whether the two differ. If so, `way` is left leading to a place where they do.
fn find_difference<'a>(
    ours: &'a Node,
    back: &'a Node,
    left_out: &dyn Fn(&str) -> bool,
    way: &mut Vec<Step<'a>>,
) -> bool {
    let digest = |node: &Node| node.digest(left_out);
    if digest(ours) == digest(back) {
        return false;
    }
    let next = match (ours, back) {
        (Node::Object(a), Node::Object(b)) => {
            let (a_nodes, b_nodes) = (a.by_name(), b.by_name());
            let names = a.members.iter().chain(&b.members).map(|it| &*it.name);
            (names.filter(|name| !left_out(name)))
                .map(|name| {
                    (
                        name.to_owned(),
                        a_nodes.get(name).copied(),
                        b_nodes.get(name).copied(),
                    )
                })
                .find(|(_, a, b)| a.map(digest) != b.map(digest))
        }
        (Node::List(a), Node::List(b) | Node::Tuple(b)) => {
            let unmatched = |items: &[Node], others: &[Node]| {
                let others: HashSet<_> = others.iter().map(digest).collect();
                items.iter().position(|it| !others.contains(&digest(it)))
            };
            let partner = unmatched(b, a).map(|at| &b[at]);
            unmatched(a, b).map(|at| (at.to_string(), Some(&a[at]), partner))
        }
        _ => None,
    };
    if let Some((name, inner_ours, inner_back)) = next {
        way.push(Step { name, ours, back });
        if let Some((ours, back)) = inner_ours.zip(inner_back) {
            find_difference(ours, back, left_out, way);
        }
    }
    true
}
