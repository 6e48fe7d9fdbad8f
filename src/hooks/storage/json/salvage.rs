//! Keeps what can be read of a text that is not of its type as a whole.
//!
//! Under `flatten` or a tag, serde does not say which member is at fault. So this asks the type: it
//! starts from the fewest members that read, and tries the others beside those. A try leaves out the
//! members that have passed, so it costs what it asks about, and not the whole text.

use std::cell::Cell;

use super::failure::missing_field;
use super::model::Model;
use super::node::{self, Node};
use super::{Storable, read};

/// How many bytes of JSON may be tried in all, which bounds the time that a hopeless text costs.
const EFFORT: usize = 64 << 20;
/// A large text may still be tried this many times over.
const LEAST_ROUNDS: usize = 128;
/// What a try costs besides its text, in bytes.
const OVERHEAD: usize = 64;

/// The value, and the paths of the members that were left out of it.
pub(crate) fn salvage<T: Storable>(json: &str, model: &Model<T>) -> Option<(T, Vec<String>)> {
    let effort = Cell::new(json.len().saturating_mul(LEAST_ROUNDS).max(EFFORT));
    // Each try also walks the default's members, which may be many.
    let overhead = OVERHEAD + model.default.to_string().len() / 16;
    let reads =
        |json: &str| match effort.replace(effort.get().saturating_sub(json.len() + overhead)) {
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
        needed: Vec::new(),
        must_agree: false,
        reads,
        depth,
    };
    let default = default.and_then(Node::as_object);
    // Members that read one by one may not together, as when a field is there twice.
    for must_agree in [false, true] {
        object.must_agree = must_agree;
        let lost = object.fill(default)?;
        let json = object.json(object.all_kept(), None);
        if reads(&json).is_ok() {
            return Some(Rescued { json, lost });
        }
    }
    None
}

/// An object, of which some members are kept.
struct Draft<'a> {
    members: Vec<(String, &'a str)>,
    kept: Vec<Option<String>>,
    /// The members without which it does not read.
    needed: Vec<usize>,
    /// Whether a member is tried beside all that are kept, and not just the needed ones.
    must_agree: bool,
    reads: Reads<'a>,
    depth: usize,
}

impl Draft<'_> {
    /// Keeps what it can, and gives the paths of the rest.
    fn fill(&mut self, default: Option<&node::Object>) -> Option<Vec<String>> {
        let tags = default.iter().flat_map(|default| default.tags());
        let tags: Vec<_> = tags.filter_map(|tag| self.find(&tag.name)).collect();
        let mut doubtful = Vec::new();
        // The tags come first, since they decide how the other members are read.
        if self.start_from(&tags) || (!tags.is_empty() && self.start_from(&[])) {
            let rest: Vec<_> = (0..self.kept.len())
                .filter(|&at| self.kept[at].is_none())
                .collect();
            self.take_in(&rest, &mut doubtful);
        } else {
            doubtful.push(self.keep_all_but_one()?);
        }
        // The tag of a flattened option reads only beside the fields of its variant.
        for &tag in &tags {
            let all = [self.all_kept(), vec![tag]].concat();
            if self.kept[tag].is_none() && self.read(all.clone(), None).is_ok() {
                doubtful.retain(|&at| at != tag);
                self.keep(&[tag]);
                self.needed = all;
            }
        }

        let is_same_variant = |default: &&node::Object| {
            default.tags().all(|tag| {
                let kept = self.find(&tag.name).and_then(|at| self.kept[at].as_ref());
                kept.is_none_or(|it| *it == tag.node.to_string())
            })
        };
        let defaults = default.filter(is_same_variant).map(|it| it.by_name());
        let mut lost = Vec::new();
        for at in doubtful {
            let name = self.members[at].0.clone();
            let default = defaults.as_ref().and_then(|it| it.get(&*name).copied());
            let fits = |json: &str| self.read(self.company(), Some((at, json))).is_ok();
            if let Some(inner) = self.mend(at, default).filter(|it| fits(&it.json)) {
                self.kept[at] = Some(inner.json);
                lost.extend(inner.lost.iter().map(|path| format!("{name}.{path}")));
            } else {
                self.kept[at] = default.map(Node::to_string).filter(|json| fits(json));
                lost.push(name);
            }
        }
        Some(lost)
    }

    fn all_kept(&self) -> Vec<usize> {
        (0..self.kept.len())
            .filter(|&at| self.kept[at].is_some())
            .collect()
    }

    fn company(&self) -> Vec<usize> {
        match self.must_agree {
            true => self.all_kept(),
            false => self.needed.clone(),
        }
    }

    /// The JSON of the `chosen` members as they are kept, and of one more.
    fn json(&self, mut chosen: Vec<usize>, extra: Option<(usize, &str)>) -> String {
        chosen.extend(extra.map(|extra| extra.0));
        chosen.sort_unstable();
        chosen.dedup();
        let members = chosen.into_iter().map(|at| {
            let (name, stored) = &self.members[at];
            let extra = extra.filter(|extra| extra.0 == at).map(|extra| extra.1);
            let json = extra.or(self.kept[at].as_deref()).unwrap_or(stored);
            format!("{}:{json}", node::quoted(name))
        });
        format!("{{{}}}", members.collect::<Vec<_>>().join(","))
    }

    fn read(&self, chosen: Vec<usize>, extra: Option<(usize, &str)>) -> Result<(), String> {
        (self.reads)(&self.json(chosen, extra))
    }

    fn find(&self, name: &str) -> Option<usize> {
        self.members.iter().position(|member| member.0 == name)
    }

    fn keep(&mut self, group: &[usize]) {
        for &at in group {
            self.kept[at] = Some(self.members[at].1.to_owned());
        }
    }

    /// Keeps only `first`, and the members that the type then asks for. Tells whether that reads.
    fn start_from(&mut self, first: &[usize]) -> bool {
        self.kept.fill(None);
        let mut needed = first.to_vec();
        while let Err(fault) = self.read(needed.clone(), None) {
            let missed = missing_field(&fault).and_then(|name| self.find(name));
            match missed.filter(|at| !needed.contains(at)) {
                Some(at) => needed.push(at),
                None => return false,
            }
        }
        self.keep(&needed);
        self.needed = needed;
        true
    }

    /// For an object that does not say what it misses. Gives the member that is at fault.
    fn keep_all_but_one(&mut self) -> Option<usize> {
        let count = self.members.len();
        let culprit = (0..count).find(|&at| {
            self.needed = (0..count).filter(|&other| other != at).collect();
            self.read(self.needed.clone(), None).is_ok() || self.mend(at, None).is_some()
        })?;
        self.keep(&self.needed.clone());
        Some(culprit)
    }

    fn mend(&self, at: usize, default: Option<&Node>) -> Option<Rescued> {
        let reads = |json: &str| self.read(self.needed.clone(), Some((at, json)));
        rescue(self.members[at].1, default, &reads, self.depth - 1)
    }

    /// By halves, so that one bad entry among thousands costs a few tries.
    fn take_in(&mut self, group: &[usize], doubtful: &mut Vec<usize>) {
        match group {
            _ if self.read([&self.company(), group].concat(), None).is_ok() => self.keep(group),
            [] | [_] => doubtful.extend(group),
            _ => {
                let (first, second) = group.split_at(group.len() / 2);
                self.take_in(first, doubtful);
                self.take_in(second, doubtful);
            }
        }
    }
}
