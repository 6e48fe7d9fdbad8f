//! Members of a stored text that its type does not know.

use serde::Serialize;

use super::describe::describe;
use super::node::Node;

/// Whether writing `value`, which was read from `json`, would leave out a member at any depth.
pub(crate) fn drops_members(value: &impl Serialize, json: &str) -> bool {
    lacks(&describe(value), &Node::parse(json))
}

fn lacks(new: &Node, old: &Node) -> bool {
    match (new, old) {
        (Node::Object(new), Node::Object(old)) => {
            let written = new.by_name();
            old.members.iter().any(|old| match written.get(&*old.name) {
                Some(new) => lacks(new, &old.node),
                None => !new.skipped.contains(&&*old.name),
            })
        }
        // A set may come back in another order, so any item can vouch for this one.
        (Node::List(new) | Node::Tuple(new), Node::List(old)) => {
            old.iter().enumerate().any(|(at, old)| {
                let mut items = new.get(at).into_iter().chain(new);
                items.all(|new| lacks(new, old))
            })
        }
        _ => false,
    }
}
