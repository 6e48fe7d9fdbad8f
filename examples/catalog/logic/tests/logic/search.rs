use catalog_logic::use_book_search;
use catalog_server::in_process;
use composables::hooks::HttpClient;
use composables::prelude::*;

use crate::{start, titles, wait};

#[composables::test]
fn it_starts_by_loading_every_book() {
    provide(in_process());
    let search = use_book_search();
    assert_eq!(search.status.get(), "Searching…");
    wait(150);
    assert_eq!(search.status.get(), "35 books");
}

#[composables::test]
fn a_burst_of_typing_asks_once() {
    let (asked, server) = (signal(Vec::new()), in_process());
    provide(HttpClient::from_fn(async move |request| {
        asked.update(|asked| asked.push(request.url.clone()));
        Ok(server.send(request).await?)
    }));
    let search = use_book_search();
    for text in ["", "l", "le", "le guin", "le guin "] {
        search.query.set(text.into());
        wait(199);
    }
    wait(1000);
    assert_eq!(asked.get(), ["/books?q=", "/books?q=le%20guin"]);
    assert_eq!(search.status.get(), "2 books");
}

#[composables::test]
fn an_earlier_search_comes_back_with_no_request() {
    let search = start().search;
    search.query.set("austen".into());
    wait(1000);
    search.query.set(String::new());
    wait(200);
    assert_eq!(search.status.get(), "35 books");
}

#[composables::test]
fn an_overtaken_search_never_shows() {
    let search = start().search;
    let counts = signal(Vec::new());
    watch(search.books, move |books, _| {
        counts.update(|it| it.push(books.len()))
    });
    search.query.set("austen".into());
    wait(300);
    search.query.set("dune".into());
    wait(1000);
    assert_eq!(counts.get(), [1]);
}

#[composables::test]
fn the_query_stays_text_in_the_url() {
    let search = start().search;
    search.query.set("emma&x=#".into());
    wait(1000);
    assert_eq!(search.status.get(), "No book matches.");
}

#[composables::test]
fn a_failure_shows_after_three_attempts_and_retry_mends_it() {
    let search = start().search;
    search.query.set("!emma".into());
    wait(200 + 150 + 250 + 150 + 500 + 149);
    assert!(search.loading.get());
    wait(1);
    assert!(search.failed.get() && search.books.get().is_empty());
    assert_eq!(search.status.get(), "The server is busy.");

    search.retry();
    assert_eq!(search.status.get(), "Searching…");
    assert!(search.books.get().is_empty());
    wait(150);
    assert_eq!(titles(search.books), ["Emma"]);
}

#[composables::test]
fn a_server_that_is_down_is_named_as_the_cause() {
    provide(HttpClient::from_fn(async |_| Err("refused".into())));
    let search = use_book_search();
    wait(1000);
    assert_eq!(search.status.get(), "The server cannot be reached.");
}
