use composables::{hooks::*, prelude::*};
use egui::Event;

use crate::rig::Rig;

type Read = Signal<Option<Result<String, HostError>>>;

fn read(clipboard: Clipboard) -> Read {
    let outcome = signal(None);
    spawn(async move { outcome.set(Some(clipboard.read().await)) });
    outcome
}

#[test]
fn text_is_copied_exactly_and_read_back_with_no_paste_in_the_text_box() {
    let mut rig = Rig::new();
    let (text, clipboard) = (rig.show_text_box(), rig.run(use_clipboard));
    clipboard.copy("naïve\n\x1b[2J");
    let reads = rig.run(|| [read(clipboard), read(clipboard)]);
    rig.settle();
    assert_eq!(rig.clipboard, "naïve\n\x1b[2J");
    assert_eq!(clipboard.error.get(), None);
    for read in reads {
        assert_eq!(read.get(), Some(Ok(rig.clipboard.clone())));
    }
    assert_eq!(text.get(), "");

    rig.send([Event::Paste("by the user".into())]);
    assert_eq!(text.get(), "by the user");
}

#[test]
fn a_read_with_no_answer_fails_and_stops_asking_for_frames() {
    let mut rig = Rig::new();
    let clipboard = rig.run(use_clipboard);
    let outcome = rig.run(|| read(clipboard));
    rig.settle();
    let error = HostError::Failed("egui found no text on the clipboard".into());
    assert_eq!(outcome.get(), Some(Err(error.clone())));
    assert_eq!(clipboard.error.get(), Some(error));
}

#[test]
fn the_answer_to_a_cancelled_read_is_not_pasted() {
    let mut rig = Rig::new();
    let text = rig.show_text_box();
    rig.clipboard = "secret".into();
    let menu = rig.run(|| mount(|| _ = use_clipboard().read()));
    rig.frame();
    menu.unmount();
    rig.settle();
    assert_eq!(text.get(), "");
}

#[test]
fn a_hidden_window_copies_but_cannot_read() {
    let mut rig = Rig::new();
    let clipboard = rig.run(use_clipboard);
    clipboard.copy("milk");
    let outcome = rig.run(|| read(clipboard));
    let commands = rig.tick_hidden().platform_output.commands;
    assert_eq!(commands, [egui::OutputCommand::CopyText("milk".into())]);
    _ = rig.tick_hidden();
    _ = rig.tick_hidden();
    let error = outcome.get().unwrap().unwrap_err().to_string();
    assert!(error.contains("hidden window"), "{error}");
}
