//! What is sent, and what is kept secret.

use std::collections::BTreeMap;

use composables::hooks::*;
use composables::prelude::*;

use crate::server::{Server, fails_with, ok, outcome, reply};

async fn sent(options: FetchOptions<u32>) -> String {
    let server = Server::always(ok("1"));
    outcome(use_fetch_with(server.url("/"), options))
        .await
        .unwrap();
    server.requests().remove(0)
}

#[composables::test]
async fn the_method_headers_and_body_reach_the_server() {
    let plain = sent(FetchOptions::new()).await;
    assert!(plain.starts_with("GET / HTTP/1.1\r\n"));
    assert!(plain.contains("accept: application/json\r\n") && !plain.contains("content-"));

    let put = || FetchOptions::new().method("put");
    assert!(sent(put()).await.contains("content-length: 0\r\n"));
    let table = [
        (HttpBody::json(&["é"]), "application/json", r#"["é"]"#),
        (HttpBody::text("é"), "text/plain; charset=utf-8", "é"),
        (HttpBody::bytes(*b"b"), "application/octet-stream", "b"),
        (
            HttpBody::form(&Query::new().with("a", "&")),
            "application/x-www-form-urlencoded",
            "a=%26",
        ),
    ];
    for (body, content_type, text) in table {
        let request = sent(put().body(body)).await;
        assert!(request.starts_with("PUT ") && request.ends_with(&format!("\r\n\r\n{text}")));
        assert!(request.contains(&format!("content-type: {content_type}\r\n")));
    }
}

#[composables::test]
async fn the_users_headers_replace_the_defaults() {
    let headers = ["Accept", "Content-Type", "User-Agent"].map(|name| (name, "mine"));
    let options = FetchOptions::new().method("POST").body(HttpBody::json(&1));
    let request = sent(options.headers(HttpHeaders::from_iter(headers))).await;
    assert_eq!(request.matches(": mine\r\n").count(), 3);
    assert!(!request.contains("json") && !request.contains("composables"));
}

#[composables::test]
async fn a_user_in_the_url_is_basic_auth_unless_a_header_says_otherwise() {
    let server = Server::always(ok("1"));
    let url = server.url("/").replace("//", "//ada:pw@");
    let bearer = HttpHeaders::new().with("Authorization", "Bearer 1");
    for (headers, expected) in [(HttpHeaders::new(), "Basic YWRhOnB3"), (bearer, "Bearer 1")] {
        let fetch = use_fetch_text_with(url.as_str(), FetchOptions::new().headers(headers));
        outcome(fetch).await.unwrap();
        let request = server.requests().pop().unwrap();
        assert!(request.contains(&format!("authorization: {expected}\r\n")));
        assert_eq!(request.matches("authorization").count(), 1);
    }
}

#[composables::test]
async fn live_headers_and_a_live_body_fetch_again_once_for_a_batch() {
    let (server, token) = (Server::always(ok("1")), signal("old"));
    let options = FetchOptions::new()
        .method("POST")
        .headers(computed(move || {
            HttpHeaders::new().with("token", token.get())
        }))
        .body(computed(move || HttpBody::text(token.get())));
    let fetch = use_fetch_text_with(server.url("/"), options);
    fetch.settled().await;
    token.set("new");
    fetch.settled().await;
    assert_eq!(server.requests().len(), 2);
    assert_eq!(server.requests()[1].matches("new").count(), 2);
}

#[composables::test]
async fn query_parameters_stay_one_name_and_one_value() {
    let server = Server::always(ok("1"));
    let query = Query::new().with("a&b", "1+1=2 #é?/%\r\n").with("n", 5);
    outcome(use_fetch_text(query.append_to(server.url("/?x=1#top"))))
        .await
        .unwrap();
    let line = "GET /?x=1&a%26b=1%2B1%3D2%20%23%C3%A9%3F%2F%25%0D%0A&n=5 HTTP";
    assert!(server.requests()[0].starts_with(line));

    let page = Query::new().with("p", 1);
    for (url, expected) in [("/?", "/?p=1"), ("/?a&", "/?a&p=1"), ("/#?", "/?p=1#?")] {
        assert_eq!(page.append_to(url), expected);
    }
}

#[composables::test]
async fn a_malformed_request_is_explained_and_never_sent() {
    let server = Server::always(ok("1"));
    let new = FetchOptions::new;
    let header = |name, value| new().headers(HttpHeaders::new().with(name, value));
    let tuple_keys = HttpBody::json(&BTreeMap::from([((1, 2), 3)]));
    let table = [
        (
            header("X-Name", "a\r\nX-Admin: 1"),
            "`x-name` has a line break",
        ),
        (header("X-Name", "a\nb"), "`x-name` has a line break"),
        (header("X-Name", "é"), "outside printable ASCII"),
        (header("X-Admin: 1\r\nX-Name", "a"), "the name of header 1"),
        (header("Content-Length", "1"), "cannot be set"),
        (new().method("GET / HTTP/1.1\r\n"), "is not a method"),
        (
            new().body(HttpBody::text("a")),
            "a GET request cannot have a body",
        ),
        (
            new().method("POST").body(tuple_keys),
            "key must be a string",
        ),
    ];
    for (options, cause) in table {
        let error = fails_with(use_fetch_text_with(server.url("/"), options), cause).await;
        assert!(matches!(error, FetchError::InvalidRequest { .. }));
    }
    for (url, cause) in [
        ("", "the URL is empty"),
        ("/users", "must start with http://"),
        ("file:///no/such/file", "must start with http://"),
        ("http://127.0.0.1:port/", "invalid port"),
    ] {
        assert!(!fails_with(use_fetch_text(url), cause).await.is_transient());
    }
    assert_eq!(server.accepted(), 0);
}

#[composables::test]
async fn credentials_appear_in_no_error_and_no_debug_output() {
    let server = Server::new(|target| match &target[..2] {
        "/a" => reply(401, &["Set-Cookie: s3cret"], "s3cret is wrong"),
        "/b" => reply(302, &["Location: /b?s3cret"], ""),
        "/c" => reply(302, &["Location: ftp://u:s3cret@127.0.0.1/?s3cret"], ""),
        "/d" => b"not HTTP\r\n\r\n".to_vec(),
        _ => ok("too long for the cap of this test"),
    });
    let served = ["/a", "/b", "/c", "/d", "/e"].map(|path| {
        let url = server.url(&format!("{path}?key=s3cret#s3cret"));
        url.replace("//", "//s3cret:s3cret@")
    });
    let malformed = [
        "http://u:s3cret/x@127.0.0.1/",
        "http://u:s3cret?x@127.0.0.1/",
        "u:x@s3cret#@127.0.0.1/",
        "u:s3cret@127.0.0.1/",
        "//u:s3cret@127.0.0.1/",
        "/login?next=http://a&key=s3cret",
        "http://[bad/?mail=a@b&key=s3cret",
    ];
    let headers = HttpHeaders::new().with("X-Key", "s3cret");
    let query = Query::new().with("password", "s3cret");
    for url in served.iter().map(String::as_str).chain(malformed) {
        let mut request = HttpRequest::new("POST", url);
        (request.headers, request.body) = (headers.clone(), HttpBody::form(&query));
        let options = FetchOptions::new()
            .method("POST")
            .headers(request.headers.clone())
            .body(request.body.clone())
            .max_body(20);
        let before = format!("{options:?} {request:?} {query:?}");
        let fetch = use_fetch_text_with(url, options);
        let error = outcome(fetch).await.unwrap_err();
        let shown = format!("{before} {fetch:?} {error} {error:?}");
        assert!(!shown.contains("s3cret"), "{shown}");
    }

    for bad in [("X-Key", "s3cret\n"), ("X-Key: s3cret", "")] {
        let headers = HttpHeaders::from_iter([bad]);
        let options = FetchOptions::new().headers(headers.clone());
        let error = outcome(use_fetch_text_with(server.url("/"), options)).await;
        assert!(!format!("{headers:?} {:?}", error.unwrap_err()).contains("s3cret"));
    }
}

#[composables::test]
async fn a_provided_client_serves_its_component_under_the_same_rules() {
    let faked = mount(|| {
        provide(HttpClient::from_fn(async |request| {
            match &request.url[..2] {
                "/a" => Ok(HttpResponse::new(200, "12345")),
                _ => Err(format!("no route to {}", request.url).into()),
            }
        }));
        let capped = use_fetch_text_with("/a", FetchOptions::new().max_body(4));
        (use_fetch::<u32>("/a"), capped, use_fetch_text("/b?s3cret"))
    });
    assert_eq!(outcome(faked.0).await, Ok(12345));
    fails_with(faked.1, "max_body").await;
    let error = outcome(faked.2).await.unwrap_err();
    assert_eq!(error.to_string(), "could not fetch /b: no route to /b");

    fails_with(use_fetch::<u32>("/a"), "must start with http://").await;
}

#[composables::test]
async fn a_client_can_wrap_the_built_in_one() {
    let (server, inner) = (Server::always(ok("1")), HttpClient::current());
    let base = server.url("");
    provide(HttpClient::from_fn(async move |mut request| {
        request.url.insert_str(0, &base);
        Ok(inner.send(request).await?)
    }));
    assert_eq!(outcome(use_fetch("/relative")).await, Ok(1));
    assert!(server.requests()[0].starts_with("GET /relative "));
}
