//! A body comes whole and decompressed, or not at all.

use std::io::Write;
use std::sync::{LazyLock, Mutex};

use composables::hooks::*;
use flate2::Compression;
use flate2::write::{DeflateEncoder, GzEncoder, ZlibEncoder};

use crate::server::{Server, ok, reply};

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn zlib(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn bare_deflate(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = DeflateEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// Each name for `Content-Encoding`, with `text` sent under it.
fn forms(text: &[u8]) -> [(&'static str, Vec<u8>); 11] {
    let (start, end) = text.split_at(text.len() / 2);
    [
        ("GZIP", gzip(text)),
        ("x-gzip", gzip(text)),
        ("gzip", [gzip(start), gzip(b""), gzip(end)].concat()),
        ("gzip", [&gzip(text), &b"\r\n\0"[..]].concat()),
        ("gzip, gzip", gzip(&gzip(text))),
        ("identity, gzip", gzip(text)),
        ("gzip,,UTF-8", gzip(text)),
        ("deflate,gzip", gzip(&zlib(text))),
        ("gzip\r\nContent-Encoding: deflate", zlib(&gzip(text))),
        ("Deflate", zlib(text)),
        ("deflate", bare_deflate(text)),
    ]
}

fn encoded(status: u16, name: &str, body: &[u8]) -> Vec<u8> {
    reply(status, &[&format!("Content-Encoding: {name}")], body)
}

fn chunked<'a>(header: &str, chunks: impl Iterator<Item = &'a [u8]>) -> Vec<u8> {
    let mut answer = format!("HTTP/1.1 200 OK\r\n{header}chunked\r\n\r\n").into_bytes();
    for chunk in chunks.chain([&[][..]]) {
        answer.extend([format!("{:x}\r\n", chunk.len()).as_bytes(), chunk, b"\r\n"].concat());
    }
    answer
}

async fn get_within(limit: usize, answer: Vec<u8>) -> Result<HttpResponse, FetchError> {
    // One server for all, or these tables would use up the process's sockets.
    static ANSWERS: Mutex<Vec<Vec<u8>>> = Mutex::new(Vec::new());
    static SERVER: LazyLock<Server> = LazyLock::new(|| {
        Server::new(|target| ANSWERS.lock().unwrap()[target[1..].parse::<usize>().unwrap()].clone())
    });
    let index = {
        let mut answers = ANSWERS.lock().unwrap();
        answers.push(answer);
        answers.len() - 1
    };
    let mut request = HttpRequest::new("GET", SERVER.url(&format!("/{index}")));
    request.max_body = limit;
    request.headers.set("Connection", "close");
    HttpClient::current().send(request).await
}

async fn get(answer: Vec<u8>) -> Result<HttpResponse, FetchError> {
    get_within(usize::MAX, answer).await
}

#[composables::test]
async fn every_layer_and_member_is_undone_wherever_the_chunks_end() {
    let mut random = fastrand::Rng::with_seed(1);
    let noise: Vec<u8> = (0..100_000).map(|_| random.u8(..)).collect();
    for (text, step) in [
        (&b"hi there"[..], 1),
        (&noise, 997),
        (&[7; 300_000], 50_000),
    ] {
        for (name, body) in forms(text) {
            let header = format!("Content-Encoding: {name}\r\nTransfer-Encoding: ");
            let response = get(chunked(&header, body.chunks(step))).await.unwrap();
            assert!(response.body == text, "{name}, in chunks of {step}");
            assert_eq!(response.headers.get("content-encoding"), None);
        }
    }
    let transferred = chunked("Transfer-Encoding: gzip, ", gzip(b"hi").chunks(5));
    assert_eq!(get(transferred).await.unwrap().body, b"hi");
}

#[composables::test]
async fn a_stream_that_stops_at_any_byte_or_is_damaged_is_an_error() {
    let text = b"one two three";
    let mut wrong_sum = gzip(text);
    wrong_sum[12] ^= 1;
    let mut broken = vec![
        ("gzip", wrong_sum),
        ("gzip", text.to_vec()),
        ("gzip", [&gzip(text), &b"more"[..]].concat()),
        ("gzip", [&gzip(text), &gzip(text)[..15]].concat()),
        ("gzip, gzip", gzip(&gzip(text)[..15])),
    ];
    for (name, whole) in [
        ("gzip", gzip(text)),
        ("deflate", zlib(text)),
        ("deflate", bare_deflate(text)),
    ] {
        broken.extend((1..whole.len()).map(|end| (name, whole[..end].to_vec())));
    }
    for (name, body) in broken {
        let error = get(encoded(200, name, &body)).await.unwrap_err();
        assert!(
            error.to_string().contains("cut short or damaged"),
            "{error}"
        );
    }
}

#[composables::test]
async fn the_cap_is_exact_in_every_form() {
    for size in [4, 100_000] {
        for (name, body) in forms(&vec![b'a'; size]) {
            let fitting = get_within(size, encoded(200, name, &body)).await;
            assert_eq!(fitting.unwrap().body.len(), size, "{name}");
            let over = get_within(size - 1, encoded(200, name, &body)).await;
            assert!(matches!(over, Err(FetchError::TooLarge { .. })), "{name}");
        }
    }
    let endless_nothing = gzip(&gzip(b"").repeat(10_000));
    let over = get_within(10, encoded(200, "gzip, gzip", &endless_nothing)).await;
    assert!(matches!(over, Err(FetchError::TooLarge { .. })));
}

#[composables::test]
async fn an_unknown_compression_is_refused_by_name_and_a_harmless_label_is_not() {
    for (name, cause) in [
        ("BR", "`br`"),
        ("zstd, gzip", "`zstd`"),
        ("lz4", "`lz4`"),
        ("gzip,gzip,gzip,gzip,gzip", "more than 4 times"),
    ] {
        let error = get(encoded(200, name, &gzip(b"hi"))).await.unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
        assert_eq!(get(encoded(200, name, b"")).await.unwrap().body, b"");
    }
    for name in ["identity", "none", "UTF-8", "aws-chunked", ""] {
        assert_eq!(get(encoded(200, name, b"hi")).await.unwrap().body, b"hi");
    }
}

#[composables::test]
async fn a_failing_status_has_its_whole_body_or_none() {
    let cut = b"HTTP/1.1 500 X\r\nConnection: close\r\nContent-Length: 9\r\n\r\nno".to_vec();
    for (answer, body) in [
        (encoded(500, "gzip", &gzip(b"no")), "no"),
        (encoded(500, "gzip", &gzip(b"no")[..16]), ""),
        (encoded(500, "br", b"no"), ""),
        (cut, ""),
    ] {
        let response = get(answer).await.unwrap();
        assert_eq!((response.status, &*response.text().unwrap()), (500, body));
    }
}

#[composables::test]
async fn compression_is_asked_for_unless_the_request_is_for_a_range() {
    let server = Server::always(ok(""));
    for (name, value, accepted) in [
        ("Accept", "*/*", "gzip, deflate"),
        ("Range", "bytes=2-4", "identity"),
        ("Accept-Encoding", "gzip", "gzip"),
    ] {
        let mut request = HttpRequest::new("GET", server.url("/"));
        request.headers.set(name, value);
        HttpClient::current().send(request).await.unwrap();
        let sent = server.requests().pop().unwrap();
        assert!(sent.contains(&format!("accept-encoding: {accepted}\r\n")));
        assert_eq!(sent.matches("accept-encoding").count(), 1);
    }
}
