//! Reading a response to its end, or to the limit.

use std::error::Error;

use reqwest::Response;

use super::Failure;
use super::inflate::Inflater;
use crate::hooks::http::{coding, redact};
use crate::hooks::{FetchError, HttpRequest, HttpResponse};

pub(super) async fn read(
    mut incoming: Response,
    request: &HttpRequest,
) -> Result<HttpResponse, Failure> {
    let mut response = HttpResponse::new(incoming.status().as_u16(), []);
    let headers = incoming.headers().iter();
    response.headers = headers
        .map(|(name, value)| (name, String::from_utf8_lossy(value.as_bytes())))
        .collect();

    let compressions = coding::compressions(&response.headers);
    let inflater = Inflater::new(&compressions, request.max_body);
    if inflater.is_ok() && !compressions.is_empty() {
        // These describe the body as it was sent.
        let is_kept = |name| !matches!(name, "content-encoding" | "content-length");
        response.headers = (response.headers.iter().filter(|it| is_kept(it.0))).collect();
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

/// The outer layers of an error only say that reading failed.
fn damaged(error: impl Error) -> Failure {
    let mut cause: &dyn Error = &error;
    while let Some(deeper) = cause.source() {
        cause = deeper;
    }
    format!("the body was cut short or damaged: {cause}").into()
}
