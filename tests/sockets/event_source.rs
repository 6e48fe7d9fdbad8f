//! An event source, against a real server.

use std::io::Write;

use composables::hooks::ConnectionStatus::*;
use composables::hooks::*;
use composables::prelude::*;
use composables::testing::{advance, until};
use flate2::{Compression, write::GzEncoder};

use crate::played::{SECOND, noting_events};
use crate::server::{EVENTS, Server, fails_with, header, hung_up, reaches, say};

#[composables::test]
async fn it_resumes_from_the_last_whole_event_after_a_restart() {
    let (mut server, (options, heard)) = (Server::start(), noting_events());
    let headers = HttpHeaders::new().with("Authorization", "secret");
    let source = use_event_source_with(server.url("http", "/?secret"), options.headers(headers));
    let (mut stream, request) = server.answer(EVENTS).await;
    assert_eq!(header(&request, "accept"), Some("text/event-stream"));
    assert_eq!(header(&request, "cache-control"), Some("no-cache"));
    assert_eq!(header(&request, "last-event-id"), None);
    reaches(source.status, Open).await;
    say(
        &mut stream,
        "retry: 5000\nid: é1\ndata: a\n\nid: 2\ndata: half\n",
    )
    .await;
    server.stop();
    drop(stream);
    reaches(source.status, Reconnecting).await;
    assert_eq!(source.error.get(), None);

    advance(5 * SECOND);
    fails_with(source.error, "refused").await;
    server.listen();
    advance(10 * SECOND);
    let (_stream, request) = server.answer(&format!("{EVENTS}\u{FEFF}data: b\n\n")).await;
    assert_eq!(header(&request, "last-event-id"), Some("é1"));
    assert_eq!(header(&request, "authorization"), Some("secret"));
    until(|| heard.get() == ["a", "b"]).await;
    assert_eq!((source.status.get(), source.error.get()), (Open, None));
}

#[composables::test]
async fn a_cut_in_a_chunk_is_an_error_after_the_events_before_it() {
    let (server, (options, heard)) = (Server::start(), noting_events());
    let source = use_event_source_with(server.url("http", "/"), options);
    let head = EVENTS.replace("X\r\n", "X\r\nTransfer-Encoding: chunked\r\n");
    drop(
        server
            .answer(&format!("{head}9\r\ndata: a\n\n\r\nFF\r\ndata: b"))
            .await,
    );
    fails_with(source.error, "cut short").await;
    assert!(heard.get() == ["a"] && source.status.get() == Reconnecting);
}

#[composables::test]
async fn only_a_200_of_the_right_type_opens_it() {
    let server = Server::start();
    for (head, cause, status) in [
        (
            "200 X\r\nContent-Type: Text/Event-Stream ; charset=latin1",
            "",
            Open,
        ),
        ("204 X", "", Closed),
        (
            "200 X\r\nContent-Type: text/html",
            "type is \"text/html\"",
            Closed,
        ),
        ("200 X", "type is \"\"", Closed),
        (
            "202 X\r\nContent-Type: text/event-stream",
            "status 202",
            Closed,
        ),
        (
            "401 X\r\nSet-Cookie: secret\r\nContent-Length: 0",
            "status 401",
            Closed,
        ),
        ("502 X\r\nContent-Length: 0", "status 502", Reconnecting),
        ("200 X\r\nContent-Encoding: br", "`br`", Closed),
    ] {
        let source = use_event_source(server.url("http", "/?secret"));
        let answer = format!("HTTP/1.1 {head}\r\nConnection: close\r\n\r\n");
        let (stream, _) = server.answer(&answer).await;
        reaches(source.status, status).await;
        if cause.is_empty() {
            assert_eq!(source.error.get(), None);
        } else {
            fails_with(source.error, cause).await;
            hung_up(stream).await;
        }
    }
}

#[composables::test]
async fn a_redirect_to_another_origin_keeps_the_id_and_drops_the_key() {
    let (first, second) = (Server::start(), Server::start());
    let headers = HttpHeaders::from_iter([("Last-Event-ID", "7"), ("X-Key", "secret")]);
    let options = EventSourceOptions::new().headers(headers);
    let source = use_event_source_with(first.url("http", "/"), options);
    let location = second.url("http", "/");
    let _first = first
        .answer(&format!("HTTP/1.1 307 X\r\nLocation: {location}\r\n\r\n"))
        .await;
    let (_second, request) = second.answer(EVENTS).await;
    assert!(header(&request, "last-event-id") == Some("7") && !request.contains("secret"));
    reaches(source.status, Open).await;
}

#[composables::test]
async fn a_compressed_stream_is_read_as_it_comes_and_past_the_limit_on_a_body() {
    let (server, count) = (Server::start(), signal(0));
    let options = EventSourceOptions::new().on_event(move |_| count.update(|n| *n += 1));
    use_event_source_with(server.url("http", "/"), options);
    let head = EVENTS.replace("X\r\n", "X\r\nContent-Encoding: gzip\r\n");
    let (mut stream, _) = server.answer(&head).await;
    let mut member = GzEncoder::new(Vec::new(), Compression::fast());
    write!(member, "data: {}\n\n", "a".repeat(1 << 20)).unwrap();
    member.flush().unwrap();
    let flushed = member.get_ref().len();
    let member = member.finish().unwrap();
    for sent in 1..=17 {
        say(&mut stream, &member[..flushed]).await;
        until(|| count.get() == sent).await;
        say(&mut stream, &member[flushed..]).await;
    }
}

#[composables::test]
async fn a_silent_server_is_left_only_with_an_idle_timeout() {
    let server = Server::start();
    let patient = use_event_source(server.url("http", "/"));
    let _quiet = server.answer(EVENTS).await;
    reaches(patient.status, Open).await;
    let options = EventSourceOptions::new().idle_timeout(45 * SECOND);
    let strict = use_event_source_with(server.url("http", "/"), options);
    let (stream, _) = server.answer(EVENTS).await;
    reaches(strict.status, Open).await;
    advance(45 * SECOND);
    fails_with(strict.error, "silent for 45s").await;
    hung_up(stream).await;
    strict.close();
    advance(86_400 * SECOND);
    assert_eq!(patient.status.get(), Open);
}

#[composables::test]
fn a_comment_is_a_sign_of_life() {
    provide(HttpClient::from_fn(async |request| {
        let sink = request.sink.unwrap();
        sink.start(&crate::played::event_stream(""));
        for _ in 0..10 {
            sleep(44 * SECOND).await;
            sink.write(":\n").await;
        }
        std::future::pending().await
    }));
    let options = EventSourceOptions::new().idle_timeout(45 * SECOND);
    let source = use_event_source_with("/", options.retry(0));
    advance(484 * SECOND);
    assert_eq!(source.status.get(), Open);
    advance(SECOND);
    assert_eq!(source.status.get(), Closed);
}

#[composables::test]
async fn an_event_over_the_cap_closes_it_before_it_has_all_come() {
    let server = Server::start();
    let options = EventSourceOptions::new().max_message(100);
    let source = use_event_source_with(server.url("http", "/"), options);
    let (stream, _) = server
        .answer(&format!("{EVENTS}data: {}", "a".repeat(2000)))
        .await;
    fails_with(source.error, "limit of 100 bytes").await;
    assert_eq!(source.status.get(), Closed);
    hung_up(stream).await;
}

#[composables::test]
async fn a_new_url_a_close_and_an_unmount_drop_the_connection_at_each_stage() {
    let (old, new) = (Server::start(), Server::start());
    for said in [
        "",
        "HTTP/1.1 20",
        EVENTS,
        &format!("{EVENTS}data: a\n\ndata: half\n"),
    ] {
        for way in ["move", "close", "unmount"] {
            let url = signal(old.url("http", "/"));
            let source = mount(|| use_event_source(url));
            let (stream, _) = old.answer(said).await;
            if said.starts_with(EVENTS) {
                reaches(source.status, Open).await;
            }
            match way {
                "move" => {
                    url.set(new.url("http", "/"));
                    let _stream = new.answer(&format!("{EVENTS}data: new\n\n")).await;
                    until(|| source.latest.get().is_some()).await;
                    assert_eq!(source.latest.get().unwrap().data, "new");
                }
                "close" => source.close(),
                _ => source.unmount(),
            }
            hung_up(stream).await;
        }
    }
}
