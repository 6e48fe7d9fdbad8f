//! A window's loop, made of iced's own runtime and widget tree.
//!
//! `iced_test::Emulator` gives no events to subscriptions and has no clipboard, so it could not test
//! a shortcut. Here streams run on the test's thread, which tells when they have no more to say.

use std::{io, thread, time::Duration};

use iced::futures::channel::{mpsc, oneshot};
use iced::futures::executor::{LocalPool, LocalSpawner, block_on};
use iced::futures::future::{Either, select};
use iced::futures::task::LocalSpawnExt;
use iced::futures::{FutureExt, StreamExt};
use iced::keyboard::{self, Key, Location, Modifiers, key};
use iced::{Event, Executor, Font, Program, Rectangle, Size, Task, mouse, theme, window};
use iced_test::core::renderer::Headless;
use iced_test::core::widget::{Operation, operation};
use iced_test::futures::{Runtime, subscription};
use iced_test::runtime::user_interface::{Cache, UserInterface};
use iced_test::runtime::{Action, clipboard, system, task};
use iced_test::selector::Candidate;
use iced_test::{Selector, simulator};

const SIZE: Size = Size::new(800.0, 900.0);

pub fn alarm(after: Duration) -> oneshot::Receiver<()> {
    let (ring, alarm) = oneshot::channel();
    thread::spawn(move || {
        thread::sleep(after);
        _ = ring.send(());
    });
    alarm
}

struct ThisThread(LocalSpawner);

impl Executor for ThisThread {
    fn new() -> io::Result<Self> {
        Err(io::ErrorKind::Unsupported.into())
    }

    fn spawn(&self, future: impl Future<Output = ()> + 'static) {
        self.0.spawn_local(future).unwrap();
    }

    fn block_on<T>(&self, future: impl Future<Output = T>) -> T {
        block_on(future)
    }
}

type Outbox<M> = mpsc::UnboundedSender<Action<M>>;

pub struct Shell<P: Program> {
    pub state: P::State,
    pub clipboard: Option<String>,
    program: P,
    pool: LocalPool,
    runtime: Runtime<ThisThread, Outbox<P::Message>, Action<P::Message>>,
    inbox: mpsc::UnboundedReceiver<Action<P::Message>>,
    renderer: P::Renderer,
    cache: Cache,
    cursor: mouse::Cursor,
    window: window::Id,
}

impl<P: Program> Shell<P> {
    /// Opens a window, on a system whose theme is dark.
    pub fn open(program: P) -> Self {
        let (pool, (outbox, inbox)) = (LocalPool::new(), mpsc::unbounded());
        let renderer = P::Renderer::new(Font::with_name("Fira Sans"), 16.into(), None);
        let (state, task) = program.boot();
        let mut shell = Self {
            state,
            clipboard: None,
            program,
            runtime: Runtime::new(ThisThread(pool.spawner()), outbox),
            pool,
            inbox,
            renderer: block_on(renderer).unwrap(),
            cache: Cache::default(),
            cursor: mouse::Cursor::Unavailable,
            window: window::Id::unique(),
        };
        shell.start(task);
        shell.input([Event::Window(window::Event::Opened {
            position: None,
            size: SIZE,
        })]);
        shell
    }

    pub fn title(&self) -> String {
        self.program.title(&self.state, self.window)
    }

    pub fn texts(&mut self) -> Vec<String> {
        self.find(|widget: Candidate<'_>| match widget {
            Candidate::Text { content, .. } => Some(content.to_owned()),
            _ => None,
        })
    }

    pub fn text_box(&mut self) -> (String, Rectangle) {
        let mut boxes = self.find(|widget: Candidate<'_>| match widget {
            Candidate::TextInput { state, bounds, .. } => Some((state.text().to_owned(), bounds)),
            _ => None,
        });
        boxes.pop().expect("there is no text box")
    }

    pub fn click(&mut self, label: &str) {
        let target = self.find(label).pop().expect("nothing has this label");
        self.click_in(target.bounds());
    }

    pub fn type_text(&mut self, text: &str) {
        let (_, bounds) = self.text_box();
        self.click_in(bounds);
        self.input(simulator::typewrite(text));
    }

    /// Presses `letter` with `modifiers`, as winit reports that.
    pub fn press(&mut self, letter: &str, code: key::Code, modifiers: Modifiers) {
        let key = Key::Character(letter.into());
        self.input([Event::Keyboard(keyboard::Event::KeyPressed {
            key: key.clone(),
            modified_key: key,
            physical_key: key::Physical::Code(code),
            location: Location::Standard,
            modifiers,
            text: (!modifiers.command()).then(|| letter.into()),
            repeat: false,
        })]);
    }

    /// Gives each event to the widgets, and then to the subscriptions.
    pub fn input(&mut self, events: impl IntoIterator<Item = Event>) {
        for event in events {
            let (cursor, mut messages) = (self.cursor, Vec::new());
            let (_, statuses) = self.with_widgets(|widgets, renderer| {
                let (events, clipboard) = ([event.clone()], &mut iced_test::core::clipboard::Null);
                widgets.update(&events, cursor, renderer, clipboard, &mut messages)
            });
            self.runtime.broadcast(subscription::Event::Interaction {
                window: self.window,
                event,
                status: statuses[0],
            });
            for message in messages {
                self.perform(Action::Output(message));
            }
            self.settle();
        }
    }

    pub fn set_theme(&mut self, mode: theme::Mode) {
        self.runtime
            .broadcast(subscription::Event::SystemThemeChanged(mode));
        self.settle();
    }

    /// Sleeps until a stream has a message, and tells whether one had within `limit`.
    pub fn is_woken_within(&mut self, limit: Duration) -> bool {
        let first = self.pool.run_until(select(self.inbox.next(), alarm(limit)));
        let Either::Left((Some(action), _)) = first else {
            return false;
        };
        self.perform(action);
        self.settle();
        true
    }

    pub fn wait(&mut self) {
        let is_woken = self.is_woken_within(Duration::from_secs(30));
        assert!(is_woken, "nothing woke the loop");
    }

    fn click_in(&mut self, bounds: Rectangle) {
        let position = bounds.center();
        self.cursor = mouse::Cursor::Available(position);
        self.input([Event::Mouse(mouse::Event::CursorMoved { position })]);
        self.input(simulator::click());
    }

    fn settle(&mut self) {
        for _ in 0..1000 {
            self.pool.run_until_stalled();
            match self.inbox.next().now_or_never().flatten() {
                Some(action) => self.perform(action),
                None => return,
            }
        }
        panic!("the messages never end");
    }

    fn perform(&mut self, action: Action<P::Message>) {
        match action {
            Action::Output(message) => {
                let task = self.program.update(&mut self.state, message);
                self.start(task);
            }
            Action::System(system::Action::GetTheme(reply)) => _ = reply.send(theme::Mode::Dark),
            Action::Clipboard(clipboard::Action::Write { contents, .. }) => {
                self.clipboard = Some(contents);
            }
            Action::Clipboard(clipboard::Action::Read { channel, .. }) => {
                _ = channel.send(self.clipboard.clone());
            }
            _ => panic!("the program asked for something that this loop does not do"),
        }
    }

    fn start(&mut self, task: Task<P::Message>) {
        if let Some(stream) = task::into_stream(task) {
            self.runtime.run(stream);
        }
        let wanted = self.program.subscription(&self.state).map(Action::Output);
        self.runtime.track(subscription::into_recipes(wanted));
    }

    fn find<S: Selector<Output: Clone + Send> + Send>(&mut self, selector: S) -> Vec<S::Output> {
        let mut search = selector.find_all();
        self.with_widgets(|widgets, renderer| {
            widgets.operate(renderer, &mut operation::black_box(&mut search));
        });
        match search.finish() {
            operation::Outcome::Some(found) => found,
            _ => Vec::new(),
        }
    }

    fn with_widgets<R>(
        &mut self,
        f: impl FnOnce(&mut UserInterface<'_, P::Message, P::Theme, P::Renderer>, &mut P::Renderer) -> R,
    ) -> R {
        let view = self.program.view(&self.state, self.window);
        let cache = std::mem::take(&mut self.cache);
        let mut widgets = UserInterface::build(view, SIZE, cache, &mut self.renderer);
        let result = f(&mut widgets, &mut self.renderer);
        self.cache = widgets.into_cache();
        result
    }
}
