use super::names::{self, ALT, CTRL, META, SHIFT};

/// A key that went down or up, as a host reports it to [`HostWindow`](crate::hooks::HostWindow).
///
/// ```
/// # use composables::{hooks::*, prelude::*};
/// # App::new().run(|| {
/// use_hotkey("ctrl+s", || println!("saved"));
///
/// let on_a_russian_layout = Keystroke::new('ы').code("KeyS").ctrl(true);
/// assert!(HostWindow::current().key_down(on_a_russian_layout));
/// # });
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Keystroke {
    pub(super) key: String,
    /// What the key in this place types on a US keyboard, or else the host's name for the place.
    pub(super) code: String,
    modifiers: u8,
    alt_graph: bool,
    pub(super) repeat: bool,
}

impl Keystroke {
    /// The key that types this character, or that has this name in a shortcut or on the web.
    ///
    /// A capital letter means that Shift is down, as in a terminal. So a host that can tell Shift
    /// from Caps Lock passes small letters. An empty name reports the modifiers alone.
    ///
    /// ```
    /// # use composables::hooks::Keystroke;
    /// assert_eq!(Keystroke::new('G'), Keystroke::new('g').shift(true));
    /// assert_eq!(Keystroke::new("ArrowUp"), Keystroke::new("up"));
    /// ```
    pub fn new(key: impl Into<String>) -> Self {
        let key = key.into();
        let is_capital = names::only_char(&key).is_some_and(char::is_uppercase);
        let stroke = Self {
            key: names::canonical(&key),
            code: String::new(),
            modifiers: 0,
            alt_graph: false,
            repeat: false,
        };
        stroke.shift(is_capital)
    }

    /// Adds Ctrl, if it is `down`.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// HostWindow::current().key_down(Keystroke::new('s').ctrl(true));
    /// assert_eq!(use_keys().held.get(), ["ctrl", "s"]);
    /// # });
    /// ```
    pub fn ctrl(self, down: bool) -> Self {
        self.with(CTRL * u8::from(down))
    }

    /// Adds Alt, or Option, if it is `down`.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// HostWindow::current().key_down(Keystroke::new("Enter").alt(true));
    /// assert_eq!(use_keys().held.get(), ["alt", "enter"]);
    /// # });
    /// ```
    pub fn alt(self, down: bool) -> Self {
        self.with(ALT * u8::from(down))
    }

    /// Adds Shift, if it is `down`.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// HostWindow::current().key_down(Keystroke::new("").shift(true));
    /// assert_eq!(use_keys().held.get(), ["shift"]);
    /// # });
    /// ```
    pub fn shift(self, down: bool) -> Self {
        self.with(SHIFT * u8::from(down))
    }

    /// Adds Cmd, or the Windows key, if it is `down`.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// HostWindow::current().key_down(Keystroke::new('k').meta(true));
    /// assert_eq!(use_keys().held.get(), ["meta", "k"]);
    /// # });
    /// ```
    pub fn meta(self, down: bool) -> Self {
        self.with(META * u8::from(down))
    }

    /// Says whether AltGr typed the character. Ctrl and Alt then do not count, since Windows reports
    /// AltGr as those two.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// use_hotkey("@", || println!("mention"));
    /// let at = Keystroke::new('@').ctrl(true).alt(true).alt_graph(true);
    /// assert!(HostWindow::current().key_down(at));
    /// # });
    /// ```
    pub fn alt_graph(self, alt_graph: bool) -> Self {
        Self { alt_graph, ..self }
    }

    /// Says where the key is: as the web and winit do (`"KeyS"`, `"Digit1"`, `"Slash"`), or by what
    /// it types on a US keyboard. Shortcuts then work on layouts that lack their characters.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// use_hotkey("ctrl+1", || println!("first tab"));
    /// let on_azerty = Keystroke::new('&').code("Digit1").ctrl(true);
    /// assert!(HostWindow::current().key_down(on_azerty));
    /// # });
    /// ```
    pub fn code(self, code: impl Into<String>) -> Self {
        let code = code.into();
        let code = names::on_us_keyboard(&code).map_or(code, String::from);
        Self { code, ..self }
    }

    /// Says whether the key is repeating because it is held.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let muted = use_toggle(false);
    /// use_hotkey_with("m", move || muted.toggle(), HotkeyOptions::new().repeat(false));
    /// HostWindow::current().key_down(Keystroke::new('m').repeat(true));
    /// assert!(!muted.value.get());
    /// # });
    /// ```
    pub fn repeat(self, repeat: bool) -> Self {
        Self { repeat, ..self }
    }

    pub(super) fn with(mut self, modifiers: u8) -> Self {
        self.modifiers |= modifiers;
        self
    }

    pub(super) fn modifiers(&self) -> u8 {
        self.modifiers & !((CTRL | ALT) * u8::from(self.alt_graph))
    }

    /// What it types, if that is no letter. Which modifiers such a character takes is up to the layout.
    pub(super) fn symbol(&self) -> Option<char> {
        names::only_char(&self.key).filter(|typed| !typed.is_alphabetic())
    }

    /// The modifiers that may be down only because the layout needs them for this character.
    pub(super) fn layout_modifiers(&self, is_mac: bool) -> u8 {
        let Some(symbol) = self.symbol() else {
            return 0;
        };
        match names::only_char(&self.code) {
            // AZERTY has its digits in the usual places, but shifted.
            Some(usual) if usual == symbol => SHIFT * u8::from(symbol.is_ascii_digit()),
            Some(_) if is_mac => SHIFT | ALT,
            _ => SHIFT,
        }
    }

    /// The US key in this one's place, where what this one types hides which key was meant. A Latin
    /// letter never does: AZERTY's `a` is not `q`.
    pub(super) fn stands_for(&self, is_mac: bool) -> Option<char> {
        let usual = names::only_char(&self.code).filter(|_| !self.alt_graph)?;
        let is_down = |modifier| self.modifiers & modifier != 0;
        let typed = self.key.chars().next()?;
        let is_ascii_letter = self.key.len() == 1 && typed.is_ascii_alphabetic();

        let is_other_script = names::is_other_script(typed);
        let is_from_option = is_mac && is_down(ALT);
        let is_shifted = is_down(SHIFT) && self.symbol().is_some() && !usual.is_alphabetic();
        let is_hidden = is_other_script || is_from_option || is_shifted || usual.is_ascii_digit();
        (is_hidden && !is_ascii_letter).then_some(usual)
    }

    /// The symbol that was meant, where Shift is down with Cmd: macOS then gives the unshifted
    /// character. Only the layout could tell for sure, so this goes by a US keyboard's pairs.
    pub(super) fn shifted_under_cmd(&self, is_mac: bool) -> Option<char> {
        if !is_mac || self.modifiers & (META | SHIFT) != META | SHIFT {
            return None;
        }
        let typed = names::only_char(&self.key)?;
        let unshifted = match names::only_char(&self.code) {
            Some(usual) if names::is_other_script(typed) => usual,
            // A symbol on a digit's key is shifted already, as German's `/` is.
            Some(usual) if usual.is_ascii_digit() && usual != typed => return None,
            // The keypad has no pairs.
            None if !self.code.is_empty() => return None,
            _ => typed,
        };
        names::shifted_on_us_keyboard(unshifted)
    }

    /// Whether Alt, Option or AltGr is down, with which a key may type any character.
    pub(super) fn has_alt(&self) -> bool {
        self.alt_graph || self.modifiers & ALT != 0
    }
}
