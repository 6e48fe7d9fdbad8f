use std::hint::black_box;

use composables::{hooks::*, prelude::*};

use super::{List, OnShow, SCREEN, Todo, show_count};

pub struct Ours {
    all: Collection<u64, Todo>,
    shown: ReadCollection<u64, Todo>,
    text: Signal<String>,
    picked: Selection<u64>,
}

impl List for Ours {
    const NAME: &'static str = "composables";

    fn with(f: &mut dyn FnMut(&mut Self)) {
        App::new().run(|| {
            let (text, picked) = (signal(String::new()), use_selection());
            let all = use_collection(|todo: &Todo| todo.id, []);
            let shown = all.filter(move |todo| text.with(|text| todo.is_shown(text)));
            let shown = shown.sorted_by_key(|todo| todo.rank);
            effect(move || show_count(shown.len.get()));
            shown.rows(move |todo| {
                effect(move || {
                    _ = black_box(todo.with(|it| (it.title.len(), picked.contains(&it.id))))
                });
                OnShow::new()
            });
            f(&mut Self {
                all,
                shown,
                text,
                picked,
            });
        });
    }

    fn replace(&mut self, todos: Vec<Todo>) {
        self.all.replace_all(todos);
    }

    fn append(&mut self, todos: Vec<Todo>) {
        batch(|| todos.into_iter().for_each(|todo| self.all.insert(todo)));
    }

    fn insert(&mut self, index: usize, todo: Todo) {
        self.all.insert_at(index, todo);
    }

    fn edit(&mut self, rows: &[(u64, usize)], f: fn(&mut Todo)) {
        batch(|| rows.iter().for_each(|row| self.all.update(&row.0, f)));
    }

    fn remove(&mut self, id: u64, _: usize) {
        self.all.remove(&id);
    }

    fn move_to(&mut self, id: u64, _: usize, to: usize) {
        self.all.move_to(&id, to);
    }

    fn search(&mut self, text: &str) {
        self.text.set(text.into());
    }

    fn select(&mut self, id: u64) {
        self.picked.select_only(id);
    }

    fn screen(&mut self, offset: usize) -> Vec<Todo> {
        self.shown.slice(offset..offset + SCREEN)
    }
}
