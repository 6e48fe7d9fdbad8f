use catalog_logic::{Book, Layout, ReadingList, use_catalog};
use composables::prelude::*;
use web_sys::Element;

use crate::dom::Tag;
use crate::overlays;

/// Shows the catalog in `parent`, until the current scope ends.
#[composable]
pub fn use_page(parent: &Element) {
    let catalog = use_catalog(720);
    let (search, list, theme) = (catalog.search, catalog.list, catalog.theme);
    let page = Tag::new(include_str!("page.html"));
    page.class("dark", move || theme.is_dark.get())
        .class("split", move || catalog.layout.get() == Layout::Split);

    page.find(".new-book").click(move || catalog.add_book());
    page.find(".sign")
        .text(move || (catalog.user.get()).map_or("Sign in".into(), |it| format!("Sign out {it}")))
        .click(move || catalog.sign_in_or_out());
    page.find(".theme")
        .text(move || if theme.is_dark.get() { "Light" } else { "Dark" })
        .click(move || theme.toggle());

    page.find(".found input").value(search.query);
    page.find(".status")
        .text(move || search.status.get())
        .class("problem", move || search.failed.get());
    page.find(".retry")
        .flag("hidden", move || !search.failed.get())
        .click(move || search.retry());

    page.find(".undo")
        .flag("disabled", move || !list.can_undo.get())
        .click(move || list.undo());
    page.find(".redo")
        .flag("disabled", move || !list.can_redo.get())
        .click(move || list.redo());
    page.find(".empty")
        .flag("hidden", move || !list.books.with(Vec::is_empty));

    for (place, books) in [(".found ul", search.books), (".saved ul", list.books)] {
        page.find(place)
            .each(books, Book::clone, move |book| row(book, list));
    }
    overlays::toasts(&page.find(".toasts"), catalog.toasts);
    parent.append_child(&page.0).unwrap();

    // Each run is a scope, so a dialog's elements and listeners go when it closes.
    effect(move || {
        if let Some(dialog) = catalog.dialog() {
            untrack(|| overlays::dialog(&page, dialog));
        }
    });
}

fn row(book: Book, list: ReadingList) -> Tag {
    let book = stored(book);
    let is_saved = computed(move || book.with(|book| list.contains(book)));
    let verb = move || if is_saved.get() { "Remove" } else { "Save" };

    let row = Tag::new("<li><span></span><small></small><button></button></li>");
    row.find("span").text(move || book.get().title);
    row.find("small").text(move || book.with(Book::byline));
    row.find("button")
        .text(verb)
        .attribute("aria-label", move || {
            format!("{} {}", verb(), book.get().title)
        })
        .class("selected", move || is_saved.get())
        .click(move || list.toggle(&book.get()));
    row
}
