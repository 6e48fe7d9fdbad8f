use std::borrow::Cow;
use std::fmt;

use serde::de::DeserializeOwned;
use serde_path_to_error::{Path, Segment};

use super::{FetchError, HttpHeaders, platform};

/// A whole response. `Debug` shows neither the headers' values nor the body.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct HttpResponse {
    /// The status code.
    pub status: u16,
    /// The headers. A browser shows only those that CORS exposes.
    pub headers: HttpHeaders,
    /// The body, decompressed.
    pub body: Vec<u8>,
}

impl HttpResponse {
    /// A response with no headers, for a transport to give.
    ///
    /// ```
    /// let mut response = composables::hooks::HttpResponse::new(429, "slow down");
    /// response.headers.set("Retry-After", "60");
    /// ```
    #[must_use]
    pub fn new(status: u16, body: impl Into<Vec<u8>>) -> Self {
        Self {
            status,
            headers: HttpHeaders::new(),
            body: body.into(),
        }
    }

    /// The body as text. A byte-order mark decides the encoding, or else the `charset` of
    /// `Content-Type`, or else it is UTF-8.
    ///
    /// ```
    /// let mut response = composables::hooks::HttpResponse::new(200, b"caf\xE9");
    /// assert!(response.text().is_err());
    ///
    /// response.headers.set("Content-Type", "text/plain; charset=ISO-8859-1");
    /// assert_eq!(response.text().unwrap(), "café");
    /// ```
    ///
    /// # Errors
    ///
    /// If the bytes are not valid in that encoding. Nothing is replaced or guessed.
    pub fn text(&self) -> Result<String, FetchError> {
        self.decode().map(Cow::into_owned)
    }

    /// The body as JSON. It is read as UTF-8 if it is that, whatever `charset` says, and otherwise
    /// as [`text`](Self::text) is. An empty body reads as `null`.
    ///
    /// ```
    /// # use composables::hooks::HttpResponse;
    /// assert_eq!(HttpResponse::new(200, "[1, 2]").json(), Ok(vec![1, 2]));
    /// assert_eq!(HttpResponse::new(204, "").json(), Ok(None::<u32>));
    /// ```
    ///
    /// # Errors
    ///
    /// If it is not JSON, or not a `T`. The error has the path of the field.
    pub fn json<T: DeserializeOwned>(&self) -> Result<T, FetchError> {
        let text = match str::from_utf8(&self.body) {
            // No JSON has these bytes, but UTF-16 and ISO-2022 do, and can pass for UTF-8.
            Ok(text) if !text.contains('\0') && !text.contains('\x1B') => Cow::Borrowed(text),
            _ => self.decode()?,
        };
        // A tool that adds a byte-order mark may add a second one.
        let text = text.trim_start_matches('\u{FEFF}');
        if text.trim().is_empty() {
            return serde_json::from_str("null").map_err(|_| {
                FetchError::decode(format_args!(
                    "it is empty (status {}): to allow that, fetch an `Option`",
                    self.status
                ))
            });
        }
        let mut reader = serde_json::Deserializer::from_str(text);
        let value = serde_path_to_error::deserialize(&mut reader)
            .map_err(|error| self.explain(error.inner(), Some(error.path())))?;
        reader.end().map_err(|error| self.explain(&error, None))?;
        Ok(value)
    }

    pub(super) fn is_success(&self) -> bool {
        (200..300).contains(&self.status)
    }

    fn explain(&self, error: &serde_json::Error, path: Option<&Path>) -> FetchError {
        let is_known =
            |path: &&Path| !matches!(path.iter().next_back(), None | Some(Segment::Unknown));
        let reason = match self.headers.get("content-type") {
            _ if error.is_data() => error.to_string(),
            // The type tells a login page or a proxy's notice from damaged JSON.
            Some(name) => format!("invalid JSON (sent as {name}): {error}"),
            None => format!("invalid JSON: {error}"),
        };
        let path = path.filter(is_known).map(Path::to_string);
        FetchError::Decode { path, reason }
    }

    fn decode(&self) -> Result<Cow<'_, str>, FetchError> {
        let (charset, bytes) = match self.body.as_slice() {
            [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
                return Err(FetchError::decode(
                    "it is UTF-32, which the web does not use",
                ));
            }
            [0xEF, 0xBB, 0xBF, rest @ ..] => (None, rest),
            [0xFF, 0xFE, rest @ ..] => (Some("UTF-16LE"), rest),
            [0xFE, 0xFF, rest @ ..] => (Some("UTF-16BE"), rest),
            bytes => (self.charset(), bytes),
        };
        let declared = charset.filter(|name| !name.eq_ignore_ascii_case("utf-8"));
        if let Some(charset) = declared
            && let Some(decoded) = platform::decode(charset, bytes)
        {
            let invalid = || FetchError::decode(format_args!("it is not valid {charset}"));
            return decoded.map(Cow::Owned).ok_or_else(invalid);
        }
        // An unknown name, such as `utf8mb4`, is harmless if the bytes are UTF-8 and not UTF-32.
        match (str::from_utf8(bytes), declared) {
            (Ok(text), _) if declared.is_none() || !text.contains('\0') => Ok(Cow::Borrowed(text)),
            (Err(error), None) => Err(FetchError::decode(format_args!(
                "it is not valid UTF-8 at byte {}, and declares no other charset",
                error.valid_up_to()
            ))),
            (_, unknown) => Err(FetchError::decode(format_args!(
                "its charset {:?} is unknown",
                unknown.unwrap_or_default()
            ))),
        }
    }

    fn charset(&self) -> Option<&str> {
        let mut parameters = self.headers.get("content-type")?.split(';').skip(1);
        parameters.find_map(|parameter| {
            let (name, value) = parameter.split_once('=')?;
            let is_charset = name.trim().eq_ignore_ascii_case("charset");
            is_charset.then(|| value.trim().trim_matches(['"', '\'']))
        })
    }
}

impl fmt::Debug for HttpResponse {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("HttpResponse")
            .field("status", &self.status)
            .field("headers", &self.headers)
            .field("body", &format_args!("{} bytes", self.body.len()))
            .finish()
    }
}
