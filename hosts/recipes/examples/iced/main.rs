//! The notes under iced.

mod host;

use composables::{App, hooks::HostWindow};
use iced::widget::{column, text, text_input};
use iced::{Application, Element, Program, Task};
use notes::{Notes, use_notes};

struct State {
    app: App,
    notes: Notes,
}

#[derive(Clone, Debug)]
enum Message {
    Host(host::Message),
    Typed(String),
    Add,
}

impl State {
    fn new() -> Self {
        let app = App::new();
        let notes = *app.mount(use_notes);
        HostWindow::of(&app).on_title(|_| {}); // iced asks for it: see `title`.
        Self { app, notes }
    }

    fn update(&mut self, message: Message) -> Task<Message> {
        match message {
            Message::Host(message) => return host::update(&self.app, message).map(Message::Host),
            Message::Typed(text) => self.notes.draft.set(text),
            Message::Add => self.notes.add(),
        }
        Task::none()
    }

    fn view(&self) -> Element<'_, Message> {
        let draft = text_input("New note", &self.notes.draft.get())
            .on_input(Message::Typed)
            .on_submit(Message::Add);
        let preview = text!("Preview: {}", self.notes.preview.get());
        let rows = self.notes.all.to_vec().into_iter().map(text);
        column![draft, preview, column(rows.map(Element::from))].into()
    }

    fn title(&self) -> String {
        HostWindow::of(&self.app).title().unwrap_or_default()
    }
}

fn application() -> Application<impl Program<State = State, Message = Message>> {
    iced::application(State::new, State::update, State::view)
        .subscription(|_| host::subscription().map(Message::Host))
        .title(State::title)
}

fn main() -> iced::Result {
    application().run()
}

#[cfg(test)]
mod tests;
