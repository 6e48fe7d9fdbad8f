//! Keeps what can be read of a text that is not of its type as a whole.
//!
//! Under `flatten` or a tag, serde does not say which member is at fault. So this asks the type: it
//! starts from the fewest members that read, and takes in each other with which that stays so.

use std::cell::Cell;

use super::failure::missing_field;
use super::model::Model;
use super::node::{self, Node, Role};
use super::{Storable, read};

/// How many bytes of JSON may be tried in all, which bounds the time that a hopeless text costs.
const EFFORT: usize = 64 << 20;
/// Each try counts as at least this many.
const LEAST_EFFORT: usize = 4 << 10;
/// A large text is still tried this often.
const LEAST_TRIES: usize = 64;

/// The value, and the paths of the members that were left out of it.
pub(crate) fn salvage<T: Storable>(json: &str, model: &Model<T>) -> Option<(T, Vec<String>)> {
    let tries_left = Cell::new((EFFORT / json.len().max(LEAST_EFFORT)).max(LEAST_TRIES));
    let reads = |json: &str| match tries_left.replace(tries_left.get().saturating_sub(1)) {
        0 => Err(String::new()),
        _ => read(json, model).map(drop),
    };
    let rescued = rescue(json, Some(&model.default), &reads, node::DEEPEST)?;
    Some((read(&rescued.json, model).ok()?, rescued.lost))
}

struct Rescued {
    json: String,
    lost: Vec<String>,
}

/// Reads the whole text, with this JSON in the place of the object being rescued.
type Reads<'a> = &'a dyn Fn(&str) -> Result<(), String>;

fn rescue(json: &str, default: Option<&Node>, reads: Reads<'_>, depth: usize) -> Option<Rescued> {
    let members = node::members(json).filter(|_| depth > 0)?;
    let mut object = Draft {
        kept: vec![None; members.len()],
        members,
        reads,
    };
    let default = default.and_then(Node::as_object);
    let fields = default.iter().flat_map(|default| &default.members);
    let tags = fields.filter(|it| it.role == Role::Tag);
    let tags: Vec<_> = tags.filter_map(|tag| object.find(&tag.name)).collect();
    let mut doubtful = Vec::new();
    // The tags come first, since they decide how the other members are read.
    if object.start_from(&tags) || (!tags.is_empty() && object.start_from(&[])) {
        let rest: Vec<_> = (0..object.kept.len())
            .filter(|&at| object.kept[at].is_none())
            .collect();
        object.take_in(&rest, &mut doubtful);
    } else {
        doubtful.push(object.keep_all_but_one(depth)?);
    }

    let is_same_variant = |default: &&node::Object| {
        let mut tags = default.members.iter().filter(|it| it.role == Role::Tag);
        tags.all(|tag| {
            object
                .kept(&tag.name)
                .is_none_or(|it| it == tag.node.to_string())
        })
    };
    let default = default.filter(is_same_variant);
    let mut lost = Vec::new();
    for at in doubtful {
        let name = object.members[at].0.clone();
        let default = default.and_then(|it| it.get(&name)).map(|it| &it.node);
        if let Some(inner) = object.mend(at, default, depth) {
            object.kept[at] = Some(inner.json);
            lost.extend(inner.lost.iter().map(|path| format!("{name}.{path}")));
        } else {
            let default = default.map(Node::to_string);
            object.kept[at] = default.filter(|json| object.reads_with(at, Some(json)));
            lost.push(name);
        }
    }
    let json = object.json(|at| object.kept[at].as_deref());
    Some(Rescued { json, lost })
}

/// An object, of which some members are kept.
struct Draft<'a> {
    members: Vec<(String, &'a str)>,
    kept: Vec<Option<String>>,
    reads: Reads<'a>,
}

impl Draft<'_> {
    fn json<'s>(&self, value: impl Fn(usize) -> Option<&'s str>) -> String {
        let members = self
            .members
            .iter()
            .enumerate()
            .filter_map(|(at, (name, _))| {
                value(at).map(|json| format!("{}:{json}", node::quoted(name)))
            });
        format!("{{{}}}", members.collect::<Vec<_>>().join(","))
    }

    fn kept(&self, name: &str) -> Option<&str> {
        self.kept[self.find(name)?].as_deref()
    }

    fn find(&self, name: &str) -> Option<usize> {
        self.members.iter().position(|member| member.0 == name)
    }

    fn keep(&mut self, at: usize) {
        self.kept[at] = Some(self.members[at].1.to_owned());
    }

    fn read(&self) -> Result<(), String> {
        (self.reads)(&self.json(|at| self.kept[at].as_deref()))
    }

    /// Keeps only `first`, and the members that the type then asks for. Tells whether that reads.
    fn start_from(&mut self, first: &[usize]) -> bool {
        self.kept.fill(None);
        first.iter().for_each(|&at| self.keep(at));
        while let Err(fault) = self.read() {
            let missed = missing_field(&fault).and_then(|name| self.find(name));
            match missed.filter(|&at| self.kept[at].is_none()) {
                Some(at) => self.keep(at),
                None => return false,
            }
        }
        true
    }

    /// For an object that does not say what it misses. Gives the member that is at fault.
    fn keep_all_but_one(&mut self, depth: usize) -> Option<usize> {
        (0..self.kept.len()).for_each(|at| self.keep(at));
        let is_culprit =
            |&at: &usize| self.reads_with(at, None) || self.mend(at, None, depth).is_some();
        let culprit = (0..self.kept.len()).find(is_culprit)?;
        self.kept[culprit] = None;
        Some(culprit)
    }

    fn reads_with(&self, changed: usize, json: Option<&str>) -> bool {
        self.read_with(changed, json).is_ok()
    }

    fn read_with(&self, changed: usize, json: Option<&str>) -> Result<(), String> {
        let value = |at: usize| {
            if at == changed {
                json
            } else {
                self.kept[at].as_deref()
            }
        };
        (self.reads)(&self.json(value))
    }

    fn mend(&self, at: usize, default: Option<&Node>, depth: usize) -> Option<Rescued> {
        let reads = |json: &str| self.read_with(at, Some(json));
        rescue(self.members[at].1, default, &reads, depth - 1)
    }

    /// Keeps all of `group` as it was stored, or none.
    fn try_all(&mut self, group: &[usize]) -> bool {
        group.iter().for_each(|&at| self.keep(at));
        let reads = self.read().is_ok();
        if !reads {
            group.iter().for_each(|&at| self.kept[at] = None);
        }
        reads
    }

    /// By halves, so that one bad entry among thousands costs a few tries.
    fn take_in(&mut self, group: &[usize], doubtful: &mut Vec<usize>) {
        match group {
            _ if self.try_all(group) => {}
            [] | [_] => doubtful.extend(group),
            _ => {
                let (first, second) = group.split_at(group.len() / 2);
                self.take_in(first, doubtful);
                self.take_in(second, doubtful);
            }
        }
    }
}
