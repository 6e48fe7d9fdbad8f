use std::fmt;

use super::FetchError;

/// The one header whose value is UTF-8 (HTML, section 9.2.4).
pub(super) const LAST_EVENT_ID: &str = "last-event-id";

/// The headers of a request or a response. Names ignore case, and `Debug` shows no value.
///
/// A request whose header has a line break, or anything else outside printable ASCII, fails before
/// it is sent.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct HttpHeaders(Vec<(String, String)>);

impl HttpHeaders {
    /// No headers.
    ///
    /// ```
    /// assert_eq!(composables::hooks::HttpHeaders::new().get("accept"), None);
    /// ```
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a header, after any of the same name.
    ///
    /// ```
    /// # use composables::hooks::*;
    /// let headers = HttpHeaders::new().with("Authorization", "Bearer 123");
    /// let options = FetchOptions::<String>::new().headers(headers);
    /// ```
    #[must_use]
    pub fn with(mut self, name: impl AsRef<str>, value: impl Into<String>) -> Self {
        self.0
            .push((name.as_ref().to_ascii_lowercase(), value.into()));
        self
    }

    /// Sets a header, in place of any of the same name.
    ///
    /// ```
    /// # use composables::hooks::HttpHeaders;
    /// let mut headers = HttpHeaders::new().with("Accept", "text/html");
    /// headers.set("accept", "text/plain");
    /// assert_eq!(headers.get("ACCEPT"), Some("text/plain"));
    /// ```
    pub fn set(&mut self, name: impl AsRef<str>, value: impl Into<String>) {
        let name = name.as_ref().to_ascii_lowercase();
        self.0.retain(|(other, _)| *other != name);
        self.0.push((name, value.into()));
    }

    /// The first value of a header.
    ///
    /// ```
    /// # use composables::hooks::HttpHeaders;
    /// assert_eq!(HttpHeaders::new().with("ETag", "7").get("etag"), Some("7"));
    /// ```
    #[must_use]
    pub fn get(&self, name: &str) -> Option<&str> {
        self.iter()
            .find_map(|(other, value)| other.eq_ignore_ascii_case(name).then_some(value))
    }

    /// Each name, in lower case, with its value.
    ///
    /// ```
    /// # use composables::hooks::HttpHeaders;
    /// let headers = HttpHeaders::from_iter([("Vary", "a"), ("Vary", "b")]);
    /// assert!(headers.iter().eq([("vary", "a"), ("vary", "b")]));
    /// ```
    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|(name, value)| (&**name, &**value))
    }

    pub(super) fn remove(&mut self, name: &str) {
        self.0.retain(|(other, _)| other != name);
    }

    pub(super) fn default_to(&mut self, name: &str, value: &str) {
        if self.get(name).is_none() {
            self.set(name, value);
        }
    }

    /// A bad name is not quoted: it may be a whole `name: value` line, secret included.
    pub(super) fn check(&self) -> Result<(), FetchError> {
        let is_printable = |byte| matches!(byte, b' '..=b'~' | b'\t');
        for ((name, value), number) in self.iter().zip(1..) {
            let is_allowed = |byte: u8| is_printable(byte) || (name == LAST_EVENT_ID && byte > 127);
            let reason = if !is_token(name) {
                format!("the name of header {number} is empty or has a character that HTTP forbids")
            } else if !value.bytes().all(is_allowed) {
                format!(
                    "the value of the header `{name}` has a line break or another character \
                     outside printable ASCII"
                )
            } else if matches!(name, "content-length" | "transfer-encoding") {
                format!("the header `{name}` follows from the body, and cannot be set")
            } else {
                continue;
            };
            return Err(FetchError::invalid(reason));
        }
        Ok(())
    }
}

/// Whether `text` can be a method or a header's name (RFC 9110, section 5.6.2).
pub(super) fn is_token(text: &str) -> bool {
    let is_allowed = |byte: u8| byte.is_ascii_alphanumeric() || b"!#$%&'*+-.^_`|~".contains(&byte);
    !text.is_empty() && text.bytes().all(is_allowed)
}

impl<N: AsRef<str>, V: Into<String>> FromIterator<(N, V)> for HttpHeaders {
    fn from_iter<I: IntoIterator<Item = (N, V)>>(headers: I) -> Self {
        let headers = headers.into_iter();
        headers.fold(Self::new(), |all, (name, value)| all.with(name, value))
    }
}

impl fmt::Debug for HttpHeaders {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = self.iter().map(|(name, _)| name);
        let shown = names.map(|name| (if is_token(name) { name } else { "?" }, ..));
        f.debug_map().entries(shown).finish()
    }
}
