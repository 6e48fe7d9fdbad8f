//! Members of a stored text that its type does not know.

use std::cell::LazyCell;
use std::collections::HashSet;

use super::describe::describe;
use super::node::{Node, Object};
use super::write_only::WriteOnly;
use super::{Model, Storable};

/// Whether writing `value`, which was read from `json`, would leave out a member at any depth.
pub(crate) fn drops_members<T: Storable>(value: &T, json: &str, model: &Model<T>) -> bool {
    let (new, old) = (describe(value), Node::parse(json));
    let mut check = Check::default();
    check.note_tags(&new);
    // The experiments are slow, and most texts need none.
    check.lacks(&new, &old) && {
        check.unread = WriteOnly::find(&old, &new, model);
        check.lacks(&new, &old)
    }
}

#[derive(Default)]
struct Check {
    /// The digests of the value's tags. A stored tag that is none of them is an alias.
    tags: HashSet<u64>,
    unread: WriteOnly,
}

impl Check {
    fn note_tags(&mut self, node: &Node) {
        match node {
            Node::Scalar(_) => {}
            Node::List(items) | Node::Tuple(items) => {
                items.iter().for_each(|it| self.note_tags(it))
            }
            Node::Object(object) => {
                self.tags.extend(object.tags().map(|tag| tag.node.digest()));
                (object.members.iter()).for_each(|it| self.note_tags(&it.node));
            }
        }
    }

    fn lacks(&self, new: &Node, old: &Node) -> bool {
        match (new, old) {
            (_, Node::Scalar(_)) => false,
            (Node::Object(new), Node::Object(old)) => self.lacks_member(new, old),
            (_, Node::Object(old)) => !old.members.is_empty(),
            (Node::List(new) | Node::Tuple(new), Node::List(old)) => self.lacks_item(new, old),
            (_, Node::List(old) | Node::Tuple(old)) => {
                let nothing = Node::Scalar(String::new());
                old.iter().any(|old| self.lacks(&nothing, old))
            }
        }
    }

    fn lacks_member(&self, new: &Object, old: &Object) -> bool {
        let (written, stored) = (new.by_name(), old.by_name());
        let is_other_variant = new.tags().any(|tag| {
            let stored = stored.get(&*tag.name).map(|it| it.digest());
            stored.is_some_and(|it| it != tag.node.digest() && self.tags.contains(&it))
        });
        let has_duplicates = stored.len() < old.members.len();
        is_other_variant
            || old.members.iter().any(|old| {
                let name = &*old.name;
                // Of two entries with one key, a map keeps the last.
                let is_shadowed = has_duplicates && !stored[name].is_same(&old.node);
                let is_lost = || match written.get(name) {
                    Some(new) => is_shadowed || self.lacks(new, &old.node),
                    None => !new.skipped.contains(&name),
                };
                !self.unread.has(new, name) && is_lost()
            })
    }

    /// A set may come back in another order, so any item of the same variant can vouch for one.
    fn lacks_item(&self, new: &[Node], old: &[Node]) -> bool {
        let digests = |items: &[Node]| items.iter().map(Node::digest).collect::<HashSet<_>>();
        if new.len() < old.len() && new.len() < digests(old).len() {
            return true;
        }
        let unchanged = LazyCell::new(|| digests(new));
        old.iter().enumerate().any(|(at, old)| {
            let mut others = new.iter().enumerate().filter(|other| other.0 != at);
            new.get(at).is_none_or(|new| self.lacks(new, old))
                && !unchanged.contains(&old.digest())
                && others.all(|(_, new)| self.lacks(new, old))
        })
    }
}
