//! A book catalog's behaviour, with no UI. A front end mounts [`use_catalog`] and draws its view.

#![warn(missing_docs)]

mod add_book;
mod api;
mod book;
mod books;
mod catalog;
mod dialog;
mod reading_list;
mod search;
mod session;
mod shortcuts;
mod toasts;

pub use add_book::use_add_book;
pub use api::ServerUrl;
pub use book::Book;
pub use catalog::{Catalog, Layout, use_catalog};
pub use dialog::{Dialog, Input};
pub use reading_list::{ReadingList, use_reading_list};
pub use search::{BookSearch, use_book_search};
pub use session::{Account, Credentials, Session, use_session, use_sign_in};
pub use shortcuts::{SHORTCUTS, Shortcut};
pub use toasts::{Notice, Toast, Toasts, use_toasts};
