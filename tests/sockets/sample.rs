//! A stream that uses each rule of `text/event-stream`, for a real server to send. The browser's
//! tests share it.

use composables::hooks::ServerEvent;

pub const ENDINGS: [&str; 3] = ["\n", "\r", "\r\n"];

const STREAM: &[u8] = b": hi\nid\ndata:a\ndata:  b:\n\n\
    event: x\nid: 1\nData: no\ndata\n\n\
    event: lost\nid: 2\n\n\
    id: \0\nretry: x\ndata: \xF0\x9F\xA6\x80\xFF\n\n";

/// The events of the stream, as [`describe`] gives them.
pub const HEARD: [&str; 3] = ["message||a\n b:", "x|1|", "message|2|🦀\u{FFFD}"];

pub fn describe(event: &ServerEvent) -> String {
    format!("{}|{}|{}", event.name, event.id, event.data)
}

pub fn stream(ending: &str) -> Vec<u8> {
    let lines: Vec<_> = STREAM.split(|&byte| byte == b'\n').collect();
    lines.join(ending.as_bytes())
}

/// The stream over and over, split one byte later each time. Write number `n`, from 0, completes
/// `n` copies, so a server that waits for their events knows that the next write arrives apart.
pub fn writes(ending: &str) -> Vec<Vec<u8>> {
    let stream = stream(ending);
    let mut writes = vec![stream[..1].to_vec()];
    writes.extend((1..stream.len() - 1).map(|at| [&stream[at..], &stream[..=at]].concat()));
    writes.push(stream[stream.len() - 1..].to_vec());
    writes
}
