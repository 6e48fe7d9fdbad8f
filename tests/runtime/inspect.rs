use composables::prelude::*;

#[store]
fn use_basket() -> Signal<Vec<String>> {
    signal(Vec::new())
}

#[composable]
fn use_badge() {
    let basket = use_basket();
    let count = computed(move || basket.with(Vec::len));
    watch(count, |_, _| _ = spawn(std::future::pending::<()>()));
}

fn shop() -> (App, Mounted<()>) {
    let app = App::new();
    let badge = app.mount(use_badge);
    app.run(use_basket)
        .update(|basket| basket.push("tea".into()));
    app.tick();
    (app, badge)
}

#[test]
#[cfg(debug_assertions)]
fn the_tree_shows_names_lines_and_runs() {
    let expected = "\
app
├─ store use_basket at tests/runtime/inspect.rs:4
│  ├─ signal<Vec<String>> at tests/runtime/inspect.rs:5, 1 write
│  └─ stored<Signal<Vec<String>>> at tests/runtime/inspect.rs:4
└─ mount at tests/runtime/inspect.rs:17
   └─ use_badge at tests/runtime/inspect.rs:9
      ├─ computed<usize> at tests/runtime/inspect.rs:11, 2 runs
      └─ watch at tests/runtime/inspect.rs:12, 2 runs
         └─ task at tests/runtime/inspect.rs:12, 1 poll
";
    assert_eq!(shop().0.inspect().to_string(), expected);
}

#[test]
fn counts_show_what_an_unmount_freed() {
    let (app, badge) = shop();
    let counted = || {
        let counts = app.inspect().counts();
        [
            counts.scopes,
            counts.signals,
            counts.computeds,
            counts.effects,
            counts.tasks,
            counts.dependencies,
        ]
    };
    assert_eq!(counted(), [3, 1, 1, 1, 1, 2]);
    badge.unmount();
    assert_eq!(counted(), [1, 1, 0, 0, 0, 0]);
}

#[test]
#[cfg(debug_assertions)]
fn mermaid_has_the_edges_and_names_stay_text() {
    let expected = r#"flowchart LR
    n1(["use_basket signal#60;Vec#60;String#62;#62; at tests/runtime/inspect.rs#58;5, 1 write"])
    n5["use_badge computed#60;usize#62; at tests/runtime/inspect.rs#58;11, 2 runs"]
    n6{{"use_badge watch at tests/runtime/inspect.rs#58;12, 2 runs"}}
    n1 --> n5
    n5 --> n6
"#;
    assert_eq!(shop().0.inspect().to_mermaid(), expected);
}
