//! What one change to a stored list of 10,000 items costs the app's thread.

use std::time::{Duration, Instant};

use composables::hooks::{LocalStorageOptions, Storage, use_local_storage_with};
use composables::prelude::*;
use serde::{Deserialize, Serialize};

const ITEMS: usize = 10_000;
const CHANGES: usize = 200;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Todo {
    id: usize,
    title: String,
    done: bool,
    tags: Vec<String>,
    estimate: f64,
}

type List = Vec<Todo>;

fn list() -> List {
    let todo = |id| Todo {
        id,
        title: format!("Item {id} of a list that has grown long"),
        done: false,
        tags: vec!["home".into(), "later".into()],
        estimate: id as f64 / 8.0,
    };
    (0..ITEMS).map(todo).collect()
}

/// Times each change with the tick after it, while the writer works. The median is given, since
/// the best would be a moment when the writer rests.
fn row(name: &str, storage: &Storage, options: LocalStorageOptions<List>) {
    let open = |options| {
        let app = App::new();
        app.run(|| provide(storage.clone()));
        let todos = app.run(|| use_local_storage_with("todos", List::new(), options));
        (app, todos)
    };
    let (app, todos) = open(options);
    todos.value.set(list());
    let change = |n: usize| {
        let start = Instant::now();
        todos.value.update(|all| all[n * 37 % ITEMS].done = true);
        app.tick();
        start.elapsed()
    };
    let mut times: Vec<_> = (0..CHANGES).map(change).collect();
    times.sort();

    let expected = todos.value.get();
    drop(app);
    let (_app, reopened) = open(LocalStorageOptions::new());
    assert!(reopened.value.get() == expected, "{name}: not saved");
    println!("| {name} | {:.3} |", times[CHANGES / 2].as_secs_f64() * 1e3);
}

fn main() {
    let dir = tempfile::tempdir().unwrap();
    let (files, new) = (Storage::at(dir.path()), LocalStorageOptions::new);
    println!("| a change to 10,000 items | ms |\n| --- | ---: |");
    row("in a file", &files, new());
    row("in memory", &Storage::in_memory(), new());
    let pause = Duration::from_secs(1);
    row("with `debounce`", &files, new().debounce(pause));
}
