use std::time::Duration;

use composables::hooks::{use_collection, use_event_bus, use_timeout};
use composables::prelude::*;

const LIFETIME: Duration = Duration::from_secs(4);

/// Something to tell the reader. Any composable can send one, without knowing who shows it.
#[derive(Clone, Debug, PartialEq)]
pub struct Notice {
    /// What to say.
    pub text: String,
    /// Whether it is bad news.
    pub is_problem: bool,
}

impl Notice {
    pub(crate) fn news(text: impl Into<String>) -> Self {
        let (text, is_problem) = (text.into(), false);
        Self { text, is_problem }
    }

    pub(crate) fn problem(text: impl Into<String>) -> Self {
        let (text, is_problem) = (text.into(), true);
        Self { text, is_problem }
    }

    pub(crate) fn emit(self) {
        use_event_bus().emit(self);
    }
}

/// A notice on the screen.
#[derive(Clone, Debug, PartialEq)]
pub struct Toast {
    /// Tells two equal notices apart.
    pub id: u64,
    /// What it shows.
    pub notice: Notice,
}

/// The three newest notices on the event bus, each for four seconds.
#[composable]
pub fn use_toasts() -> Toasts {
    let shown = use_collection(|toast: &Toast| toast.id, []);
    // A toast that goes early takes its timer with it.
    shown.rows(move |toast| use_timeout(LIFETIME, move || shown.remove(&toast.get().id)));

    let mut id = 0;
    use_event_bus().on(move |notice: &Notice| {
        id += 1;
        let notice = notice.clone();
        shown.insert(Toast { id, notice });
        if let [oldest, _, _, _] = shown.keys()[..] {
            shown.remove(&oldest);
        }
    });

    expose! {
        /// The toasts, oldest first.
        shown: Vec<Toast> = computed(move || shown.to_vec()),
        /// Removes one before its time.
        fn dismiss(id: u64) = move |id| shown.remove(&id),
    }
}
