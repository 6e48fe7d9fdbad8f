//! What a response says was done to its body (RFC 9110, section 8.4).

use super::{FetchError, HttpHeaders, platform};

/// What servers are known to write here for a body that they have left alone.
const UNCOMPRESSED: [&str; 8] = [
    "",
    "7bit",
    "8bit",
    "aws-chunked",
    "binary",
    "chunked",
    "identity",
    "none",
];

/// The compressions, in lower case and in the order they were applied. A name that is not known
/// counts as one, so that no compressed body is taken for a plain one.
pub(super) fn compressions(headers: &HttpHeaders) -> Vec<String> {
    let is_charset = |name: &str| platform::decode(name, &[]).is_some();
    (listed(headers, "content-encoding").chain(listed(headers, "transfer-encoding")))
        .filter(|name| !UNCOMPRESSED.contains(&&**name) && !is_charset(name))
        .collect()
}

/// The items of a list, over all the headers of that name.
pub(super) fn listed(headers: &HttpHeaders, header: &str) -> impl Iterator<Item = String> {
    let values = headers.iter().filter(move |(name, _)| *name == header);
    (values.flat_map(|(_, value)| value.split(','))).map(|item| item.trim().to_ascii_lowercase())
}

pub(super) fn unsupported(name: &str) -> FetchError {
    FetchError::decode(format_args!(
        "it is compressed with `{name}`, which this client cannot undo"
    ))
}
