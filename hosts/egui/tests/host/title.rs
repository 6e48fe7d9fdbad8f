use composables::{hooks::*, prelude::*};
use egui::{ViewportCommand, ViewportId};

use crate::rig::Rig;

#[test]
fn a_title_shows_until_its_scope_or_the_app_ends() {
    let mut rig = Rig::new();
    rig.root().title = Some("Notes".into());
    rig.send([]);
    assert!(rig.titles.is_empty());

    let page = rig.run(|| mount(|| use_title("Milk")));
    rig.settle();
    assert_eq!(page.error.get(), None);
    rig.root().title = Some("Milk".into());
    rig.send([]);
    page.unmount();
    rig.settle();
    rig.run(|| use_title("Eggs"));
    rig.settle();
    rig.harness.state_mut().host = None;
    rig.settle();
    assert_eq!(rig.titles, ["Milk", "Notes", "Eggs", "Notes"]);
}

#[test]
fn an_own_title_that_is_not_told_is_the_name_of_the_program() {
    let mut rig = Rig::new();
    rig.root().title = Some(String::new());
    let page = rig.run(|| mount(|| use_title("Milk")));
    rig.settle();
    page.unmount();
    rig.settle();
    assert!(rig.titles[1].starts_with("host-"), "{:?}", rig.titles);
}

#[test]
fn a_hidden_window_changes_its_title() {
    let mut rig = Rig::new();
    rig.run(|| use_title("Inbox (1)"));
    let commands = &rig.tick_hidden().viewport_commands[&ViewportId::ROOT];
    assert_eq!(*commands, [ViewportCommand::Title("Inbox (1)".into())]);
}
