//! The whole app with no UI and no socket, under the virtual clock.

mod dialogs;
mod reading_list;
mod search;
mod whole_app;

use std::time::Duration;

use catalog_logic::{Book, Catalog, Dialog, use_catalog};
use catalog_server::{LATENCY, in_process};
use composables::{prelude::*, testing::advance};

/// The app, once its first search has been answered.
fn start() -> Catalog {
    provide(in_process());
    let catalog = use_catalog(100);
    advance(LATENCY);
    catalog
}

fn wait(milliseconds: u64) {
    advance(Duration::from_millis(milliseconds));
}

fn fill(dialog: Dialog, texts: &[&str]) {
    for (input, text) in dialog.inputs.get().iter().zip(texts) {
        input.field.value.set(text.to_string());
    }
}

fn titles(books: ReadSignal<Vec<Book>>) -> Vec<String> {
    books.get().into_iter().map(|book| book.title).collect()
}

fn toasts(catalog: Catalog) -> Vec<String> {
    let shown = catalog.toasts.shown.get();
    shown.into_iter().map(|toast| toast.notice.text).collect()
}

fn emma() -> Book {
    Book::parse("Emma", "Jane Austen", "1815").unwrap()
}
