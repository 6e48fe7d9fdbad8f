//! A real terminal: a pseudo-terminal, with an emulator on its other end.
//!
//! A process has only one terminal, so each test runs again in a process of its own. That holds both
//! ends, which lets the test be the user and still look inside the app.

use std::env;
use std::fs::File;
use std::io::{Read, Write, stdin, stdout};
use std::process::{Command, Stdio};
use std::sync::{Condvar, LazyLock, Mutex, OnceLock};
use std::thread;

use rustix::termios::{self, LocalModes, Winsize};
use rustix::{process, pty, stdio};
use vt100::{Callbacks, Parser, Screen};

use crate::screen::PATIENCE;

static MASTER: OnceLock<File> = OnceLock::new();
static EMULATOR: LazyLock<Mutex<Parser<Extras>>> =
    LazyLock::new(|| Mutex::new(Parser::new_with_callbacks(24, 80, 0, Extras::default())));
static HAS_READ: Condvar = Condvar::new();

macro_rules! terminal_test {
    ($($(#[env($key:literal, $value:literal)])* fn $name:ident() $body:block)*) => {$(
        #[test]
        fn $name() {
            let path = concat!(module_path!(), "::", stringify!($name));
            $crate::pty::run(path, &[$(($key, $value)),*], || $body);
        }
    )*};
}
pub(crate) use terminal_test;

pub fn run(path: &str, variables: &[(&str, &str)], test: impl FnOnce()) {
    if env::var_os("IN_OWN_PROCESS").is_some() {
        let own_output = rustix::io::dup(stdout()).unwrap();
        open();
        test();
        stdio::dup2_stdout(own_output).unwrap();
        return;
    }
    let name = path.split_once("::").unwrap().1;
    let output = Command::new(env::current_exe().unwrap())
        .args([name, "--exact", "--nocapture"])
        .envs([("IN_OWN_PROCESS", "1"), ("TERM", "xterm")])
        .env_remove("COLORFGBG")
        .env_remove("TERM_PROGRAM")
        .envs(variables.iter().copied())
        .stdin(Stdio::null())
        .output()
        .unwrap();
    let has_passed = String::from_utf8_lossy(&output.stdout).contains(" 1 passed");
    assert!(has_passed, "{}", String::from_utf8_lossy(&output.stderr));
}

fn open() {
    let master = pty::openpt(pty::OpenptFlags::RDWR | pty::OpenptFlags::NOCTTY).unwrap();
    pty::grantpt(&master).unwrap();
    pty::unlockpt(&master).unwrap();
    let path = pty::ptsname(&master, []).unwrap().into_string().unwrap();
    let slave = File::options().read(true).write(true).open(path).unwrap();
    process::setsid().unwrap();
    process::ioctl_tiocsctty(&slave).unwrap();
    stdout().flush().unwrap();
    stdio::dup2_stdin(&slave).unwrap();
    stdio::dup2_stdout(&slave).unwrap();

    let mut master = MASTER.get_or_init(|| master.into());
    resize(80, 24);
    thread::spawn(move || {
        let mut bytes = [0; 4096];
        while let Ok(count @ 1..) = master.read(&mut bytes) {
            EMULATOR.lock().unwrap().process(&bytes[..count]);
            HAS_READ.notify_all();
        }
    });
}

/// Types `bytes`.
pub fn send(bytes: &str) {
    MASTER.get().unwrap().write_all(bytes.as_bytes()).unwrap();
}

pub fn resize(columns: u16, rows: u16) {
    EMULATOR
        .lock()
        .unwrap()
        .screen_mut()
        .set_size(rows, columns);
    let size = Winsize {
        ws_row: rows,
        ws_col: columns,
        ws_xpixel: 0,
        ws_ypixel: 0,
    };
    termios::tcsetwinsize(MASTER.get().unwrap(), size).unwrap();
}

pub fn is_raw() -> bool {
    let modes = termios::tcgetattr(stdin()).unwrap().local_modes;
    !modes.contains(LocalModes::ICANON | LocalModes::ECHO)
}

/// Looks at the emulator, once it has read all that has been written so far.
pub fn look<R>(f: impl FnOnce(&Screen, &mut Extras) -> R) -> R {
    stdout().write_all(b"\x1b]mark\x07").unwrap();
    stdout().flush().unwrap();
    let is_behind = |it: &mut Parser<Extras>| !std::mem::take(&mut it.callbacks_mut().has_mark);
    let waited = HAS_READ.wait_timeout_while(EMULATOR.lock().unwrap(), PATIENCE, is_behind);
    let (mut emulator, wait) = waited.unwrap();
    assert!(!wait.timed_out());
    let screen = emulator.screen().clone();
    f(&screen, emulator.callbacks_mut())
}

/// What xterm and kitty have, and the `vt100` crate leaves to its user.
#[derive(Debug, Default)]
pub struct Extras {
    pub title: String,
    pub title_stack: Vec<String>,
    /// In Base64.
    pub clipboard: String,
    pub has_kitty_protocol: bool,
    pub kitty_flags: Vec<u16>,
    pub reports_focus: bool,
    has_mark: bool,
}

impl Callbacks for Extras {
    fn set_window_title(&mut self, _: &mut Screen, title: &[u8]) {
        self.title = String::from_utf8_lossy(title).into();
    }

    fn copy_to_clipboard(&mut self, _: &mut Screen, _: &[u8], data: &[u8]) {
        self.clipboard = String::from_utf8_lossy(data).into();
    }

    fn unhandled_osc(&mut self, _: &mut Screen, parts: &[&[u8]]) {
        self.has_mark |= parts == [b"mark"];
    }

    fn unhandled_csi(
        &mut self,
        _: &mut Screen,
        prefix: Option<u8>,
        _: Option<u8>,
        numbers: &[&[u16]],
        last: char,
    ) {
        match (prefix, &*numbers.concat(), last) {
            (None, [22, 0], 't') => self.title_stack.push(self.title.clone()),
            (None, [23, 0], 't') => self.title = self.title_stack.pop().unwrap(),
            (None, _, 'c') => send("\x1b[?62c"),
            (Some(b'?'), _, 'u') if self.has_kitty_protocol => send("\x1b[?0u"),
            (Some(b'>'), [flags], 'u') => self.kitty_flags.push(*flags),
            (Some(b'<'), _, 'u') => _ = self.kitty_flags.pop(),
            (Some(b'?'), [1004], 'h' | 'l') => self.reports_focus = last == 'h',
            _ => {}
        }
    }
}
