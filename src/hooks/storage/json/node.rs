//! JSON as a tree that keeps the order of members and the digits of numbers.

use std::collections::HashMap;
use std::fmt::{self, Display, Formatter};
use std::hash::{DefaultHasher, Hash, Hasher};

use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

/// serde_json reads no deeper than this, but puts no limit on raw values.
pub(super) const DEEPEST: usize = 128;

#[derive(Clone)]
pub(super) enum Node {
    /// Its JSON.
    Scalar(String),
    List(Vec<Node>),
    /// A list in which each place has a meaning of its own.
    Tuple(Vec<Node>),
    Object(Object),
}

/// Only a tree that was made from a value knows more than its members' names and nodes.
#[derive(Clone, Default)]
pub(super) struct Object {
    /// A map has none, and neither has a struct with a flattened field.
    pub type_name: Option<&'static str>,
    /// The Rust type that wrote it, and the variant if it is an externally tagged one.
    pub origin: (&'static str, Option<&'static str>),
    pub members: Vec<Member>,
    /// The fields that `skip_serializing_if` left out.
    pub skipped: Vec<&'static str>,
}

#[derive(Clone)]
pub(super) struct Member {
    pub name: String,
    pub role: Role,
    pub node: Node,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// Of a map.
    Entry,
    Field,
    /// A field that says which variant of an enum the others belong to.
    Tag,
    /// Its name is a variant's: an enum's own, or that of a map's key.
    Variant,
    /// Its name is the index of a field, as in a binary format. Only an experiment has one.
    Index,
}

impl Member {
    pub fn new(name: impl ToString, role: Role, json: &str) -> Self {
        let (name, node) = (name.to_string(), Node::parse(json));
        Self { name, role, node }
    }
}

impl Role {
    pub fn is_field(self) -> bool {
        matches!(self, Self::Field | Self::Tag)
    }
}

impl Node {
    pub fn parse(json: &str) -> Self {
        Self::parse_within(json.trim(), DEEPEST)
    }

    fn parse_within(json: &str, depth: usize) -> Self {
        let inner = |json| Self::parse_within(json, depth - 1);
        let nested = match json.bytes().next() {
            Some(b'[') if depth > 0 => {
                items(json).map(|items| Self::List(items.into_iter().map(inner).collect()))
            }
            Some(b'{') if depth > 0 => members(json).map(|members| {
                Self::object(members.into_iter().map(|(name, json)| (name, inner(json))))
            }),
            _ => None,
        };
        nested.unwrap_or_else(|| Self::Scalar(json.to_owned()))
    }

    pub fn object(members: impl IntoIterator<Item = (String, Self)>) -> Self {
        let role = Role::Entry;
        let members = members.into_iter();
        Self::Object(Object {
            members: (members.map(|(name, node)| Member { name, role, node })).collect(),
            ..Object::default()
        })
    }

    pub fn as_object(&self) -> Option<&Object> {
        match self {
            Self::Object(object) => Some(object),
            _ => None,
        }
    }

    /// A path's steps are the names of members, and the indices of items.
    pub fn at(&self, path: &[String]) -> Option<&Self> {
        path.iter().try_fold(self, |node, step| match node {
            Self::Object(object) => object.get(step).map(|member| &member.node),
            Self::List(items) | Self::Tuple(items) => items.get(step.parse::<usize>().ok()?),
            Self::Scalar(_) => None,
        })
    }

    /// This tree, had `edit` changed the members of the object at `path`.
    pub fn edited(&self, path: &[String], edit: impl FnOnce(&mut Vec<Member>)) -> Self {
        let mut copy = self.clone();
        let place = path.iter().try_fold(&mut copy, |node, step| match node {
            Self::Object(object) => (object.members.iter_mut())
                .find_map(|member| (member.name == *step).then_some(&mut member.node)),
            Self::List(items) | Self::Tuple(items) => items.get_mut(step.parse::<usize>().ok()?),
            Self::Scalar(_) => None,
        });
        if let Some(Self::Object(object)) = place {
            edit(&mut object.members);
        }
        copy
    }

    /// The JSON of this tree, with `json` as the member `name` of the object at `path`.
    pub fn with_member(&self, path: &[String], name: &str, json: &str) -> String {
        self.edited(path, |members| {
            for member in members.iter_mut().filter(|member| member.name == name) {
                member.node = Self::Scalar(json.to_owned());
            }
        })
        .to_string()
    }

    /// Whether both are the same JSON, but for the order of members.
    pub fn is_same(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Scalar(a), Self::Scalar(b)) => a == b,
            (Self::List(a) | Self::Tuple(a), Self::List(b) | Self::Tuple(b)) => {
                a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.is_same(b))
            }
            (Self::Object(a), Self::Object(b)) => {
                let b = b.by_name();
                let is_shared = |a: &Member| b.get(&*a.name).is_some_and(|b| a.node.is_same(b));
                a.members.len() == b.len() && a.members.iter().all(is_shared)
            }
            _ => false,
        }
    }

    /// A hash that ignores order even in lists, since a set is written as one.
    pub fn digest(&self) -> u64 {
        self.digest_without(&|_| false)
    }

    pub fn digest_without(&self, left_out: &dyn Fn(&str) -> bool) -> u64 {
        fn hash(parts: impl Hash) -> u64 {
            let mut hasher = DefaultHasher::new();
            parts.hash(&mut hasher);
            hasher.finish()
        }
        match self {
            Self::Scalar(json) => hash(json),
            Self::List(items) | Self::Tuple(items) => {
                let digests = items.iter().map(|item| item.digest_without(left_out));
                hash(('[', digests.fold(0, u64::wrapping_add)))
            }
            Self::Object(object) => {
                let members = object.members.iter().filter(|it| !left_out(&it.name));
                let digests = members.map(|it| hash((&it.name, it.node.digest_without(left_out))));
                hash(('{', digests.fold(0, u64::wrapping_add)))
            }
        }
    }
}

impl Object {
    pub fn get(&self, name: &str) -> Option<&Member> {
        self.members.iter().find(|member| member.name == name)
    }

    pub fn by_name(&self) -> HashMap<&str, &Node> {
        let members = self.members.iter();
        members.map(|it| (&*it.name, &it.node)).collect()
    }

    /// The names of its fields, written or not.
    pub fn fields(&self) -> impl Iterator<Item = &str> {
        let written = self.members.iter().filter(|it| it.role.is_field());
        (written.map(|it| &*it.name)).chain(self.skipped.iter().copied())
    }

    pub fn tags(&self) -> impl Iterator<Item = &Member> {
        self.members.iter().filter(|it| it.role == Role::Tag)
    }

    /// Whether the type has such a member, written or not.
    pub fn declares(&self, name: &str) -> bool {
        self.skipped.contains(&name) || self.get(name).is_some()
    }
}

impl Display for Node {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let comma = |at| if at == 0 { "" } else { "," };
        match self {
            Self::Scalar(json) => f.write_str(json),
            Self::List(items) | Self::Tuple(items) => {
                f.write_str("[")?;
                for (at, item) in items.iter().enumerate() {
                    write!(f, "{}{item}", comma(at))?;
                }
                f.write_str("]")
            }
            Self::Object(object) => {
                f.write_str("{")?;
                for (at, member) in object.members.iter().enumerate() {
                    write!(f, "{}{}:{}", comma(at), quoted(&member.name), member.node)?;
                }
                f.write_str("}")
            }
        }
    }
}

pub(super) fn quoted(name: &str) -> String {
    serde_json::Value::from(name).to_string()
}

/// The items of a JSON array, as slices of its text.
pub(super) fn items(json: &str) -> Option<Vec<&str>> {
    let items: Vec<&RawValue> = serde_json::from_str(json).ok()?;
    Some(items.into_iter().map(RawValue::get).collect())
}

/// The members of a JSON object in their order, with their values as slices of its text.
pub(super) fn members(json: &str) -> Option<Vec<(String, &str)>> {
    struct InOrder;

    impl<'de> Visitor<'de> for InOrder {
        type Value = Vec<(String, &'de str)>;

        fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
            f.write_str("an object")
        }

        fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
            let mut members = Vec::new();
            while let Some((name, value)) = map.next_entry::<String, &RawValue>()? {
                members.push((name, value.get()));
            }
            Ok(members)
        }
    }

    let mut reader = serde_json::Deserializer::from_str(json);
    let members = reader.deserialize_map(InOrder).ok()?;
    reader.end().ok().map(|()| members)
}
