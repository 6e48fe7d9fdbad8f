use std::{error, fmt};

use super::Keystroke;
use super::names::{self, CTRL, META, SHIFT};

/// Text such as `"mod+shift+p"`, parsed.
#[derive(Debug)]
pub(in crate::hooks::window) struct Shortcut {
    /// Empty if it names only modifiers.
    pub(super) key: String,
    modifiers: u8,
    has_mod: bool,
}

/// How well a keystroke fits a shortcut. Each kind counts only if nothing fits better.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fit {
    Exact,
    /// As the symbol that Shift would have made of the key, but for Cmd.
    Shifted,
    /// By the key's place, or with a Shift that the layout may not need.
    Loose,
}

impl Shortcut {
    /// Modifiers, a key, or both.
    pub(in crate::hooks::window) fn parse(text: &str) -> Result<Self, ShortcutError> {
        let mut shortcut = Self {
            key: String::new(),
            modifiers: 0,
            has_mod: false,
        };
        let mut rest = if text == " " { "space" } else { text.trim() };
        loop {
            // A part has at least one character, which is how `+` can be a key.
            let end = rest.char_indices().skip(1).find(|(_, it)| *it == '+');
            let (part, after) = rest.split_at(end.map_or(rest.len(), |(at, _)| at));
            let part = part.trim_end();
            let name = names::canonical(part);
            let fault = match names::modifier(&name) {
                0 if name == "mod" => {
                    shortcut.has_mod = true;
                    None
                }
                0 if part.is_empty() => Some(Fault::NoKey),
                0 if !after.is_empty() => Some(Fault::NotModifier(part.into())),
                0 if !names::is_key(&name) => Some(Fault::NotKey(part.into())),
                0 => {
                    shortcut.key = name;
                    None
                }
                bit => {
                    shortcut.modifiers |= bit;
                    None
                }
            };
            match (fault, after.strip_prefix('+')) {
                (Some(fault), _) => return Err(ShortcutError::new(text, fault)),
                (None, Some(next)) => rest = next.trim_start(),
                (None, None) => return Ok(shortcut),
            }
        }
    }

    pub(in crate::hooks::window) fn parse_with_key(text: &str) -> Result<Self, ShortcutError> {
        let shortcut = Self::parse(text)?;
        if shortcut.key.is_empty() {
            return Err(ShortcutError::new(text, Fault::NoKey));
        }
        Ok(shortcut)
    }

    pub(super) fn modifiers(&self, is_mac: bool) -> u8 {
        self.modifiers | (u8::from(self.has_mod) * if is_mac { META } else { CTRL })
    }

    pub(super) fn fit(&self, stroke: &Keystroke, is_mac: bool) -> Option<Fit> {
        let (wanted, down) = (self.modifiers(is_mac), stroke.modifiers());
        if self.is_shifted_from(stroke, is_mac) {
            return (down == wanted | SHIFT).then_some(Fit::Shifted);
        }
        if self.key != stroke.key {
            return (down == wanted && self.is_in_place_of(stroke, is_mac)).then_some(Fit::Loose);
        }
        let excused = stroke.layout_modifiers(is_mac) & !wanted;
        let is_digit = stroke.symbol().is_some_and(|it| it.is_ascii_digit());
        let is_doubtful = is_digit || stroke.shifted_under_cmd(is_mac).is_some();
        (down & !excused == wanted).then_some(if is_doubtful && down != wanted {
            Fit::Loose
        } else {
            Fit::Exact
        })
    }

    /// Whether it is written as `ctrl+c`, a terminal's way out, and not as `mod+c`, which copies.
    pub(super) fn is_interrupt(&self) -> bool {
        self.key == "c" && self.modifiers == CTRL && !self.has_mod
    }

    pub(super) fn is_shifted_from(&self, stroke: &Keystroke, is_mac: bool) -> bool {
        names::only_char(&self.key).is_some_and(|key| stroke.shifted_under_cmd(is_mac) == Some(key))
    }

    pub(super) fn is_in_place_of(&self, stroke: &Keystroke, is_mac: bool) -> bool {
        names::only_char(&self.key).is_some_and(|key| stroke.stands_for(is_mac) == Some(key))
    }
}

/// Why a text is not a shortcut. It comes from [`Hotkey::check`](crate::hooks::Hotkey::check).
///
/// ```
/// # use composables::hooks::Hotkey;
/// let error = Hotkey::check("crtl+s").unwrap_err();
/// assert!(error.to_string().contains(r#""crtl" is not a modifier"#));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ShortcutError {
    text: String,
    fault: Fault,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Fault {
    NoKey,
    NotKey(String),
    NotModifier(String),
}

impl ShortcutError {
    fn new(text: &str, fault: Fault) -> Self {
        let text = text.to_owned();
        Self { text, fault }
    }

    #[track_caller]
    pub(in crate::hooks::window) fn raise(self) -> ! {
        panic!("{self}")
    }
}

impl fmt::Display for ShortcutError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "cannot read the shortcut {:?}: ", self.text)?;
        match &self.fault {
            Fault::NoKey => f.write_str("it must end in a key, as \"ctrl+s\" does"),
            Fault::NotKey(part) => write!(
                f,
                "{part:?} is not a key; write one character, or a name such as escape, enter, \
                 space, up or f5"
            ),
            Fault::NotModifier(part) => write!(
                f,
                "{part:?} is not a modifier; only mod, ctrl, alt, shift and meta come before the key"
            ),
        }
    }
}

impl error::Error for ShortcutError {}
