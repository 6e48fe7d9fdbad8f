use catalog_logic::{Account, Dialog, Session, use_add_book, use_session};
use catalog_server::DEMO_TOKEN;
use composables::hooks::HttpClient;
use composables::prelude::*;

use crate::{fill, start, titles, toasts, wait};

const ULYSSES: [&str; 3] = ["Ulysses", "James Joyce", "1922"];

/// The real store is in another crate, and has actions that this leaves out.
#[composable(stand_in)]
fn use_signed_in() -> Session {
    let (name, token) = ("stand-in".into(), DEMO_TOKEN.into());
    expose! { account: Option<Account> = signal(Some(Account { name, token })) }
}

#[composable(stand_in)]
fn use_expired() -> Session {
    let (name, token) = ("stand-in".into(), "expired".into());
    expose! { account: Option<Account> = signal(Some(Account { name, token })) }
}

fn send(dialog: Dialog, texts: &[&str]) {
    fill(dialog, texts);
    dialog.submit();
    wait(300);
}

#[composables::test]
fn a_wrong_password_is_refused_and_the_right_one_signs_in() {
    let catalog = start();
    catalog.sign_in_or_out();
    let dialog = catalog.dialog().unwrap();
    send(dialog, &["demo", "wrong"]);
    assert_eq!(dialog.error.get().unwrap(), "Wrong name or password.");
    assert_eq!(catalog.user.get(), None);

    send(dialog, &["demo", "demo"]);
    assert_eq!(catalog.user.get().unwrap(), "demo");
    assert!(catalog.dialog().is_none());
    assert_eq!(dialog.inputs.get()[1].field.value.get(), "");

    catalog.sign_in_or_out();
    assert_eq!(toasts(catalog), ["Signed in as demo", "Signed out"]);
    assert_eq!(catalog.user.get(), None);
}

#[composables::test]
fn adding_a_book_goes_by_way_of_signing_in() {
    let catalog = start();
    catalog.add_book();
    send(catalog.dialog().unwrap(), &["demo", "demo"]);
    assert_eq!(catalog.dialog().unwrap().title, "Add a book");
}

#[composables::test]
fn a_cancelled_sign_in_forgets_the_wish_to_add() {
    let catalog = start();
    catalog.add_book();
    catalog.dialog().unwrap().close();
    catalog.sign_in_or_out();
    send(catalog.dialog().unwrap(), &["demo", "demo"]);
    assert!(catalog.dialog().is_none());
}

#[composables::test]
fn an_added_book_appears_in_the_search(app: &App) {
    app.replace_store(use_session, use_signed_in);
    let catalog = start();
    catalog.add_book();
    send(catalog.dialog().unwrap(), &ULYSSES);
    assert!(catalog.dialog().is_none());
    assert_eq!(titles(catalog.search.books)[0], "Ulysses");
    assert_eq!(toasts(catalog), ["Added “Ulysses”"]);
}

#[composables::test]
fn a_book_shows_before_the_answer_and_goes_if_it_is_refused(app: &App) {
    app.replace_store(use_session, use_expired);
    let catalog = start();
    catalog.add_book();
    fill(catalog.dialog().unwrap(), &ULYSSES);
    catalog.dialog().unwrap().submit();
    assert_eq!(titles(catalog.search.books)[0], "Ulysses");
    wait(150);
    assert_eq!(titles(catalog.search.books).len(), 35);
    assert_eq!(
        catalog.dialog().unwrap().error.get().unwrap(),
        "Sign in first."
    );
}

#[composables::test]
fn an_invalid_book_is_not_sent_and_each_field_says_why(app: &App) {
    app.replace_store(use_session, use_signed_in);
    provide(HttpClient::from_fn(async |_| panic!("it was sent")));
    let dialog = use_add_book();
    send(dialog, &[" ", &"a".repeat(101), "soon"]);
    let inputs = dialog.inputs.get().into_iter();
    let errors: Vec<_> = inputs.filter_map(|it| it.field.error.get()).collect();
    let year = "Enter a year, such as 1925.";
    assert_eq!(
        errors,
        ["Enter a title.", "Use at most 100 characters.", year]
    );
}

#[composables::test]
fn a_server_that_never_answers_leaves_what_was_typed(app: &App) {
    app.replace_store(use_session, use_signed_in);
    provide(HttpClient::from_fn(async |_| std::future::pending().await));
    let dialog = use_add_book();
    dialog.open();
    send(dialog, &ULYSSES);
    assert!(dialog.submitting.get());
    wait(30_000);
    assert_eq!(dialog.error.get().unwrap(), "The server took too long.");
    assert_eq!(dialog.inputs.get()[0].field.value.get(), "Ulysses");
}

#[composables::test]
fn a_refusal_that_comes_after_closing_is_a_toast(app: &App) {
    app.replace_store(use_session, use_signed_in);
    let catalog = start();
    catalog.add_book();
    let dialog = catalog.dialog().unwrap();
    fill(dialog, &["Emma", "Jane Austen", "1815"]);
    dialog.submit();
    wait(1);
    dialog.close();
    wait(150);
    assert_eq!(toasts(catalog), ["That book is here already."]);
}

#[composables::test]
fn an_answer_that_comes_after_opening_again_leaves_the_new_form_alone(app: &App) {
    app.replace_store(use_session, use_signed_in);
    let catalog = start();
    for book in [["Emma", "Jane Austen", "1815"], ULYSSES] {
        catalog.add_book();
        let dialog = catalog.dialog().unwrap();
        fill(dialog, &book);
        dialog.submit();
        wait(1);
        dialog.close();
        catalog.add_book();
        fill(dialog, &["Kim"]);
        wait(150);
        assert_eq!((dialog.is_open.get(), dialog.error.get()), (true, None));
        assert_eq!(dialog.inputs.get()[0].field.value.get(), "Kim");
        dialog.close();
    }
    assert_eq!(toasts(catalog)[0], "That book is here already.");
}
