//! `use_fetch`, over a transport that takes its time on the virtual clock.

use composables::{hooks::*, prelude::*};

use crate::probe::*;
use crate::server::*;

/// Each request reaches `server`, and ends in a failure of the transport.
fn connect(server: Server) {
    provide(HttpClient::from_fn(async move |_| {
        _ = server.get(1).await;
        Err("no route".into())
    }));
}

#[composables::test]
fn a_fetch_that_is_refreshed_at_each_failure_backs_off() {
    let server = Server::up(50);
    connect(server);
    let page = use_fetch_text("http://localhost/");
    effect(move || {
        if page.error.with(Option::is_some) {
            page.refresh()
        }
    });
    pass(MINUTE);
    assert_eq!(server.count(), 6);
}

#[composables::test]
fn a_header_that_each_failure_changes_backs_off() {
    let (server, token) = (Server::up(50), signal(0));
    connect(server);
    let headers =
        computed(move || HttpHeaders::new().with("Authorization", token.get().to_string()));
    let options = FetchOptions::new()
        .headers(headers)
        .on_error(move |_| token.update(|n| *n += 1));
    use_fetch_text_with("http://localhost/", options);
    pass(MINUTE);
    assert_eq!(server.count(), 26);
}
