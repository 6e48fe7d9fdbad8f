//! What a host shares with its plugin.

use std::cell::RefCell;
use std::rc::Rc;

use composables::App;
use composables::hooks::HostWindow;
use egui::{Context, FullOutput, RawInput, ViewportId, ViewportIdSet};

use crate::clipboard::Clipboard;
use crate::keyboard::Keyboard;
use crate::repaint::Repaint;
use crate::title::Title;

pub(crate) struct Link {
    pub(crate) ctx: Context,
    pub(crate) window: HostWindow,
    pub(crate) repaint: Repaint,
    title: Rc<Title>,
    clipboard: Rc<Clipboard>,
    keyboard: RefCell<Keyboard>,
    /// The passes under way. An immediate viewport has its own inside its parent's.
    passes: RefCell<Vec<ViewportId>>,
    /// The viewports whose last pass had a text box with the focus.
    typing: RefCell<ViewportIdSet>,
}

impl Link {
    pub(crate) fn new(app: &App, ctx: &Context) -> Rc<Self> {
        let link = Self {
            ctx: ctx.clone(),
            window: HostWindow::of(app),
            repaint: Repaint::new(ctx),
            title: Rc::default(),
            clipboard: Rc::default(),
            keyboard: RefCell::default(),
            passes: RefCell::default(),
            typing: RefCell::default(),
        };
        let repaint = link.repaint.clone();
        app.on_wake(move || repaint.ask());
        // A page does both by itself, and can say why it failed.
        if !cfg!(all(target_family = "wasm", target_os = "unknown")) {
            link.title.serve(link.window, &link.repaint);
            link.clipboard.serve(link.window, &link.repaint);
        }
        Rc::new(link)
    }

    pub(crate) fn is_visible(&self) -> bool {
        self.ctx.input_for(ViewportId::ROOT, |input| {
            let root = input.raw.viewports.get(&ViewportId::ROOT);
            root.and_then(|root| root.visible()) != Some(false)
        })
    }

    pub(crate) fn before_pass(&self, input: &mut RawInput) {
        let viewport = input.viewport_id;
        if viewport == ViewportId::ROOT {
            self.clipboard.hear(&self.ctx, &mut input.events);
        }
        let is_typing = self.typing.borrow_mut().remove(&viewport);
        (self.keyboard.borrow_mut()).filter(&self.ctx, self.window, input, is_typing);

        // After the shortcuts, since a pass whose shortcut has panicked never ends.
        self.passes.borrow_mut().push(viewport);
        self.repaint.set_in_pass(true);
    }

    /// Not every integration has this called.
    pub(crate) fn after_widgets(&self) {
        if self.ctx.text_edit_focused() {
            self.typing.borrow_mut().insert(self.ctx.viewport_id());
        }
        self.send_requests();
        self.repaint.flush();
    }

    pub(crate) fn after_pass(&self, output: &FullOutput) {
        let ended = self.passes.borrow_mut().pop();
        // Other text boxes than egui's ask for an input method too, though only while in view.
        if output.platform_output.ime.is_some() {
            self.typing.borrow_mut().extend(ended);
        }
        self.repaint.set_in_pass(!self.passes.borrow().is_empty());
        self.repaint.flush();
    }

    /// Hooks only note what they want, since the context may be locked when they run.
    pub(crate) fn send_requests(&self) {
        self.title.send(&self.ctx);
        self.clipboard.send(&self.ctx, self.is_visible());
    }
}

impl Drop for Link {
    fn drop(&mut self) {
        self.send_requests();
    }
}
