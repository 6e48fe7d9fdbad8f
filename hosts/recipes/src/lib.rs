//! The logic that the iced and Slint programs of `docs/hosts.md` share.

use composables::{hooks::*, prelude::*};
use std::time::Duration;

/// A list of notes, and the draft of the next.
#[composable]
pub fn use_notes() -> Notes {
    let draft = signal(String::new());
    let all = use_collection(String::clone, []);
    use_hotkey("mod+l", move || draft.set(String::new()));
    use_title(computed(move || format!("Notes ({})", all.len.get())));
    expose! {
        mut draft: String,
        preview: String = use_debounce(draft, Duration::from_millis(300)),
        let all: ReadCollection<String, String> = all.readonly(),
        fn add() = move || {
            all.insert(draft.get());
            draft.set(String::new());
        },
    }
}
