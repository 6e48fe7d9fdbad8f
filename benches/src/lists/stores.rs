//! It has no incremental views, so a memo filters and sorts, and the rows are matched to that by
//! key, as Leptos's `<For>` does. A row follows nothing.

use std::collections::HashMap;

use reactive_graph::computed::Memo;
use reactive_graph::owner::Owner;
use reactive_graph::prelude::*;
use reactive_graph::signal::RwSignal;
use reactive_stores::Store;

use super::{List, OnShow, SCREEN, Todo, show_count};

#[derive(Store)]
pub struct State {
    #[store(key: u64 = |todo| todo.id)]
    todos: Vec<Todo>,
}

pub struct ReactiveStores {
    state: Store<State>,
    text: RwSignal<String>,
    /// Ids and indices.
    shown: Memo<Vec<(u64, usize)>>,
    rows: HashMap<u64, OnShow>,
}

impl ReactiveStores {
    fn change(&mut self, f: impl FnOnce(&mut Vec<Todo>)) {
        f(&mut self.state.todos().write());
        self.catch_up();
    }

    fn catch_up(&mut self) {
        let (shown, mut old) = (self.shown.read_untracked(), std::mem::take(&mut self.rows));
        let row = |&(id, _): &(u64, usize)| (id, old.remove(&id).unwrap_or_else(OnShow::new));
        self.rows = shown.iter().map(row).collect();
        show_count(shown.len());
    }
}

impl List for ReactiveStores {
    const NAME: &'static str = "reactive_stores";

    fn with(f: &mut dyn FnMut(&mut Self)) {
        Owner::new().with(|| {
            let state = Store::new(State { todos: Vec::new() });
            let text = RwSignal::new(String::new());
            let shown = Memo::new(move |_| {
                let (state, text) = (state.read(), text.read());
                let todos = state.todos.iter().enumerate();
                let mut shown: Vec<_> = todos.filter(|it| it.1.is_shown(&text)).collect();
                shown.sort_by_key(|it| it.1.rank);
                shown
                    .into_iter()
                    .map(|(index, todo)| (todo.id, index))
                    .collect()
            });
            let rows = HashMap::new();
            f(&mut Self {
                state,
                text,
                shown,
                rows,
            });
        });
    }

    fn replace(&mut self, todos: Vec<Todo>) {
        self.change(|all| *all = todos);
    }

    fn append(&mut self, todos: Vec<Todo>) {
        self.change(|all| all.extend(todos));
    }

    fn insert(&mut self, index: usize, todo: Todo) {
        self.change(|all| all.insert(index, todo));
    }

    fn edit(&mut self, rows: &[(u64, usize)], f: fn(&mut Todo)) {
        rows.iter()
            .for_each(|row| f(&mut self.state.todos().at_key(row.0).write()));
        self.catch_up();
    }

    fn remove(&mut self, _: u64, index: usize) {
        self.change(|all| drop(all.remove(index)));
    }

    fn move_to(&mut self, _: u64, from: usize, to: usize) {
        self.change(|all| {
            let todo = all.remove(from);
            all.insert(to, todo);
        });
    }

    fn search(&mut self, text: &str) {
        self.text.set(text.into());
        self.catch_up();
    }

    fn select(&mut self, _: u64) {}

    fn screen(&mut self, offset: usize) -> Vec<Todo> {
        let (shown, state) = (self.shown.read_untracked(), self.state.read_untracked());
        let screen = shown[offset..offset + SCREEN].iter();
        screen.map(|row| state.todos[row.1].clone()).collect()
    }
}
