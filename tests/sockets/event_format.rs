//! The rules of `text/event-stream`, wherever the chunks are split.

use composables::hooks::*;
use composables::prelude::*;
use composables::testing::{self, until};

use crate::played::{SECOND, event_stream, settle};
use crate::sample::{self, ENDINGS, HEARD, describe};
use crate::server::{EVENTS, Server, say};

/// Each event as `name|id|data`, and last `too large` if that ended it.
fn parse(chunks: Vec<Vec<u8>>, limit: usize) -> Vec<String> {
    testing::app().run(|| {
        provide(HttpClient::from_fn(async move |request| {
            let sink = request.sink.unwrap();
            sink.start(&event_stream(""));
            for chunk in &chunks {
                sink.write(&**chunk).await;
            }
            Ok(event_stream(""))
        }));
        let events = use_list(Vec::new());
        let options = EventSourceOptions::new()
            .max_message(limit)
            .on_event(move |event| events.push(describe(&event)));
        let source = use_event_source_with("/", options);
        settle();
        match source.error.get() {
            Some(ConnectionError::TooLarge { .. }) => events.push("too large".into()),
            other => assert_eq!(other, None),
        }
        events.items.get()
    })
}

/// With each line ending, in one chunk, in two that are split at each byte, and byte by byte.
#[track_caller]
fn check(stream: impl AsRef<[u8]>, expected: &[&str]) {
    for ending in [&b"\n"[..], b"\r", b"\r\n"] {
        let lines: Vec<_> = stream.as_ref().split(|&byte| byte == b'\n').collect();
        let bytes = lines.join(ending);
        let halves =
            (0..=bytes.len()).map(|at| vec![bytes[..at].into(), vec![], bytes[at..].into()]);
        for chunks in halves.chain([bytes.iter().map(|&byte| vec![byte]).collect()]) {
            assert_eq!(parse(chunks.clone(), 12), expected, "{chunks:?}");
        }
    }
}

#[composables::test]
async fn a_real_server_may_use_each_line_ending_and_split_at_each_byte() {
    let server = Server::start();
    let head = EVENTS.replace("X\r\n", "X\r\nTransfer-Encoding: chunked\r\n");
    for ending in ENDINGS {
        let heard = use_list(Vec::new());
        let options = EventSourceOptions::new().on_event(move |it| heard.push(describe(&it)));
        use_event_source_with(server.url("http", "/"), options);
        let (mut stream, _) = server.answer(&head).await;
        // HTTP's chunks reach the parser apart, however the packets fall.
        let writes = sample::writes(ending);
        let mark = "\u{FEFF}".bytes().map(|byte| vec![byte]);
        for chunk in mark.chain([b"data\n\n".into()]).chain(writes.clone()) {
            let length = format!("{:X}\r\n", chunk.len());
            say(&mut stream, [length.as_bytes(), &chunk, b"\r\n"].concat()).await;
        }
        let expected = [vec!["message||"], HEARD.repeat(writes.len() - 1)].concat();
        until(|| heard.len.get() >= expected.len()).await;
        assert_eq!(heard.items.get(), expected, "{ending:?}");
    }
}

#[test]
fn data_lines_are_joined_and_lose_one_leading_space() {
    check("data: a\ndata:b\ndata:  c: \n\n", &["message||a\nb\n c: "]);
    check(
        "data\n\ndata\ndata\n\ndata:\t\n\n",
        &["message||", "message||\n", "message||\t"],
    );
}

#[test]
fn comments_unknown_fields_and_events_without_data_give_nothing() {
    check(
        ": hi\n\n\nData: a\ndata : b\n data: c\nevent: x\n\ndata: d\n:\n\n",
        &["message||d"],
    );
}

#[test]
fn a_name_holds_for_one_event_and_an_id_until_the_next() {
    check(
        "event: x\nevent: y\nid: 1\ndata: a\n\ndata: b\n\nid: 2\n\nid: 3\0\ndata: c\n\nid\nevent\ndata: d\n\n",
        &["y|1|a", "message|1|b", "message|2|c", "message||d"],
    );
}

#[test]
fn an_event_with_no_empty_line_after_it_is_dropped() {
    check("data: a\n\ndata: b\n", &["message||a"]);
    check("data: a", &[]);
}

#[test]
fn only_the_first_byte_order_mark_is_skipped() {
    check(
        "\u{FEFF}data: \u{FEFF}\n\n\u{FEFF}data: b\n\n",
        &["message||\u{FEFF}"],
    );
    check("\u{FEFF}\u{FEFF}data: a\n\n", &[]);
    check("\n\u{FEFF}data: a\n\n", &[]);
}

#[test]
fn text_is_utf_8_and_other_bytes_are_replaced() {
    check(
        "data: é🦀\u{2028}\u{85}\0\n\n",
        &["message||é🦀\u{2028}\u{85}\0"],
    );
    check(b"data: \xFFa\xF0\x9F\n\n", &["message||\u{FFFD}a\u{FFFD}"]);
}

#[test]
fn the_cap_is_on_the_data_and_on_a_line_that_never_ends() {
    check("data: 123456\ndata: 12345\n\n", &["message||123456\n12345"]);
    check(
        "data: a\n\ndata: 123456\ndata: 123456\n\n",
        &["message||a", "too large"],
    );
    assert_eq!(parse(vec![b"data\n".to_vec(); 14], 12), ["too large"]);
    assert_eq!(parse(vec![b"data:".repeat(20); 11], 12), ["too large"]);
    assert!(parse(vec![b": still here\n".to_vec(); 1000], 12).is_empty());
}

#[test]
fn no_line_but_data_counts_against_the_cap() {
    let long = "x".repeat(5000);
    for start in [":", "", "other: ", "database: ", "\u{FEFF}:", "retry: "] {
        let stream = format!("{start}{long}\ndata: a\n{start}{long}\n\n");
        for size in [1, 7, usize::MAX] {
            let chunks = stream.as_bytes().chunks(size).map(Vec::from);
            assert_eq!(parse(chunks.collect(), 12), ["message||a"], "{start}");
        }
    }
    let stream = format!("\u{FEFF}event: {long}\nid: {long}\ndata: a\n\n");
    assert_eq!(parse(vec![stream.into()], 12), [format!("{long}|{long}|a")]);
}

#[composables::test]
async fn a_real_server_may_pad_its_stream_past_the_cap() {
    let server = Server::start();
    let options = EventSourceOptions::new().max_message(256);
    let source = use_event_source_with(server.url("http", "/"), options);
    let answer = format!("{EVENTS}:{}\n\ndata: hello\n\n", " ".repeat(2048));
    let _stream = server.answer(&answer).await;
    until(|| source.latest.get().is_some() || source.error.get().is_some()).await;
    assert_eq!(source.error.get(), None);
}

/// Sends a line that starts so and has 4 MiB more, and then an event. Gives the hook, and the most
/// bytes that were held at once.
fn long_line(start: &'static str) -> (EventSource, u64) {
    provide(HttpClient::from_fn(async move |request| {
        let sink = request.sink.unwrap();
        sink.start(&event_stream(""));
        sink.write(start).await;
        for _ in 0..1024 {
            sink.write([b'1'; 4096]).await;
            sleep(SECOND).await;
        }
        sink.write("\ndata: end\n\n").await;
        std::future::pending().await
    }));
    let source = use_event_source_with("/", EventSourceOptions::new().max_message(12));
    let memory = allocation_counter::measure(|| testing::advance(1024 * SECOND));
    (source, memory.bytes_max)
}

#[composables::test]
fn an_endless_line_that_is_not_data_costs_no_memory() {
    for start in [":", "other: ", ""] {
        let (source, bytes) = long_line(start);
        assert_eq!(source.latest.get().unwrap().data, "end");
        assert!(bytes < 32 * 1024, "{start}: {bytes}");
    }
    for (start, name) in [
        ("id:", "`id`"),
        ("event:", "`event`"),
        ("retry:", "`retry`"),
    ] {
        let (source, bytes) = long_line(start);
        let error = source.error.get().unwrap().to_string();
        assert!(error.contains(&format!("{name} is longer than 65536 bytes")));
        assert!(bytes < 256 * 1024, "{start}: {bytes}");
    }
}

#[test]
fn random_events_survive_mixed_line_endings_and_random_splits() {
    for seed in 0..300 {
        let mut random = fastrand::Rng::with_seed(seed);
        let (mut lines, mut expected) = (Vec::new(), Vec::new());
        for id in 0..random.usize(1..6) {
            let words = ["", " ", ":", "é", "🦀€", "data: x"];
            let data: Vec<_> = (0..random.usize(1..4))
                .map(|_| random.choice(words).unwrap())
                .collect();
            lines.extend(data.iter().map(|line| format!("data: {line}")));
            lines.extend([format!("id:{id}"), String::new()]);
            expected.push(format!("message|{id}|{}", data.join("\n")));
        }
        let mut stream = String::new();
        for line in lines {
            stream += &line;
            // An LF straight after a CR would join it.
            let choices = if stream.ends_with('\r') { 2 } else { 3 };
            stream += ["\r", "\r\n", "\n"][random.usize(..choices)];
        }
        let chunks = stream.as_bytes().chunk_by(|_, _| random.u8(..4) > 0);
        assert_eq!(
            parse(chunks.map(Vec::from).collect(), 1000),
            expected,
            "{seed}"
        );
    }
}
