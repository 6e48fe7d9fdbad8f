use std::time::Duration;

use composables::hooks::*;
use composables::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

/// Where the server is, for a front end to `provide` at its root. Without one, URLs are relative,
/// as a web page wants.
#[derive(Clone, Debug, Default)]
pub struct ServerUrl(pub String);

pub(crate) fn post(path: &str, body: &impl Serialize) -> HttpRequest {
    let mut request = HttpRequest::new("POST", path);
    request.body = HttpBody::json(body);
    request
}

/// Gives the answer, or the failure in words for a reader. The server gives its own as JSON.
pub(crate) async fn send<T: DeserializeOwned>(mut request: HttpRequest) -> Result<T, String> {
    request.url = inject::<ServerUrl>().unwrap_or_default().0 + &request.url;
    let answer = HttpClient::current().fetch(request).await;
    (answer.and_then(|answer| answer.json())).map_err(|error| match error {
        FetchError::Network { .. } => "The server cannot be reached.".into(),
        _ => (error.response().and_then(|it| it.json().ok())).unwrap_or(error.to_string()),
    })
}

pub(crate) fn time_limit() -> TimeLimit<String> {
    (Duration::from_secs(30), "The server took too long.".into()).into()
}

/// Sends writes in turn.
#[composable]
pub(crate) fn use_writes<T: DeserializeOwned + 'static>() -> Request<HttpRequest, T, String> {
    let options = RequestOptions::new().overlap(Overlap::Queue);
    use_request_with(send, options.timeout(time_limit()))
}
