use catalog_logic::Dialog;
use composables::Signal;
use ratatui::crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use crate::{Pane, Screen};

impl Screen {
    /// Acts on a key that none of the logic's shortcuts took.
    pub fn press(&mut self, key: KeyEvent) {
        match self.catalog.dialog() {
            Some(dialog) => self.press_in_dialog(key, dialog),
            None => self.press_on_page(key),
        }
    }

    fn press_on_page(&mut self, key: KeyEvent) {
        let catalog = self.catalog;
        let row = &mut self.rows[self.pane as usize];
        match key.code {
            KeyCode::Up => row.select_previous(),
            KeyCode::Down => row.select_next(),
            KeyCode::Tab | KeyCode::BackTab => {
                self.pane = match self.pane {
                    Pane::Found => Pane::Saved,
                    Pane::Saved => Pane::Found,
                };
            }
            KeyCode::Enter => {
                let at = row.selected().unwrap_or(0);
                if let Some(book) = self.books(self.pane).get(at) {
                    catalog.list.toggle(book);
                }
            }
            _ if edit(catalog.search.query, key) => {
                self.pane = Pane::Found;
                self.rows[Pane::Found as usize].select_first();
            }
            _ => {}
        }
    }

    fn press_in_dialog(&mut self, key: KeyEvent, dialog: Dialog) {
        let inputs = dialog.inputs.get();
        let at = self.input.get();
        let field = inputs[at].field;
        let step = match key.code {
            KeyCode::Tab | KeyCode::Down => 1,
            KeyCode::BackTab | KeyCode::Up => inputs.len() - 1,
            KeyCode::Enter => return dialog.submit(),
            _ => {
                edit(field.value, key);
                return;
            }
        };
        field.touch();
        self.input.set((at + step) % inputs.len());
    }
}

/// The letter that was pressed with Ctrl. Windows reports AltGr as Ctrl with Alt, which is text.
fn control(key: KeyEvent) -> Option<char> {
    (key.code.as_char()).filter(|_| key.modifiers == KeyModifiers::CONTROL)
}

/// Binds a signal to the keyboard. Tells whether the key was one that edits.
fn edit(text: Signal<String>, key: KeyEvent) -> bool {
    match (control(key), key.code) {
        (Some('u'), _) | (_, KeyCode::Esc) => text.set(String::new()),
        (Some('h'), _) | (_, KeyCode::Backspace) => text.edit(|text| _ = text.pop()),
        (None, KeyCode::Char(letter)) => text.update(|text| text.push(letter)),
        _ => return false,
    }
    true
}
