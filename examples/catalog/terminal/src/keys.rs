use std::ops::ControlFlow;

use catalog_logic::Dialog;
use composables::Signal;
use ratatui::crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use crate::{Pane, Screen};

impl Screen {
    /// Acts on a key. Breaks if it is the one that quits.
    pub fn press(&mut self, key: KeyEvent) -> ControlFlow<()> {
        match (control(key), self.catalog.dialog()) {
            (Some('c'), _) => return ControlFlow::Break(()),
            (_, Some(dialog)) => self.press_in_dialog(key, dialog),
            (_, None) => self.press_on_page(key),
        }
        ControlFlow::Continue(())
    }

    fn press_on_page(&mut self, key: KeyEvent) {
        let catalog = self.catalog;
        let row = &mut self.rows[self.pane as usize];
        match (control(key), key.code) {
            (Some('n'), _) => catalog.add_book(),
            (Some('l'), _) => catalog.sign_in_or_out(),
            (Some('t'), _) => catalog.theme.toggle(),
            (Some('r'), _) => catalog.search.retry(),
            (Some('z'), _) => catalog.list.undo(),
            (Some('y'), _) => catalog.list.redo(),
            (_, KeyCode::Up) => row.select_previous(),
            (_, KeyCode::Down) => row.select_next(),
            (_, KeyCode::Tab | KeyCode::BackTab) => {
                self.pane = match self.pane {
                    Pane::Found => Pane::Saved,
                    Pane::Saved => Pane::Found,
                };
            }
            (_, KeyCode::Enter) => {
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
            KeyCode::Esc => return dialog.close(),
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
