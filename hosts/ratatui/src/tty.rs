//! The process's own terminal, as against a backend that a test or a server supplies.

use std::io::{self, IsTerminal, stdout};
use std::sync::Arc;
use std::time::Duration;

use composables::hooks::{HostError, HostWindow};
use crossterm::clipboard::CopyToClipboard;
use crossterm::event::{self, Event};
use crossterm::{execute, terminal};

use crate::bell::Bell;
use crate::input::Input;
use crate::keyboard::Protocol;
use crate::modes::{self, Claim};
use crate::{Options, emulator};

#[derive(Debug)]
pub(crate) struct Tty {
    /// Before the claim, so that it has stopped by the time that the terminal is given back.
    input: Option<Input>,
    claim: Claim,
    pub(crate) protocol: Protocol,
}

impl Tty {
    pub(crate) fn open(options: &Options) -> io::Result<Self> {
        if !stdout().is_terminal() {
            return Err(io::Error::other("the output is not a terminal"));
        }
        let claim = Claim::new(options.mouse)?;
        // This fails where there is no input, at which the stream would panic. It also clears the
        // wake-up that an earlier stream left, which would cut the next question short.
        event::poll(Duration::ZERO)?;
        let protocol = if cfg!(windows) {
            Protocol::Console
        } else if options.key_releases && terminal::supports_keyboard_enhancement().unwrap_or(false)
        {
            claim.use_kitty_protocol();
            Protocol::Kitty
        } else {
            Protocol::Plain
        };
        claim.enter()?;
        Ok(Self {
            input: None,
            claim,
            protocol,
        })
    }

    /// Reports the theme, and takes the window's requests.
    pub(crate) fn serve(&self, window: HostWindow) {
        window.set_dark(emulator::is_dark());
        if emulator::has_title() {
            // If the output has failed, the next frame says so.
            window.on_title(|title| _ = modes::set_title(title));
        }
        if emulator::has_clipboard() {
            window.on_clipboard_write(async |text| {
                execute!(stdout(), CopyToClipboard::to_clipboard_from(text))
                    .map_err(|error| HostError::Failed(error.to_string()))
            });
        }
    }

    pub(crate) fn try_read(&mut self, bell: &Arc<Bell>) -> Option<io::Result<Event>> {
        let input = self.input.get_or_insert_with(|| Input::start(bell.clone()));
        input.try_read()
    }

    /// Tells whether the terminal had been left, in which case its screen is now blank.
    pub(crate) fn enter(&self) -> io::Result<bool> {
        self.claim.enter()
    }

    pub(crate) fn leave(&mut self) -> io::Result<()> {
        self.input = None;
        self.claim.leave()
    }
}
