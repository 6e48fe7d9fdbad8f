//! egui's names for keys and modifiers, as those that shortcuts go by.

use composables::hooks::Keystroke;
use egui::{Event, Key, Modifiers};

pub(crate) fn name(key: Key) -> String {
    match key {
        Key::Minus => "-".into(),
        Key::Quote => "'".into(),
        Key::ArrowDown | Key::ArrowLeft | Key::ArrowRight | Key::ArrowUp => key.name().into(),
        _ => key.symbol_or_name().to_lowercase(),
    }
}

pub(crate) fn is_modifier(key: Key) -> bool {
    use Key::{AltLeft, AltRight, ControlLeft, ControlRight, ShiftLeft, ShiftRight};
    is_super(key)
        || matches!(
            key,
            ShiftLeft | ShiftRight | ControlLeft | ControlRight | AltLeft | AltRight
        )
}

pub(crate) fn is_super(key: Key) -> bool {
    matches!(key, Key::SuperLeft | Key::SuperRight)
}

/// `command` alone is how a test writes Ctrl or Cmd.
pub(crate) fn with_modifiers(stroke: Keystroke, down: Modifiers, is_mac: bool) -> Keystroke {
    stroke
        .ctrl(down.ctrl || (down.command && !is_mac))
        .meta(down.mac_cmd || (down.command && is_mac))
        .alt(down.alt)
        .shift(down.shift)
}

/// The character that `event` types, in lower case, since a capital may be from Caps Lock.
pub(crate) fn typed(event: &Event) -> Option<char> {
    let Event::Text(text) = event else {
        return None;
    };
    text.parse::<char>().ok()?.to_lowercase().next()
}

/// The key that an integration has turned into a clipboard event, which it sends in its place.
pub(crate) fn behind(event: &Event, down: Modifiers) -> Option<Key> {
    match event {
        Event::Copy if down.command => Some(Key::C),
        Event::Cut if down.command => Some(Key::X),
        Event::Paste(_) | Event::PasteImage(_) if down.command => Some(Key::V),
        Event::Cut if down.shift => Some(Key::Delete),
        Event::Paste(_) | Event::PasteImage(_) if down.shift => Some(Key::Insert),
        _ => None,
    }
}
