//! The catalogue in a desktop window.

mod overlays;
mod page;
mod style;

use catalog_logic::{Catalog, use_catalog};
use composables::hooks::HostWindow;
use composables::prelude::*;
use eframe::egui::{Context, Theme, Ui};

/// The glue between an app and egui.
pub struct Host {
    app: App,
    catalog: Catalog,
}

impl Host {
    /// Mounts the catalogue in `app`.
    pub fn new(app: App, ctx: &Context) -> Self {
        style::install(ctx);
        let waker = ctx.clone();
        app.on_wake(move || waker.request_repaint());
        let catalog = app.run(|| use_catalog(720));
        Self { app, catalog }
    }

    /// Reports the window, and brings the app up to date.
    pub fn tick(&self, ctx: &Context) {
        let (window, size) = (HostWindow::of(&self.app), ctx.content_rect().size());
        window.set_size(size.x, size.y);
        window.set_dark(ctx.system_theme() == Some(Theme::Dark));
        self.app.tick();
        ctx.set_theme(Theme::from_dark_mode(self.catalog.theme.is_dark.get()));
    }

    /// Draws one frame.
    pub fn draw(&self, ui: &mut Ui) {
        page::show(ui, self.catalog);
        if let Some(dialog) = self.catalog.dialog() {
            overlays::dialog(ui, dialog);
        }
        overlays::toasts(ui, self.catalog.toasts);
    }
}

impl eframe::App for Host {
    // Unlike `ui`, this also runs while the window is hidden.
    fn logic(&mut self, ctx: &Context, _: &mut eframe::Frame) {
        self.tick(ctx);
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        self.draw(ui);
    }
}
