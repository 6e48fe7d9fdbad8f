//! A three-way merge: objects by member, and anything else as one value.

use super::node::Node;

pub(crate) struct Merged {
    /// `None` if it is the same as ours.
    pub json: Option<String>,
    /// Whether a change of theirs gave way to one of ours.
    pub has_conflict: bool,
}

/// All three must have been written by the same serializer, so that equal values are equal text.
pub(crate) fn merge(base: &str, ours: &str, theirs: &str) -> Merged {
    let [base, ours, theirs] = [base, ours, theirs].map(Node::parse);
    let mut has_conflict = false;
    let merged = pick([Some(&base), Some(&ours), Some(&theirs)], &mut has_conflict);
    Merged {
        json: (merged.filter(|merged| !merged.is_same(&ours))).map(|merged| merged.to_string()),
        has_conflict,
    }
}

/// `None` is a member that is absent.
fn pick([base, ours, theirs]: [Option<&Node>; 3], has_conflict: &mut bool) -> Option<Node> {
    let is_same = |a: Option<&Node>, b: Option<&Node>| match (a, b) {
        (Some(a), Some(b)) => a.is_same(b),
        _ => a.is_none() && b.is_none(),
    };
    if is_same(theirs, base) || is_same(theirs, ours) {
        return ours.cloned();
    }
    if is_same(ours, base) {
        return theirs.cloned();
    }
    let (Some(Node::Object(ours)), Some(Node::Object(theirs))) = (ours, theirs) else {
        *has_conflict = true;
        return ours.cloned();
    };
    let base = base.and_then(Node::as_object).map(|base| base.by_name());
    let sides = [base.unwrap_or_default(), ours.by_name(), theirs.by_name()];
    let added = (theirs.members.iter()).filter(|it| !sides[1].contains_key(&*it.name));
    let members = ours.members.iter().chain(added).filter_map(|member| {
        let nodes = sides
            .each_ref()
            .map(|side| side.get(&*member.name).copied());
        Some((member.name.clone(), pick(nodes, has_conflict)?))
    });
    Some(Node::object(members))
}
