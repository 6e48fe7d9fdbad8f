//! The page's program, as its user meets it.

use std::time::Duration;

use iced::futures::{StreamExt, channel::mpsc, executor::block_on};
use iced::keyboard::{Modifiers, key};
use iced_test::emulator::{Emulator, Event, Mode};
use iced_test::{Instruction, simulator};

use super::shell::{Shell, alarm};
use crate::application;

#[test]
fn a_note_is_previewed_added_and_counted_in_the_title() {
    let mut shell = Shell::open(application());
    assert_eq!(shell.title(), "Notes (0)");
    shell.type_text("milk");
    while shell.texts() != ["Preview: milk"] {
        shell.wait();
    }

    shell.input(simulator::tap_key(key::Named::Enter, None));
    assert_eq!(shell.texts()[1..], ["milk"]);
    assert_eq!(shell.text_box().0, "New note");
    assert_eq!(shell.title(), "Notes (1)");
}

#[test]
fn the_shortcut_clears_the_focused_text_box() {
    let mut shell = Shell::open(application());
    shell.type_text("milk");
    assert_eq!(shell.text_box().0, "milk");
    shell.press("l", key::Code::KeyL, Modifiers::COMMAND);
    assert_eq!(shell.text_box().0, "New note");
}

/// A `Task` that carried the wakes would never end, and so the emulator would never be ready.
#[test]
fn the_emulator_runs_it_on_iceds_own_executor() {
    let (program, (sender, events)) = (application(), mpsc::channel(100));
    let mut emulator = Emulator::new(sender, &program, Mode::Zen, (800.0, 600.0).into());
    let mut script = ["click \"New note\"", "type \"milk\""].into_iter();
    let is_shown = |emulator: &Emulator<_>| {
        let mut screen = simulator(emulator.view(&program));
        screen.find("Preview: milk").is_ok()
    };
    let mut events = events.take_until(alarm(Duration::from_secs(60)));
    while !is_shown(&emulator) {
        match block_on(events.next()).expect("nothing woke the loop") {
            Event::Action(action) => emulator.perform(&program, action),
            Event::Failed(instruction) => panic!("could not {instruction}"),
            Event::Ready => {
                if let Some(line) = script.next() {
                    emulator.run(&program, Instruction::parse(line).unwrap());
                }
            }
        }
    }
}
