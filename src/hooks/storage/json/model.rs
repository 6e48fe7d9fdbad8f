//! What the default tells of its type.
//!
//! serde has no reflection. What the default's tree does not show is found out by experiment: change
//! the default's JSON, which is known to read, and see what the type makes of that.

use std::collections::{HashMap, HashSet};
use std::marker::PhantomData;
use std::sync::Mutex;

use super::describe::describe;
use super::failure::parse;
use super::node::{Member, Node, Object, Role};
use super::overhear::overhear;
use super::{Storable, from_str};

/// JSON that next to no type accepts.
pub(super) const JUNK: &str = r#"[[{"":[]}],-0.5,""]"#;

/// How many of a variant's fields are asked for by their index.
const MOST_FIELDS: usize = 64;

pub(crate) struct Model<T> {
    pub(super) default: Node,
    /// The answer for each field that has been tried.
    pub(super) is_write_only: Mutex<HashMap<u64, bool>>,
    of: PhantomData<fn() -> T>,
}

/// Why a field is to be taken from the default, which decides how alike the two values must be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Need {
    /// The type asked for it by name.
    Demanded,
    Inferred,
}

impl<T: Storable> Model<T> {
    pub fn new(default: &T) -> Self {
        Self {
            default: describe(default),
            is_write_only: Mutex::default(),
            of: PhantomData,
        }
    }

    pub(super) fn echo(json: &str) -> Option<Node> {
        let value: T = from_str(json).ok()?;
        Some(describe(&value))
    }

    /// Whether the member `name` of the object at `path` may be spelt `other`.
    pub(super) fn is_alias(&self, path: &[String], name: &str, other: &str) -> bool {
        let digest = |json: &str| Self::echo(json).map(|echo| echo.digest());
        let usual = digest(&self.default.to_string());
        let is_usual_with = |spellings: &[&str]| {
            let json = self.default.edited(path, |members| {
                let found: Vec<_> = members.extract_if(.., |it| it.name == name).collect();
                members.extend(found.iter().flat_map(|member| {
                    spellings.iter().map(|&spelling| Member {
                        name: spelling.to_owned(),
                        ..member.clone()
                    })
                }));
            });
            usual.is_some() && digest(&json.to_string()) == usual
        };
        // A member that can be left out passes under any name, but only an alias is a duplicate.
        is_usual_with(&[other]) && !(is_usual_with(&[]) && is_usual_with(&[name, other]))
    }

    /// Whether the member `name` at `path` means the same in `value` as in the default. It does
    /// not if an enum on the way there is of another variant.
    pub(super) fn lends(&self, value: &Node, path: &[String], name: &str, need: Need) -> bool {
        (0..=path.len()).all(|depth| {
            let (place, member) = (&path[..depth], path.get(depth).map_or(name, String::as_str));
            match (self.default.at(place), value.at(place)) {
                (Some(Node::Object(ours)), Some(Node::Object(theirs))) => {
                    self.shares(place, [ours, theirs], member, need)
                }
                (Some(Node::Tuple(_)), Some(Node::Tuple(_))) => true,
                _ => need == Need::Demanded,
            }
        })
    }

    fn shares(
        &self,
        path: &[String],
        [ours, theirs]: [&Object; 2],
        name: &str,
        need: Need,
    ) -> bool {
        let is_other_tag = |tag: &&Member| {
            let differs = |other: &Member| !other.node.is_same(&tag.node);
            tag.role == Role::Tag
                && theirs.get(&tag.name).is_some_and(differs)
                && !self.takes_any_text(path, &tag.name)
        };
        if ours.type_name.is_some() {
            let mut fields = (ours.members.iter().map(|it| &*it.name)).chain(ours.skipped.clone());
            // The variants of an untagged enum differ only in their fields.
            let is_alike = ours.type_name == theirs.type_name
                && ours.members.len() + ours.skipped.len()
                    == theirs.members.len() + theirs.skipped.len()
                && fields.all(|field| theirs.declares(field));
            return (is_alike || need == Need::Demanded)
                && !ours.members.iter().any(|member| is_other_tag(&member));
        }
        // A flattened enum shares its object with the fields around it, and its own follow its tag.
        let mut earlier = ours.members.iter().take_while(|it| it.name != name);
        let is_doubtful = match need {
            Need::Inferred => earlier.any(|member| is_other_tag(&member)),
            Need::Demanded => {
                let tags = earlier.filter(|it| it.role == Role::Tag);
                let tag = tags.last().filter(is_other_tag);
                tag.is_some_and(|tag| self.is_of_variant(path, &tag.name, name))
            }
        };
        !is_doubtful || self.is_read_directly(path, name)
    }

    /// Whether the flattened enum that has the tag `tag` reads the member `name`, which may also be
    /// of a flattened struct that follows it.
    fn is_of_variant(&self, path: &[String], tag: &str, name: &str) -> bool {
        let duplicate = format!("duplicate field `{name}`");
        let no_tag = format!("missing field `{tag}`");
        let is_duplicate = |edit: &dyn Fn(&mut Vec<Member>)| {
            let (_, errors) = overhear::<T>(&self.default.edited(path, edit));
            // An optional enum lets the reading go on to the fields that follow it.
            let mut before_its_end = errors.iter().take_while(|it| **it != no_tag);
            before_its_end.any(|it| *it == duplicate)
        };
        // Without its tag the enum fails, but the content beside an adjacent tag is read first.
        let is_content = is_duplicate(&|members| {
            members.retain(|it| it.name != tag);
            members.extend(members.iter().find(|it| it.name == name).cloned());
        });
        // A variant knows its fields by their indices too. A flattened struct is shown only names.
        is_content
            || (0..MOST_FIELDS).any(|index| {
                is_duplicate(&|members| members.push(Member::new(index, Role::Index, JUNK)))
            })
    }

    /// True of a string field whose `Serialize` was written by hand, and which looks like a tag.
    fn takes_any_text(&self, path: &[String], name: &str) -> bool {
        let text = r#""\u0000""#;
        let echo = Self::echo(&self.default.with_member(path, name, text));
        let member = echo
            .as_ref()
            .and_then(|it| it.at(path)?.as_object()?.get(name));
        member.is_some_and(|member| member.node.to_string() == text)
    }

    /// Only a struct's own field fails under its own name: a flattened one is read afterwards.
    fn is_read_directly(&self, path: &[String], name: &str) -> bool {
        let member = [path, &[name.to_owned()]].concat();
        parse::<T>(&self.default.with_member(path, name, JUNK))
            .is_err_and(|failure| failure.steps_to(&member).is_none_or(|steps| steps == 0))
    }

    /// Whether the member `name` at `path`, stored as `json`, belongs to a flattened option that is
    /// `None` in `value`. serde makes one `None`, and says nothing, if a member cannot be read.
    pub(super) fn has_collapsed(
        &self,
        value: &Node,
        path: &[String],
        name: &str,
        json: &str,
    ) -> bool {
        let names = |tree: &Node| -> Option<HashSet<String>> {
            let object = tree
                .at(path)?
                .as_object()
                .filter(|it| it.type_name.is_none())?;
            Some(object.members.iter().map(|it| it.name.clone()).collect())
        };
        let names_with = |json| names(&Self::echo(&self.default.with_member(path, name, json))?);
        let usual = Self::echo(&self.default.to_string()).and_then(|echo| names(&echo));
        let (Some(usual), Some(spoilt), Some(read)) = (usual, names_with(JUNK), names(value))
        else {
            return false;
        };
        let option = &usual - &spoilt;
        // An empty value may have been read and then skipped, unless it takes the others with it.
        let is_empty = ["null", "[]", "{}", "\"\"", "false", "0"].contains(&json);
        let spoils = || option.len() > 1 && names_with(json).is_some_and(|it| it == spoilt);
        spoilt.is_subset(&usual)
            && option.contains(name)
            && option.is_disjoint(&read)
            && (!is_empty || spoils())
    }
}
