//! The catalog in a terminal.

mod draw;
mod keys;

use catalog_logic::{Book, Catalog, use_catalog};
use composables::hooks::HostWindow;
use composables::prelude::*;
use ratatui::widgets::TableState;

/// The app, and where the cursor is in it.
pub struct Screen {
    catalog: Catalog,
    pane: Pane,
    /// The selected row of each pane.
    rows: [TableState; 2],
    /// Which of the open dialog's text boxes has the cursor.
    input: Signal<usize>,
}

#[derive(Clone, Copy, PartialEq)]
enum Pane {
    Found,
    Saved,
}

impl Screen {
    /// Sets the app up in the current scope.
    pub fn mount() -> Self {
        let (catalog, input) = (use_catalog(100), signal(0));
        // The search box or one of a dialog's always has the cursor.
        HostWindow::current().set_typing(true);
        // A dialog can also give way to the next by itself, with no key.
        watch(
            move || catalog.dialog().map(|it| it.title),
            move |_, _| input.set(0),
        );
        Self {
            catalog,
            pane: Pane::Found,
            rows: Default::default(),
            input,
        }
    }

    fn books(&self, pane: Pane) -> Vec<Book> {
        match pane {
            Pane::Found => self.catalog.search.books.get(),
            Pane::Saved => self.catalog.list.books.get(),
        }
    }
}
