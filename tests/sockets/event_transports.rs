//! An event source under transports that know nothing of streams.

use std::error::Error;
use std::time::Duration;

use composables::hooks::ConnectionStatus::*;
use composables::hooks::*;
use composables::prelude::*;
use composables::testing::{advance, until};

use crate::played::{SECOND, event_stream, noting_events, settle};
use crate::server::{EVENTS, Server, header};

struct SignedIn(HttpClient);

impl HttpTransport for SignedIn {
    async fn send(&self, mut request: HttpRequest) -> Result<HttpResponse, Box<dyn Error>> {
        request.headers.set("Authorization", "Bearer 123");
        Ok(self.0.send(request).await?)
    }
}

#[composables::test]
async fn one_that_passes_requests_on_streams() {
    let server = Server::start();
    provide(HttpClient::new(SignedIn(HttpClient::current())));
    let source = use_event_source(server.url("http", "/"));
    let (_stream, request) = server.answer(&format!("{EVENTS}data: live\n\n")).await;
    assert_eq!(header(&request, "authorization"), Some("Bearer 123"));
    until(|| source.latest.get().is_some()).await;
    assert_eq!(source.status.get(), Open);
}

/// Gives these responses and then 204, and notes each request's time and `Last-Event-ID`.
fn script(responses: Vec<HttpResponse>) -> Signal<Vec<(Duration, Option<String>)>> {
    let (requests, start) = (signal(Vec::new()), now());
    provide(HttpClient::from_fn(async move |request| {
        let id = request.headers.get("last-event-id").map(String::from);
        let response = responses.get(requests.with(Vec::len)).cloned();
        requests.update(|requests| requests.push((now() - start, id)));
        Ok(response.unwrap_or(HttpResponse::new(204, "")))
    }));
    requests
}

#[composables::test]
fn one_that_gives_whole_bodies_is_polled_at_the_servers_pace() {
    let bodies = [
        "retry: 2500\nid: 1\ndata: a\n\nid: 2\ndata: cut",
        "retry: 1s\nretry: -1\nretry: +1\nretry:\nretry:  1\n",
        "data: b\n\nid: \u{1}\n\n",
        "id: 3\n\nid\n\nretry: 60000\n",
    ];
    let (requests, (options, heard)) = (script(bodies.map(event_stream).into()), noting_events());
    let headers = HttpHeaders::new().with("Last-Event-ID", "0");
    let source = use_event_source_with("/", options.headers(headers));
    advance(600 * SECOND);
    let expected = [
        (0, Some("0")),
        (2500, Some("1")),
        (5000, Some("1")),
        (7500, None),
        (67_500, None),
    ];
    let expected = expected.map(|(at, id)| (Duration::from_millis(at), id.map(String::from)));
    assert_eq!(requests.get(), expected);
    assert!(heard.get() == ["a", "b"] && source.latest.get().unwrap().id == "1");
    assert_eq!((source.status.get(), source.error.get()), (Closed, None));
}

#[composables::test]
fn retry_after_holds_the_next_attempt_back_by_five_minutes_at_most() {
    let requests = script(Vec::from(["90", "9000"].map(|seconds| {
        let mut busy = HttpResponse::new(503, "");
        busy.headers.set("Retry-After", seconds);
        busy
    })));
    use_event_source("/");
    advance(600 * SECOND);
    assert_eq!(requests.get(), [0, 90, 390].map(|at| (at * SECOND, None)));
}

#[composables::test]
fn extreme_retries_neither_spin_nor_overflow() {
    let mut responses = vec![event_stream("retry: 0\n"); 3];
    responses.push(event_stream("retry: 99999999999999999999999\n"));
    let (requests, source) = (script(responses), use_event_source("/"));
    settle();
    assert_eq!(requests.get().len(), 1);
    advance(86_400 * SECOND);
    assert_eq!(
        (requests.get().len(), source.status.get()),
        (4, Reconnecting)
    );
}

#[composables::test]
fn new_headers_resume_and_a_new_url_starts_afresh() {
    let requests = script(vec![
        event_stream(
            "id: 1\ndata: a\n\ndata: end\n\ndata: b\n\n"
        );
        3
    ]);
    let (url, headers) = (signal("/a".to_owned()), signal(HttpHeaders::new()));
    let options = EventSourceOptions::new().close_when(|event| event.data == "end");
    let source = use_event_source_with(url, options.headers(headers));
    advance(60 * SECOND);
    assert!(source.status.get() == Closed && source.latest.get().unwrap().data == "end");
    headers.set(HttpHeaders::new().with("X-Key", "2"));
    settle();
    batch(|| {
        url.set("/b".into());
        assert_eq!(source.latest.get(), None);
    });
    settle();
    let ids = requests.get().into_iter().map(|(_, id)| id);
    assert_eq!(Vec::from_iter(ids), [None, Some("1".into()), None]);
}
