//! An event source, on the browser's `fetch`.

use std::error::Error;

use composables::hooks::ConnectionStatus::*;
use composables::hooks::*;
use composables::prelude::*;
use wasm_bindgen_test::wasm_bindgen_test;

use crate::page::until;
use crate::server::{EVENTS, Server};
use crate::stage::{SECOND, Stage, fails_with, reaches};

#[wasm_bindgen_test]
async fn it_resumes_from_the_last_whole_event_after_a_restart() {
    let (stage, server) = (Stage::new(), Server::start().await);
    let headers = HttpHeaders::new().with("Authorization", "secret");
    let options = EventSourceOptions::new().headers(headers);
    let (source, heard) = stage.source(server.url("http", "/?secret"), options);
    let line = server.answer(EVENTS).await;
    assert_eq!(line.header("accept"), Some("text/event-stream"));
    assert_eq!(line.header("cache-control"), Some("no-cache"));
    assert_eq!(line.header("last-event-id"), None);
    reaches(source.status, Open).await;
    line.say("retry: 5000\nid: é1\ndata: a\n\nid: 2\ndata: half\n")
        .await;
    server.stop().await;
    line.cut().await;
    reaches(source.status, Reconnecting).await;
    assert_eq!(source.error.get(), None);

    stage.advance(5);
    fails_with(source.error, "a network failure or CORS").await;
    server.listen().await;
    stage.advance(10);
    let line = server.answer(format!("{EVENTS}data: b\n\n")).await;
    assert_eq!(line.header("last-event-id"), Some("é1"));
    assert_eq!(line.header("authorization"), Some("secret"));
    until(|| heard.get() == ["message|é1|a", "message|é1|b"]).await;
    assert_eq!((source.status.get(), source.error.get()), (Open, None));
}

#[wasm_bindgen_test]
async fn a_cut_in_a_chunk_is_an_error_and_its_event_is_not_delivered() {
    let (stage, server) = (Stage::new(), Server::start().await);
    let (source, heard) = stage.source(server.url("http", "/"), EventSourceOptions::new());
    let head = EVENTS.replace("X\r\n", "X\r\nTransfer-Encoding: chunked\r\n");
    let body = "E\r\nid:1\ndata: a\n\n\r\nFF\r\nid:2\ndata: b\n";
    let line = server.answer(format!("{head}{body}")).await;
    until(|| source.latest.get().is_some()).await;
    line.cut().await;
    fails_with(source.error, "cut short").await;
    stage.advance(1);
    let line = server.answer(format!("{EVENTS}\ndata: c\n\n")).await;
    assert_eq!(line.header("last-event-id"), Some("1"));
    until(|| heard.get() == ["message|1|a", "message|1|c"]).await;
}

#[wasm_bindgen_test]
async fn only_a_200_of_the_right_type_opens_it() {
    let (stage, server) = (Stage::new(), Server::start().await);
    for (head, cause, status) in [
        ("204 X", "", Closed),
        ("200 X\r\nContent-Type: text/html", "\"text/html\"", Closed),
        ("401 X\r\nContent-Length: 0", "status 401", Closed),
        ("502 X\r\nContent-Length: 0", "status 502", Reconnecting),
    ] {
        let (source, _) = stage.source(server.url("http", "/?secret"), EventSourceOptions::new());
        let rest = "Access-Control-Allow-Origin: *\r\nConnection: close";
        let line = server
            .answer(format!("HTTP/1.1 {head}\r\n{rest}\r\n\r\n"))
            .await;
        reaches(source.status, status).await;
        if cause.is_empty() {
            assert_eq!(source.error.get(), None);
        } else {
            fails_with(source.error, cause).await;
        }
        line.hung_up().await;
    }

    let url = server.url("http", "/").replace("//", "//me:secret@");
    let (source, _) = stage.source(url, EventSourceOptions::new());
    assert!(!fails_with(source.error, "has a user").await.is_transient());
}

#[wasm_bindgen_test]
async fn a_silent_server_is_left_after_the_idle_timeout() {
    let (stage, server) = (Stage::new(), Server::start().await);
    let options = EventSourceOptions::new().idle_timeout(45 * SECOND);
    let (source, heard) = stage.source(server.url("http", "/"), options);
    let line = server.answer(EVENTS).await;
    reaches(source.status, Open).await;
    stage.advance(44);
    line.say("data\n\n").await;
    until(|| heard.get().len() == 1).await;
    stage.advance(44);
    assert_eq!(source.status.get(), Open);
    stage.advance(1);
    fails_with(source.error, "silent for 45s").await;
    line.hung_up().await;
}

#[wasm_bindgen_test]
async fn an_event_over_the_cap_closes_it_before_it_has_all_come() {
    let (stage, server) = (Stage::new(), Server::start().await);
    let options = EventSourceOptions::new().max_message(100);
    let (source, _) = stage.source(server.url("http", "/"), options);
    let line = server
        .answer(format!("{EVENTS}data: {}", "a".repeat(2000)))
        .await;
    fails_with(source.error, "limit of 100 bytes").await;
    assert_eq!(source.status.get(), Closed);
    line.hung_up().await;
}

#[wasm_bindgen_test]
async fn a_new_url_a_close_and_an_unmount_drop_the_connection_at_each_stage() {
    let server = Server::start().await;
    let half = format!("{EVENTS}data: a\n\ndata: half\n");
    for said in ["", "HTTP/1.1 20", EVENTS, &half] {
        for way in ["move", "close", "unmount"] {
            let stage = Stage::new();
            let url = stage.signal(server.url("http", "/old"));
            let (source, _) = stage.source(url, EventSourceOptions::new());
            let line = server.answer(said).await;
            if said.starts_with(EVENTS) {
                reaches(source.status, Open).await;
            }
            match way {
                "move" => {
                    url.set(server.url("http", "/new"));
                    let new = server.answer(format!("{EVENTS}data: new\n\n")).await;
                    until(|| source.latest.get().is_some()).await;
                    assert!(new.target() == "/new" && source.latest.get().unwrap().data == "new");
                }
                "close" => source.close(),
                _ => source.unmount(),
            }
            line.hung_up().await;
        }
    }
}

struct SignedIn(HttpClient);

impl HttpTransport for SignedIn {
    async fn send(&self, mut request: HttpRequest) -> Result<HttpResponse, Box<dyn Error>> {
        request.headers.set("Authorization", "Bearer 123");
        Ok(self.0.send(request).await?)
    }
}

#[wasm_bindgen_test]
async fn a_transport_that_passes_requests_on_streams() {
    let (stage, server) = (Stage::new(), Server::start().await);
    (stage.0).run(|| provide(HttpClient::new(SignedIn(HttpClient::current()))));
    let (_, heard) = stage.source(server.url("http", "/"), EventSourceOptions::new());
    let line = server.answer(format!("{EVENTS}data: live\n\n")).await;
    assert_eq!(line.header("authorization"), Some("Bearer 123"));
    until(|| heard.get() == ["message||live"]).await;
}
