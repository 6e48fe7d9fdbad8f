//! Which keys are down. Releases get lost, so where it is in doubt a key counts as up.

use super::names::{self, META, MODIFIERS, SHIFT};
use super::{Keystroke, Shortcut};

#[derive(Clone, Debug, Default, PartialEq)]
pub(in crate::hooks::window) struct Held {
    /// From the latest event's own flags, so that a lost release is put right by the next key.
    pub(super) modifiers: u8,
    keys: Vec<Keystroke>,
}

impl Held {
    pub(super) fn press(&mut self, stroke: &Keystroke) {
        let own = names::modifier(&stroke.key);
        self.set_modifiers(stroke.modifiers() | own);
        // On a Mac, Caps Lock is down for as long as its light is on.
        if own != 0 || matches!(stroke.key.as_str(), "" | "capslock") || self.has(stroke) {
            return;
        }
        if self.modifiers & META != 0 {
            self.keys.clear();
        } else if stroke.repeat {
            // It was down already, as another character.
            self.forget_what_became(stroke);
        }
        self.keys.push(stroke.clone());
    }

    pub(super) fn release(&mut self, stroke: &Keystroke) {
        if self.has(stroke) {
            self.keys.retain(|held| !is_same_key(held, stroke));
        } else {
            self.forget_what_became(stroke);
        }
        self.set_modifiers(stroke.modifiers() & !names::modifier(&stroke.key));
    }

    /// What went down as `?` is `/` once Shift is up, and only a code would tell. So this lets go of
    /// each key with no code that is likely to be `stroke`, or failing that, of each that could be.
    fn forget_what_became(&mut self, stroke: &Keystroke) {
        let likelihood = |held: &Keystroke| Likelihood::of(held, stroke);
        if let Some(best) = self.keys.iter().filter_map(likelihood).max() {
            self.keys.retain(|held| likelihood(held) != Some(best));
        }
    }

    /// macOS tells of no release while Cmd is down, so a key lasts until the next, or until Cmd's own.
    fn set_modifiers(&mut self, modifiers: u8) {
        if self.modifiers & !modifiers & META != 0 {
            self.keys.clear();
        }
        self.modifiers = modifiers;
    }

    pub(super) fn has(&self, stroke: &Keystroke) -> bool {
        self.keys.iter().any(|held| is_same_key(held, stroke))
    }

    pub(super) fn includes(&self, keys: &Shortcut, is_mac: bool) -> bool {
        let is_it = |held: &Keystroke| {
            held.key == keys.key
                || keys.is_in_place_of(held, is_mac)
                || keys.is_shifted_from(held, is_mac)
        };
        keys.modifiers(is_mac) & !self.modifiers == 0
            && (keys.key.is_empty() || self.keys.iter().any(is_it))
    }

    pub(in crate::hooks::window) fn names(&self) -> Vec<String> {
        let modifiers = MODIFIERS.iter().filter(|it| self.modifiers & it.1 != 0);
        let keys = self.keys.iter().map(|held| held.key.clone());
        modifiers.map(|it| it.0.to_owned()).chain(keys).collect()
    }
}

/// That a key which went down as one character has become another.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Likelihood {
    Possible,
    Likely,
}

impl Likelihood {
    fn of(held: &Keystroke, now: &Keystroke) -> Option<Self> {
        let (was, is) = (character(held)?, character(now)?);
        let is_likely = match (was.is_ascii_alphabetic(), is.is_ascii_alphabetic()) {
            _ if !held.code.is_empty() => return None,
            _ if held.has_alt() != now.has_alt() => true,
            (true, true) => return None,
            (false, false) => true,
            // After a dead key, `é` comes up as `e`.
            (false, true) => !was.is_ascii(),
            // The user has changed the layout.
            (true, false) => names::is_other_script(is),
        };
        // Shift seldom makes a letter of anything else, but it makes `Q` of Hebrew's `/`.
        let is_possible = (held.modifiers() ^ now.modifiers()) & SHIFT != 0;
        (is_likely.then_some(Self::Likely)).or(is_possible.then_some(Self::Possible))
    }
}

/// What a key types. A dead key counts as an accent.
fn character(stroke: &Keystroke) -> Option<char> {
    names::only_char(&stroke.key).or((stroke.key == "dead").then_some('´'))
}

pub(super) fn is_same_key(a: &Keystroke, b: &Keystroke) -> bool {
    if a.code.is_empty() || b.code.is_empty() {
        a.key == b.key
    } else {
        a.code == b.code
    }
}
