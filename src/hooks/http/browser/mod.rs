//! Requests through the browser's `fetch`.
//!
//! The few bindings are written out: as `web-sys` features they would burden every user's build.

#[cfg(feature = "websocket")]
mod socket;
mod stream;

use std::error::Error;
use std::time::{Duration, SystemTime};

use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::js_sys::{self, Array, Object, Promise, Reflect, Uint8Array};

use super::error::Outlook;
use super::{FetchError, HttpHeaders, HttpRequest, HttpResponse, HttpTransport, coding, redact};

#[wasm_bindgen]
extern "C" {
    fn fetch(request: &Request) -> Promise;

    type Request;
    #[wasm_bindgen(constructor, catch)]
    fn new(url: &str, init: &Object) -> Result<Request, JsValue>;
    #[wasm_bindgen(method, getter)]
    fn url(this: &Request) -> String;

    type Response;
    #[wasm_bindgen(method, getter)]
    fn status(this: &Response) -> u16;
    #[wasm_bindgen(method, getter)]
    fn headers(this: &Response) -> JsValue;
    #[wasm_bindgen(method, getter)]
    fn body(this: &Response) -> Option<ReadableStream>;

    type ReadableStream;
    #[wasm_bindgen(method, js_name = getReader)]
    fn reader(this: &ReadableStream) -> Reader;

    type Reader;
    #[wasm_bindgen(method)]
    fn read(this: &Reader) -> Promise;

    type Chunk;
    #[wasm_bindgen(method, getter)]
    fn value(this: &Chunk) -> Option<Uint8Array>;

    type AbortController;
    #[wasm_bindgen(constructor)]
    fn new() -> AbortController;
    #[wasm_bindgen(method, getter)]
    fn signal(this: &AbortController) -> JsValue;
    #[wasm_bindgen(method)]
    fn abort(this: &AbortController);

    type TextDecoder;
    #[wasm_bindgen(constructor, catch)]
    fn new(label: &str, options: &Object) -> Result<TextDecoder, JsValue>;
    #[wasm_bindgen(method, catch, js_name = decode)]
    fn text_of(this: &TextDecoder, bytes: &Uint8Array) -> Result<String, JsValue>;
}

#[derive(Clone, Default)]
pub(super) struct Transport {}

impl HttpTransport for Transport {
    async fn send(&self, request: HttpRequest) -> Result<HttpResponse, Box<dyn Error>> {
        let abort = AbortOnDrop(AbortController::new());
        let outgoing = prepare(&request, &abort.0)?;
        let incoming = JsFuture::from(fetch(&outgoing)).await;
        let incoming: Response = incoming.map(JsCast::unchecked_into).map_err(|error| {
            let message = message_of(&error);
            let reason =
                format!("{message} (a network failure or CORS: the browser's console tells which)");
            // A browser tells a page no cause, so only the URL can show that a failure will last.
            let outlook = match outgoing.url().split(':').next() {
                Some("http" | "https") => Outlook::UNKNOWN,
                _ => Outlook::HOPELESS,
            };
            FetchError::network(&request.url, &reason, outlook)
        })?;

        let mut response = HttpResponse::new(incoming.status(), []);
        response.headers = Array::from(&incoming.headers())
            .iter()
            .map(|pair| Array::from(&pair))
            .filter_map(|pair| pair.get(0).as_string().zip(pair.get(1).as_string()))
            .collect();
        if let Some(sink) = request.sink.as_ref().filter(|_| response.is_success()) {
            stream::forward(&incoming, &response, sink, request.max_body, &abort.0).await?;
            return Ok(response);
        }
        match read(&incoming, &response.headers, request.max_body).await {
            Ok(body) => response.body = body,
            Err(error) if response.is_success() => return Err(error),
            // A failing status says more than the state of its body, which is left out.
            Err(_) => {}
        }
        Ok(response)
    }
}

/// The body, or as much as shows that it is past the limit.
async fn read(
    incoming: &Response,
    headers: &HttpHeaders,
    limit: usize,
) -> Result<Vec<u8>, Box<dyn Error>> {
    let Some(reader) = incoming.body().map(|body| body.reader()) else {
        return Ok(Vec::new());
    };
    let mut body = Vec::new();
    while body.len() <= limit {
        match next_chunk(&reader).await? {
            Some(chunk) => body.extend(chunk.to_vec()),
            None => break,
        }
    }
    match left_compressed(headers) {
        Some(names) if !body.is_empty() => Err(coding::unsupported(&names).into()),
        _ => Ok(body),
    }
}

async fn next_chunk(reader: &Reader) -> Result<Option<Uint8Array>, String> {
    let chunk = JsFuture::from(reader.read())
        .await
        .map_err(|error| format!("the body was cut short or damaged: {}", message_of(&error)))?;
    Ok(chunk.unchecked_into::<Chunk>().value())
}

/// Unless it knows every name in `Content-Encoding`, a browser hands the body over as it came.
fn left_compressed(headers: &HttpHeaders) -> Option<String> {
    let compressions = coding::compressions(headers);
    let listed: Vec<_> = coding::listed(headers, "content-encoding").collect();
    let is_known = |name: &String| matches!(&**name, "gzip" | "x-gzip" | "deflate" | "br" | "zstd");
    let is_undone = listed == compressions && listed.iter().all(is_known);
    let names = if listed.is_empty() {
        &compressions
    } else {
        &listed
    };
    (!compressions.is_empty() && !is_undone).then(|| names.join(", "))
}

/// Aborting a request that has finished does nothing.
struct AbortOnDrop(AbortController);

impl Drop for AbortOnDrop {
    fn drop(&mut self) {
        self.0.abort();
    }
}

fn prepare(request: &HttpRequest, abort: &AbortController) -> Result<Request, FetchError> {
    // The URL is tried alone, because the browser's complaint would quote it, password and all.
    if Request::new(&request.url, &Object::new()).is_err() {
        return Err(FetchError::invalid(format!(
            "the URL {:?} is invalid, or has a user or password, which a browser forbids",
            redact::url(&request.url)
        )));
    }
    let headers = request.headers.iter();
    // `fetch` sends each character of a value as one byte.
    let as_bytes = |value: &str| value.bytes().map(char::from).collect::<String>();
    let headers = headers.map(|(name, value)| Array::of2(&name.into(), &as_bytes(value).into()));
    let cache = match request.sink {
        Some(_) => "no-store",
        None => "default",
    };
    let body = match request.body.as_bytes() {
        [] => JsValue::NULL,
        bytes => Uint8Array::from(bytes).into(),
    };
    let init = object([
        ("method", request.method.as_str().into()),
        ("headers", headers.collect::<Array>().into()),
        ("body", body),
        ("cache", cache.into()),
        ("signal", abort.signal()),
    ]);
    Request::new(&request.url, &init).map_err(|error| FetchError::invalid(message_of(&error)))
}

/// `SystemTime::now` panics in a browser.
pub(super) fn system_time() -> SystemTime {
    SystemTime::UNIX_EPOCH + Duration::from_millis(js_sys::Date::now() as u64)
}

/// `None` if the charset is unknown, and `Some(None)` if the bytes are not valid in it.
pub(super) fn decode(charset: &str, bytes: &[u8]) -> Option<Option<String>> {
    let options = object([("fatal", true.into()), ("ignoreBOM", true.into())]);
    let decoder = TextDecoder::new(charset, &options).ok()?;
    Some(decoder.text_of(&Uint8Array::from(bytes)).ok())
}

fn object<const N: usize>(members: [(&str, JsValue); N]) -> Object {
    let object = Object::new();
    for (name, value) in members {
        _ = Reflect::set(&object, &name.into(), &value);
    }
    object
}

fn message_of(error: &JsValue) -> String {
    let error = error.dyn_ref::<js_sys::Error>();
    error.map_or_else(|| "it failed".to_owned(), |error| error.message().into())
}
