use composables::hooks::{HttpHeaders, use_event_bus};
use composables::prelude::*;

use crate::book::{parse_name, parse_year};
use crate::dialog::{Dialog, use_dialog, use_input};
use crate::{Book, Notice, api, use_session};

/// The server has one more book.
pub(crate) struct BookAdded;

/// The dialog that adds a book to the catalogue, as whoever is signed in.
#[composable]
pub fn use_add_book() -> Dialog {
    let account = use_session().account;
    let inputs = [
        use_input("Title", |text| parse_name("a title", text)),
        use_input("Author", |text| parse_name("an author", text)),
        use_input("Year", parse_year),
    ];
    let send = async move || {
        let [title, author, year] = inputs.map(|input| input.field.value.get());
        let book = Book::parse(&title, &author, &year)?;
        let token = account.get().ok_or("Sign in first.")?.token;
        let headers = HttpHeaders::new().with("Authorization", format!("Bearer {token}"));
        api::post::<()>("/books", headers, &book).await?;
        use_event_bus().emit(BookAdded);
        Notice::news(format!("Added “{}”", book.title)).emit();
        Ok(())
    };
    let note = "It stays until the server stops.";
    use_dialog("Add a book", note, inputs.into(), send)
}
