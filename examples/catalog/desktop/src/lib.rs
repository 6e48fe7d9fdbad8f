//! The catalog in a desktop window.

mod overlays;
mod page;
mod style;

use catalog_logic::{Catalog, use_catalog};
use composables::App;
use composables_egui::Host;
use eframe::egui::{Context, Ui};

/// The app and its host.
pub struct Window {
    /// What runs the app.
    pub host: Host,
    catalog: Catalog,
}

impl Window {
    /// Mounts the catalog in `app`.
    pub fn new(app: App, ctx: &Context) -> Self {
        style::install(ctx);
        let host = Host::new(app, ctx);
        let catalog = host.app().run(|| use_catalog(720));
        Self { host, catalog }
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

impl eframe::App for Window {
    fn logic(&mut self, _: &Context, _: &mut eframe::Frame) {
        self.host.tick();
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        self.draw(ui);
    }
}

// Its programs need eframe, which `composables-egui` does not.
#[cfg(doctest)]
#[doc = include_str!("../../../../docs/egui.md")]
mod manual {}
