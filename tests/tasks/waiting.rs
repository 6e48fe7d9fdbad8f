//! `wait_for`.

use composables::prelude::*;
use composables::testing::advance;

use crate::SECOND;
use crate::probes::*;

#[composables::test]
fn it_looks_only_when_the_source_changes_and_leaves_nothing(app: &App) {
    let n = signal(0);
    let before = app.inspect().counts();
    spawn(async move {
        let big = wait_for(move || (log("look"), Some(n.get()).filter(|n| *n > 1)).1);
        log(big.await);
    });
    for to in 1..=3 {
        advance(SECOND);
        n.set(to);
    }
    assert_eq!(
        (logged(), app.inspect().counts()),
        ("look look look 2".into(), before)
    );
}

#[composables::test]
async fn it_keeps_an_answer_that_came_and_went_before_it_was_polled() {
    let open = signal(false);
    let opened = wait_for(open);
    open.set(true);
    open.set(false);
    opened.await;
    assert!(!open.get());
}

#[composables::test]
async fn it_gets_an_answer_that_was_written_just_before_an_unmount() {
    let dialog = mount(|| signal(None));
    let answer = wait_for(*dialog);
    batch(|| (dialog.set(Some(3)), dialog.unmount()));
    assert_eq!(answer.await, 3);
}

#[composables::test]
fn dropping_or_cancelling_it_stops_the_watch(app: &App) {
    let never = signal(false);
    let before = app.inspect().counts();
    drop(wait_for(never));
    let page = mount(|| spawn(wait_for(never)));
    advance(SECOND);
    page.unmount();
    assert_eq!(app.inspect().counts(), before);
}

#[test]
fn one_that_is_made_outside_any_scope_starts_at_its_first_poll() {
    let app = App::new();
    let name = app.run(|| signal(None));
    app.run(|| spawn(async move { name.set(Some("Ada")) }));
    assert_eq!(app.block_on(wait_for(name)), "Ada");
}

#[composables::test]
fn a_source_that_panics_at_once_leaves_no_watch(app: &App) {
    let before = app.inspect().counts();
    let start = || drop(wait_for(|| -> bool { panic!("no answer") }));
    assert_mentions(&panic_of(start), &["no answer"]);
    assert_eq!(app.inspect().counts(), before);
}
