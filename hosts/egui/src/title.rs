//! The root viewport's title.

use std::cell::{Cell, OnceCell};
use std::env;
use std::rc::Rc;

use composables::hooks::HostWindow;
use egui::{Context, ViewportCommand, ViewportId};

use crate::repaint::Repaint;

#[derive(Default)]
pub(crate) struct Title {
    /// `Some(None)` asks for the window's own.
    unsent: Cell<Option<Option<String>>>,
    own: OnceCell<String>,
}

impl Title {
    pub(crate) fn serve(self: &Rc<Self>, window: HostWindow, repaint: &Repaint) {
        let (this, repaint) = (self.clone(), repaint.clone());
        window.on_title(move |title| {
            this.unsent.set(Some(title.map(String::from)));
            repaint.ask();
        });
    }

    pub(crate) fn send(&self, ctx: &Context) {
        let title = match (self.unsent.take(), self.own.get()) {
            (None, _) | (Some(None), None) => return,
            (Some(None), Some(own)) => own.clone(),
            (Some(Some(title)), _) => {
                self.own.get_or_init(|| own_title(ctx));
                title
            }
        };
        ctx.send_viewport_cmd_to(ViewportId::ROOT, ViewportCommand::Title(title));
    }
}

/// On X11 winit does not tell the title, and the program's name is better than none.
fn own_title(ctx: &Context) -> String {
    let told = ctx.input_for(ViewportId::ROOT, |input| {
        input.raw.viewports.get(&ViewportId::ROOT)?.title.clone()
    });
    let program = || Some(env::current_exe().ok()?.file_stem()?.display().to_string());
    (told.filter(|title| !title.is_empty()).or_else(program)).unwrap_or_default()
}
