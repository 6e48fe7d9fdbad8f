//! The server on a real socket, under the logic and under a plain client.

use catalog_logic::{ServerUrl, use_book_search};
use catalog_server::{DEMO_TOKEN, serve};
use composables::hooks::{HttpBody, HttpClient, HttpRequest};
use composables::{prelude::*, testing::until};

async fn ask(request: HttpRequest) -> (u16, String) {
    let response = HttpClient::current().send(request).await.unwrap();
    (response.status, response.text().unwrap())
}

#[composables::test]
async fn the_logic_finds_a_book_by_an_accented_name() {
    provide(ServerUrl(serve(0, None).unwrap()));
    let search = use_book_search();
    search.query.set("EMILY BRONTË".into());
    search.retry();
    until(|| !search.loading.get()).await;
    assert_eq!(search.status.get(), "1 book");
    assert_eq!(search.books.get()[0].title, "Wuthering Heights");
}

#[composables::test]
async fn a_book_needs_the_token_and_must_be_valid() {
    let url = serve(0, None).unwrap();
    let book = r#"{"title": "Ulysses", "author": "James Joyce", "year": 1922}"#;
    for (token, body, status, reason) in [
        ("other", book, 401, "Sign in first."),
        (DEMO_TOKEN, "{", 400, "cannot be read"),
        (DEMO_TOKEN, &book.replace("1922", "0"), 422, "Enter a year"),
        (DEMO_TOKEN, book, 201, "null"),
        (DEMO_TOKEN, book, 409, "here already"),
    ] {
        let mut request = HttpRequest::new("POST", format!("{url}/books"));
        (request.headers).set("Authorization", format!("Bearer {token}"));
        request.body = HttpBody::text(body);
        let answer = ask(request).await;
        assert!(
            answer.0 == status && answer.1.contains(reason),
            "{answer:?}"
        );
    }
}

#[composables::test]
async fn only_the_sites_own_files_are_served() {
    let site = concat!(env!("CARGO_MANIFEST_DIR"), "/../web");
    let url = serve(0, Some(site.into())).unwrap();
    let get = |path| ask(HttpRequest::new("GET", format!("{url}{path}")));
    assert!(get("/").await.1.starts_with("<!doctype html>"));
    assert_eq!(get("/Cargo.toml").await.0, 404);
}

#[test]
fn a_snippet_is_served_but_leads_to_no_other_file() {
    use std::io::{Read, Write};

    let site = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("site");
    std::fs::create_dir_all(site.join("snippets/a-1")).unwrap();
    for file in ["snippets/a-1/inline0.js", "other.js"] {
        std::fs::write(site.join(file), "export {}").unwrap();
    }
    let url = serve(0, Some(site)).unwrap();
    // An HTTP client would resolve the dots before it asked.
    let is_served = |path| {
        let mut server = std::net::TcpStream::connect(&url["http://".len()..]).unwrap();
        write!(server, "GET {path} HTTP/1.0\r\n\r\n").unwrap();
        let mut answer = String::new();
        server.read_to_string(&mut answer).unwrap();
        answer.ends_with("export {}")
    };
    assert!(is_served("/snippets/a-1/inline0.js"));
    assert!(!is_served("/snippets/../other.js") && !is_served("/other.js"));
}
