//! Reads what an earlier version of the type wrote: the fields that it lacks come from the default.
//!
//! JSON does not tell a struct from a map, whose missing key was removed on purpose, nor one
//! variant from another. So the type decides. A gap is filled
//!
//! 1. if the text does not read without it,
//! 2. if the text reads without it only by dropping members, as a flattened option does, or
//! 3. if the type would have written it,
//!
//! and never from another variant than the one that was stored.

use std::borrow::Cow;
use std::collections::BTreeSet;

use super::Storable;
use super::describe::describe;
use super::failure::{self, Failure};
use super::gaps::{self, Place, Survey};
use super::model::{Model, Need};
use super::node::Node;
use super::swallowed::lost_member;

pub(crate) fn read<T: Storable>(json: &str, model: &Model<T>) -> Result<T, String> {
    Reading::new(json, model).read()
}

/// The value, and what serde gave up in silence to get it. Looking for that is slow, so it is
/// skipped if the value `is_whole`.
pub(crate) fn read_with_loss<T: Storable>(
    json: &str,
    model: &Model<T>,
    is_whole: impl FnOnce(&T) -> bool,
) -> Result<(T, Option<String>), String> {
    let mut reading = Reading::new(json, model);
    let value = reading.read()?;
    let loss = (!is_whole(&value)).then(|| lost_member::<T>(&reading.text(&reading.filled)));
    Ok((value, loss.flatten()))
}

/// Indices of gaps.
type Filled = BTreeSet<usize>;

struct Reading<'a, T> {
    json: &'a str,
    model: &'a Model<T>,
    survey: Survey<'a>,
    filled: Filled,
}

impl<'a, T: Storable> Reading<'a, T> {
    fn new(json: &'a str, model: &'a Model<T>) -> Self {
        Self {
            json,
            model,
            survey: gaps::survey(json, model),
            filled: Filled::new(),
        }
    }

    fn read(&mut self) -> Result<T, String> {
        let json = self.json;
        // Broken JSON has no gaps to fill, so what the type misses is not the cause.
        let explain = |it: Failure| failure::syntax_error(json).unwrap_or_else(|| it.explain(json));
        let mut value = self.fill_needed().map_err(explain)?;
        if self.survey.gaps.is_empty() && !self.survey.has_flattened {
            return Ok(value);
        }
        let mut tree = describe(&value);
        while let Some(fuller) = self.recover(&tree) {
            (tree, value) = (describe(&fuller), fuller);
        }
        match self.collapsed_member(&tree) {
            Some(name) => Err(format!(
                "at `{name}`: the flattened option that holds this member cannot be read"
            )),
            None => Ok(self.fill_written(&tree).unwrap_or(value)),
        }
    }

    fn text(&self, filled: &Filled) -> Cow<'a, str> {
        let gaps = filled.iter().map(|&at| &self.survey.gaps[at]);
        gaps::fill(self.json, gaps.collect())
    }

    fn parse(&self, filled: &Filled) -> Result<T, Failure> {
        failure::parse(&self.text(filled))
    }

    fn open(&self) -> impl Iterator<Item = (usize, &gaps::Gap<'_>)> {
        let gaps = self.survey.gaps.iter().enumerate();
        gaps.filter(|(at, _)| !self.filled.contains(at))
    }

    fn lends(&self, value: &Node, gap: usize, need: Need) -> bool {
        let Place { path, name } = &self.survey.gaps[gap].place;
        self.model.lends(value, path, name, need)
    }

    fn fill_needed(&mut self) -> Result<T, Failure> {
        let mut guessed = Filled::new();
        // The failure that made us guess. What a wrong guess causes there is not the user's doing.
        let mut cause: Option<Failure> = None;
        let mut value = loop {
            let failure = match self.parse(&self.filled) {
                Ok(value) => break value,
                Err(failure) => failure,
            };
            if let Some(gap) = self.demanded_by(&failure) {
                self.filled.insert(gap);
                continue;
            }
            if let Some(cause) = cause.take_if(|cause| failure.is_at_or_under(cause)) {
                return Err(cause);
            }
            // An untagged enum does not say what it misses, so it is offered all that there is.
            let under = (self.open())
                .filter(|(_, gap)| gap.is_field && failure.steps_to(&gap.spelt).is_some());
            let offered: Filled = under.map(|(at, _)| at).collect();
            if offered.is_empty() {
                return Err(failure);
            }
            self.filled.extend(&offered);
            guessed.extend(offered);
            cause = Some(failure);
        };
        if self.filled.is_empty() {
            return Ok(value);
        }
        for gap in self.filled.clone() {
            self.filled.remove(&gap);
            match self.parse(&self.filled) {
                Ok(leaner) => value = leaner,
                Err(_) => _ = self.filled.insert(gap),
            }
        }
        let tree = describe(&value);
        let is_sound = |&gap: &usize| match guessed.contains(&gap) {
            true => self.lends(&tree, gap, Need::Inferred) && self.keeps_strangers(&tree, gap),
            false => self.lends(&tree, gap, Need::Demanded),
        };
        let sound: Filled = self.filled.iter().copied().filter(is_sound).collect();
        if sound == self.filled {
            return Ok(value);
        }
        self.filled = sound;
        self.parse(&self.filled)
    }

    /// The gap that `failure` names, or the nearest of that name below it.
    fn demanded_by(&self, failure: &Failure) -> Option<usize> {
        let field = failure.missing_field()?;
        let named = self.open().filter(|(_, gap)| gap.place.name == field);
        let below = named.filter_map(|(at, gap)| Some((failure.steps_to(&gap.spelt)?, at)));
        below.min().map(|(_, at)| at)
    }

    /// A member beside a guess that the result has no use for suggests another variant.
    fn keeps_strangers(&self, value: &Node, gap: usize) -> bool {
        let path = &self.survey.gaps[gap].place.path;
        let mut beside = self.survey.strangers.iter().filter(|it| it.path == *path);
        beside.all(|stranger| stranger.is_in(value))
    }

    /// The stored members that the default has a field for, and `value` has not.
    fn dropped<'s>(&'s self, value: &'s Node) -> impl Iterator<Item = &'s (Place, &'s str)> {
        (self.survey.shared.iter()).filter(|(place, _)| !place.is_in(value))
    }

    /// Fills the gaps of one object, if that brings back members that `value` has dropped.
    fn recover(&mut self, value: &Node) -> Option<T> {
        let objects: BTreeSet<_> = self.dropped(value).map(|(it, _)| &it.path).collect();
        let (filled, fuller) = (objects.into_iter()).find_map(|it| self.recover_at(value, it))?;
        self.filled = filled;
        Some(fuller)
    }

    fn recover_at(&self, value: &Node, path: &[String]) -> Option<(Filled, T)> {
        let under =
            (self.open()).filter(|(_, gap)| gap.is_field && gap.place.path.starts_with(path));
        let offered: Filled = under.map(|(at, _)| at).collect();
        let attempt = |filled: &Filled| {
            let fuller = self.parse(filled).ok()?;
            Some((self.dropped(&describe(&fuller)).count(), fuller))
        };
        let mut filled = &self.filled | &offered;
        let (mut fewest, mut fuller) = attempt(&filled)?;
        if fewest >= self.dropped(value).count() {
            return None;
        }
        for gap in &offered {
            filled.remove(gap);
            match attempt(&filled) {
                Some(leaner) if leaner.0 <= fewest => (fewest, fuller) = leaner,
                _ => _ = filled.insert(*gap),
            }
        }
        let tree = describe(&fuller);
        let mut strangers = self.survey.strangers.iter();
        let is_sound = (filled.intersection(&offered))
            .all(|&gap| self.lends(&tree, gap, Need::Inferred))
            && strangers.all(|stranger| stranger.is_in(&tree) || !stranger.is_in(value));
        is_sound.then_some((filled, fuller))
    }

    fn collapsed_member(&self, value: &Node) -> Option<String> {
        let (Place { path, name }, _) = (self.dropped(value)).find(|(place, json)| {
            self.model
                .has_collapsed(value, &place.path, &place.name, json)
        })?;
        Some([path, std::slice::from_ref(name)].concat().join("."))
    }

    fn fill_written(&mut self, value: &Node) -> Option<T> {
        let is_written = |place: &Place| {
            let object = value.at(&place.path).and_then(Node::as_object);
            object.is_some_and(|object| object.get(&place.name).is_some())
        };
        let written = (self.open())
            .filter(|&(at, gap)| is_written(&gap.place) && self.lends(value, at, Need::Inferred));
        let mut fullest = None;
        for gap in written.map(|(at, _)| at).collect::<Vec<_>>() {
            self.filled.insert(gap);
            match self.parse(&self.filled) {
                Ok(fuller) => fullest = Some(fuller),
                // The type writes this field, but will not read it.
                Err(_) => _ = self.filled.remove(&gap),
            }
        }
        fullest
    }
}
