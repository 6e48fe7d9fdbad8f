//! One parameter of a query, read and written as a browser's forms do. The others keep their bytes.

use std::fmt::Write;

/// The first value of `name`.
pub(super) fn get(query: &str, name: &str) -> Option<String> {
    pairs(query).find_map(|pair| value_if_named(pair, name).map(decode))
}

/// `query` with `value` in the place of the first value of `name`, and with no other.
pub(super) fn set(query: &str, name: &str, value: Option<&str>) -> String {
    let new = value.map(|value| format!("{}={}", encode(name), encode(value)));
    let mut new = new.as_deref();
    let mut kept = Vec::new();
    for pair in pairs(query) {
        kept.extend(match value_if_named(pair, name) {
            Some(_) => new.take(),
            None => Some(pair),
        });
    }
    kept.extend(new);
    kept.join("&")
}

fn pairs(query: &str) -> impl Iterator<Item = &str> {
    query.split('&').filter(|pair| !pair.is_empty())
}

fn value_if_named<'a>(pair: &'a str, name: &str) -> Option<&'a str> {
    let (own_name, value) = pair.split_once('=').unwrap_or((pair, ""));
    (decode(own_name) == name).then_some(value)
}

fn encode(text: &str) -> String {
    let mut encoded = String::new();
    for byte in text.bytes() {
        match byte {
            b' ' => encoded.push('+'),
            _ if byte.is_ascii_alphanumeric() || b"*-._".contains(&byte) => {
                encoded.push(byte.into());
            }
            _ => _ = write!(encoded, "%{byte:02X}"),
        }
    }
    encoded
}

/// A `%` that starts no escape stands for itself.
fn decode(text: &str) -> String {
    let hex = |digit: &u8| char::from(*digit).to_digit(16);
    let (mut rest, mut decoded) = (text.as_bytes(), Vec::new());
    while let [first, after @ ..] = rest {
        if let [b'%', high, low, after @ ..] = rest
            && let (Some(high), Some(low)) = (hex(high), hex(low))
        {
            decoded.push((high * 16 + low) as u8);
            rest = after;
        } else {
            decoded.push(if *first == b'+' { b' ' } else { *first });
            rest = after;
        }
    }
    String::from_utf8_lossy(&decoded).into_owned()
}
