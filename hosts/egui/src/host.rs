use std::fmt;
use std::rc::Rc;

use composables::App;
use composables::hooks::HostWindow;
use egui::{Context, ViewportId};

use crate::link::Link;
use crate::plugin;
use crate::theme::ThemeLink;

/// An [`App`] under an egui [`Context`]. Dropping it ends the app.
pub struct Host {
    /// Before the link, which passes on what the app asks for as it ends.
    app: App,
    link: Rc<Link>,
    theme: ThemeLink,
}

impl Host {
    /// Has `app` ask `ctx` for frames, and its shortcuts see the keys before the widgets do.
    ///
    /// # Panics
    ///
    /// If `ctx` already has a host.
    #[must_use = "dropping the host ends the app"]
    #[track_caller]
    pub fn new(app: App, ctx: &Context) -> Self {
        let link = Link::new(&app, ctx);
        plugin::install(&link);
        let theme = ThemeLink::new(&app);
        Self { app, link, theme }
    }

    /// Reports the window, and brings the app up to date. Call it before each frame's widgets.
    ///
    /// Under eframe that is in `App::logic`, which unlike `App::ui` also runs while the window is
    /// hidden.
    ///
    /// # Panics
    ///
    /// If a task does.
    pub fn tick(&self) {
        let (ctx, window) = (&self.link.ctx, self.link.window);
        self.report();
        self.theme.agree(ctx, window);
        self.link.repaint.begin_tick(!self.link.is_visible());
        if self.app.tick() {
            self.repaint_other_windows();
        }
        self.theme.agree(ctx, window);
        self.link.send_requests();
    }

    /// The app.
    pub fn app(&self) -> &App {
        &self.app
    }

    /// The app's window, for what egui cannot know, such as whether there is a network.
    pub fn window(&self) -> HostWindow {
        self.link.window
    }

    /// A deferred viewport has frames of its own, and may show the app's state too.
    fn repaint_other_windows(&self) {
        let ctx = &self.link.ctx;
        let all: Vec<_> = ctx.input(|input| input.raw.viewports.keys().copied().collect());
        for id in all.into_iter().filter(|id| *id != ViewportId::ROOT) {
            ctx.request_repaint_of(id);
        }
    }

    fn report(&self) {
        let (ctx, window) = (&self.link.ctx, self.link.window);
        // Copied out, since a report runs effects, which may use the context.
        let (size, pointer, is_focused) = ctx.input_for(ViewportId::ROOT, |input| {
            let in_any = (input.raw.viewports.values()).any(|it| it.focused == Some(true));
            let size = input.content_rect().size();
            (
                size,
                input.pointer.latest_pos(),
                input.raw.focused || in_any,
            )
        });
        let is_visible = self.link.is_visible();
        composables::batch(|| {
            window.set_mac_keys(ctx.os().is_mac());
            window.set_focused(is_focused);
            window.set_visible(is_visible);
            // A window that starts hidden has only a made-up size.
            if is_visible {
                window.set_size(size.x, size.y);
            }
            if let Some(pointer) = pointer {
                window.set_pointer(pointer.x, pointer.y);
            }
        });
    }
}

impl fmt::Debug for Host {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("Host").field("app", &self.app)).finish_non_exhaustive()
    }
}
