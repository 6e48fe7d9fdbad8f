use std::time::Duration;

use composables::hooks::{FetchOptions, Query, use_event_bus, use_fetch_with};
use composables::prelude::*;

use crate::add_book::BookAdded;
use crate::{Book, api};

/// Search as you type. A blank query lists every book.
#[composable]
pub fn use_book_search() -> BookSearch {
    let query = signal(String::new());
    let route = api::url("/books");
    let url = computed(move || Query::new().with("q", query.get().trim()).append_to(&route));
    let options = FetchOptions::new()
        .debounce(Duration::from_millis(200))
        .retry(2)
        .backoff(Duration::from_millis(250));
    let found = use_fetch_with::<Vec<Book>>(url, options);
    let retry = move || {
        found.refresh();
        found.flush();
    };
    use_event_bus().on(move |BookAdded| retry());

    // The last answer stays while the next loads, but beside an error it would be a wrong answer.
    let failed = computed(move || found.error.with(Option::is_some));
    watch(failed, move |&failed, _| {
        if failed {
            found.mutate(|books| *books = None);
        }
    });
    let books = computed(move || found.data.get().unwrap_or_default());
    let status = computed(move || match (found.error.get(), books.with(Vec::len)) {
        (Some(error), _) => api::explain(&error),
        _ if found.loading.get() => "Searching…".into(),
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
        loading: bool = found.loading,
        /// Whether the search gave up, after three attempts.
        failed: bool,
        /// One line: the progress, the failure or the count.
        status: String,
        /// Searches again, now.
        fn retry(),
    }
}
