use std::collections::VecDeque;
use std::io::{self, Stdout, stdout};
use std::sync::Arc;
use std::task::{Context, Poll};
use std::time::Duration;
use std::{fmt, future};

use composables::App;
use composables::hooks::HostWindow;
use crossterm::event::Event;
use ratatui::backend::{Backend, CrosstermBackend};
use ratatui::{CompletedFrame, Frame, Terminal};

use crate::Options;
use crate::bell::{Bell, sleep_until};
use crate::keyboard::{self, Keyboard, Protocol};
use crate::tty::Tty;

/// An [`App`] in a terminal. [`draw`](Self::draw) and [`wait`](Self::wait) in turn.
///
/// Dropping it gives the terminal back as it was, title and all, and then ends the app. A panic on
/// its thread gives the terminal back before the message is printed.
pub struct Host<B: Backend = CrosstermBackend<Stdout>> {
    terminal: Terminal<B>,
    /// Before the app, so that what a cleanup prints can be read.
    tty: Option<Tty>,
    app: App,
    window: HostWindow,
    bell: Arc<Bell>,
    keyboard: Keyboard,
    gives_paste: bool,
    /// Read or sent, and not yet reported.
    unread: VecDeque<io::Result<Event>>,
    /// The rest of a paste, which goes past the shortcuts.
    pasted: VecDeque<Event>,
}

impl Host {
    /// Takes over the terminal, in raw mode and on its alternate screen.
    ///
    /// # Errors
    ///
    /// If the standard output is not a terminal, or another `Host` has it.
    pub fn open(app: App) -> io::Result<Self> {
        Self::open_with(app, Options::new())
    }

    /// As [`open`](Self::open), with [`Options`].
    ///
    /// # Errors
    ///
    /// As for `open`.
    pub fn open_with(app: App, options: Options) -> io::Result<Self> {
        let tty = Tty::open(&options)?;
        let mut host = Self::with_backend(app, CrosstermBackend::new(stdout()))?;
        tty.serve(host.window);
        host.keyboard = Keyboard::new(tty.protocol, options.key_releases);
        host.gives_paste = options.paste;
        host.tty = Some(tty);
        Ok(host)
    }
}

impl<B: Backend<Error: Send + Sync + 'static>> Host<B> {
    /// Draws on `backend`, and leaves the process's terminal alone, as in a test. Input comes only
    /// from [`send`](Self::send), and there is no title or clipboard.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # use composables_ratatui::Host;
    /// # use ratatui::backend::TestBackend;
    /// let mut host = Host::with_backend(App::new(), TestBackend::new(9, 1))?;
    /// let size = host.app().run(use_window_size);
    ///
    /// host.draw(|frame| frame.render_widget(format!("{} columns", size.width.get()), frame.area()))?;
    /// host.backend().assert_buffer_lines(["9 columns"]);
    /// # std::io::Result::Ok(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the backend cannot tell its size.
    pub fn with_backend(app: App, backend: B) -> io::Result<Self> {
        let mut terminal = Terminal::new(backend).map_err(as_io)?;
        let (window, area) = (HostWindow::of(&app), terminal.get_frame().area());
        window.set_size(area.width, area.height);
        window.set_terminal_keys(true);

        let bell = Arc::new(Bell::default());
        let waker = bell.clone();
        app.on_wake(move || waker.ask_for_tick());
        Ok(Self {
            terminal,
            tty: None,
            app,
            window,
            bell,
            keyboard: Keyboard::new(Protocol::Plain, false),
            gives_paste: false,
            unread: VecDeque::new(),
            pasted: VecDeque::new(),
        })
    }

    /// Draws a frame, as [`Terminal::draw`] does.
    ///
    /// # Errors
    ///
    /// If the backend fails.
    pub fn draw(&mut self, render: impl FnOnce(&mut Frame<'_>)) -> io::Result<CompletedFrame<'_>> {
        self.take_terminal()?;
        let drawn = self.terminal.draw(|frame| {
            (self.window).set_size(frame.area().width, frame.area().height);
            render(frame);
        });
        drawn.map_err(as_io)
    }

    /// Sleeps until there is input or the app has work, and brings the app up to date. Draw after it.
    ///
    /// It gives the event, unless there was none or a shortcut took it.
    ///
    /// # Errors
    ///
    /// If the terminal cannot be read.
    ///
    /// # Panics
    ///
    /// If a task or a shortcut does.
    pub fn wait(&mut self) -> io::Result<Option<Event>> {
        self.poll(Duration::MAX);
        self.turn()
    }

    /// As [`wait`](Self::wait), under any executor. Dropping the future loses nothing, so it can be
    /// a branch of a `select!`.
    ///
    /// # Errors
    ///
    /// As for `wait`.
    pub async fn wait_async(&mut self) -> io::Result<Option<Event>> {
        future::poll_fn(|cx| self.poll_ready(cx)).await;
        self.turn()
    }

    /// Sleeps for at most `timeout`, and tells whether [`wait`](Self::wait) would now return at once.
    pub fn poll(&mut self, timeout: Duration) -> bool {
        sleep_until(timeout, |cx| self.poll_ready(cx))
    }

    /// Queues an event, as if the terminal had sent it.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # use composables_ratatui::Host;
    /// # use ratatui::{backend::TestBackend, crossterm::event::{Event, KeyCode}};
    /// let mut host = Host::with_backend(App::new(), TestBackend::new(80, 24))?;
    /// host.app().run(|| use_hotkey("f1", || println!("help")));
    ///
    /// host.send(Event::Key(KeyCode::F(1).into()));
    /// assert_eq!(host.wait()?, None);
    /// host.send(Event::Key(KeyCode::F(2).into()));
    /// assert!(host.wait()?.is_some());
    /// # std::io::Result::Ok(())
    /// ```
    pub fn send(&mut self, event: Event) {
        self.unread.push_back(Ok(event));
    }

    /// Gives the terminal and its keys back while `f` runs, as to an editor. The app waits.
    ///
    /// # Errors
    ///
    /// If the terminal cannot be restored, in which case `f` is not called.
    pub fn suspend<R>(&mut self, f: impl FnOnce() -> R) -> io::Result<R> {
        self.keyboard.release_all(self.window);
        self.tty.as_mut().map_or(Ok(()), Tty::leave)?;
        self.window.set_visible(false);
        let outcome = f();
        self.window.set_visible(true);
        Ok(outcome)
    }

    /// Gives the terminal back, and the app with its state.
    ///
    /// # Errors
    ///
    /// If the terminal cannot be restored. Dropping the host would ignore that.
    pub fn close(mut self) -> io::Result<App> {
        self.keyboard.release_all(self.window);
        self.tty.as_mut().map_or(Ok(()), Tty::leave)?;
        Ok(self.app)
    }

    /// The app.
    pub fn app(&self) -> &App {
        &self.app
    }

    /// The app's window, for what only you can know, such as whether a text box has the focus.
    pub fn window(&self) -> HostWindow {
        self.window
    }

    /// The backend.
    pub fn backend(&self) -> &B {
        self.terminal.backend()
    }

    /// The backend, as for a test to resize it.
    pub fn backend_mut(&mut self) -> &mut B {
        self.terminal.backend_mut()
    }

    /// Takes it again after `suspend`, or after a panic that was caught.
    fn take_terminal(&mut self) -> io::Result<()> {
        if let Some(tty) = &self.tty
            && tty.enter()?
        {
            // Empties both buffers. `clear` would ask for the cursor, and the input has the answer.
            self.terminal.swap_buffers();
            self.terminal.swap_buffers();
            self.bell.ask_for_tick();
        }
        Ok(())
    }

    fn poll_ready(&mut self, cx: &Context<'_>) -> Poll<()> {
        if let Err(error) = self.take_terminal() {
            self.unread.push_back(Err(error));
        }
        self.bell.listen(cx.waker());
        if self.unread.is_empty()
            && let Some(tty) = &mut self.tty
        {
            self.unread.extend(tty.try_read(&self.bell));
        }
        if self.unread.is_empty() && self.pasted.is_empty() && !self.bell.needs_tick() {
            return Poll::Pending;
        }
        Poll::Ready(())
    }

    /// The only place that ticks, so that a loop sees every change before it sleeps again.
    fn turn(&mut self) -> io::Result<Option<Event>> {
        let event = match self.pasted.pop_front() {
            None => (self.unread.pop_front().transpose()?).and_then(|event| self.report(event)),
            pasted => pasted,
        };
        self.bell.begin_tick();
        self.app.tick();
        Ok(event)
    }

    fn report(&mut self, event: Event) -> Option<Event> {
        match &event {
            Event::Key(key) => return self.keyboard.report(self.window, *key).then_some(event),
            Event::Paste(text) if !self.gives_paste => {
                (self.pasted).extend(keyboard::typing(text).into_iter().map(Event::Key));
                return self.pasted.pop_front();
            }
            Event::Paste(_) => {}
            Event::Mouse(mouse) => self.window.set_pointer(mouse.column, mouse.row),
            Event::Resize(columns, rows) => self.window.set_size(*columns, *rows),
            Event::FocusGained => self.window.set_focused(true),
            Event::FocusLost => {
                self.window.set_focused(false);
                self.keyboard.release_all(self.window);
            }
        }
        Some(event)
    }
}

impl<B: Backend> fmt::Debug for Host<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("Host").field("app", &self.app)).finish_non_exhaustive()
    }
}

/// An `io::Error` stays as it is, and so keeps its kind.
fn as_io(error: impl std::error::Error + Send + Sync + 'static) -> io::Error {
    io::Error::other(error).downcast().unwrap_or_else(|it| it)
}
