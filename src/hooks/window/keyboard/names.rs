//! The one name that each key goes by, whatever a host or a shortcut calls it.

pub(super) const CTRL: u8 = 1;
pub(super) const ALT: u8 = 2;
pub(super) const SHIFT: u8 = 4;
pub(super) const META: u8 = 8;

pub(super) const MODIFIERS: [(&str, u8); 4] = [
    ("ctrl", CTRL),
    ("alt", ALT),
    ("shift", SHIFT),
    ("meta", META),
];

const NAMED: &str = "escape enter tab space backspace delete insert home end pageup pagedown \
                     up down left right menu pause printscreen";

/// In lower case. A name that is not known stays a name, which no shortcut has.
pub(super) fn canonical(name: &str) -> String {
    let lower = match only_char(name) {
        // `İ` lowers to two characters.
        Some(letter) => letter.to_lowercase().take(1).collect(),
        None => name.to_lowercase().replace("page ", "page"),
    };
    let usual = match lower.as_str() {
        "control" => "ctrl",
        "option" => "alt",
        "cmd" | "command" | "super" | "win" => "meta",
        "esc" | "\x1b" => "escape",
        "return" | "\n" | "\r" => "enter",
        "\t" => "tab",
        // On a Mac, Option+Space types a space that does not break.
        " " | "\u{a0}" => "space",
        "\x08" => "backspace",
        "del" | "\x7f" => "delete",
        "arrowup" => "up",
        "arrowdown" => "down",
        "arrowleft" => "left",
        "arrowright" => "right",
        "contextmenu" => "menu",
        "plus" => "+",
        "minus" => "-",
        "comma" => ",",
        other => other,
    };
    usual.to_owned()
}

/// The bit of the modifier of that name, or zero.
pub(super) fn modifier(key: &str) -> u8 {
    let found = MODIFIERS.iter().find(|(name, _)| *name == key);
    found.map_or(0, |(_, bit)| *bit)
}

pub(super) fn is_key(key: &str) -> bool {
    only_char(key).is_some_and(|typed| !typed.is_control())
        || is_function_key(key)
        || NAMED.split(' ').any(|name| name == key)
}

pub(super) fn is_function_key(key: &str) -> bool {
    matches!(
        key.as_bytes(),
        [b'f', b'1'..=b'9'] | [b'f', b'1', b'0'..=b'9'] | [b'f', b'2', b'0'..=b'4']
    )
}

/// What the key at `code` types on a US keyboard.
pub(super) fn on_us_keyboard(code: &str) -> Option<char> {
    let typed = match code {
        "Backquote" => "`",
        "Minus" => "-",
        "Equal" => "=",
        "BracketLeft" => "[",
        "BracketRight" => "]",
        "Backslash" => "\\",
        "Semicolon" => ";",
        "Quote" => "'",
        "Comma" => ",",
        "Period" => ".",
        "Slash" => "/",
        _ => (code.strip_prefix("Key").or(code.strip_prefix("Digit"))).unwrap_or(code),
    };
    only_char(typed).map(|typed| typed.to_ascii_lowercase())
}

/// What the key that types `unshifted` on a US keyboard types with Shift, if that is a symbol.
pub(super) fn shifted_on_us_keyboard(unshifted: char) -> Option<char> {
    let at = r"`1234567890-=[]\;',./".find(unshifted)?;
    r#"~!@#$%^&*()_+{}|:"<>?"#.chars().nth(at)
}

/// Whether it is of a script that is not Latin.
pub(super) fn is_other_script(typed: char) -> bool {
    matches!(typed, '\u{370}'..'\u{1e00}' | '\u{3000}'..)
}

pub(super) fn only_char(text: &str) -> Option<char> {
    text.parse().ok()
}
