use std::fmt;

/// Query parameters, encoded so that any text stays one name or one value. `Debug` shows no value.
///
/// ```
/// use composables::{hooks::Query, prelude::*};
///
/// # App::new().run(|| {
/// let text = signal(String::from("R&D #1"));
/// let url = computed(move || Query::new().with("q", text.get()).append_to("/search"));
/// assert_eq!(url.get(), "/search?q=R%26D%20%231");
/// # });
/// ```
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Query(Vec<(String, String)>);

impl Query {
    /// No parameters.
    ///
    /// ```
    /// assert_eq!(composables::hooks::Query::new().append_to("/posts"), "/posts");
    /// ```
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a parameter, after any of the same name.
    ///
    /// ```
    /// # use composables::hooks::Query;
    /// assert_eq!(Query::new().with("id", 1).with("id", 2).to_string(), "id=1&id=2");
    /// ```
    #[must_use]
    pub fn with(mut self, name: impl Into<String>, value: impl fmt::Display) -> Self {
        self.0.push((name.into(), value.to_string()));
        self
    }

    /// `url` with these parameters after its own, and before its fragment.
    ///
    /// ```
    /// # use composables::hooks::Query;
    /// let url = Query::new().with("page", 2).append_to("/posts?sort=new#top");
    /// assert_eq!(url, "/posts?sort=new&page=2#top");
    /// ```
    #[must_use]
    pub fn append_to(&self, url: impl AsRef<str>) -> String {
        let url = url.as_ref();
        let (url, fragment) = url.split_at(url.find('#').unwrap_or(url.len()));
        let separator = match url.split_once('?') {
            _ if self.0.is_empty() => "",
            None => "?",
            Some((_, own)) if own.is_empty() || own.ends_with('&') => "",
            Some(_) => "&",
        };
        format!("{url}{separator}{self}{fragment}")
    }
}

/// The encoded parameters, with no `?`.
impl fmt::Display for Query {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (at, (name, value)) in self.0.iter().enumerate() {
            let separator = if at == 0 { "" } else { "&" };
            write!(f, "{separator}{}={}", encode(name), encode(value))?;
        }
        Ok(())
    }
}

/// Every server reads `%20` as a space, and not every one reads `+` so.
fn encode(text: &str) -> String {
    let encoded: String = form_urlencoded::byte_serialize(text.as_bytes()).collect();
    encoded.replace('+', "%20")
}

impl<N: Into<String>, V: fmt::Display> FromIterator<(N, V)> for Query {
    fn from_iter<I: IntoIterator<Item = (N, V)>>(parameters: I) -> Self {
        let parameters = parameters.into_iter();
        parameters.fold(Self::new(), |all, (name, value)| all.with(name, value))
    }
}

impl fmt::Debug for Query {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shown = self.0.iter().map(|(name, _)| (name, ..));
        f.debug_map().entries(shown).finish()
    }
}
