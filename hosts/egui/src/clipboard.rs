//! The clipboard, which egui reads only by having its integration paste.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use composables::hooks::{HostError, HostWindow};
use egui::{Context, Event, ViewportCommand, ViewportId};
use futures_channel::oneshot;

use crate::repaint::Repaint;

type Reader = oneshot::Sender<Result<String, HostError>>;

/// eframe pastes in the second frame after the request, and says nothing if there is no text.
const FRAMES_TO_WAIT: u64 = 3;

#[derive(Default)]
pub(crate) struct Clipboard {
    unsent: Cell<Option<String>>,
    /// They wait for the next request, since one under way may be older than their own `copy`.
    next: RefCell<Vec<Reader>>,
    /// It outlasts a reader that is cancelled, or the paste would land in a text box.
    asked: RefCell<Option<Request>>,
}

struct Request {
    readers: Vec<Reader>,
    last_frame: u64,
}

impl Clipboard {
    pub(crate) fn serve(self: &Rc<Self>, window: HostWindow, repaint: &Repaint) {
        let (this, waker) = (self.clone(), repaint.clone());
        window.on_clipboard_write(async move |text| {
            this.unsent.set(Some(text));
            waker.ask();
            Ok(())
        });
        let (this, waker) = (self.clone(), repaint.clone());
        window.on_clipboard_read(async move || {
            let (reader, answer) = oneshot::channel();
            this.next.borrow_mut().push(reader);
            waker.ask();
            answer.await.unwrap_or(Err(HostError::Unsupported))
        });
    }

    pub(crate) fn send(&self, ctx: &Context, is_visible: bool) {
        if let Some(text) = self.unsent.take() {
            ctx.copy_text(text);
        }
        let mut asked = self.asked.borrow_mut();
        if !is_visible {
            let mut readers = self.next.take();
            readers.extend(asked.iter_mut().flat_map(|it| it.readers.drain(..)));
            fail(readers, "a hidden window cannot read the clipboard");
        } else if asked.is_none() && !self.next.borrow().is_empty() {
            ctx.send_viewport_cmd_to(ViewportId::ROOT, ViewportCommand::RequestPaste);
            *asked = Some(Request {
                readers: self.next.take(),
                last_frame: frame(ctx) + FRAMES_TO_WAIT,
            });
        }
    }

    /// Takes the answer out of `events`, so that no widget pastes it.
    pub(crate) fn hear(&self, ctx: &Context, events: &mut Vec<Event>) {
        let Some(request) = self.asked.take() else {
            return;
        };
        let is_paste = |event: &Event| matches!(event, Event::Paste(_) | Event::PasteImage(_));
        match events.iter().position(is_paste).map(|at| events.remove(at)) {
            Some(Event::Paste(text)) => answer(request.readers, &Ok(text)),
            None if frame(ctx) < request.last_frame => {
                self.asked.replace(Some(request));
                ctx.request_repaint_of(ViewportId::ROOT);
            }
            _ => fail(request.readers, "egui found no text on the clipboard"),
        }
    }
}

fn frame(ctx: &Context) -> u64 {
    ctx.cumulative_frame_nr_for(ViewportId::ROOT)
}

fn fail(readers: Vec<Reader>, reason: &str) {
    answer(readers, &Err(HostError::Failed(reason.into())));
}

fn answer(readers: Vec<Reader>, outcome: &Result<String, HostError>) {
    for reader in readers {
        _ = reader.send(outcome.clone());
    }
}
