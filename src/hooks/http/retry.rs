//! What HTTP says about sending a request again (RFC 9110, sections 9.2.2 and 10.2.3).

use std::time::Duration;

use httpdate::parse_http_date;

use super::{HttpHeaders, HttpRequest, platform};

fn has_method(request: &HttpRequest, methods: &[&str]) -> bool {
    (methods.iter()).any(|method| request.method.eq_ignore_ascii_case(method))
}

/// Whether it changes nothing on the server.
pub(super) fn is_read(request: &HttpRequest) -> bool {
    has_method(request, &["GET", "HEAD", "OPTIONS", "TRACE", "QUERY"])
}

/// Whether sending it twice does what sending it once does.
pub(super) fn is_idempotent(request: &HttpRequest) -> bool {
    let key = request.headers.get("idempotency-key");
    is_read(request)
        || has_method(request, &["PUT", "DELETE"])
        || key.is_some_and(|key| !key.trim().is_empty())
}

/// The wait that a response's `Retry-After` asks for, in seconds or as a date.
pub(super) fn asked_wait(headers: &HttpHeaders) -> Option<Duration> {
    let value = headers.get("retry-after")?.trim();
    if !value.is_empty() && value.bytes().all(|byte| byte.is_ascii_digit()) {
        return Some(Duration::from_secs(value.parse().unwrap_or(u64::MAX)));
    }
    let until = parse_http_date(value).ok()?;
    // The date is on the server's clock, which need not agree with ours.
    let sent = headers
        .get("date")
        .and_then(|date| parse_http_date(date).ok());
    let now = sent.unwrap_or_else(platform::system_time);
    Some(until.duration_since(now).unwrap_or_default())
}
