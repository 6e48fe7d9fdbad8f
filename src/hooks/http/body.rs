use std::fmt;
use std::sync::Arc;

use serde::Serialize;

use super::Query;

/// The body of a request. It sets `Content-Type`, unless the request's headers do. The default is
/// no body, and `Debug` shows only the length.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct HttpBody {
    bytes: Arc<[u8]>,
    pub(super) content_type: Option<&'static str>,
    /// Kept for the request to fail with, so that a body can be made in a `computed`.
    pub(super) error: Option<String>,
}

impl HttpBody {
    /// `value` as JSON. If it cannot be serialized, the request fails and is not sent.
    ///
    /// ```
    /// # use composables::hooks::HttpBody;
    /// assert_eq!(HttpBody::json(&["a", "b"]).as_bytes(), br#"["a","b"]"#);
    /// ```
    #[must_use]
    pub fn json(value: &(impl Serialize + ?Sized)) -> Self {
        match serde_json::to_vec(value) {
            Ok(json) => Self::of_type("application/json", json),
            Err(error) => Self {
                error: Some(format!("the body cannot be written as JSON: {error}")),
                ..Self::default()
            },
        }
    }

    /// Plain text, in UTF-8.
    ///
    /// ```
    /// # use composables::hooks::HttpBody;
    /// assert_eq!(HttpBody::text("hello").as_bytes(), b"hello");
    /// ```
    #[must_use]
    pub fn text(text: impl Into<String>) -> Self {
        Self::of_type("text/plain; charset=utf-8", text.into().into_bytes())
    }

    /// Fields as an HTML form sends them.
    ///
    /// ```
    /// # use composables::hooks::{HttpBody, Query};
    /// assert_eq!(HttpBody::form(&Query::new().with("a", "1&2")).as_bytes(), b"a=1%262");
    /// ```
    #[must_use]
    pub fn form(fields: &Query) -> Self {
        let encoded = fields.to_string().into_bytes();
        Self::of_type("application/x-www-form-urlencoded", encoded)
    }

    /// Bytes, as `application/octet-stream`.
    ///
    /// ```
    /// # use composables::hooks::HttpBody;
    /// assert_eq!(HttpBody::bytes([1, 2]).as_bytes(), [1, 2]);
    /// ```
    #[must_use]
    pub fn bytes(bytes: impl Into<Vec<u8>>) -> Self {
        Self::of_type("application/octet-stream", bytes.into())
    }

    /// What is sent.
    ///
    /// ```
    /// assert!(composables::hooks::HttpBody::default().as_bytes().is_empty());
    /// ```
    #[must_use]
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    fn of_type(content_type: &'static str, bytes: Vec<u8>) -> Self {
        Self {
            bytes: bytes.into(),
            content_type: Some(content_type),
            error: None,
        }
    }
}

impl fmt::Debug for HttpBody {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "HttpBody({} bytes)", self.bytes.len())
    }
}
