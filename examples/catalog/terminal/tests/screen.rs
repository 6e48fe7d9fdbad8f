//! The terminal front end, through ratatui's test backend.

use std::time::Duration;

use catalog_logic::ServerUrl;
use catalog_terminal::Screen;
use composables::hooks::{HttpClient, HttpResponse, Storage};
use composables::{prelude::*, testing};
use composables_ratatui::Host;
use ratatui::backend::TestBackend;
use ratatui::crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};

struct Reader {
    host: Host<TestBackend>,
    screen: Screen,
}

impl Reader {
    fn of(app: App) -> Self {
        let host = Host::with_backend(app, TestBackend::new(110, 24)).unwrap();
        let screen = host.app().run(Screen::mount);
        Self { host, screen }
    }

    fn served_by(client: HttpClient) -> Self {
        let app = testing::app();
        app.run(|| provide(client));
        let mut reader = Self::of(app);
        reader.wait(1);
        reader
    }

    fn new() -> Self {
        Self::served_by(catalog_server::in_process())
    }

    fn draw(&mut self) -> String {
        self.host.draw(|frame| self.screen.draw(frame)).unwrap();
        self.host.backend().to_string()
    }

    fn wait(&mut self, seconds: u64) {
        (self.host.app()).run(|| testing::advance(Duration::from_secs(seconds)));
        self.draw();
    }

    /// Types `keys`, where `^` holds Ctrl for the next, and `↓` and the like are those keys.
    fn press(&mut self, keys: &str) {
        let mut keys = keys.chars();
        while let Some(key) = keys.next() {
            let key = match key {
                '^' => KeyEvent::new(KeyCode::Char(keys.next().unwrap()), KeyModifiers::CONTROL),
                '\n' => KeyCode::Enter.into(),
                '\t' => KeyCode::Tab.into(),
                '↓' => KeyCode::Down.into(),
                '⌫' => KeyCode::Backspace.into(),
                '⎋' => KeyCode::Esc.into(),
                letter => KeyCode::Char(letter).into(),
            };
            self.host.send(Event::Key(key));
            if let Some(Event::Key(key)) = self.host.wait().unwrap() {
                self.screen.press(key);
            }
            self.draw();
        }
    }

    #[track_caller]
    fn sees(&mut self, text: &str, times: usize) {
        let screen = self.draw();
        assert_eq!(screen.matches(text).count(), times, "{text}:\n{screen}");
    }

    fn line_of(&mut self, text: &str) -> Option<usize> {
        self.draw().lines().position(|line| line.contains(text))
    }
}

#[test]
fn a_real_response_appears_with_no_input() {
    let app = App::new();
    app.run(|| {
        provide(ServerUrl(catalog_server::serve(0, None).unwrap()));
        provide(Storage::in_memory());
    });
    let mut reader = Reader::of(app);
    while !reader.draw().contains("35 books") {
        assert!(reader.host.poll(Duration::from_secs(30)), "the app woke it");
        assert_eq!(reader.host.wait().unwrap(), None);
    }
}

#[test]
fn typing_searches_and_enter_saves_with_undo() {
    let mut reader = Reader::new();
    reader.press("woolfé⌫");
    reader.sees("Searching…", 1);
    reader.wait(1);
    reader.sees("2 books", 1);
    reader.press("↓\n");
    reader.sees("Saved “To the Lighthouse”", 1);
    reader.wait(4);
    reader.sees("★ To the Lighthouse", 2);
    reader.sees("Saved", 0);
    reader.press("\t\n");
    reader.sees("★", 0);
    reader.press("^z");
    reader.sees("★", 2);
}

#[test]
fn a_failure_offers_a_retry() {
    let mut reader = Reader::new();
    reader.press("!dune");
    reader.wait(2);
    reader.sees("The server is busy.", 1);
    reader.press("^r");
    reader.wait(1);
    reader.sees("Frank Herbert", 1);
}

#[test]
fn a_book_is_added_after_signing_in() {
    let mut reader = Reader::new();
    reader.press("^edemo\tdemo");
    reader.sees("│ •••• ", 1);
    reader.press("\n");
    reader.wait(1);
    reader.press("Ulysses\tJames Joyce\n");
    reader.sees("Enter a year", 1);
    reader.press("\t1922\n");
    reader.wait(1);
    reader.sees("Added “Ulysses”", 1);
    reader.sees("36 books", 1);
    reader.press("^e⎋");
    reader.sees("Author", 0);
}

#[test]
fn the_layout_follows_the_width_and_no_size_panics() {
    let mut reader = Reader::new();
    assert_eq!(reader.line_of("Reading list"), reader.line_of("35 books"));
    reader.host.backend_mut().resize(80, 24);
    assert!(reader.line_of("Reading list") > reader.line_of("35 books"));

    reader.press("\n^ldemo");
    for (width, height) in [(0, 0), (1, 1), (3, 30), (200, 2), (12, 9), (80, 24)] {
        reader.host.backend_mut().resize(width, height);
        reader.host.draw(|frame| reader.screen.draw(frame)).unwrap();
    }
    reader.sees("Password", 1);
}

#[test]
fn the_theme_key_repaints_the_page() {
    let mut reader = Reader::new();
    let light = reader.host.backend().buffer()[(0, 0)].bg;
    reader.press("^d");
    assert_ne!(reader.host.backend().buffer()[(0, 0)].bg, light);
}

#[test]
fn a_title_cannot_send_escape_codes() {
    let books = r#"[{"title": "a\u001b[2Jb", "author": "\u0007", "year": 1}]"#;
    let client = HttpClient::from_fn(async move |_| Ok(HttpResponse::new(200, books)));
    let mut reader = Reader::served_by(client);
    reader.press("\n");
    reader.sees("a[2Jb", 3);
    assert!(!reader.draw().contains(['\u{1b}', '\u{7}']));
}
