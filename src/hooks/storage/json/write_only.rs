//! Fields that a type writes but never reads, as with `skip_deserializing`. They are not meant to
//! come back, so it is no loss when they do not.

use std::collections::{HashMap, HashSet};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::PoisonError;

use super::Storable;
use super::model::{JUNK, Model};
use super::node::{Member, Node, Object, Role};

/// A type has far fewer fields, unless its own `Serialize` makes data look like names or tags.
const MOST_KNOWN: usize = 1024;

#[derive(Default)]
pub(super) struct WriteOnly {
    fields: HashSet<u64>,
    names: HashSet<String>,
}

impl WriteOnly {
    /// Finds those in which `read`, the tree of a value, differs from the JSON that it came from.
    pub fn find<T: Storable>(stored: &Node, read: &Node, model: &Model<T>) -> Self {
        let mut balances = HashMap::new();
        tally(stored, u64::wrapping_add, &mut balances);
        tally(read, u64::wrapping_sub, &mut balances);
        let mut search = Search {
            root: read,
            model,
            balances,
            path: Vec::new(),
            found: Self::default(),
        };
        search.visit(read);
        search.found
    }

    /// `object` is part of a value's tree.
    pub fn has(&self, object: &Object, name: &str) -> bool {
        self.has_any_called(name) && self.fields.contains(&identity(object, name))
    }

    pub fn has_any_called(&self, name: &str) -> bool {
        self.names.contains(name)
    }
}

/// Tells a field from its namesakes in other structs and variants.
fn identity(object: &Object, name: &str) -> u64 {
    let mut hasher = DefaultHasher::new();
    (name, object.origin, object.type_name).hash(&mut hasher);
    let mut fields: Vec<_> = object.fields().collect();
    fields.sort_unstable();
    fields.hash(&mut hasher);
    for tag in object.tags() {
        tag.node.digest().hash(&mut hasher);
    }
    hasher.finish()
}

/// Sums up, for each name, what the members of that name hold.
fn tally<'a>(node: &'a Node, add: fn(u64, u64) -> u64, sums: &mut HashMap<&'a str, u64>) {
    match node {
        Node::Scalar(_) => {}
        Node::List(items) | Node::Tuple(items) => items.iter().for_each(|it| tally(it, add, sums)),
        Node::Object(object) => {
            for Member { name, node, .. } in &object.members {
                let sum = sums.entry(name).or_default();
                *sum = add(*sum, node.digest());
                tally(node, add, sums);
            }
        }
    }
}

struct Search<'a, T> {
    root: &'a Node,
    model: &'a Model<T>,
    /// Zero for a name under which nothing has changed, and which is not worth an experiment.
    balances: HashMap<&'a str, u64>,
    path: Vec<String>,
    found: WriteOnly,
}

impl<T: Storable> Search<'_, T> {
    fn visit(&mut self, node: &Node) {
        match node {
            Node::Scalar(_) => {}
            Node::List(items) | Node::Tuple(items) => {
                for (at, item) in items.iter().enumerate() {
                    self.enter(at.to_string(), item);
                }
            }
            Node::Object(object) => {
                for name in object.fields() {
                    let field = self.has_changed(name).then(|| identity(object, name));
                    if let Some(field) = field.filter(|&field| self.is_unread(field, name)) {
                        self.found.fields.insert(field);
                        self.found.names.insert(name.to_owned());
                    }
                }
                // Inside a field that is never read, every other would seem never to be.
                for Member { name, role, node } in &object.members {
                    let is_unread = *role != Role::Entry && self.found.has(object, name);
                    if self.has_changed(name) && !is_unread {
                        self.enter(name.clone(), node);
                    }
                }
            }
        }
    }

    fn enter(&mut self, step: String, node: &Node) {
        self.path.push(step);
        self.visit(node);
        self.path.pop();
    }

    fn has_changed(&self, name: &str) -> bool {
        self.balances.get(name).is_some_and(|&sum| sum != 0)
    }

    fn is_unread(&self, field: u64, name: &str) -> bool {
        let known = self.model.is_write_only.lock();
        let mut known = known.unwrap_or_else(PoisonError::into_inner);
        if known.len() > MOST_KNOWN {
            known.clear();
        }
        *known.entry(field).or_insert_with(|| {
            // Twice, since even a field that takes any JSON refuses a duplicate.
            let junk = Member::new(name, Role::Field, JUNK);
            let add = |members: &mut Vec<Member>| members.extend([junk.clone(), junk]);
            let echo = Model::<T>::echo(&self.root.edited(&self.path, add).to_string());
            echo.is_some_and(|echo| echo.digest() == self.root.digest())
        })
    }
}
