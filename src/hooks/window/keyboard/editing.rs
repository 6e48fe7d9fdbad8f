//! The keys that a text box edits with, which shortcuts leave to it.

use super::Keystroke;
use super::names::{self, ALT, CTRL, META, SHIFT};

/// Whether a text box would use `stroke`.
pub(super) fn edits(stroke: &Keystroke, is_mac: bool, is_terminal: bool) -> bool {
    let (down, key) = (stroke.modifiers(), stroke.key.as_str());
    // On a Mac, Option types characters and moves by word.
    let typing = if is_mac { SHIFT | ALT } else { SHIFT };
    if down & !typing == 0 {
        return key != "escape" && !names::is_function_key(key);
    }
    let (chord, is_shifted) = (down & !SHIFT, down & SHIFT != 0);
    if is_terminal {
        // No letter: terminals' programs agree on none, and Ctrl+C, Ctrl+X or Ctrl+Z may be the way out.
        return matches!(chord, CTRL | ALT) && moves_or_deletes(key);
    }

    let in_its_place = stroke.stands_for(is_mac).map(String::from);
    let key = in_its_place.as_deref().unwrap_or(key);
    if chord != if is_mac { META } else { CTRL } {
        // A Mac's paste as plain text, and an undo on Windows that elsewhere deletes a word.
        return matches!(
            (is_mac, chord, key, is_shifted),
            (true, PLAIN_PASTE, "v", true) | (false, ALT, "backspace", _)
        );
    }
    match key {
        // With Shift: redo, and paste as plain text.
        "z" | "v" => true,
        "y" | "a" | "c" | "x" => !is_shifted,
        "insert" => !is_mac && !is_shifted,
        // To either end of the text.
        "up" | "down" => is_mac,
        "home" | "end" => !is_mac,
        _ => moves_or_deletes(key),
    }
}

const PLAIN_PASTE: u8 = META | ALT;

fn moves_or_deletes(key: &str) -> bool {
    matches!(key, "left" | "right" | "backspace" | "delete")
}
