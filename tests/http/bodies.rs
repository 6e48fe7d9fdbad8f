//! What a response's status and body become.

use composables::hooks::*;
use serde::Deserialize;

use crate::compression::{gzip, zlib};
use crate::server::{Server, fails_with, ok, outcome, reply};

const GZIP: &[&str] = &["Content-Encoding: gzip"];

#[derive(Clone, Debug, PartialEq, Deserialize)]
struct Team {
    members: Vec<Member>,
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
struct Member {
    age: u8,
}

fn serve(answer: Vec<u8>) -> String {
    Server::always(answer).url("/")
}

fn serve_as(content_type: &str, body: &[u8]) -> String {
    serve(reply(
        200,
        &[&format!("Content-Type: {content_type}")],
        body,
    ))
}

#[composables::test]
async fn a_body_reads_as_json_text_or_bytes() {
    let json = r#"{"members": [{"age": 36}]}"#;
    let url = serve(ok(json));
    let team = outcome(use_fetch::<Team>(&url)).await.unwrap();
    assert_eq!(team.members, [Member { age: 36 }]);
    assert_eq!(outcome(use_fetch_text(url)).await.unwrap(), json);

    let bytes = b"\xEF\xBB\xBF\xFF\0";
    assert_eq!(
        outcome(use_fetch_bytes(serve(ok(bytes)))).await.unwrap(),
        bytes
    );
}

#[composables::test]
async fn json_of_the_wrong_shape_names_the_path_of_the_field() {
    let table = [
        (
            r#"{"members": [{"age": 1}, {"age": 300}]}"#,
            "at `members[1].age`: invalid value",
        ),
        (
            r#"{"members": [{}]}"#,
            "at `members[0]`: missing field `age`",
        ),
        (
            r#"{"members": [{"age": NaN}]}"#,
            "at `members[0].age`: invalid JSON",
        ),
        ("{}", "the body: missing field `members`"),
        (r#"{"members": []} x"#, "invalid JSON: trailing characters"),
    ];
    for (json, cause) in table {
        let error = fails_with(use_fetch::<Team>(serve(ok(json))), cause).await;
        assert!(matches!(error, FetchError::Decode { .. }));
    }
    let page = serve_as("text/html", b"<h1>Sign in</h1>");
    fails_with(use_fetch::<Team>(page), "invalid JSON (sent as text/html)").await;
}

#[composables::test]
async fn an_empty_body_is_null_or_a_clear_error() {
    let no_content = b"HTTP/1.1 204 No Content\r\n\r\n".to_vec();
    for answer in [
        no_content,
        ok(""),
        reply(200, GZIP, ""),
        reply(204, GZIP, ""),
    ] {
        let url = serve(answer);
        let url = url.as_str();
        assert_eq!(outcome(use_fetch::<()>(url)).await, Ok(()));
        assert_eq!(outcome(use_fetch::<Option<Team>>(url)).await, Ok(None));
        assert_eq!(outcome(use_fetch_text(url)).await.unwrap(), "");
        fails_with(use_fetch::<Team>(url), "it is empty (status 20").await;
    }
}

#[composables::test]
async fn a_byte_order_mark_or_else_the_declared_charset_decides_the_encoding() {
    let table: [(&str, &[u8], &str); 9] = [
        ("application/json", b"\xEF\xBB\xBF\"\xC3\xA9\"", "é"),
        ("application/json", b"\xFF\xFE\"\0\xE9\0\"\0", "é"),
        ("application/json", b"\xFE\xFF\0\"\0\xE9\0\"", "é"),
        ("a/b; charset=latin1", b"\xEF\xBB\xBF\"\xC3\xA9\"", "é"),
        ("a/b; charset=ISO-8859-1", b"\"\xE9\"", "é"),
        ("a/b;x=y;CHARSET=\"windows-1252\"", b"\"\x80\"", "€"),
        ("a/b; charset=Shift_JIS", b"\"\x93\xFA\"", "日"),
        ("a/b; charset=utf-16le", b"\"\0\xE9\0\"\0", "é"),
        ("a/b; charset=utf8mb4", b"\"\xC3\xA9\"", "é"),
    ];
    for (content_type, bytes, expected) in table {
        let url = serve_as(content_type, bytes);
        let json = outcome(use_fetch::<String>(url.as_str())).await;
        assert_eq!(json.unwrap(), expected, "{content_type}");
        let text = outcome(use_fetch_text(url)).await;
        assert_eq!(text.unwrap(), format!("\"{expected}\""));
    }
}

#[composables::test]
async fn json_that_is_utf8_is_read_so_whatever_its_charset_says() {
    for charset in [
        "ISO-8859-1",
        "windows-1252",
        "us-ascii",
        "Shift_JIS",
        "utf-16",
    ] {
        let content_type = format!("application/json; charset={charset}");
        let url = serve_as(&content_type, "\"café\"".as_bytes());
        assert_eq!(outcome(use_fetch::<String>(url)).await.unwrap(), "café");
    }
    let in_seven_bits: [(&str, &[u8], &str); 2] = [
        ("a/b; charset=utf-16le", b"\"\0a\0\"\0", "a"),
        ("a/b; charset=iso-2022-jp", b"\"\x1B$BF|\x1B(B\"", "日"),
    ];
    for (content_type, bytes, expected) in in_seven_bits {
        let json = outcome(use_fetch::<String>(serve_as(content_type, bytes))).await;
        assert_eq!(json.unwrap(), expected);
    }
}

#[composables::test]
async fn text_that_is_not_in_its_encoding_is_an_error_and_not_a_guess() {
    let table: [(&str, &[u8], &str); 5] = [
        ("text/plain", b"caf\xE9!", "not valid UTF-8 at byte 3"),
        ("a/b; charset=shift_jis", b"\x93", "not valid shift_jis"),
        ("a/b; charset=klingon", b"\xE9", "\"klingon\" is unknown"),
        ("a/b; charset=utf-32le", b"a\0\0\0", "is unknown"),
        ("text/plain", b"\xFF\xFE\0\0a\0\0\0", "UTF-32"),
    ];
    for (content_type, bytes, cause) in table {
        fails_with(use_fetch_text(serve_as(content_type, bytes)), cause).await;
    }
}

#[composables::test]
async fn compressed_bodies_are_decompressed_or_refused_by_name() {
    let url = serve(reply(200, GZIP, gzip(b"[1]")));
    assert_eq!(outcome(use_fetch(url)).await, Ok([1]));

    let url = serve(reply(200, &["Content-Encoding: deflate"], zlib(b"[2]")));
    assert_eq!(outcome(use_fetch(url)).await, Ok([2]));

    let url = serve(reply(200, &["Content-Encoding: compress"], "?"));
    fails_with(use_fetch_bytes(url), "compressed with `compress`").await;
}

#[composables::test]
async fn a_body_cut_short_is_an_error_even_if_what_came_is_valid() {
    let head = "HTTP/1.1 200 OK\r\nConnection: close\r\n";
    let zipped = gzip(b"12");
    for answer in [
        format!("{head}Content-Length: 3\r\n\r\n12").into_bytes(),
        format!("{head}Transfer-Encoding: chunked\r\n\r\n2\r\n12\r\n").into_bytes(),
        reply(200, GZIP, &zipped[..zipped.len() - 4]),
    ] {
        let error = fails_with(use_fetch::<u32>(serve(answer)), "cut short").await;
        assert!(matches!(error, FetchError::Network { .. }));
    }
}

#[composables::test]
async fn a_status_outside_2xx_is_named_and_keeps_its_body_and_headers() {
    for status in [304, 404, 429, 500] {
        let body = if status == 304 { "" } else { "no such team" };
        let url = serve(reply(status, &["Retry-After: 9"], body));
        let error = fails_with(use_fetch::<Team>(url), &format!("status {status}")).await;
        assert_eq!(error.status(), Some(status));
        assert_eq!(error.is_transient(), status > 404);
        let response = error.response().unwrap();
        assert_eq!(response.text().unwrap(), body);
        assert_eq!(response.headers.get("retry-after"), Some("9"));
    }
}

#[composables::test]
async fn the_cap_is_exact_and_a_failing_status_outranks_it() {
    let capped = |answer| use_fetch_text_with(serve(answer), FetchOptions::new().max_body(4));
    assert_eq!(outcome(capped(ok("1234"))).await.unwrap(), "1234");
    fails_with(
        capped(ok("12345")),
        "limit of 4 bytes (the option `max_body`)",
    )
    .await;

    let error = fails_with(capped(reply(500, &[], "12345")), "status 500").await;
    assert_eq!(error.response().unwrap().body, b"1234");
}

#[composables::test]
async fn the_default_cap_counts_decompressed_bytes_and_stops_reading() {
    // The length promises more than is ever sent, so only a client that stops can finish.
    let head = b"HTTP/1.1 200 OK\r\nContent-Encoding: gzip\r\nContent-Length: 9999999\r\n\r\n";
    let server = Server::always([head.as_slice(), &gzip(&vec![0; 17 << 20])].concat());
    composables::testing::set_time_limit(std::time::Duration::from_secs(60));
    fails_with(use_fetch_bytes(server.url("/")), "limit of 16777216 bytes").await;
    composables::testing::until(|| server.closed() == 1).await;
}

#[composables::test]
async fn a_decoder_of_ones_own_sees_the_headers() {
    let options = FetchOptions::new().method("HEAD").decode(|response| {
        let total = response.headers.get("X-Total").unwrap_or_default();
        total.parse::<u32>().map_err(FetchError::decode)
    });
    let url = serve(b"HTTP/1.1 200 OK\r\nX-Total: 12\r\nContent-Length: 99\r\n\r\n".to_vec());
    assert_eq!(outcome(use_fetch_with(url, options)).await, Ok(12));
}
