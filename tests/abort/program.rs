//! The runtime's rules where a panic cannot unwind, as on wasm. `scripts/test-abort` runs this.

use std::cell::RefCell;
use std::rc::Rc;
use std::time::Duration;

use composables::prelude::*;

#[cfg(not(panic = "abort"))]
compile_error!("build this with `panic = \"abort\"`, as `scripts/test-abort` does");

fn main() {
    let tests = [
        effects_follow_writes_and_batches,
        disposal_runs_cleanups_and_stops_effects,
        a_task_sleeps_and_ends_with_its_scope,
        a_last_reader_sees_a_fresh_computed,
        a_last_reader_sees_a_fresh_computed_of_a_struct,
        a_last_reader_sees_a_fresh_computed_when_an_effect_closes_the_page,
        a_computed_whose_input_ended_it_does_not_run_for_a_last_reader,
        the_end_is_a_change_to_try_get,
    ];
    for test in tests {
        test(&App::new());
    }
    println!("{} passed", tests.len());
}

/// A list that outlasts every scope, and a way to add to it.
fn log<T>() -> (Rc<RefCell<Vec<T>>>, impl Fn(T) + Clone) {
    let log = Rc::new(RefCell::new(Vec::new()));
    (log.clone(), move |entry| log.borrow_mut().push(entry))
}

fn effects_follow_writes_and_batches(app: &App) {
    let (seen, note) = log();
    let count = app.run(|| signal(1));
    app.run(|| {
        let double = computed(move || count.get() * 2);
        effect(move || note(double.get()));
    });

    count.set(2);
    count.set(2);
    batch(|| {
        count.set(3);
        count.set(4);
    });
    assert_eq!(seen.take(), [2, 4, 8]);
}

fn disposal_runs_cleanups_and_stops_effects(app: &App) {
    let (seen, note) = log();
    let title = app.run(|| signal("home"));
    let page = app.mount(|| {
        for name in ["first cleanup", "second cleanup"] {
            let note = note.clone();
            on_cleanup(move || note(name));
        }
        effect(move || note(title.get()));
        signal(0)
    });
    let own = *page;

    page.unmount();
    title.set("about");
    assert_eq!(seen.take(), ["home", "second cleanup", "first cleanup"]);
    assert_eq!(own.try_get(), None);
}

fn a_task_sleeps_and_ends_with_its_scope(app: &App) {
    let (seen, note) = log();
    let after = |milliseconds| {
        let note = note.clone();
        spawn(async move {
            sleep(Duration::from_millis(milliseconds)).await;
            note(milliseconds);
        })
    };
    let page = app.mount(|| after(1));
    let kept = app.run(|| after(2));

    page.unmount();
    assert_eq!(app.block_on(kept), Ok(()));
    assert_eq!(seen.take(), [2]);
}

fn a_last_reader_sees_a_fresh_computed(app: &App) {
    let (seen, note) = log();
    let shared = app.run(|| signal(1));
    let page = app.mount(|| {
        let own = signal(10);
        let double = computed(move || shared.get() * 2);
        (own, computed(move || double.get() + own.get()))
    });
    let (own, sum) = *page;
    app.run(|| effect(move || note(sum.get())));

    batch(|| {
        shared.set(2);
        own.set(20);
        page.unmount();
    });
    assert_eq!(seen.take(), [12, 24]);
}

fn a_last_reader_sees_a_fresh_computed_of_a_struct(app: &App) {
    #[derive(Clone, PartialEq)]
    struct Label(String);

    let (seen, note) = log();
    let count = app.run(|| signal(1));
    let page = app.mount(|| {
        let unit = stored(Label("cups".into()));
        computed(move || Label(format!("{} {}", count.get(), unit.get().0)))
    });
    let label = *page;
    app.run(|| effect(move || note(label.get().0)));

    batch(|| {
        count.set(5);
        page.unmount();
    });
    assert_eq!(seen.take(), ["1 cups", "5 cups"]);
}

fn the_end_is_a_change_to_try_get(app: &App) {
    let (seen, note) = log();
    let page = app.mount(|| signal(1));
    let count = *page;
    app.run(|| effect(move || note(count.try_get())));

    page.unmount();
    assert_eq!(seen.take(), [Some(1), None]);
}

fn a_last_reader_sees_a_fresh_computed_when_an_effect_closes_the_page(app: &App) {
    let (seen, note) = log();
    app.run(|| {
        let (count, open) = (signal(1), signal(true));
        let page = mount(|| {
            let fed = signal(0);
            effect(move || fed.set(count.get())).feeds(fed);
            computed(move || count.get() + fed.get())
        });
        watch(open, move |_, _| page.unmount());
        effect(move || note(page.get()));
        batch(|| (count.set(5), open.set(false)));
    });
    assert_eq!(seen.take(), [2, 10]);
}

fn a_computed_whose_input_ended_it_does_not_run_for_a_last_reader(app: &App) {
    let (seen, note) = log();
    app.run(|| {
        let list = signal(vec![7]);
        let row = mount(|| computed(move || list.get()[0]));
        watch(computed(move || list.get().len()), move |_, _| {
            row.unmount()
        });
        effect(move || note(row.get()));
        list.set(Vec::new());
    });
    assert_eq!(seen.take(), [7]);
}
