//! A user may choose a name that the expansion also has a use for.

#![deny(warnings, missing_debug_implementations)]

use composables::prelude::*;

#[composable]
pub fn use_select<T: Clone>(
    items: &[T],
    #[default(0)] default: usize,
    #[default(None)] fallback: Option<T>,
    #[default(async || {})] _load: impl AsyncFn() + 'static,
) -> Option<T> {
    items.get(default).cloned().or(fallback)
}

#[composable]
fn use_markers<T>(#[default(1)] __marker: u8, #[default(2)] fmt: u8) -> Markers<T> {
    expose! { let __marker: u8, let fmt: u8, fn clone() -> u8 = || 3 }
}

#[composable]
fn use_word<'options>(
    #[default("a")] word: &'options str,
    #[default("")] suffix: &str,
) -> &'options str {
    word.trim_end_matches(suffix)
}

fn main() {
    App::new().run(|| {
        let items = ['a', 'b'];
        assert_eq!(use_select_with(&items, SelectOptions::default()), Some('a'));
        let options = SelectOptions::new().default(1);
        assert!(format!("{options:?}").contains("default: Some(1)"));
        assert_eq!(use_select_with(&items, options), Some('b'));
        let options = SelectOptions::default().fallback('z');
        assert_eq!(use_select_with(&items, options.default(9)), Some('z'));
        assert_eq!(use_select(&items), Some('a'));

        let markers = use_markers::<()>();
        assert_eq!((markers.__marker, markers.fmt, markers.clone()), (1, 2, 3));

        let word = use_word_with(WordOptions::new().word("ab").suffix(&String::from("b")));
        assert_eq!((word, use_word()), ("a", "a"));
    });
}
