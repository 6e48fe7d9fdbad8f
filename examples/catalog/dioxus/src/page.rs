use catalog_logic::{Book, Catalog, Layout, use_catalog};
use composables_dioxus::{Handle, use_composable};
use dioxus::prelude::*;

use crate::overlays::{Modal, Toasts};

/// The whole catalog.
#[component]
pub fn Page() -> Element {
    let catalog = use_composable(|| use_catalog(720));
    let is_dark = catalog.theme.is_dark.get();
    rsx! {
        div {
            class: "catalog",
            class: if is_dark { "dark" },
            class: if catalog.layout.get() == Layout::Split { "split" },
            header {
                h1 { "Catalog" }
                button { class: "new-book", onclick: move |_| catalog.add_book(), "New book" }
                button { class: "sign", onclick: move |_| catalog.sign_in_or_out(),
                    if let Some(user) = catalog.user.get() { "Sign out {user}" } else { "Sign in" }
                }
                button { class: "theme", onclick: move |_| catalog.theme.toggle(),
                    if is_dark { "Light" } else { "Dark" }
                }
            }
            main {
                Found { catalog }
                Saved { catalog }
            }
            Toasts { catalog }
            if let Some(dialog) = catalog.dialog() {
                Modal { key: "{dialog.title}", dialog }
            }
        }
    }
}

#[component]
fn Found(catalog: Handle<Catalog>) -> Element {
    let search = catalog.search;
    rsx! {
        section { class: "found",
            input {
                r#type: "search",
                aria_label: "Search",
                placeholder: "Search by title or author",
                autofocus: true,
                value: search.query.get(),
                oninput: move |event| search.query.set(event.value()),
            }
            p { class: "status", class: if search.failed.get() { "problem" }, role: "status",
                {search.status.get()}
            }
            if search.failed.get() {
                button { class: "retry", onclick: move |_| search.retry(), "Retry" }
            }
            Books { catalog, books: search.books.get() }
        }
    }
}

#[component]
fn Saved(catalog: Handle<Catalog>) -> Element {
    let list = catalog.list;
    rsx! {
        section { class: "saved",
            header {
                h2 { "Reading list" }
                button { class: "undo", disabled: !list.can_undo.get(), onclick: move |_| list.undo(), "Undo" }
                button { class: "redo", disabled: !list.can_redo.get(), onclick: move |_| list.redo(), "Redo" }
            }
            if list.books.with(Vec::is_empty) {
                p { class: "empty", "Nothing saved yet." }
            }
            Books { catalog, books: list.books.get() }
        }
    }
}

#[component]
fn Books(catalog: Handle<Catalog>, books: Vec<Book>) -> Element {
    rsx! {
        ul {
            for book in books {
                Row { key: "{book:?}", catalog, book }
            }
        }
    }
}

#[component]
fn Row(catalog: Handle<Catalog>, book: Book) -> Element {
    let is_saved = catalog.list.contains(&book);
    let verb = if is_saved { "Remove" } else { "Save" };
    rsx! {
        li {
            span { "{book.title}" }
            small { "{book.byline()}" }
            button {
                class: if is_saved { "selected" },
                aria_label: "{verb} {book.title}",
                onclick: move |_| catalog.list.toggle(&book),
                {verb}
            }
        }
    }
}
