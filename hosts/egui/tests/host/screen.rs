//! The scenarios that every host goes through.

use std::pin::pin;
use std::task::{Context, Waker};
use std::time::Duration;

use composables::{Counts, hooks::use_keyed, prelude::*};
use egui::{Key, Ui, accesskit::Role};
use egui_kittest::kittest::Queryable;
use scenarios::{Page, Panel, Row, Screen, use_page, use_panel, use_row};

use crate::rig::{CTRL, NONE, Rig, tap};

type Rows = ReadSignal<Vec<(u32, Row)>>;

fn use_panels(page: Page) -> ReadSignal<Vec<(Panel, Rows)>> {
    let shown = computed(move || Vec::from_iter(page.shown.get().then_some(())));
    let panel = move |_| {
        let panel = use_panel(page.step);
        let row = move |key: ReadSignal<u32>| (key.get(), use_row(panel, key.get()));
        let keys = computed(move || panel.rows.keys());
        (panel, use_keyed(keys, |key| *key, row))
    };
    use_keyed(shown, |_| (), panel)
}

fn button(ui: &mut Ui, label: &str, action: impl FnOnce()) {
    if ui.button(label).clicked() {
        action();
    }
}

fn draw_panel(ui: &mut Ui, panel: Panel, rows: Rows) {
    ui.label(format!("count: {};", panel.count.get()));
    ui.label(format!("panel total: {};", panel.total.get()));
    ui.label(format!("answer: {};", panel.answer.get()));
    ui.label(format!("status: {};", panel.status.get()));
    ui.label(format!("theme: {};", panel.theme.get()));
    ui.label(format!("shortcuts: {};", panel.shortcuts.get()));
    ui.label(format!("outside: {};", panel.outside.get()));
    ui.label(format!("echo: {};", panel.echo.get()));
    panel.text.edit(|text| ui.text_edit_singleline(text));
    button(ui, "increment", || panel.increment());
    button(ui, "add", || panel.add());
    button(ui, "save", || _ = panel.save());
    for (key, row) in rows.get() {
        ui.label(format!("row: {};", row.title.get()));
        button(ui, &format!("remove {key}"), || panel.remove(key));
    }
}

impl Screen for Rig {
    async fn open() -> Self {
        let mut rig = Self::new();
        let (page, panels) = *rig.host().app().mount(|| {
            let page = use_page();
            (page, use_panels(page))
        });
        rig.show(move |ui| {
            ui.label(format!("page total: {};", page.total.get()));
            button(ui, "toggle", || page.toggle());
            button(ui, "raise step", || page.raise_step());
            for (panel, rows) in panels.get() {
                draw_panel(ui, panel, rows);
            }
        });
        rig
    }

    async fn close(self) {}

    fn text(&mut self) -> String {
        let labels = self.harness.query_all_by_role(Role::Label);
        labels.filter_map(|label| label.value()).collect()
    }

    fn box_text(&mut self) -> String {
        self.harness.get_by_role(Role::TextInput).value().unwrap()
    }

    async fn click(&mut self, label: &str) {
        self.harness.get_by_label(label).click();
        self.send([]);
    }

    async fn type_text(&mut self, text: &str) {
        self.harness.get_by_role(Role::TextInput).click();
        self.send([]);
        for typed in text.chars().map(String::from) {
            let key = Key::from_name(&typed).unwrap_or(Key::Semicolon);
            self.send(tap(NONE, key, &typed));
        }
    }

    async fn press_shortcut(&mut self) {
        self.send(tap(CTRL, Key::K, ""));
    }

    async fn wait(&mut self) {
        assert!(self.sleep(Duration::from_secs(60)), "nothing woke it");
    }

    async fn stays_asleep(&mut self) -> bool {
        !self.sleep(Duration::from_millis(200))
    }

    fn counts(&mut self) -> Counts {
        self.host().app().inspect().counts()
    }
}

macro_rules! scenario {
    ($name:ident) => {
        #[test]
        fn $name() {
            let scenario = pin!(scenarios::list::$name::<Rig>());
            let mut cx = Context::from_waker(Waker::noop());
            assert!(scenario.poll(&mut cx).is_ready());
        }
    };
}
scenarios::scenarios!(scenario);
