//! The scenarios.

#![expect(missing_docs, reason = "each name says what holds")]

use std::rc::Rc;

use crate::Screen;
use crate::outside::{OUTSIDE, elsewhere, question};

async fn open<S: Screen>() -> S {
    drop(OUTSIDE.take());
    S::open().await
}

#[track_caller]
fn expect(screen: &mut impl Screen, part: &str) {
    let text = screen.text();
    assert!(text.contains(part), "{part:?} is not in {text:?}");
}

#[track_caller]
fn expect_no(screen: &mut impl Screen, part: &str) {
    let text = screen.text();
    assert!(!text.contains(part), "{part:?} is in {text:?}");
}

/// With no input, so only a wake can bring it about.
async fn wait_for(screen: &mut impl Screen, part: &str) {
    for _ in 0..10 {
        screen.wait().await;
        if screen.text().contains(part) {
            break;
        }
    }
    expect(screen, part);
}

fn events() -> Vec<&'static str> {
    OUTSIDE.with_borrow_mut(|outside| std::mem::take(&mut outside.events))
}

fn tokens() -> usize {
    OUTSIDE.with_borrow(|outside| Rc::strong_count(&outside.token) - 1)
}

fn answer(asker: &str, text: &'static str) {
    let question = question(asker);
    elsewhere(move || question.send(text.into()).expect("the asker has gone"));
}

pub async fn a_counter_counts<S: Screen>() {
    let mut screen = open::<S>().await;
    for count in 0..3 {
        expect(&mut screen, &format!("count: {count};"));
        screen.click("increment").await;
    }
    screen.close().await;
}

pub async fn a_store_is_shared_and_outlasts_a_component<S: Screen>() {
    let mut screen = open::<S>().await;
    screen.click("add").await;
    expect(&mut screen, "page total: 1;");
    expect(&mut screen, "panel total: 1;");
    screen.click("toggle").await;
    screen.click("toggle").await;
    expect(&mut screen, "panel total: 1;");
    screen.close().await;
}

pub async fn a_late_resource_shows_by_itself<S: Screen>() {
    let mut screen = open::<S>().await;
    expect(&mut screen, "answer: loading;");
    answer("resource", "<b>42</b>");
    wait_for(&mut screen, "answer: <b>42</b>;").await;
    screen.close().await;
}

pub async fn an_async_action_shows_its_start_and_its_end<S: Screen>() {
    let mut screen = open::<S>().await;
    screen.click("save").await;
    expect(&mut screen, "status: saving;");
    answer("save", "saved");
    wait_for(&mut screen, "status: saved;").await;
    screen.close().await;
}

pub async fn a_changing_prop_reaches_the_composable<S: Screen>() {
    let mut screen = open::<S>().await;
    screen.click("increment").await;
    screen.click("raise step").await;
    screen.click("increment").await;
    expect(&mut screen, "count: 12;");
    assert_eq!(events(), ["mounted"]);
    screen.close().await;
}

pub async fn a_text_box_is_bound_both_ways<S: Screen>() {
    let mut screen = open::<S>().await;
    screen.type_text("café k").await;
    expect(&mut screen, "echo: CAFÉ K;");
    assert_eq!(screen.box_text(), "café k");
    screen.click("save").await;
    assert_eq!(screen.box_text(), "");
    screen.close().await;
}

pub async fn a_child_injects_what_its_parent_provides<S: Screen>() {
    let mut screen = open::<S>().await;
    expect(&mut screen, "theme: dark;");
    screen.click("toggle").await;
    screen.click("toggle").await;
    expect(&mut screen, "theme: dark;");
    screen.close().await;
}

pub async fn a_removed_row_is_not_computed_again<S: Screen>() {
    let mut screen = open::<S>().await;
    expect(&mut screen, "row: two;");
    screen.click("remove 2").await;
    expect_no(&mut screen, "row: two;");
    expect(&mut screen, "row: one;");
    expect(&mut screen, "row: three;");
    screen.click("remove 1").await;
    screen.click("remove 3").await;
    expect_no(&mut screen, "row:");
    assert_eq!(events(), ["mounted"]);
    screen.close().await;
}

pub async fn a_shortcut_fires_once_and_ends_with_its_component<S: Screen>() {
    let mut screen = open::<S>().await;
    screen.press_shortcut().await;
    expect(&mut screen, "shortcuts: 1;");
    screen.click("toggle").await;
    screen.press_shortcut().await;
    assert_eq!(events(), ["mounted", "shortcut", "cleanup"]);
    screen.close().await;
}

pub async fn a_write_from_another_thread_shows_by_itself<S: Screen>() {
    let mut screen = open::<S>().await;
    for n in [7, 8] {
        let remote = OUTSIDE.with_borrow(|outside| outside.remote.clone());
        elsewhere(move || remote.expect("no panel was mounted").set(n));
        wait_for(&mut screen, &format!("outside: {n};")).await;
    }
    screen.close().await;
}

pub async fn an_unmount_cleans_up_and_cancels<S: Screen>() {
    let mut screen = open::<S>().await;
    screen.click("save").await;
    screen.click("toggle").await;
    expect_no(&mut screen, "count:");
    assert_eq!(events(), ["mounted", "cleanup"]);
    assert!(question("resource").is_canceled() && question("save").is_canceled());

    screen.click("toggle").await;
    screen.close().await;
    assert_eq!(events(), ["mounted", "cleanup", "page cleanup"]);
    assert_eq!(tokens(), 0);
}

pub async fn a_hundred_remounts_leak_nothing<S: Screen>() {
    let mut screen = open::<S>().await;
    let mut first = None;
    for _ in 0..100 {
        screen.click("toggle").await;
        screen.click("toggle").await;
        let now = (screen.counts(), tokens());
        assert_eq!(*first.get_or_insert(now), now);
    }
    assert_eq!(events().len(), 201);
    screen.close().await;
    assert_eq!(tokens(), 0);
}

pub async fn an_idle_app_does_nothing<S: Screen>() {
    let mut screen = open::<S>().await;
    screen.click("increment").await;
    screen.click("save").await;
    assert!(screen.stays_asleep().await);
    assert_eq!(screen.counts().timers, 0);
    screen.close().await;
}
