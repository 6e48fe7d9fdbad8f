//! The scenarios that every host goes through.

use std::pin::pin;
use std::task::{Context, Waker};
use std::time::Duration;

use composables::{App, Counts};
use composables_ratatui::Host;
use ratatui::backend::{Backend, TestBackend};
use ratatui::crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};
use ratatui::crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
use scenarios::Screen;

use crate::page::View;

/// Only a test that is failing waits this long.
pub const PATIENCE: Duration = Duration::from_secs(60);

/// The user's side of a backend.
pub trait Device: Backend<Error: Send + Sync + 'static> + Sized {
    fn open() -> Host<Self>;
    fn click(host: &mut Host<Self>, row: u16);
    fn press(host: &mut Host<Self>, key: char, ctrl: bool);
    fn lines(host: &Host<Self>) -> Vec<String>;
}

struct Loop<D: Device> {
    host: Host<D>,
    view: View,
}

impl<D: Device> Loop<D> {
    fn turn(&mut self) {
        if let Some(event) = self.host.wait().unwrap() {
            self.view.handle(&event);
        }
        self.host.draw(|frame| self.view.draw(frame)).unwrap();
    }

    fn settle(&mut self) {
        for _ in 0..10 {
            if !self.host.poll(Duration::ZERO) {
                return;
            }
            self.turn();
        }
        panic!("it never rests");
    }

    fn wake(&mut self) {
        assert!(self.host.poll(PATIENCE), "nothing woke it");
        self.turn();
        self.settle();
    }
}

impl<D: Device> Screen for Loop<D> {
    async fn open() -> Self {
        let mut host = D::open();
        let view = *host.app().mount(View::mount);
        host.draw(|frame| view.draw(frame)).unwrap();
        let mut screen = Self { host, view };
        screen.settle();
        screen
    }

    async fn close(self) {}

    fn text(&mut self) -> String {
        let lines = D::lines(&self.host).into_iter();
        lines.filter(|line| !line.starts_with('|')).collect()
    }

    fn box_text(&mut self) -> String {
        let lines = D::lines(&self.host).concat();
        lines.split('|').nth(1).unwrap().into()
    }

    async fn click(&mut self, label: &str) {
        let (lines, label) = (D::lines(&self.host), format!("[{label}]"));
        let row = lines.iter().position(|line| line.starts_with(&label));
        D::click(&mut self.host, row.unwrap().try_into().unwrap());
        self.wake();
    }

    async fn type_text(&mut self, text: &str) {
        for key in text.chars() {
            D::press(&mut self.host, key, false);
            self.wake();
        }
    }

    async fn press_shortcut(&mut self) {
        D::press(&mut self.host, 'k', true);
        self.wake();
    }

    async fn wait(&mut self) {
        self.wake();
    }

    async fn stays_asleep(&mut self) -> bool {
        !self.host.poll(Duration::from_millis(200))
    }

    fn counts(&mut self) -> Counts {
        self.host.app().inspect().counts()
    }
}

impl Device for TestBackend {
    fn open() -> Host<Self> {
        Host::with_backend(App::new(), Self::new(80, 24)).unwrap()
    }

    fn click(host: &mut Host<Self>, row: u16) {
        host.send(Event::Mouse(MouseEvent {
            kind: MouseEventKind::Down(MouseButton::Left),
            column: 1,
            row,
            modifiers: KeyModifiers::NONE,
        }));
    }

    fn press(host: &mut Host<Self>, key: char, ctrl: bool) {
        let mut key = KeyEvent::from(KeyCode::Char(key));
        key.modifiers.set(KeyModifiers::CONTROL, ctrl);
        host.send(Event::Key(key));
    }

    fn lines(host: &Host<Self>) -> Vec<String> {
        let rows = host.backend().buffer().content.chunks(80);
        (rows.map(|row| row.iter().map(|cell| cell.symbol()).collect())).collect()
    }
}

/// Every step of these screens blocks, so one poll is the whole scenario.
fn play(scenario: impl Future<Output = ()>) {
    let mut cx = Context::from_waker(Waker::noop());
    assert!(pin!(scenario).poll(&mut cx).is_ready());
}

mod on_the_test_backend {
    use super::*;

    macro_rules! scenario {
        ($name:ident) => {
            #[test]
            fn $name() {
                play(scenarios::list::$name::<Loop<TestBackend>>());
            }
        };
    }
    scenarios::scenarios!(scenario);
}

#[cfg(unix)]
mod on_a_terminal {
    use composables_ratatui::Options;
    use ratatui::backend::CrosstermBackend;

    use super::*;
    use crate::pty::{self, terminal_test};

    type Real = CrosstermBackend<std::io::Stdout>;

    impl Device for Real {
        fn open() -> Host {
            Host::open_with(App::new(), Options::new().mouse(true)).unwrap()
        }

        fn click(_: &mut Host, row: u16) {
            pty::send(&format!("\x1b[<0;2;{}M", row + 1));
        }

        fn press(_: &mut Host, key: char, ctrl: bool) {
            let key = if ctrl { (key as u8 & 0x1f).into() } else { key };
            pty::send(&key.to_string());
        }

        fn lines(_: &Host) -> Vec<String> {
            pty::look(|screen, _| screen.rows(0, 80).collect())
        }
    }

    macro_rules! scenario {
        ($name:ident) => {
            terminal_test! {
                fn $name() {
                    play(scenarios::list::$name::<Loop<Real>>());
                }
            }
        };
    }
    scenarios::scenarios!(scenario);
}
