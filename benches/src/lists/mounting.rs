//! Mounting and unmounting alone, beside sycamore. In each library a row is a scope, with a signal of
//! its to-do and an effect that reads that.

use std::hint::black_box;

use composables::{hooks::*, prelude::*};
use sycamore_reactive as sycamore;

use super::{OnShow, Todo, show_count};

/// Sets the whole list, and returns with its rows mounted.
pub type Replace<'a> = &'a dyn Fn(Vec<Todo>);

/// Calls its argument with an empty list.
pub type Mounting = fn(&mut dyn FnMut(Replace));

/// The last is the peer.
pub const MOUNTINGS: [(&str, Mounting); 3] = [
    ("rows", rows),
    ("use_keyed", keyed),
    ("sycamore", map_keyed),
];

/// A row of ours, with one effect.
pub fn row(todo: ReadSignal<Todo>) {
    let on_show = OnShow::new();
    effect(move || _ = black_box((todo.with(|it| it.title.len()), &on_show)));
}

fn rows(f: &mut dyn FnMut(Replace)) {
    App::new().run(|| {
        let all = use_collection(|todo: &Todo| todo.id, []);
        let rows = all.rows(row);
        effect(move || show_count(rows.len.get()));
        f(&|todos| all.replace_all(todos));
    });
}

fn keyed(f: &mut dyn FnMut(Replace)) {
    App::new().run(|| {
        let all = signal(Vec::new());
        let rows = use_keyed(all, |todo: &Todo| todo.id, row);
        effect(move || show_count(rows.with(Vec::len)));
        f(&|todos| all.set(todos));
    });
}

fn map_keyed(f: &mut dyn FnMut(Replace)) {
    let row = |todo: Todo| {
        let (todo, on_show) = (sycamore::create_signal(todo), OnShow::new());
        sycamore::create_effect(move || _ = black_box((todo.with(|it| it.title.len()), &on_show)));
    };
    let root = sycamore::create_root(|| {
        let all = sycamore::create_signal(Vec::new());
        let rows = sycamore::map_keyed(all, row, |todo| todo.id);
        sycamore::create_effect(move || show_count(rows.with(Vec::len)));
        f(&|todos| all.set(todos));
    });
    root.dispose();
}
