//! Runs an app under iced.

use composables::{App, hooks::*};
use iced::futures::{StreamExt, channel::mpsc, stream};
use iced::keyboard::{self, Key, Modifiers, key::Physical};
use iced::{Event, Subscription, Task, clipboard, event, mouse, system, theme, window};

#[derive(Clone, Debug)]
pub enum Message {
    Connected(mpsc::UnboundedSender<Message>),
    Wake,
    Event(Event, event::Status),
    Theme(theme::Mode),
    Copy(String),
    Paste(mpsc::UnboundedSender<String>),
}

pub fn subscription() -> Subscription<Message> {
    Subscription::batch([
        Subscription::run(|| {
            let (sender, receiver) = mpsc::unbounded();
            stream::iter([Message::Connected(sender)]).chain(receiver)
        }),
        event::listen_with(|event, status, _| Some(Message::Event(event, status))),
        system::theme_changes().map(Message::Theme),
    ])
}

pub fn update(app: &App, message: Message) -> Task<Message> {
    let host = HostWindow::of(app);
    match message {
        Message::Connected(sender) => {
            let send = move |message| _ = sender.unbounded_send(message);
            let (wake, copy, paste) = (send.clone(), send.clone(), send);
            app.on_wake(move || wake(Message::Wake));
            host.on_clipboard_write(async move |text| {
                copy(Message::Copy(text));
                Ok(())
            });
            host.on_clipboard_read(async move || {
                let (reply, mut replies) = mpsc::unbounded();
                paste(Message::Paste(reply));
                Ok(replies.next().await.unwrap_or_default())
            });
            host.set_mac_keys(cfg!(target_os = "macos"));
            app.tick();
            return system::theme().map(Message::Theme);
        }
        Message::Wake => _ = app.tick(),
        Message::Event(event, status) => report(host, event, status),
        Message::Theme(mode) => host.set_dark(mode == theme::Mode::Dark),
        Message::Copy(text) => return clipboard::write(text),
        Message::Paste(reply) => {
            let answer = move |text: Option<_>| reply.unbounded_send(text.unwrap_or_default());
            return clipboard::read().map(answer).discard();
        }
    }
    Task::none()
}

#[rustfmt::skip]
fn report(host: HostWindow, event: Event, status: event::Status) {
    use keyboard::Event::{KeyPressed, KeyReleased};
    use window::Event::{Focused, Opened, Resized, Unfocused};

    match event {
        Event::Window(Opened { size, .. } | Resized(size)) => host.set_size(size.width, size.height),
        Event::Window(Focused) => host.set_focused(true),
        Event::Window(Unfocused) => host.set_focused(false),
        Event::Mouse(mouse::Event::CursorMoved { position }) => host.set_pointer(position.x, position.y),
        Event::Keyboard(KeyPressed { modified_key, physical_key, modifiers, repeat, .. }) => {
            host.set_typing(status == event::Status::Captured);
            host.key_down(keystroke(modified_key, physical_key, modifiers).repeat(repeat));
        }
        Event::Keyboard(KeyReleased { modified_key, physical_key, modifiers, .. }) => {
            host.key_up(keystroke(modified_key, physical_key, modifiers));
        }
        _ => {}
    }
}

fn keystroke(key: Key, place: Physical, held: Modifiers) -> Keystroke {
    let mut stroke = Keystroke::new(match key {
        Key::Character(typed) => typed.to_lowercase(),
        Key::Named(name) => format!("{name:?}"),
        Key::Unidentified => String::new(),
    });
    if let Physical::Code(code) = place {
        stroke = stroke.code(format!("{code:?}"));
    }
    let stroke = stroke.ctrl(held.control()).alt(held.alt());
    stroke.shift(held.shift()).meta(held.logo())
}
