//! The desktop front end, through egui_kittest. `Harness::run` fails if the UI never goes idle.

use std::sync::mpsc;
use std::time::Duration;

use catalog_desktop::Window;
use catalog_logic::ServerUrl;
use composables::hooks::Storage;
use composables::{prelude::*, testing};
use eframe::egui::{Key, Modifiers, Theme, accesskit::Role};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;

struct Reader {
    window: Harness<'static>,
    scope: Scope,
}

impl Reader {
    fn of(app: App) -> Self {
        let scope = app.run(Scope::current);
        let (mut app, mut page) = (Some(app), None);
        let builder = Harness::builder().with_size([900.0, 600.0]);
        let window = builder.with_max_steps(10).build_ui(move |ui| {
            let page = page.get_or_insert_with(|| Window::new(app.take().unwrap(), ui));
            page.host.tick();
            page.draw(ui);
        });
        Self { window, scope }
    }

    fn new() -> Self {
        let app = testing::app();
        app.run(|| provide(catalog_server::in_process()));
        let mut reader = Self::of(app);
        reader.wait(1);
        reader
    }

    fn wait(&mut self, seconds: u64) {
        (self.scope).run(|| testing::advance(Duration::from_secs(seconds)));
        self.window.run();
    }

    /// Types into whatever has the focus.
    fn write(&mut self, text: &str) {
        self.window.root().type_text(text);
        self.window.run();
    }

    fn press(&mut self, key: Key) {
        self.window.key_press(key);
        self.window.run();
    }

    fn click(&mut self, label: &str) {
        (self.window.get_by_role_and_label(Role::Button, label)).click();
        self.window.run();
    }

    fn count(&self, label: &str) -> usize {
        self.window.query_all_by_label(label).count()
    }
}

#[test]
fn a_real_response_asks_for_a_repaint_with_no_input() {
    let app = App::new();
    app.run(|| {
        provide(ServerUrl(catalog_server::serve(0, None).unwrap()));
        provide(Storage::in_memory());
    });
    let mut reader = Reader::of(app);
    let (sender, repaints) = mpsc::channel();
    (reader.window.ctx).set_request_repaint_callback(move |_| _ = sender.send(()));
    reader.window.run();
    while reader.count("35 books") == 0 {
        let asked = repaints.recv_timeout(Duration::from_secs(30));
        asked.expect("the app asks for a repaint");
        reader.window.step();
    }
}

#[test]
fn typing_searches_and_a_click_saves_with_undo() {
    let mut reader = Reader::new();
    reader.write("woolf");
    assert_eq!(reader.count("Searching…"), 1);
    reader.wait(1);
    assert_eq!(reader.count("2 books"), 1);
    reader.click("Save Mrs Dalloway");
    assert_eq!(reader.count("Remove Mrs Dalloway"), 2);
    assert_eq!(reader.count("Saved “Mrs Dalloway”"), 1);
    reader.wait(4);
    assert_eq!(reader.count("Saved “Mrs Dalloway”"), 0);
    reader.click("Undo");
    assert_eq!(reader.count("Nothing saved yet."), 1);
}

#[test]
fn a_failure_offers_a_retry() {
    let mut reader = Reader::new();
    reader.write("!dune");
    reader.wait(2);
    assert_eq!(reader.count("The server is busy."), 1);
    reader.click("Retry");
    reader.wait(1);
    assert_eq!(reader.count("Dune  Frank Herbert, 1965"), 1);
}

#[test]
fn a_book_is_added_after_signing_in() {
    let mut reader = Reader::new();
    reader.click("New book");
    reader.write("demo");
    reader.press(Key::Tab);
    reader.write("demo");
    reader.press(Key::Enter);
    reader.wait(1);
    for text in ["Ulysses", "James Joyce"] {
        reader.write(text);
        reader.press(Key::Tab);
    }
    reader.press(Key::Enter);
    assert_eq!(reader.count("Enter a year, such as 1925."), 1);
    reader.write("1922");
    reader.click("Add a book");
    reader.wait(1);
    assert_eq!(reader.count("Ulysses  James Joyce, 1922"), 1);
    assert_eq!(reader.count("Cancel"), 0);
}

#[test]
fn the_shortcuts_of_the_logic_work_from_the_search_box() {
    let mut reader = Reader::new();
    reader.write("woolf");
    reader.wait(1);
    reader
        .window
        .key_press_modifiers(Modifiers::COMMAND, Key::L);
    reader.window.run();
    assert_eq!(reader.count("Cancel"), 1);
    reader.press(Key::Escape);
    assert_eq!((reader.count("Cancel"), reader.count("2 books")), (0, 1));
}

#[test]
fn the_layout_and_the_theme_follow_the_window() {
    let mut reader = Reader::new();
    let list = |reader: &Reader| reader.window.get_by_label("Reading list").rect();
    assert!(list(&reader).left() > 450.0);
    reader.window.set_size([500.0, 600.0].into()).run();
    assert!(list(&reader).left() < 50.0 && list(&reader).top() > 300.0);

    reader.window.input_mut().system_theme = Some(Theme::Dark);
    reader.window.run();
    assert_eq!(reader.window.ctx.theme(), Theme::Dark);
    reader.click("Light");
    assert_eq!(reader.window.ctx.theme(), Theme::Light);
}
