//! Reading a response to its end or to the limit, or into a sink.

use std::error::Error;

use reqwest::Response;

use super::Failure;
use super::inflate::Inflater;
use crate::hooks::http::{coding, redact};
use crate::hooks::{FetchError, HttpRequest, HttpResponse, HttpSink};

/// How much of a compressed stream is undone at a time. It can grow a thousandfold.
const PIECE: usize = 1024;

/// The status and the headers.
pub(super) fn head(incoming: &Response) -> HttpResponse {
    let mut response = HttpResponse::new(incoming.status().as_u16(), []);
    let headers = incoming.headers().iter();
    response.headers = headers
        .map(|(name, value)| (name, String::from_utf8_lossy(value.as_bytes())))
        .collect();
    response
}

pub(super) async fn read(
    mut incoming: Response,
    request: &HttpRequest,
) -> Result<HttpResponse, Failure> {
    let mut response = head(&incoming);
    let compressions = coding::compressions(&response.headers);
    let inflater = Inflater::new(&compressions, request.max_body);
    if inflater.is_ok() && !compressions.is_empty() {
        // These describe the body as it was sent.
        let is_kept = |name| !matches!(name, "content-encoding" | "content-length");
        response.headers = (response.headers.iter().filter(|it| is_kept(it.0))).collect();
    }
    if let Some(sink) = request.sink.as_ref().filter(|_| response.is_success()) {
        let inflater = inflater?;
        sink.start(&response);
        let piece = if compressions.is_empty() {
            64 * PIECE
        } else {
            PIECE
        };
        forward(&mut incoming, inflater, piece, sink).await?;
        return Ok(response);
    }
    match inflate(&mut incoming, inflater).await {
        Ok(inflater) if inflater.is_too_large() && response.is_success() => {
            let (url, limit) = (redact::url(&request.url), request.max_body);
            return Err(FetchError::TooLarge { url, limit }.into());
        }
        Ok(inflater) => response.body = inflater.into_body(),
        Err(error) if response.is_success() => return Err(error),
        // A failing status says more than the state of its body, which is left out.
        Err(_) => {}
    }
    Ok(response)
}

async fn inflate(
    incoming: &mut Response,
    inflater: Result<Inflater, FetchError>,
) -> Result<Inflater, Failure> {
    let mut chunk = incoming.chunk().await.map_err(damaged)?;
    let mut inflater = match chunk {
        Some(_) => inflater?,
        // There is nothing to undo, whatever the headers say.
        None => Inflater::new(&[], 0)?,
    };
    while let Some(bytes) = chunk {
        inflater.push(&bytes).map_err(damaged)?;
        if inflater.is_too_large() {
            return Ok(inflater);
        }
        chunk = incoming.chunk().await.map_err(damaged)?;
    }
    inflater.finish().map_err(damaged)?;
    Ok(inflater)
}

async fn forward(
    incoming: &mut Response,
    mut inflater: Inflater,
    piece: usize,
    sink: &HttpSink,
) -> Result<(), Failure> {
    while let Some(chunk) = incoming.chunk().await.map_err(damaged)? {
        for piece in chunk.chunks(piece) {
            inflater.push(piece).map_err(damaged)?;
            if inflater.is_too_large() {
                return Err(
                    FetchError::decode("a small part of it inflates past the limit").into(),
                );
            }
            sink.write(inflater.take_body()).await;
        }
    }
    inflater.finish().map_err(damaged)
}

/// The outer layers of an error only say that reading failed.
fn damaged(error: impl Error) -> Failure {
    let mut cause: &dyn Error = &error;
    while let Some(deeper) = cause.source() {
        cause = deeper;
    }
    format!("the body was cut short or damaged: {cause}").into()
}
