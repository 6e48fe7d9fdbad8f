use composables::prelude::*;

use crate::Book;
use crate::book::{parse_name, parse_year};
use crate::books::use_books;
use crate::dialog::{Dialog, use_dialog, use_input};

/// The dialog that adds a book to the catalog, as whoever is signed in.
#[composable]
pub fn use_add_book() -> Dialog {
    let inputs = [
        use_input("Title", |text| parse_name("a title", text)),
        use_input("Author", |text| parse_name("an author", text)),
        use_input("Year", parse_year),
    ];
    let send = async move || {
        let [title, author, year] = inputs.map(|input| input.field.value.get());
        use_books().add(Book::parse(&title, &author, &year)?).await
    };
    let note = "It stays until the server stops.";
    use_dialog("Add a book", note, inputs.into(), send)
}
