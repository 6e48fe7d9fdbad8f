use std::time::Duration;

use composables::hooks::{CachedOptions, use_cached_with, use_debounce_fn};
use composables::prelude::*;

use crate::Book;
use crate::books::use_books;

/// Search as you type. A blank query lists every book.
#[composable]
pub fn use_book_search() -> BookSearch {
    let query = signal(String::new());
    let typed = computed(move || query.get().trim().to_owned());
    let rested = signal(String::new());
    let rest = use_debounce_fn(Duration::from_millis(200), move |text| rested.set(text));
    watch(typed, move |text, _| rest.call(text.clone()));
    let has_paused = computed(move || typed.get() == rested.get());
    let options = CachedOptions::new().ready(has_paused).keep_previous(true);
    let found = use_cached_with(use_books().found, typed, options);

    let loading = computed(move || found.fetching.get() || !has_paused.get());
    let books = computed(move || found.data.get().unwrap_or_default());
    let status = computed(move || match (found.error.get(), books.with(Vec::len)) {
        (Some(error), _) => error,
        _ if loading.get() => "Searching…".into(),
        (_, 0) => "No book matches.".into(),
        (_, 1) => "1 book".into(),
        (_, count) => format!("{count} books"),
    });

    expose! {
        /// Words from a title or an author's name.
        mut query: String,
        /// What was found.
        books: Vec<Book>,
        /// Whether an answer is to come.
        loading: bool,
        /// Whether the search gave up, after three attempts.
        failed: bool = computed(move || found.error.with(Option::is_some)),
        /// One line: the progress, the failure or the count.
        status: String,
        /// Searches again, now.
        fn retry() = move || {
            rest.flush();
            found.refresh();
        },
    }
}
