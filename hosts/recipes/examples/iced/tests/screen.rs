//! The scenarios, on the page's `host.rs`.

use std::time::Duration;

use composables::hooks::ReadCollection;
use composables::{App, Counts, Mounted, mount};
use iced::futures::FutureExt;
use iced::keyboard::{Modifiers, key::Code};
use iced::widget::{Column, button, column, row, text, text_input};
use iced::{Element, Program, Settings, Subscription, Task, window};
use scenarios::{Page, Panel, Row, Screen, use_page, use_panel, use_row};

use super::shell::Shell;
use crate::host;

type Rows = ReadCollection<u32, (u32, Row)>;

struct State {
    app: App,
    page: Mounted<Page>,
    panel: Option<Mounted<(Panel, Rows)>>,
}

#[derive(Clone)]
enum Message {
    Host(host::Message),
    Page(fn(Page)),
    Panel(fn(Panel)),
    Typed(String),
    Remove(u32),
}

impl State {
    fn follow_shown(&mut self) {
        let page = self.page;
        if !page.shown.get() {
            self.panel.take().inspect(|panel| panel.unmount());
        } else if self.panel.is_none() {
            let set_up = || {
                let panel = use_panel(page.step);
                let row = move |key| (key, use_row(panel, key));
                (panel, panel.rows.rows(move |item| row(item.get().0)))
            };
            self.panel = Some(Mounted::scope(&page).run(|| mount(set_up)));
        }
    }
}

fn panel_view<'a>((panel, rows): (Panel, Rows)) -> Column<'a, Message> {
    let rows = rows.to_vec().into_iter().map(|(key, view)| {
        let remove = button(text!("remove {key}")).on_press(Message::Remove(key));
        row![text!("row: {};", view.title.get()), remove].into()
    });
    column![
        text!("count: {};", panel.count.get()),
        text!("panel total: {};", panel.total.get()),
        text!("answer: {};", panel.answer.get()),
        text!("status: {};", panel.status.get()),
        text!("theme: {};", panel.theme.get()),
        text!("shortcuts: {};", panel.shortcuts.get()),
        text!("outside: {};", panel.outside.get()),
        text!("echo: {};", panel.echo.get()),
        text_input("", &panel.text.get()).on_input(Message::Typed),
        button("increment").on_press(Message::Panel(|panel| panel.increment())),
        button("add").on_press(Message::Panel(|panel| panel.add())),
        button("save").on_press(Message::Panel(|panel| drop(panel.save()))),
        column(rows),
    ]
}

struct Demo;

impl Program for Demo {
    type State = State;
    type Message = Message;
    type Theme = iced::Theme;
    type Renderer = iced::Renderer;
    type Executor = iced::executor::Default;

    fn name() -> &'static str {
        "scenarios"
    }

    fn settings(&self) -> Settings {
        Settings::default()
    }

    fn window(&self) -> Option<window::Settings> {
        None
    }

    fn boot(&self) -> (State, Task<Message>) {
        let app = App::new();
        let (page, panel) = (app.mount(use_page), None);
        let mut state = State { app, page, panel };
        state.follow_shown();
        (state, Task::none())
    }

    fn update(&self, state: &mut State, message: Message) -> Task<Message> {
        let panel = || state.panel.expect("the panel is not mounted").0;
        match message {
            Message::Host(message) => return host::update(&state.app, message).map(Message::Host),
            Message::Page(action) => action(*state.page),
            Message::Panel(action) => action(panel()),
            Message::Typed(text) => panel().text.set(text),
            Message::Remove(key) => panel().remove(key),
        }
        state.follow_shown();
        Task::none()
    }

    fn view<'a>(&self, state: &'a State, _: window::Id) -> Element<'a, Message> {
        column![
            text!("page total: {};", state.page.total.get()),
            button("toggle").on_press(Message::Page(|page| page.toggle())),
            button("raise step").on_press(Message::Page(|page| page.raise_step())),
            state.panel.map(|panel| panel_view(*panel)),
        ]
        .into()
    }

    fn subscription(&self, _: &State) -> Subscription<Message> {
        host::subscription().map(Message::Host)
    }
}

impl Screen for Shell<Demo> {
    async fn open() -> Self {
        Shell::open(Demo)
    }

    async fn close(self) {}

    fn text(&mut self) -> String {
        self.texts().join("\n")
    }

    fn box_text(&mut self) -> String {
        self.text_box().0
    }

    async fn click(&mut self, label: &str) {
        Shell::click(self, label);
    }

    async fn type_text(&mut self, text: &str) {
        Shell::type_text(self, text);
    }

    async fn press_shortcut(&mut self) {
        self.press("k", Code::KeyK, Modifiers::CTRL);
    }

    async fn wait(&mut self) {
        Shell::wait(self);
    }

    async fn stays_asleep(&mut self) -> bool {
        !self.is_woken_within(Duration::from_millis(200))
    }

    fn counts(&mut self) -> Counts {
        self.state.app.inspect().counts()
    }
}

macro_rules! scenario {
    ($name:ident) => {
        #[test]
        fn $name() {
            let scenario = scenarios::list::$name::<Shell<Demo>>();
            scenario.now_or_never().expect("the loop blocks to wait");
        }
    };
}

scenarios::scenarios!(scenario);
