//! The scenarios' app, with a line for each text and button.

use composables::{hooks::use_keyed, prelude::*};
use ratatui::Frame;
use ratatui::crossterm::event::{Event, KeyCode};
use ratatui::text::Text;
use scenarios::{Page, Panel, Row, use_page, use_panel, use_row};

type Rows = ReadSignal<Vec<(u32, Row)>>;
type Line = (String, Option<Box<dyn Fn()>>);

#[derive(Clone, Copy)]
pub struct View {
    page: Page,
    panels: ReadSignal<Vec<(Panel, Rows)>>,
}

fn button(label: &str, action: impl Fn() + 'static) -> Line {
    (format!("[{label}]"), Some(Box::new(action)))
}

impl View {
    pub fn mount() -> Self {
        let page = use_page();
        let shown = computed(move || Vec::from_iter(page.shown.get().then_some(())));
        let panel = move |_| {
            let panel = use_panel(page.step);
            let row = move |key: ReadSignal<u32>| (key.get(), use_row(panel, key.get()));
            let keys = computed(move || panel.rows.keys());
            (panel, use_keyed(keys, |key| *key, row))
        };
        let panels = use_keyed(shown, |_| (), panel);
        Self { page, panels }
    }

    fn lines(self) -> Vec<Line> {
        let page = self.page;
        let mut lines = vec![
            (format!("page total: {};", page.total.get()), None),
            button("toggle", move || page.toggle()),
            button("raise step", move || page.raise_step()),
        ];
        for (panel, rows) in self.panels.get() {
            let texts = [
                format!("count: {};", panel.count.get()),
                format!("panel total: {};", panel.total.get()),
                format!("answer: {};", panel.answer.get()),
                format!("status: {};", panel.status.get()),
                format!("theme: {};", panel.theme.get()),
                format!("shortcuts: {};", panel.shortcuts.get()),
                format!("outside: {};", panel.outside.get()),
                format!("echo: {};", panel.echo.get()),
                format!("|{}|", panel.text.get()),
            ];
            lines.extend(texts.map(|text| (text, None)));
            lines.push(button("increment", move || panel.increment()));
            lines.push(button("add", move || panel.add()));
            lines.push(button("save", move || _ = panel.save()));
            for (key, row) in rows.get() {
                lines.push((format!("row: {};", row.title.get()), None));
                lines.push(button(&format!("remove {key}"), move || panel.remove(key)));
            }
        }
        lines
    }

    pub fn draw(self, frame: &mut Frame<'_>) {
        let text = Text::from_iter(self.lines().into_iter().map(|line| line.0));
        frame.render_widget(text, frame.area());
    }

    pub fn handle(self, event: &Event) {
        match event {
            Event::Mouse(mouse) if mouse.kind.is_down() => {
                self.lines()[usize::from(mouse.row)].1.as_ref().unwrap()();
            }
            Event::Key(key) => {
                if let (KeyCode::Char(typed), [(panel, _)]) = (key.code, &*self.panels.get()) {
                    panel.text.update(|text| text.push(typed));
                }
            }
            _ => {}
        }
    }
}
