use composables::hooks::{HistoryOptions, use_history_with, use_local_storage};
use composables::prelude::*;

use crate::{Book, Notice};

/// The books to read, kept in storage, with undo.
#[composable]
pub fn use_reading_list() -> ReadingList {
    let saved = use_local_storage("reading-list", Vec::<Book>::new());
    let books = saved.value;
    let history = use_history_with(books, HistoryOptions::new().capacity(100));
    watch_immediate(saved.error, |error, _| {
        if let Some(error) = error {
            Notice::problem(format!("Reading list: {error}")).emit();
        }
    });

    let contains = move |book: &Book| books.with(|books| books.contains(book));
    let toggle = move |book: &Book| {
        if contains(book) {
            books.update(|books| books.retain(|listed| listed != book));
            Notice::news(format!("Removed “{}”", book.title)).emit();
        } else {
            books.update(|books| books.push(book.clone()));
            Notice::news(format!("Saved “{}”", book.title)).emit();
        }
    };

    expose! {
        /// The books, oldest first.
        books: Vec<Book>,
        /// Whether there is a change to undo.
        can_undo: bool = history.can_undo,
        /// Whether there is a change to redo.
        can_redo: bool = history.can_redo,
        /// Whether `book` is on the list.
        get fn contains(book: &Book) -> bool,
        /// Adds a book, or removes it if it is there.
        fn toggle(book: &Book),
        /// Takes back the last change.
        fn undo() = move || history.undo(),
        /// Makes it again.
        fn redo() = move || history.redo(),
    }
}
