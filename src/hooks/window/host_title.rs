//! The claims on an app's title, and the host that shows the newest.

use std::cell::RefCell;
use std::rc::Rc;

use super::claims::Claims;
use super::{HostWindow, sensors};
use crate::after_effects;
use crate::prelude::*;

/// Shows a title, or for `None` gives back the window's own.
pub(super) type ShowTitle = Rc<RefCell<dyn FnMut(Option<&str>)>>;

#[derive(Clone, Copy, Debug)]
pub(super) struct HostTitle {
    claims: Claims<ReadSignal<String>>,
    /// Written when a claim comes or goes, or its text changes.
    news: Signal<()>,
    newest: ReadSignal<Option<String>>,
    host: Signal<Option<ShowTitle>>,
}

#[store]
pub(super) fn use_host_title() -> HostTitle {
    HostTitle::new()
}

impl HostTitle {
    fn new() -> Self {
        let (claims, news) = (Claims::<ReadSignal<String>>::new(), signal(()));
        let newest = computed(move || {
            news.get();
            (claims.newest_first()).find_map(|text| text.try_with(|text| printable(text)))
        });
        let host = signal(sensors::title());
        effect(move || {
            if let Some(host) = host.get() {
                keep_showing(newest, news, host);
            }
        });
        Self {
            claims,
            news,
            newest,
            host,
        }
    }

    /// Lasts until the current scope ends.
    pub(super) fn claim(self, text: ReadSignal<String>) {
        let announce = move || self.news.update(|()| ());
        // Cleanups go last to first, so this one comes once the claim has gone.
        on_cleanup(announce);
        self.claims.add(text);
        effect(move || {
            text.try_with(|_| ());
            announce();
        });
    }

    pub(super) fn has_host(self) -> bool {
        self.host.with(Option::is_some)
    }
}

/// Tells `host` of each title, and gives its own back when the current scope ends.
///
/// This is older than the effects that own the claims. If it followed `title`, it would compute a
/// text that its owner is about to remove.
fn keep_showing(title: ReadSignal<Option<String>>, news: Signal<()>, host: ShowTitle) {
    let shown = stored(None);
    let show = move |title: Option<String>| {
        if shown.with(|shown| *shown != title) {
            shown.set(title.clone());
            host.borrow_mut()(title.as_deref());
        }
    };
    let give_back = show.clone();
    on_cleanup(move || give_back(None));
    effect(move || {
        news.get();
        let show = show.clone();
        after_effects(move || show(title.get()));
    });
}

/// A terminal's title is an escape sequence, which a control character could end or extend.
fn printable(text: &str) -> String {
    let shown = text.chars().filter_map(|it| match it {
        '\t' | '\n' | '\u{2028}' | '\u{2029}' => Some(' '),
        _ => (!it.is_control()).then_some(it),
    });
    shown.collect()
}

/// The title.
impl HostWindow {
    /// The title that [`use_title`](super::use_title) asks for now, if any. It has no control
    /// characters. An effect or computed that calls this follows it.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// use_title("two\nlines\x07");
    /// assert_eq!(HostWindow::current().title().unwrap(), "two lines");
    /// # });
    /// ```
    #[must_use]
    pub fn title(self) -> Option<String> {
        self.title.newest.try_get().flatten()
    }

    /// Has `f` show the [`title`](Self::title): now if there is one, and at each change. It is given
    /// `None` to put the window's own title back, which also happens when the app ends, or when
    /// another `f` takes its place.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let bar = signal(String::new());
    /// HostWindow::current().on_title(move |title| bar.set(title.unwrap_or("Notes").into()));
    ///
    /// let page = mount(|| use_title("Milk"));
    /// assert_eq!(bar.get(), "Milk");
    /// page.unmount();
    /// assert_eq!(bar.get(), "Notes");
    /// # });
    /// ```
    pub fn on_title(self, f: impl FnMut(Option<&str>) + 'static) {
        let f: ShowTitle = Rc::new(RefCell::new(f));
        self.title.host.update(|host| *host = Some(f));
    }
}
