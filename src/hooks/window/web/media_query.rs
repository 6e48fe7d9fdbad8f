use crate::hooks::window::dom::{self, Listener, Mode};
use crate::prelude::*;

/// Whether a CSS media query matches. The query may be live.
///
/// As in CSS, a query that does not parse matches nothing. Outside a browser no query matches.
///
/// ```
/// # use composables::{hooks::*, prelude::*};
/// # App::new().run(|| {
/// let calm = use_media_query("(prefers-reduced-motion: reduce)");
/// let fade_ms = computed(move || if calm.get() { 0 } else { 200 });
/// # assert_eq!(fade_ms.get(), 200);
/// # });
/// ```
#[composable]
pub fn use_media_query(query: impl Into<ReadSignal<String>>) -> ReadSignal<bool> {
    let query = query.into();
    let list = computed(move || query.with(|query| dom::match_media(query)));
    let changed = signal(());
    effect(move || {
        let notify = move |_| changed.update(|()| ());
        stored(
            list.get()
                .map(|list| Listener::new(&list, "change", Mode::default(), notify)),
        );
    });
    // Computed, so that nobody sees a new query beside the old one's answer.
    computed(move || {
        changed.get();
        list.get().is_some_and(|list| list.matches())
    })
}
