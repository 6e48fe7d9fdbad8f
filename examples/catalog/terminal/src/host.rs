use std::io;
use std::ops::ControlFlow;
use std::sync::mpsc::{self, Receiver, Sender};

use composables::App;
use composables::hooks::HostWindow;
use ratatui::Terminal;
use ratatui::backend::Backend;
use ratatui::crossterm::event::Event;

use crate::Screen;

/// What the loop sleeps until.
pub enum Message {
    /// The app has work to do.
    Wake,
    /// What reading the terminal gave.
    Input(io::Result<Event>),
}

/// The glue between an app and a terminal.
pub struct Host {
    app: App,
    screen: Screen,
    messages: Receiver<Message>,
}

impl Host {
    /// Mounts the catalogue in `app`, and gives the sender for the terminal's input too.
    pub fn new(app: App) -> (Self, Sender<Message>) {
        let (sender, messages) = mpsc::channel();
        let waker = sender.clone();
        app.on_wake(move || _ = waker.send(Message::Wake));
        let screen = app.run(Screen::mount);
        let host = Self {
            app,
            screen,
            messages,
        };
        (host, sender)
    }

    /// Brings the app up to date, and draws it. ratatui writes only the cells that changed.
    pub fn draw<B: Backend>(&mut self, terminal: &mut Terminal<B>) -> Result<(), B::Error> {
        let size = terminal.size()?;
        HostWindow::of(&self.app).set_size(size.width, size.height);
        self.app.tick();
        terminal.draw(|frame| self.screen.draw(frame)).map(drop)
    }

    /// Sleeps until there is something to do. Breaks when the reader quits.
    pub fn wait(&mut self) -> io::Result<ControlFlow<()>> {
        if let Ok(Message::Input(event)) = self.messages.recv()
            && let Some(key) = event?.as_key_press_event()
        {
            return Ok(self.screen.press(key));
        }
        Ok(ControlFlow::Continue(()))
    }
}
