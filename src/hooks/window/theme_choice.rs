//! The user's choice of theme, of which an app has one.

#[cfg(feature = "storage")]
use crate::hooks::{StorageError, use_local_storage};
use crate::prelude::*;

#[derive(Clone, Copy)]
pub(super) struct ThemeChoice {
    /// Whether dark was chosen, or `None` to follow the system.
    pub value: Signal<Option<bool>>,
    /// What storage last held. A `value` that differs was chosen since, and is the newer.
    #[cfg(feature = "storage")]
    last_kept: Stored<Option<bool>>,
}

#[store]
pub(super) fn use_theme_choice() -> ThemeChoice {
    ThemeChoice {
        value: signal(None),
        #[cfg(feature = "storage")]
        last_kept: stored(None),
    }
}

#[cfg(feature = "storage")]
impl ThemeChoice {
    /// Keeps the choice and `key` equal until the current scope ends, whichever of them changes.
    pub(super) fn keep_in(self, key: &str) -> ReadSignal<Option<StorageError>> {
        let saved = use_local_storage(key, None::<bool>);
        // Each key has its own, or two keys would undo each other's changes for ever.
        let agreed = stored(self.last_kept.with(|last| *last));
        let reconcile = move || {
            let (chosen, kept) = (self.value.get(), saved.value.get());
            let is_new = agreed.with(|agreed| *agreed != chosen);
            let latest = if is_new { chosen } else { kept };
            agreed.set(latest);
            self.last_kept.set(latest);
            self.value.set(latest);
            saved.value.set(latest);
        };
        effect(reconcile).feeds(self.value).feeds(saved.value);
        // A choice made in the batch that ends this scope comes too late for the effect.
        on_cleanup(reconcile);
        saved.error
    }
}
