use serde::{Deserialize, Serialize};

/// A book. It is its own key, so a reading list outlives any server's numbering.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Book {
    /// Its title.
    pub title: String,
    /// Who wrote it.
    pub author: String,
    /// When it was first published.
    pub year: u16,
}

impl Book {
    /// Checks a book's three parts as they were typed. The form and the server share these rules.
    pub fn parse(title: &str, author: &str, year: &str) -> Result<Self, String> {
        Ok(Self {
            title: parse_name("a title", title)?,
            author: parse_name("an author", author)?,
            year: parse_year(year)?,
        })
    }

    /// The author and the year, as one line.
    pub fn byline(&self) -> String {
        format!("{}, {}", self.author, self.year)
    }
}

pub(crate) fn parse_name(what: &str, text: &str) -> Result<String, String> {
    match text.trim().chars().count() {
        0 => Err(format!("Enter {what}.")),
        1..=100 => Ok(text.trim().to_owned()),
        _ => Err("Use at most 100 characters.".into()),
    }
}

pub(crate) fn parse_year(text: &str) -> Result<u16, String> {
    match text.trim().parse() {
        Ok(year @ 1..=9999) => Ok(year),
        _ => Err("Enter a year, such as 1925.".into()),
    }
}
