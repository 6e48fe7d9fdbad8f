use std::cell::RefCell;
use std::time::Duration;

use catalog_logic::{Account, Book, Credentials};
use composables::hooks::{HttpClient, HttpRequest, HttpResponse};
use composables::sleep;
use serde::Serialize;
use serde::de::DeserializeOwned;

/// How long each answer takes, so that loading can be seen.
pub const LATENCY: Duration = Duration::from_millis(150);

/// What the demo account gets for signing in. It is no secret.
pub const DEMO_TOKEN: &str = "demo-token";

/// A client that reaches a server of its own with no socket, on the app's clock. For tests.
pub fn in_process() -> HttpClient {
    let library = RefCell::new(Library::new());
    HttpClient::from_fn(async move |request| {
        sleep(LATENCY).await;
        Ok(library.borrow_mut().answer(&request))
    })
}

pub(crate) struct Library {
    books: Vec<Book>,
    /// How many searches in a row have been failed on purpose.
    failures: u8,
}

/// A status, and the reason in words for a reader.
type Refusal = (u16, String);

impl Library {
    pub(crate) fn new() -> Self {
        let books = serde_json::from_str(include_str!("../books.json"));
        Self {
            books: books.expect("books.json is a list of books"),
            failures: 0,
        }
    }

    pub(crate) fn answer(&mut self, request: &HttpRequest) -> HttpResponse {
        let (path, query) = request.url.split_once('?').unwrap_or((&request.url, ""));
        let answer = match (&*request.method, path) {
            ("GET", "/books") => self.search(query),
            ("POST", "/books") => self.add(request),
            ("POST", "/session") => sign_in(request),
            _ => Err((404, "There is no such page.".into())),
        };
        answer.unwrap_or_else(|(status, reason)| json(status, &reason))
    }

    fn search(&mut self, query: &str) -> Result<HttpResponse, Refusal> {
        let mut parameters = form_urlencoded::parse(query.as_bytes());
        let text = parameters.find(|(name, _)| name == "q").unwrap_or_default();
        let text = text.1.to_lowercase();
        // Three failures outlast the logic's own retries, so the reader's retry is the one that works.
        if text.starts_with('!') && self.failures < 3 {
            self.failures += 1;
            return Err((503, "The server is busy.".into()));
        }
        self.failures = 0;

        let words = text.trim_start_matches('!').split_whitespace();
        let found = self.books.iter().filter(|book| {
            let line = format!("{} {}", book.title, book.byline()).to_lowercase();
            words.clone().all(|word| line.contains(word))
        });
        Ok(json(200, &found.collect::<Vec<_>>()))
    }

    fn add(&mut self, request: &HttpRequest) -> Result<HttpResponse, Refusal> {
        if request.headers.get("authorization") != Some(&format!("Bearer {DEMO_TOKEN}")) {
            return Err((401, "Sign in first.".into()));
        }
        let sent: Book = read(request)?;
        let book = Book::parse(&sent.title, &sent.author, &sent.year.to_string());
        let book = book.map_err(|reason| (422, reason))?;
        if self.books.contains(&book) {
            return Err((409, "That book is here already.".into()));
        }
        self.books.insert(0, book);
        Ok(json(201, &()))
    }
}

fn sign_in(request: &HttpRequest) -> Result<HttpResponse, Refusal> {
    let Credentials { name, password } = read(request)?;
    if (&*name, &*password) != ("demo", "demo") {
        return Err((401, "Wrong name or password.".into()));
    }
    let token = DEMO_TOKEN.into();
    Ok(json(200, &Account { name, token }))
}

fn read<T: DeserializeOwned>(request: &HttpRequest) -> Result<T, Refusal> {
    serde_json::from_slice(request.body.as_bytes())
        .map_err(|error| (400, format!("The body cannot be read: {error}.")))
}

fn json(status: u16, value: &impl Serialize) -> HttpResponse {
    let body = serde_json::to_vec(value).expect("plain data is valid JSON");
    let mut response = HttpResponse::new(status, body);
    response.headers.set("Content-Type", "application/json");
    response
}
