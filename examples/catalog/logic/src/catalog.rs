use composables::hooks::*;
use composables::prelude::*;

use crate::shortcuts::use_shortcuts;
use crate::*;

/// Where the reading list goes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Layout {
    /// Under the search.
    Stacked,
    /// Beside it.
    Split,
}

/// The whole app. `split_from` is the width that two columns need, in the host's unit.
#[composable]
pub fn use_catalog(split_from: u16) -> Catalog {
    let catalog = use_parts(split_from);
    use_shortcuts(catalog);
    use_title(computed(move || match catalog.list.books.with(Vec::len) {
        0 => "Catalog".into(),
        saved => format!("Catalog ({saved} to read)"),
    }));
    catalog
}

#[composable]
pub fn use_parts(split_from: u16) -> Catalog {
    // First, so that it hears what the others report as they start.
    let toasts = use_toasts();
    let (session, sign_in, add_book) = (use_session(), use_sign_in(), use_add_book());
    let user = computed(move || Some(session.account.get()?.name));

    // Whoever had to sign in on the way to adding a book goes on to it.
    let wants_to_add = stored(false);
    watch(sign_in.is_open, move |&is_open, _| {
        if !is_open && wants_to_add.with_mut(std::mem::take) && user.get().is_some() {
            add_book.open();
        }
    });

    expose! {
        //! The whole app. Made by [`use_catalog`].

        /// The search box and what it found.
        let search: BookSearch = use_book_search(),
        /// The books to read.
        let list: ReadingList = use_reading_list(),
        /// The notices to show.
        let toasts: Toasts,
        /// Dark or light.
        let theme: DarkMode = use_dark_mode_with(DarkModeOptions::new().storage_key("theme")),
        /// The layout that fits the window.
        layout: Layout = use_breakpoints([(Layout::Stacked, 0), (Layout::Split, split_from)]),
        /// The name of whoever is signed in.
        user: Option<String>,
        /// Opens the dialog to sign in, or signs out.
        fn sign_in_or_out() = move || match user.get() {
            Some(_) => session.sign_out(),
            None => sign_in.open(),
        },
        /// Opens the dialog to add a book, after the one to sign in if need be.
        fn add_book() = move || match user.get() {
            Some(_) => add_book.open(),
            None => {
                wants_to_add.set(true);
                sign_in.open();
            }
        },
        pub(self) let dialogs: [Dialog; 2] = [sign_in, add_book],
    }
}

impl Catalog {
    /// The dialog that is open.
    pub fn dialog(self) -> Option<Dialog> {
        self.dialogs.into_iter().find(|it| it.is_open.get())
    }
}
