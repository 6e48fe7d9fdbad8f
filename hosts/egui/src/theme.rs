//! Keeps `use_dark_mode` and egui's theme equal, whichever of them is changed.

use std::cell::Cell;

use composables::App;
use composables::hooks::{DarkMode, HostWindow, use_dark_mode};
use egui::{Context, Theme, ThemePreference};

pub(crate) struct ThemeLink {
    mode: DarkMode,
    /// The app's choice when the two last agreed.
    agreed: Cell<Option<bool>>,
}

impl ThemeLink {
    pub(crate) fn new(app: &App) -> Self {
        Self {
            mode: app.run(use_dark_mode),
            agreed: Cell::new(None),
        }
    }

    pub(crate) fn agree(&self, ctx: &Context, window: HostWindow) {
        let choice = self.mode.choice.get();
        if choice != self.agreed.get() {
            let chosen = choice.map(|dark| Theme::from_dark_mode(dark).into());
            ctx.set_theme(chosen.unwrap_or(ThemePreference::System));
        }
        let (preference, fallback) = ctx.options(|it| (it.theme_preference, it.fallback_theme));
        let preferred = match preference {
            ThemePreference::System => None,
            preference => Some(preference == ThemePreference::Dark),
        };
        let system = ctx.system_theme().unwrap_or(fallback) == Theme::Dark;

        // Until the app has a choice, egui's preference stands for the system. As a choice, it would
        // overwrite one that the app has yet to load from storage.
        self.agreed.set(choice.and(preferred));
        composables::batch(|| match (choice, preferred) {
            (Some(_), Some(dark)) => {
                window.set_dark(system);
                self.mode.set(dark);
            }
            _ => {
                window.set_dark(preferred.unwrap_or(system));
                self.mode.follow_system();
            }
        });
    }
}
