use composables::hooks::{HotkeyOptions, use_hotkey_with};
use composables::prelude::*;

use crate::Catalog;

/// A letter to press with Ctrl, or with Cmd on a Mac.
#[derive(Clone, Copy, Debug)]
pub struct Shortcut(pub char, pub &'static str, fn(Catalog));

/// Each letter and its label, for every front end. A page cannot take N, T or W from its browser.
pub const SHORTCUTS: [Shortcut; 6] = [
    Shortcut('E', "new book", Catalog::add_book),
    Shortcut('L', "sign in or out", Catalog::sign_in_or_out),
    Shortcut('D', "dark or light", |catalog| catalog.theme.toggle()),
    Shortcut('R', "retry", |catalog| catalog.search.retry()),
    Shortcut('Z', "undo", |catalog| catalog.list.undo()),
    Shortcut('Y', "redo", |catalog| catalog.list.redo()),
];

#[composable]
pub(crate) fn use_shortcuts(catalog: Catalog) {
    let on_page = computed(move || catalog.dialog().is_none());
    for Shortcut(letter, _, run) in SHORTCUTS {
        let options = HotkeyOptions::new().enabled(on_page);
        use_hotkey_with(format!("mod+{letter}"), move || run(catalog), options);
    }
}
