//! When the loop wakes.

use std::pin::pin;
use std::task::{Context, Waker};
use std::time::Duration;

use composables::{hooks::*, prelude::*};
use ratatui::backend::TestBackend;
use ratatui::crossterm::event::{Event, KeyCode};

use crate::screen::{Device, PATIENCE};

#[test]
fn a_loop_sees_a_task_ask_it_to_quit() {
    let mut host = TestBackend::open();
    let quit = host.app().run(|| signal(false));
    host.app().run(|| spawn(async move { quit.set(true) }));
    while !quit.get() {
        host.draw(|_| {}).unwrap();
        assert!(host.poll(PATIENCE));
        host.wait().unwrap();
    }
}

#[test]
fn a_shortcut_costs_one_frame() {
    let mut host = TestBackend::open();
    let open = host.app().run(|| use_toggle(false));
    host.app().run(|| use_hotkey("f1", move || open.toggle()));
    host.send(Event::Key(KeyCode::F(1).into()));
    host.wait().unwrap();
    host.draw(|_| {}).unwrap();
    assert!(open.value.get() && !host.poll(Duration::ZERO));
}

#[test]
fn a_frame_is_drawn_with_its_own_size() {
    let mut host = TestBackend::open();
    let size = host.app().run(use_window_size);
    host.backend_mut().resize(20, 3);
    let check = |_: &mut ratatui::Frame<'_>| assert_eq!(size.width.get(), 20.0);
    host.draw(check).unwrap();
}

#[test]
fn waiting_can_be_awaited_and_given_up() {
    let mut host = TestBackend::open();
    let task = host.app().run(|| spawn(sleep(Duration::from_millis(20))));
    let executor = App::new();
    while !task.is_finished() {
        assert_eq!(executor.block_on(host.wait_async()).unwrap(), None);
    }

    let mut cx = Context::from_waker(Waker::noop());
    assert!(pin!(host.wait_async()).poll(&mut cx).is_pending());
    host.send(Event::FocusLost);
    let event = executor.block_on(host.wait_async());
    assert_eq!(event.unwrap(), Some(Event::FocusLost));
}
