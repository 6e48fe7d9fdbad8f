//! The terminal is left as it was found.

use std::io::{ErrorKind, stdin};
use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use composables::{hooks::*, prelude::*};
use composables_ratatui::{Host, Options};
use ratatui::crossterm::event::{Event, KeyCode};

use crate::pty::{self, look, terminal_test};
use crate::terminal::{next_event, open};

/// Whether each of the things that a host changes is changed.
fn changes() -> [bool; 8] {
    look(|screen, extras| {
        [
            pty::is_raw(),
            screen.alternate_screen(),
            screen.hide_cursor(),
            screen.bracketed_paste(),
            screen.mouse_protocol_mode() != Default::default(),
            extras.reports_focus,
            !extras.kitty_flags.is_empty(),
            extras.title != "shell" || !extras.title_stack.is_empty(),
        ]
    })
}

#[track_caller]
fn draw(host: &mut Host) {
    let drawn = host.draw(|frame| frame.render_widget("page", frame.area()));
    drawn.unwrap();
    assert_eq!(changes(), [true; 8]);
    let seen = look(|screen, extras| (screen.contents(), extras.title.clone()));
    assert_eq!(seen, ("page".into(), "Milk".into()));
}

/// A host that has changed everything, and is waiting for a key.
fn running() -> Host {
    look(|_, extras| (extras.title, extras.has_kitty_protocol) = ("shell".into(), true));
    let mut host = open(Options::new().mouse(true).key_releases(true));
    host.app().run(|| use_title("Milk"));
    draw(&mut host);
    while host.poll(Duration::from_millis(20)) {
        host.wait().unwrap();
    }
    host
}

/// Whether a line that is typed now is left for the next reader. A thread that still reads has a
/// head start, and the second line saves this one from waiting for ever.
fn next_reader_gets_the_keys() -> bool {
    pty::send("first\n");
    thread::sleep(Duration::from_millis(20));
    pty::send("second\n");
    let mut lines = stdin().lines().map(Result::unwrap);
    lines.next().unwrap() == "first" && lines.next().unwrap() == "second"
}

terminal_test! {
    fn a_drop_restores_before_the_cleanups_and_steals_no_key() {
        let (host, (sender, in_cleanup)) = (running(), mpsc::channel());
        host.app().run(|| on_cleanup(move || sender.send(changes()).unwrap()));
        drop(host);
        assert_eq!((in_cleanup.try_recv(), changes()), (Ok([false; 8]), [false; 8]));
        assert!(next_reader_gets_the_keys());
    }

    fn a_closed_app_keeps_its_state_and_can_open_again() {
        let mut host = running();
        for _ in 0..5 {
            let app = host.close().unwrap();
            assert_eq!(changes(), [false; 8]);
            assert!(next_reader_gets_the_keys());
            host = Host::open_with(app, Options::new().mouse(true).key_releases(true)).unwrap();
            draw(&mut host);
            pty::send("x");
            assert_eq!(next_event(&mut host), Event::Key(KeyCode::Char('x').into()));
        }
    }

    fn a_suspended_host_lends_the_terminal_and_draws_everything_again() {
        let mut host = running();
        let visible = host.app().run(use_visibility);
        let editor = || (changes(), next_reader_gets_the_keys(), visible.get());
        assert_eq!(host.suspend(editor).unwrap(), ([false; 8], true, false));
        assert!(visible.get());
        draw(&mut host);
        pty::send("x");
        assert_eq!(next_event(&mut host), Event::Key(KeyCode::Char('x').into()));
    }

    fn a_panic_restores_before_its_message_and_steals_no_key() {
        let (sender, at_the_message) = mpsc::channel();
        let print = panic::take_hook();
        panic::set_hook(Box::new(move |info| match info.payload().downcast_ref() {
            Some(&"in a shortcut") => sender.send(changes()).unwrap(),
            _ => print(info),
        }));
        let host = running();
        host.app().run(|| use_hotkey("x", || panic!("in a shortcut")));
        pty::send("x");
        assert!(panic::catch_unwind(AssertUnwindSafe(move || next_event(&mut { host }))).is_err());
        assert_eq!((at_the_message.try_recv(), changes()), (Ok([false; 8]), [false; 8]));
        assert!(next_reader_gets_the_keys());
    }

    fn a_loop_that_outlasts_a_panic_keeps_its_terminal() {
        let mut host = running();
        assert!(thread::spawn(|| panic!("in a worker")).join().is_err());
        assert_eq!(changes(), [true; 8]);
        assert!(panic::catch_unwind(|| panic!("caught")).is_err());
        draw(&mut host);
    }

    fn a_second_host_is_refused_and_harms_nothing() {
        let mut host = running();
        assert_eq!(Host::open(App::new()).unwrap_err().kind(), ErrorKind::ResourceBusy);
        draw(&mut host);
    }

    fn an_output_that_is_no_terminal_is_refused() {
        let file = std::fs::File::options().write(true).open("/dev/null").unwrap();
        rustix::stdio::dup2_stdout(file).unwrap();
        let error = Host::open(App::new()).unwrap_err();
        assert_eq!(error.to_string(), "the output is not a terminal");
        assert!(!pty::is_raw());
    }
}
