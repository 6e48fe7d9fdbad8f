use composables::hooks::{FetchError, FetchOptions, HttpBody, HttpHeaders, use_fetch_with};
use composables::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

/// Where the server is, for a front end to `provide` at its root. Without one, URLs are relative,
/// as a web page wants.
#[derive(Clone, Debug, Default)]
pub struct ServerUrl(pub String);

pub(crate) fn url(path: &str) -> String {
    inject::<ServerUrl>().unwrap_or_default().0 + path
}

/// Sends one write, with `use_fetch`'s time limit. It belongs to the submission that awaits it.
pub(crate) async fn post<T: DeserializeOwned + Clone + 'static>(
    path: &str,
    headers: HttpHeaders,
    body: &impl Serialize,
) -> Result<T, String> {
    let options = FetchOptions::new().method("POST").headers(headers);
    let answer = use_fetch_with(url(path), options.body(HttpBody::json(body)));
    answer.settled().await;
    match answer.error.get() {
        Some(error) => Err(explain(&error)),
        None => Ok(answer.data.get().expect("it settled with no error")),
    }
}

/// A failure in words for a reader. The server gives its own as a JSON string.
pub(crate) fn explain(error: &FetchError) -> String {
    match error {
        FetchError::Network { .. } => "The server cannot be reached.".into(),
        FetchError::Timeout { .. } => "The server took too long.".into(),
        _ => (error.response())
            .and_then(|response| response.json().ok())
            .unwrap_or_else(|| error.to_string()),
    }
}
