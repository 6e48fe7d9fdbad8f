//! Which keys are down. Releases get lost, so where it is in doubt a key counts as up.

use super::names::{self, META, MODIFIERS};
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
        }
        self.keys.push(stroke.clone());
    }

    pub(super) fn release(&mut self, stroke: &Keystroke) {
        if self.has(stroke) {
            self.keys.retain(|held| !is_same_key(held, stroke));
        } else if stroke.symbol().is_some() {
            // What went down as `?` comes up as `/` once Shift is up, and only a code would tell.
            (self.keys).retain(|held| !held.code.is_empty() || held.symbol().is_none());
        }
        self.set_modifiers(stroke.modifiers() & !names::modifier(&stroke.key));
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
        let is_it = |held: &Keystroke| held.key == keys.key || keys.is_in_place_of(held, is_mac);
        keys.modifiers(is_mac) & !self.modifiers == 0
            && (keys.key.is_empty() || self.keys.iter().any(is_it))
    }

    pub(in crate::hooks::window) fn names(&self) -> Vec<String> {
        let modifiers = MODIFIERS.iter().filter(|it| self.modifiers & it.1 != 0);
        let keys = self.keys.iter().map(|held| held.key.clone());
        modifiers.map(|it| it.0.to_owned()).chain(keys).collect()
    }
}

pub(super) fn is_same_key(a: &Keystroke, b: &Keystroke) -> bool {
    if a.code.is_empty() || b.code.is_empty() {
        a.key == b.key
    } else {
        a.code == b.code
    }
}
