//! How a stored text differs in its members from the default.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};

use super::Storable;
use super::model::Model;
use super::node::{self, Node, Object, Role};

/// Bounds the experiments that a text with thousands of unknown members can cause.
const ALIASES_TRIED: usize = 1000;

/// A member of an object.
#[derive(Clone)]
pub(super) struct Place {
    /// The way to the object, as the type spells it.
    pub path: Vec<String>,
    pub name: String,
}

impl Place {
    pub fn is_in(&self, value: &Node) -> bool {
        let object = value.at(&self.path).and_then(Node::as_object);
        object.is_some_and(|object| object.declares(&self.name))
    }
}

/// A member of the default that the text lacks.
pub(super) struct Gap<'a> {
    pub place: Place,
    /// The way to its object, as the text spells it.
    pub spelt: Vec<String>,
    /// Otherwise it is an entry of a map, or a variant.
    pub is_field: bool,
    value: &'a Node,
    /// The offset of its object's closing brace.
    end: usize,
}

#[derive(Default)]
pub(super) struct Survey<'a> {
    pub gaps: Vec<Gap<'a>>,
    /// The fields that both have, with the text's JSON.
    pub shared: Vec<(Place, &'a str)>,
    /// The members that only the text has, in objects that have fields.
    pub strangers: Vec<Place>,
    /// Whether any shared field is of a struct that flattens another.
    pub has_flattened: bool,
}

/// Lists are not entered: their items do not pair up.
pub(super) fn survey<'a, T: Storable>(json: &'a str, model: &'a Model<T>) -> Survey<'a> {
    let mut walk = Walk {
        json,
        model,
        path: Vec::new(),
        spelt: Vec::new(),
        tries_left: ALIASES_TRIED,
        found: Survey::default(),
    };
    walk.compare(json.trim(), &model.default);
    walk.found
}

struct Walk<'a, T> {
    json: &'a str,
    model: &'a Model<T>,
    path: Vec<String>,
    spelt: Vec<String>,
    tries_left: usize,
    found: Survey<'a>,
}

impl<'a, T: Storable> Walk<'a, T> {
    fn compare(&mut self, json: &'a str, default: &'a Node) {
        match default {
            _ if self.path.len() >= node::DEEPEST => {}
            Node::Object(object) if !object.members.is_empty() => {
                self.compare_members(json, object)
            }
            Node::Tuple(defaults) => {
                let items = node::items(json).unwrap_or_default();
                for (at, (item, default)) in items.into_iter().zip(defaults).enumerate() {
                    self.enter(&at.to_string(), &at.to_string(), item, default);
                }
            }
            _ => {}
        }
    }

    fn enter(&mut self, name: &str, spelt: &str, json: &'a str, default: &'a Node) {
        self.path.push(name.to_owned());
        self.spelt.push(spelt.to_owned());
        self.compare(json, default);
        self.path.pop();
        self.spelt.pop();
    }

    fn compare_members(&mut self, json: &'a str, default: &'a Object) {
        let Some(members) = node::members(json) else {
            return;
        };
        let present: HashMap<_, _> = members.iter().map(|(name, it)| (&**name, *it)).collect();
        let known: HashSet<_> = default.members.iter().map(|it| &*it.name).collect();
        let mut strangers: Vec<_> = members.iter().map(|(name, _)| &**name).collect();
        strangers.retain(|name| !known.contains(name) && !default.skipped.contains(name));

        let end = json.as_ptr().addr() - self.json.as_ptr().addr() + json.len() - 1;
        for member in &default.members {
            let is_field = member.role.is_field();
            let place = self.place(&member.name);
            let spelt = match member.role {
                _ if present.contains_key(&*member.name) => Some(&*member.name),
                Role::Entry => None,
                _ => self.take_alias(&member.name, &mut strangers),
            };
            let Some(spelt) = spelt else {
                self.found.gaps.push(Gap {
                    place,
                    spelt: self.spelt.clone(),
                    is_field,
                    value: &member.node,
                    end,
                });
                continue;
            };
            if is_field {
                self.found.has_flattened |= default.type_name.is_none();
                self.found.shared.push((place, present[spelt]));
            }
            self.enter(&member.name, spelt, present[spelt], &member.node);
        }
        if default.members.iter().any(|it| it.role == Role::Field) {
            let places: Vec<_> = strangers.iter().map(|name| self.place(name)).collect();
            self.found.strangers.extend(places);
        }
    }

    fn place(&self, name: &str) -> Place {
        let (path, name) = (self.path.clone(), name.to_owned());
        Place { path, name }
    }

    fn take_alias<'s>(&mut self, name: &str, strangers: &mut Vec<&'s str>) -> Option<&'s str> {
        let at = strangers.iter().take(self.tries_left).position(|other| {
            self.tries_left -= 1;
            self.model.is_alias(&self.path, name, other)
        });
        at.map(|at| strangers.remove(at))
    }
}

/// `json` with `gaps` filled. Its lines keep their numbers.
pub(super) fn fill<'a>(json: &'a str, mut gaps: Vec<&Gap<'_>>) -> Cow<'a, str> {
    gaps.sort_by_key(|gap| Reverse(gap.end));
    let mut filled = Cow::Borrowed(json);
    for same_object in gaps.chunk_by(|a, b| a.end == b.end) {
        let end = same_object[0].end;
        let members = same_object
            .iter()
            .map(|gap| format!("{}:{}", node::quoted(&gap.place.name), gap.value));
        let is_empty = json[..end].trim_end().ends_with('{');
        let comma = if is_empty { "" } else { "," };
        let text = comma.to_owned() + &members.collect::<Vec<_>>().join(",");
        filled.to_mut().insert_str(end, &text);
    }
    filled
}
