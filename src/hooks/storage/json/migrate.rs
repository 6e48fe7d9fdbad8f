//! Lends stored JSON to the user as a `serde_json::Value`, and takes back only what they changed.
//!
//! The rest keeps its text, so a `Value` neither rounds its large integers nor sorts its members.

use serde_json::Value;

use super::failure;
use super::node::Node;
use super::panics::catch;

/// The JSON after `migration`, or `None` if that changed nothing.
pub(crate) fn migrate(
    json: &str,
    migration: &dyn Fn(&mut Value),
) -> Result<Option<String>, String> {
    let old: Value = failure::parse(json).map_err(|failure| failure.explain(json))?;
    let mut new = old.clone();
    catch("migrate", || migration(&mut new)).map_err(|panic| panic.to_string())?;
    Ok((new != old).then(|| overlay(&new, &old, &Node::parse(json)).to_string()))
}

/// `new`, with the parts that are as in `old` taken from `exact`, which is `old` as it was stored.
fn overlay(new: &Value, old: &Value, exact: &Node) -> Node {
    let written = |value: &Value| Node::Scalar(value.to_string());
    match (new, old, exact) {
        _ if new == old => exact.clone(),
        (Value::Object(new), Value::Object(old), Node::Object(exact)) => {
            let kept = exact.members.iter().filter_map(|member| {
                let name = &member.name;
                let node = overlay(new.get(name)?, old.get(name)?, &member.node);
                Some((name.clone(), node))
            });
            let removed: Vec<_> = (exact.members.iter())
                .filter(|member| !new.contains_key(&member.name))
                .collect();
            let added = new.iter().filter(|(name, _)| !old.contains_key(*name));
            let added = added.map(|(name, value)| {
                // Equal to exactly one that is gone, it is that one under a new name.
                let mut equal = removed.iter().filter(|it| old.get(&it.name) == Some(value));
                let node = match (equal.next(), equal.next()) {
                    (Some(renamed), None) => renamed.node.clone(),
                    _ => written(value),
                };
                (name.clone(), node)
            });
            Node::object(kept.chain(added))
        }
        (Value::Array(new), Value::Array(old), Node::List(exact)) if new.len() == old.len() => {
            let items = new.iter().zip(old).zip(exact);
            Node::List((items.map(|((new, old), exact)| overlay(new, old, exact))).collect())
        }
        _ => written(new),
    }
}
