//! Finds stored members that the type knows, and lost all the same: they belong to a flattened option
//! or an untagged variant that could not be read, and serde went on without it.
//!
//! In the result such a member looks like a retired one. But spoiling it changes an error that was
//! swallowed, and spoiling a retired one changes nothing.

use std::collections::{BTreeSet, HashMap};

use super::Storable;
use super::describe::describe;
use super::model::JUNK;
use super::node::{Member, Node};
use super::overhear::overhear;

/// How many bytes of JSON may be tried in all, and how many names are tried whatever the size.
const EFFORT: usize = 8 << 20;
const LEAST_NAMES: usize = 16;

/// Says which member of `json` is lost, and why.
pub(super) fn lost_member<T: Storable>(json: &str) -> Option<String> {
    let mut stored = Node::parse(json);
    let (value, errors) = overhear::<T>(&stored);
    let read = describe(&value.filter(|_| !errors.is_empty())?);
    let mut names = BTreeSet::new();
    each_dropped(&mut stored, &read, &mut |members, at| {
        names.insert(members[at].name.clone());
    });

    let digest = read.digest();
    let junk = Node::parse(JUNK);
    let spoil = |members: &mut Vec<Member>, at: usize| members[at].node = junk.clone();
    // For a field that takes any JSON.
    let repeat = |members: &mut Vec<Member>, at: usize| members.push(members[at].clone());
    let ways: [Visit<'_>; 2] = [&spoil, &repeat];
    let most = (EFFORT / json.len()).max(LEAST_NAMES);
    names.iter().take(most).find_map(|name| {
        let cause = ways.iter().find_map(|change| {
            let mut spoilt = stored.clone();
            each_dropped(&mut spoilt, &read, &mut |members, at| {
                if members[at].name == *name {
                    change(members, at);
                }
            });
            let (other, others) = overhear::<T>(&spoilt);
            // A member that is read under an alias seems dropped too, but the value depends on it.
            let is_unused = describe(&other?).digest() == digest;
            first_missing(&errors, &others).filter(|_| is_unused)
        })?;
        Some(format!(
            "kept all but the flattened option or untagged variant that holds `{name}`: {cause}"
        ))
    })
}

type Visit<'a> = &'a dyn Fn(&mut Vec<Member>, usize);

/// Calls `f` with each member of `stored` that `read` lacks, by its place among its neighbours.
fn each_dropped(stored: &mut Node, read: &Node, f: &mut dyn FnMut(&mut Vec<Member>, usize)) {
    match (stored, read) {
        (Node::Object(stored), Node::Object(read)) => {
            let kept = read.by_name();
            for at in 0..stored.members.len() {
                let member = &mut stored.members[at];
                match kept.get(&*member.name) {
                    Some(read) => each_dropped(&mut member.node, read, f),
                    None if read.skipped.contains(&&*member.name) => {}
                    None => f(&mut stored.members, at),
                }
            }
        }
        (Node::List(stored), Node::List(read) | Node::Tuple(read)) => {
            for (stored, read) in stored.iter_mut().zip(read) {
                each_dropped(stored, read, f);
            }
        }
        _ => {}
    }
}

/// The first of `before` that `after` has fewer of.
fn first_missing<'a>(before: &'a [String], after: &[String]) -> Option<&'a String> {
    let mut left = HashMap::<_, isize>::new();
    for error in after {
        *left.entry(&**error).or_default() += 1;
    }
    before.iter().find(|error| {
        let count = left.entry(error.as_str()).or_default();
        *count -= 1;
        *count < 0
    })
}
