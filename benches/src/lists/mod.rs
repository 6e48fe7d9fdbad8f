//! A list of to-dos under a filter, a sort, a count and mounted rows, in three libraries.

mod futures;
mod mounting;
mod ours;
mod stores;

use std::cell::Cell;

pub use futures::FuturesSignals;
pub use mounting::{MOUNTINGS, Mounting, row};
pub use ours::Ours;
pub use stores::ReactiveStores;

#[derive(Clone, PartialEq, reactive_stores::Store)]
pub struct Todo {
    pub id: u64,
    pub title: String,
    pub rank: u64,
    pub done: bool,
}

impl Todo {
    /// Its rank is scattered, and a few share one.
    pub fn new(id: u64) -> Self {
        Self {
            id,
            title: format!("to-do number {id}"),
            rank: id.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 44,
            done: id % 4 == 3,
        }
    }

    pub fn is_shown(&self, text: &str) -> bool {
        !self.done && self.title.contains(text)
    }
}

thread_local! {
    /// How many rows are mounted, and the count that is on show.
    static SHOWN: Cell<(usize, usize)> = const { Cell::new((0, 0)) };
}

/// Panics unless this many rows are both mounted and counted.
pub fn expect_shown(count: usize) {
    assert_eq!(SHOWN.get(), (count, count), "rows mounted and counted");
}

fn show_count(count: usize) {
    SHOWN.set((SHOWN.get().0, count));
}

/// While this lives, a row is mounted.
struct OnShow;

impl OnShow {
    fn new() -> Self {
        SHOWN.set((SHOWN.get().0 + 1, SHOWN.get().1));
        Self
    }
}

impl Drop for OnShow {
    fn drop(&mut self) {
        SHOWN.set((SHOWN.get().0 - 1, SHOWN.get().1));
    }
}

/// A row is named by both its id and its index, so that no library has to search for it. Each call
/// returns with the views up to date.
pub trait List {
    const NAME: &'static str;

    /// Calls `f` with an empty list.
    fn with(f: &mut dyn FnMut(&mut Self));
    fn replace(&mut self, todos: Vec<Todo>);
    fn append(&mut self, todos: Vec<Todo>);
    fn insert(&mut self, index: usize, todo: Todo);
    fn edit(&mut self, rows: &[(u64, usize)], f: fn(&mut Todo));
    fn remove(&mut self, id: u64, index: usize);
    fn move_to(&mut self, id: u64, from: usize, to: usize);
    fn search(&mut self, text: &str);
    fn select(&mut self, id: u64);
    /// Copies of one screen of the sorted rows.
    fn screen(&mut self, offset: usize) -> Vec<Todo>;
}

pub const SCREEN: usize = 50;
