//! The file name of a key. People's files depend on this mapping, so it never changes.

use std::fmt::Write;

use sha2::{Digest, Sha256};

/// Leaves room for the suffixes, and for the folder under Windows' limit of 260 on a whole path.
const LONGEST: usize = 120;
const KEPT_OF_LONG: usize = 55;

/// Names are ASCII, and their only capitals are hex digits after a `%`. So no two differ only by
/// case or by Unicode normalization.
pub(super) fn file_name(key: &str) -> String {
    let mut name = String::new();
    for (at, byte) in key.bytes().enumerate() {
        let is_plain = matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'-' | b'_' | b'.');
        if is_plain && !(at == 0 && (byte == b'.' || is_device(key))) {
            name.push(char::from(byte));
        } else {
            _ = write!(name, "%{byte:02X}");
        }
    }
    if name.is_empty() {
        name.push('%');
    } else if name.len() > LONGEST {
        name.truncate(KEPT_OF_LONG);
        _ = write!(name, "~{:x}", Sha256::digest(key));
    }
    name + ".json"
}

/// Windows reserves these names, whatever extension follows.
fn is_device(key: &str) -> bool {
    matches!(
        key.split('.').next().unwrap_or(key).as_bytes(),
        b"con"
            | b"prn"
            | b"aux"
            | b"nul"
            | [b'c', b'o', b'm', b'0'..=b'9']
            | [b'l', b'p', b't', b'0'..=b'9']
    )
}
