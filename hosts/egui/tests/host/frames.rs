//! When a frame is asked for.

use std::time::Duration;

use composables::{hooks::*, prelude::*};
use composables_egui::Host;
use egui::{Key, ViewportId};

use crate::rig::{NONE, Rig, tap};

#[test]
fn a_timer_asks_for_a_frame_and_then_all_is_quiet() {
    let mut rig = Rig::new();
    let task = rig.run(|| spawn(sleep(Duration::from_millis(20))));
    while !task.is_finished() {
        assert!(rig.sleep(Duration::from_secs(60)));
    }
    assert!(!rig.sleep(Duration::from_millis(100)));
}

#[test]
fn a_write_after_its_label_is_drawn_in_the_next_frame() {
    let mut rig = Rig::new();
    let (count, drawn) = rig.run(|| (signal(0), stored(0)));
    rig.show(move |_| {
        drawn.set(count.get());
        count.set(1);
    });
    assert_eq!(drawn.get(), 1);
}

#[test]
fn a_report_is_drawn_in_its_own_frame() {
    let mut rig = Rig::new();
    let visible = rig.run(use_visibility);
    rig.settle();
    let before = rig.frames;
    rig.root().occluded = Some(true);
    rig.send([]);
    assert_eq!((visible.get(), rig.frames - before), (false, 1));
}

#[test]
fn hooks_can_be_used_while_the_context_is_locked() {
    let mut rig = Rig::new();
    let (title, clipboard) = rig.run(|| (signal(String::from("before")), use_clipboard()));
    rig.run(|| use_title(title));
    rig.show(move |ui| {
        ui.input(|input| {
            if input.key_pressed(Key::Enter) {
                title.set("after".into());
                clipboard.copy("copied");
            }
        });
    });
    rig.send(tap(NONE, Key::Enter, ""));
    assert_eq!(rig.titles, ["before", "after"]);
    assert_eq!(rig.clipboard, "copied");
}

#[test]
fn a_hidden_window_keeps_running_its_tasks() {
    let mut rig = Rig::new();
    let visible = rig.run(use_visibility);
    let task = rig.run(|| spawn(async {}));
    _ = rig.tick_hidden();
    assert!(task.is_finished() && !visible.get());

    rig.root().minimized = Some(false);
    rig.send([]);
    assert!(visible.get());
}

#[test]
fn a_hidden_window_can_write_while_the_context_is_locked() {
    let mut rig = Rig::new();
    let count = rig.run(|| signal(0));
    _ = rig.tick_hidden();
    rig.settle();
    rig.harness.ctx.input(|_| count.set(1));
    assert!(rig.sleep(Duration::from_secs(60)));
}

#[test]
fn a_change_repaints_the_other_windows() {
    let mut rig = Rig::new();
    let (other, count) = (ViewportId::from_hash_of("other"), rig.run(|| signal(0)));
    (rig.harness.input_mut().viewports).insert(other, egui::ViewportInfo::default());
    let asked = rig.run(|| stored(false));
    rig.show(move |ui| asked.set(asked.get() || ui.has_requested_repaint_for(&other)));
    assert!(!asked.get());
    count.set(1);
    rig.settle();
    assert!(asked.get());
}

#[test]
#[should_panic = "this egui context already has a `Host`"]
fn a_context_takes_one_host_at_a_time() {
    let rig = Rig::new();
    _ = Host::new(App::new(), &rig.harness.ctx);
}

#[test]
fn a_host_can_follow_another_and_two_contexts_share_nothing() {
    let (mut rig, mut other) = (Rig::new(), Rig::new());
    rig.harness.state_mut().host = None;
    rig.harness.state_mut().host = Some(Host::new(App::new(), &rig.harness.ctx));
    let count = rig.run(|| signal(0));
    rig.run(|| use_hotkey("f1", move || count.update(|n| *n += 1)));
    rig.send(tap(NONE, Key::F1, ""));
    other.send(tap(NONE, Key::F1, ""));
    assert_eq!(count.get(), 1);
}
