//! Runs [`composables`] under [`egui`], in eframe or any other integration.
//!
//! Make a [`Host`] once, and call its [`tick`](Host::tick) before each frame's widgets: under eframe,
//! in `App::logic`. The app then asks for a frame whenever it has something new to show.
//!
//! ```
//! use composables::{hooks::*, prelude::*};
//! use composables_egui::Host;
//!
//! let ctx = egui::Context::default(); // Under eframe, `creation.egui_ctx`.
//! let host = Host::new(App::new(), &ctx);
//! let text = host.app().run(|| signal(String::new()));
//! host.app().run(|| use_hotkey("mod+l", move || text.set(String::new())));
//!
//! let frame = |ui: &mut egui::Ui| {
//!     host.tick();
//!     text.edit(|text| ui.text_edit_singleline(text));
//! };
//! # egui_kittest::Harness::builder().with_accessibility_check(false).build_ui(frame).run();
//! ```
//!
//! The host feeds the window's hooks with egui's size, pointer, theme, keys, focus and visibility,
//! and sets the title and reaches the clipboard for them. `docs/egui.md` in the repository is the
//! manual.

mod clipboard;
mod host;
mod keyboard;
mod keystroke;
mod link;
mod plugin;
mod repaint;
mod theme;
mod title;

pub use host::Host;
