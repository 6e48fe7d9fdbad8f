//! The scenarios, on the page's `host.rs` and `host.slint`.

#[path = "../host.rs"]
#[expect(clippy::duplicate_mod, reason = "here it serves another window")]
mod host;

use std::pin::pin;
use std::task::{Context, Waker};
use std::time::Duration;

use composables::{Counts, prelude::*};
use scenarios::{Screen, use_page, use_panel, use_row};
use slint::platform::Key;

use super::event_loop::{is_woken_within, settle, wait};
use super::user::User;

slint::slint! {
    import { Button, LineEdit } from "std-widgets.slint";
    import { Host, HostScope } from "../host.slint";
    export { Host }

    export struct RowData { key: int, title: string }

    export component MainWindow inherits Window {
        in property <bool> shown;
        in property <int> page-total;
        in property <int> count;
        in property <int> panel-total;
        in property <string> answer;
        in property <string> status;
        in property <string> theme;
        in property <int> shortcuts;
        in property <int> outside;
        in property <string> echo;
        in-out property <string> text;
        in property <[RowData]> rows;
        callback toggle();
        callback raise-step();
        callback increment();
        callback add();
        callback save();
        callback edited(string);
        callback remove(int);

        width: 800px;
        height: 900px;
        forward-focus: scope;
        scope := HostScope {
            VerticalLayout {
                alignment: start;
                Text { text: "page total: " + page-total + ";"; }
                Button { text: "toggle"; clicked => { scope.focus(); toggle(); } }
                Button { text: "raise step"; clicked => { raise-step(); } }
                if shown: VerticalLayout {
                    Text { text: "count: " + count + ";"; }
                    Text { text: "panel total: " + panel-total + ";"; }
                    Text { text: "answer: " + answer + ";"; }
                    Text { text: "status: " + status + ";"; }
                    Text { text: "theme: " + theme + ";"; }
                    Text { text: "shortcuts: " + shortcuts + ";"; }
                    Text { text: "outside: " + outside + ";"; }
                    Text { text: "echo: " + echo + ";"; }
                    LineEdit { text <=> root.text; edited(text) => { root.edited(text); } }
                    Button { text: "increment"; clicked => { increment(); } }
                    Button { text: "add"; clicked => { add(); } }
                    Button { text: "save"; clicked => { save(); } }
                    for item in rows: HorizontalLayout {
                        Text { text: "row: " + item.title + ";"; }
                        Button { text: "remove " + item.key; clicked => { remove(item.key); } }
                    }
                }
            }
        }
    }
}

fn connect_page(ui: &MainWindow) {
    let page = use_page();
    host::bind(ui, move |ui| ui.set_page_total(page.total.get()));
    ui.on_toggle(move || page.toggle());
    ui.on_raise_step(move || page.raise_step());
    host::bind(ui, move |ui| {
        ui.set_shown(page.shown.get());
        if page.shown.get() {
            mount(|| connect_panel(&ui, page.step));
        }
    });
}

fn connect_panel(ui: &MainWindow, step: ReadSignal<i32>) {
    let panel = use_panel(step);
    host::bind(ui, move |ui| ui.set_count(panel.count.get()));
    host::bind(ui, move |ui| ui.set_panel_total(panel.total.get()));
    host::bind(ui, move |ui| ui.set_answer(panel.answer.get().into()));
    host::bind(ui, move |ui| ui.set_status(panel.status.get().into()));
    host::bind(ui, move |ui| ui.set_theme(panel.theme.get().into()));
    host::bind(ui, move |ui| ui.set_shortcuts(panel.shortcuts.get()));
    host::bind(ui, move |ui| ui.set_outside(panel.outside.get()));
    host::bind(ui, move |ui| ui.set_echo(panel.echo.get().into()));
    host::bind(ui, move |ui| ui.set_text(panel.text.get().into()));
    ui.on_edited(move |text| panel.text.set(text.into()));
    ui.on_increment(move || panel.increment());
    ui.on_add(move || panel.add());
    ui.on_save(move || drop(panel.save()));
    ui.on_remove(move |key| panel.remove(key.cast_unsigned()));

    let row = move |key| (key, use_row(panel, key));
    let rows = panel.rows.rows(move |item| row(item.get().0));
    ui.set_rows(host::model(rows.map(|(key, row)| RowData {
        key: key.cast_signed(),
        title: row.title.get().into(),
    })));
}

struct Demo {
    app: App,
    ui: MainWindow,
}

impl Screen for Demo {
    async fn open() -> Self {
        let ui = MainWindow::new().unwrap();
        let app = host::start(&ui).unwrap();
        app.mount(|| connect_page(&ui));
        ui.show().unwrap();
        settle();
        Self { app, ui }
    }

    async fn close(self) {
        self.ui.hide().unwrap();
    }

    fn text(&mut self) -> String {
        self.ui.texts().join("\n")
    }

    fn box_text(&mut self) -> String {
        self.ui.box_text()
    }

    async fn click(&mut self, label: &str) {
        self.ui.click(label);
    }

    async fn type_text(&mut self, text: &str) {
        self.ui.type_text(text);
    }

    async fn press_shortcut(&mut self) {
        let is_mac = cfg!(target_os = "macos");
        let ctrl = if is_mac { Key::Meta } else { Key::Control };
        self.ui.press(&[ctrl.into(), 'k']);
    }

    async fn wait(&mut self) {
        wait();
    }

    async fn stays_asleep(&mut self) -> bool {
        !is_woken_within(Duration::from_millis(200))
            && slint::platform::duration_until_next_timer_update().is_none()
    }

    fn counts(&mut self) -> Counts {
        self.app.inspect().counts()
    }
}

fn run(scenario: impl Future<Output = ()>) {
    let outcome = pin!(scenario).poll(&mut Context::from_waker(Waker::noop()));
    assert!(outcome.is_ready(), "the loop blocks to wait");
}

macro_rules! scenario {
    ($name:ident) => {
        alone! { fn $name() { run(scenarios::list::$name::<Demo>()) } }
    };
}

scenarios::scenarios!(scenario);

alone! {
    fn a_shortcut_outlives_a_focused_text_box_if_the_scope_takes_the_focus() {
        run(async {
            let mut demo = Demo::open().await;
            demo.type_text("a").await;
            demo.click("toggle").await;
            demo.click("toggle").await;
            demo.press_shortcut().await;
            assert!(demo.text().contains("shortcuts: 1;"));

            // The trap: these go around the button, and so around its `scope.focus()`.
            demo.type_text("a").await;
            for _ in 0..2 {
                demo.ui.invoke_toggle();
                demo.text();
            }
            demo.press_shortcut().await;
            assert!(demo.text().contains("shortcuts: 0;"));
        });
    }
}
