//! What has been changed in the terminal, kept where a panic hook can undo it.

use std::io::{self, stdout};
use std::panic;
use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use std::thread::{self, ThreadId};

use crossterm::event::{
    DisableBracketedPaste, DisableFocusChange, DisableMouseCapture, EnableBracketedPaste,
    EnableFocusChange, EnableMouseCapture, KeyboardEnhancementFlags, PopKeyboardEnhancementFlags,
    PushKeyboardEnhancementFlags,
};
use crossterm::terminal::{self, Clear, ClearType, SetTitle};
use crossterm::{Command, cursor, execute, style::Print};

const PUSH_TITLE: Print<&str> = Print("\x1b[22;0t");
const POP_TITLE: Print<&str> = Print("\x1b[23;0t");

/// Without `REPORT_ALL_KEYS_AS_ESCAPE_CODES`, under which crossterm loses what dead keys, AltGr and
/// Caps Lock type.
const KITTY: KeyboardEnhancementFlags = KeyboardEnhancementFlags::DISAMBIGUATE_ESCAPE_CODES
    .union(KeyboardEnhancementFlags::REPORT_EVENT_TYPES)
    .union(KeyboardEnhancementFlags::REPORT_ALTERNATE_KEYS);

static MODES: Mutex<Option<Modes>> = Mutex::new(None);

struct Modes {
    owner: ThreadId,
    mouse: bool,
    kitty: bool,
    title: Option<String>,
    is_entered: bool,
}

fn lock() -> MutexGuard<'static, Option<Modes>> {
    MODES.lock().unwrap_or_else(PoisonError::into_inner)
}

fn with<R: Default>(f: impl FnOnce(&mut Modes) -> io::Result<R>) -> io::Result<R> {
    lock().as_mut().map_or_else(|| Ok(R::default()), f)
}

/// The right to the process's terminal. Dropping it leaves the terminal as it was found.
#[derive(Debug)]
pub(crate) struct Claim(());

impl Claim {
    pub(crate) fn new(mouse: bool) -> io::Result<Self> {
        static HOOK: Once = Once::new();
        HOOK.call_once(leave_at_a_panic);

        let mut modes = lock();
        if modes.is_some() {
            let text = "another `Host` has the terminal; close that first";
            return Err(io::Error::new(io::ErrorKind::ResourceBusy, text));
        }
        *modes = Some(Modes {
            owner: thread::current().id(),
            mouse,
            kitty: false,
            title: None,
            is_entered: false,
        });
        Ok(Self(()))
    }

    /// Call it before [`enter`](Self::enter).
    pub(crate) fn use_kitty_protocol(&self) {
        if let Some(modes) = &mut *lock() {
            modes.kitty = true;
        }
    }

    /// Tells whether the terminal had been left, in which case its screen is now blank.
    pub(crate) fn enter(&self) -> io::Result<bool> {
        with(Modes::enter)
    }

    pub(crate) fn leave(&self) -> io::Result<()> {
        with(Modes::leave)
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        if let Some(mut modes) = lock().take() {
            _ = modes.leave();
        }
    }
}

/// `title` must have no control characters, as none from `HostWindow` has.
pub(crate) fn set_title(title: Option<&str>) -> io::Result<()> {
    with(|modes| {
        let old = std::mem::replace(&mut modes.title, title.map(String::from));
        match (old, title) {
            _ if !modes.is_entered => Ok(()),
            (None, None) => Ok(()),
            (None, Some(title)) => execute!(stdout(), PUSH_TITLE, SetTitle(title)),
            (Some(_), Some(title)) => send(SetTitle(title)),
            (Some(_), None) => give_title_back(),
        }
    })
}

/// A terminal that keeps no stack of titles shows its default for an empty one.
fn give_title_back() -> io::Result<()> {
    execute!(stdout(), SetTitle(""), POP_TITLE)
}

fn send(command: impl Command) -> io::Result<()> {
    execute!(stdout(), command)
}

fn send_if(wanted: bool, command: impl Command) -> io::Result<()> {
    if wanted { send(command) } else { Ok(()) }
}

impl Modes {
    fn enter(&mut self) -> io::Result<bool> {
        if self.is_entered {
            return Ok(false);
        }
        terminal::enable_raw_mode()?;
        self.is_entered = true;
        send(terminal::EnterAlternateScreen)?;
        send(Clear(ClearType::All))?;
        send(EnableFocusChange)?;
        send_if(cfg!(unix), EnableBracketedPaste)?;
        send_if(self.mouse, EnableMouseCapture)?;
        send_if(self.kitty, PushKeyboardEnhancementFlags(KITTY))?;
        if let Some(title) = &self.title {
            execute!(stdout(), PUSH_TITLE, SetTitle(title))?;
        }
        Ok(true)
    }

    /// Takes every step, even after one has failed.
    fn leave(&mut self) -> io::Result<()> {
        if !std::mem::take(&mut self.is_entered) {
            return Ok(());
        }
        let steps = [
            self.title.as_ref().map_or(Ok(()), |_| give_title_back()),
            send_if(self.kitty, PopKeyboardEnhancementFlags),
            send_if(self.mouse, DisableMouseCapture),
            send_if(cfg!(unix), DisableBracketedPaste),
            send(DisableFocusChange),
            send(terminal::LeaveAlternateScreen),
            send(cursor::Show),
            terminal::disable_raw_mode(),
        ];
        steps.into_iter().collect()
    }
}

/// Before the message is printed, or it would go with the alternate screen. A panic that unwinds
/// another thread does not end the loop, so that keeps the terminal.
fn leave_at_a_panic() {
    let print = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        if let Some(modes) = &mut *lock()
            && (cfg!(panic = "abort") || modes.owner == thread::current().id())
        {
            _ = modes.leave();
        }
        print(info);
    }));
}
