//! Each report and request, from the bytes of a real terminal.

use std::time::Duration;

use composables::{hooks::*, prelude::*};
use composables_ratatui::{Host, Options};
use ratatui::crossterm::event::{Event, KeyCode, KeyEventKind};

use crate::keys::bind;
use crate::pty::{self, look, terminal_test};
use crate::screen::PATIENCE;

pub fn open(options: Options) -> Host {
    Host::open_with(App::new(), options).unwrap()
}

pub fn next_event(host: &mut Host) -> Event {
    loop {
        assert!(host.poll(PATIENCE), "no event came");
        if let Some(event) = host.wait().unwrap() {
            return event;
        }
    }
}

/// Sends `bytes`, and gives what the loop gets of them. A resize would not keep its place behind
/// them, so their end is marked by gaining the focus.
fn given(host: &mut Host, bytes: &str) -> Vec<Event> {
    pty::send(&format!("{bytes}\x1b[I"));
    let events = std::iter::repeat_with(|| next_event(host));
    events.take_while(|it| *it != Event::FocusGained).collect()
}

fn keys(codes: impl IntoIterator<Item = KeyCode>) -> Vec<Event> {
    (codes.into_iter().map(|code| Event::Key(code.into()))).collect()
}

fn open_kitty() -> Host {
    look(|_, extras| extras.has_kitty_protocol = true);
    open(Options::new().key_releases(true))
}

terminal_test! {
    fn the_size_is_known_at_the_start_and_follows_a_resize() {
        let mut host = open(Options::new());
        let size = host.app().run(use_window_size);
        assert_eq!((size.width.get(), size.height.get()), (80.0, 24.0));
        host.poll(Duration::ZERO);
        pty::resize(30, 5);
        assert_eq!(next_event(&mut host), Event::Resize(30, 5));
        assert_eq!((size.width.get(), size.height.get()), (30.0, 5.0));

        while host.poll(Duration::ZERO) {
            host.wait().unwrap();
        }
        let frame = host.draw(|frame| frame.render_widget("small", frame.area()));
        assert_eq!(frame.unwrap().area.width, 30);
        assert_eq!(look(|screen, _| screen.contents()), "small");
    }

    fn the_mouse_is_captured_only_if_asked() {
        let is_captured = || look(|screen, _| screen.mouse_protocol_mode() != Default::default());
        let host = open(Options::new());
        assert!(!is_captured());
        let mut host = Host::open_with(host.close().unwrap(), Options::new().mouse(true)).unwrap();
        assert!(is_captured());
        let pointer = host.app().run(use_mouse_position);
        assert_eq!(given(&mut host, "\x1b[<35;13;4M").len(), 1);
        assert_eq!((pointer.x.get(), pointer.y.get()), (12.0, 3.0));
    }

    fn the_focus_is_reported() {
        let mut host = open(Options::new());
        let focused = host.app().run(use_window_focus);
        assert!(look(|_, extras| extras.reports_focus));
        pty::send("\x1b[O");
        assert_eq!((next_event(&mut host), focused.get()), (Event::FocusLost, false));
        given(&mut host, "");
        assert!(focused.get());
    }

    fn the_theme_is_dark_by_default() {
        assert!(open(Options::new()).app().run(use_dark_mode).is_dark.get());
    }

    #[env("COLORFGBG", "0;default;15")]
    fn a_white_background_is_light() {
        assert!(!open(Options::new()).app().run(use_dark_mode).is_dark.get());
    }

    fn shortcuts_are_read_from_bytes() {
        let mut host = open(Options::new());
        let shortcuts = [
            ("mod+s", "\x13"), ("alt+x", "\x1bx"), ("shift+g", "G"), ("?", "?"), ("é", "é"),
            ("shift+tab", "\x1b[Z"), ("ctrl+space", "\0"), ("ctrl+up", "\x1b[1;5A"),
            ("f5", "\x1b[15~"), ("backspace", "\x7f"), ("ctrl+\\", "\x1c"), ("ctrl+]", "\x1d"),
            ("ctrl+6", "\x1e"), ("ctrl+/", "\x1f"),
        ];
        let fired = bind(host.app(), &shortcuts.map(|it| it.0));
        let bytes = shortcuts.map(|it| it.1).concat();
        assert_eq!(given(&mut host, &format!("{bytes}g")), keys([KeyCode::Char('g')]));
        assert_eq!(fired.get(), shortcuts.map(|it| it.0));
        assert!(host.app().run(use_keys).held.get().is_empty());
    }

    fn pasted_text_fires_no_shortcut() {
        let paste = "\x1b[200~q\r\n\x03é\x1b[201~";
        let mut host = open(Options::new());
        let fired = bind(host.app(), &["q", "enter", "ctrl+c"]);
        assert!(look(|screen, _| screen.bracketed_paste()));
        let typed = keys([KeyCode::Char('q'), KeyCode::Enter, KeyCode::Char('é')]);
        assert_eq!(given(&mut host, paste), typed);

        let mut host = Host::open_with(host.close().unwrap(), Options::new().paste(true)).unwrap();
        assert_eq!(given(&mut host, paste), [Event::Paste("q\r\n\x03é".into())]);
        assert!(fired.get().is_empty());
    }

    fn under_the_kitty_protocol_a_key_is_held_until_its_release() {
        let mut host = open_kitty();
        let held = host.app().run(use_keys).held;
        given(&mut host, "w\x1b[1;1:1A");
        assert_eq!(held.get(), ["w", "up"]);
        let release = given(&mut host, "\x1b[119;1:3u");
        assert_eq!(release[0].as_key_event().unwrap().kind, KeyEventKind::Release);
        assert_eq!(held.get(), ["up"]);
        given(&mut host, "\x1b[O");
        assert!(held.get().is_empty());

        // No release ever comes for Enter, for Ctrl itself, or for what a dead key or Shift made.
        given(&mut host, "\r\x1b[115;5u\x1b[115;5:3ué\x1b[101;1:3u?\x1b[47;1:3u");
        assert_eq!(held.get(), [""; 0]);
    }

    fn under_the_kitty_protocol_a_shortcut_takes_its_repeats_and_its_release() {
        let mut host = open_kitty();
        let (fired, count) = (bind(host.app(), &["ctrl+i", "meta+k"]), host.app().run(|| signal(0)));
        let once = HotkeyOptions::new().repeat(false);
        host.app().run(|| use_hotkey_with("m", move || count.update(|n| *n += 1), once));
        let bytes = "mm\x1b[109;1:2u\x1b[109;1:3um\x1b[105;5u\x1b[105;5:3u\x1b[107;9u\t";
        assert_eq!(given(&mut host, bytes), keys([KeyCode::Tab]));
        assert_eq!((count.get(), fired.get()), (2, vec!["ctrl+i", "meta+k"]));
    }

    fn without_the_kitty_protocol_no_key_sticks() {
        let mut host = open(Options::new().key_releases(true));
        assert_eq!(given(&mut host, "w").len(), 1);
        assert!(host.app().run(use_keys).held.get().is_empty());
        assert!(look(|_, extras| extras.kitty_flags.is_empty()));
    }

    fn a_title_stays_text_and_gives_way_to_the_terminal_s_own() {
        look(|_, extras| extras.title = "shell".into());
        let host = open(Options::new());
        let title = || look(|screen, extras| (extras.title.clone(), screen.contents()));
        let text = host.app().run(|| signal(String::from("Milk")));
        let page = host.app().mount(|| use_title(text));
        assert_eq!((title().0, page.error.get()), ("Milk".into(), None));
        text.set("a\x07b\x1b\\c\u{9c}d\x18\né".into());
        assert_eq!(title(), ("ab\\cd é".into(), String::new()));
        page.unmount();
        assert_eq!(title().0, "shell");
    }

    fn copied_text_stays_text_and_reading_says_that_it_cannot() {
        let host = open(Options::new());
        let clipboard = host.app().run(use_clipboard);
        clipboard.copy("é\x07\x1b\\oops\n");
        let seen = look(|screen, extras| (extras.clipboard.clone(), screen.contents()));
        assert_eq!(seen, ("w6kHG1xvb3BzCg==".into(), String::new()));
        assert!(clipboard.copied.get());
        _ = clipboard.read();
        assert_eq!(clipboard.error.get(), Some(HostError::Unsupported));
    }

    #[env("TERM", "linux")]
    fn a_console_with_no_title_or_clipboard_says_so() {
        let host = open(Options::new());
        let (title, clipboard) = host.app().run(|| (use_title("Milk"), use_clipboard()));
        clipboard.copy("milk");
        assert_eq!(title.error.get(), Some(HostError::Unsupported));
        assert_eq!(clipboard.error.get(), Some(HostError::Unsupported));
        assert_eq!(look(|_, extras| extras.title.clone() + &extras.clipboard), "");
    }

    fn a_busy_app_does_not_starve_the_keys() {
        let mut host = open(Options::new());
        host.app().run(|| spawn(std::future::poll_fn(|cx| {
            cx.waker().wake_by_ref();
            std::task::Poll::<()>::Pending
        })));
        assert_eq!(given(&mut host, "a"), keys([KeyCode::Char('a')]));
    }
}
