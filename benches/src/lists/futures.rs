//! Its changes are streams, which are polled here by hand, with no executor's cost. The rows are a
//! `Vec` that takes those changes. An edited row is made again, and a row follows nothing.

use std::pin::Pin;
use std::task::{Context, Poll, Waker};

use futures_signals::signal_vec::{MutableVec, SignalVec, SignalVecExt};

use super::{List, OnShow, SCREEN, Todo, show_count};

type Changes = Pin<Box<dyn SignalVec<Item = (Todo, OnShow)>>>;

pub struct FuturesSignals {
    all: MutableVec<Todo>,
    changes: Changes,
    rows: Vec<(Todo, OnShow)>,
}

fn changes(all: &MutableVec<Todo>, text: String) -> Changes {
    let shown = all
        .signal_vec_cloned()
        .filter(move |todo| todo.is_shown(&text));
    let sorted = shown.sort_by_cloned(|a, b| a.rank.cmp(&b.rank));
    sorted.map(|todo| (todo, OnShow::new())).boxed_local()
}

impl FuturesSignals {
    fn catch_up(&mut self) {
        let mut cx = Context::from_waker(Waker::noop());
        while let Poll::Ready(Some(change)) = self.changes.as_mut().poll_vec_change(&mut cx) {
            change.apply_to_vec(&mut self.rows);
        }
        show_count(self.rows.len());
    }
}

impl List for FuturesSignals {
    const NAME: &'static str = "futures-signals";

    fn with(f: &mut dyn FnMut(&mut Self)) {
        let all = MutableVec::new();
        let (changes, rows) = (changes(&all, String::new()), Vec::new());
        f(&mut Self { all, changes, rows });
    }

    fn replace(&mut self, todos: Vec<Todo>) {
        self.all.lock_mut().replace_cloned(todos);
        self.catch_up();
    }

    fn append(&mut self, todos: Vec<Todo>) {
        todos
            .into_iter()
            .for_each(|todo| self.all.lock_mut().push_cloned(todo));
        self.catch_up();
    }

    fn insert(&mut self, index: usize, todo: Todo) {
        self.all.lock_mut().insert_cloned(index, todo);
        self.catch_up();
    }

    fn edit(&mut self, rows: &[(u64, usize)], f: fn(&mut Todo)) {
        for &(_, index) in rows {
            let mut all = self.all.lock_mut();
            let mut todo = all[index].clone();
            f(&mut todo);
            all.set_cloned(index, todo);
        }
        self.catch_up();
    }

    fn remove(&mut self, _: u64, index: usize) {
        self.all.lock_mut().remove(index);
        self.catch_up();
    }

    fn move_to(&mut self, _: u64, from: usize, to: usize) {
        self.all.lock_mut().move_from_to(from, to);
        self.catch_up();
    }

    /// As `switch_signal_vec` would.
    fn search(&mut self, text: &str) {
        self.changes = changes(&self.all, text.into());
        self.rows.clear();
        self.catch_up();
    }

    fn select(&mut self, _: u64) {}

    fn screen(&mut self, offset: usize) -> Vec<Todo> {
        let screen = self.rows[offset..offset + SCREEN].iter();
        screen.map(|row| row.0.clone()).collect()
    }
}
