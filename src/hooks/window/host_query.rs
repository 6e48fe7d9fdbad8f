//! An app's query string, which a page's address follows once each write has settled.

use super::shared::Shared;
use super::{HostWindow, query_string, sensors};
use crate::after_effects;
use crate::prelude::*;

#[derive(Clone, Copy, Debug)]
pub(super) struct HostQuery {
    /// Without its `?`, and with what is unsent.
    text: Signal<String>,
    state: Stored<State>,
    home: Scope,
    listeners: Shared,
}

#[derive(Default)]
struct State {
    /// Whether a host has taken the page's place.
    is_reported: bool,
    /// Parameters, and not a whole query, since a router may change the address meanwhile.
    unsent: Vec<(String, Option<String>)>,
    adds_entry: bool,
}

#[store]
pub(super) fn use_host_query() -> HostQuery {
    HostQuery::new()
}

impl HostQuery {
    fn new() -> Self {
        Self {
            text: signal(String::new()),
            state: stored(State::default()),
            home: Scope::current(),
            listeners: Shared::new(),
        }
    }

    /// The text of one parameter, kept fresh until the current scope ends.
    pub(super) fn follow(self, name: String) -> ReadSignal<Option<String>> {
        self.listeners.join(|| {
            stored(sensors::address(
                move || self.moved(),
                move || self.refresh(),
            ));
        });
        self.refresh();
        computed(move || self.text.with(|text| query_string::get(text, &name)))
    }

    /// Reads the address again, since not every browser tells of a router's changes.
    pub(super) fn refresh(self) {
        if let Some(page) = self.on_page() {
            self.text.set(self.with_unsent(page));
        }
    }

    pub(super) fn write(self, name: &str, value: Option<String>, adds_entry: bool) {
        let written = (self.text).with(|text| query_string::set(text, name, value.as_deref()));
        self.text.set(written);
        if self.on_page().is_some() && !self.home.is_disposed() {
            self.state.update(|state| {
                state.unsent.retain(|(other, _)| other != name);
                state.unsent.push((name.to_owned(), value));
                state.adds_entry |= adds_entry;
            });
            self.home.run(|| after_effects(move || self.send()));
        }
    }

    /// A browser may refuse, as Safari does when asked too often. The next write then tries again.
    fn send(self) {
        let Some(page) = self.on_page() else { return };
        let wanted = self.with_unsent(page.clone());
        let adds_entry = self.state.with(|state| state.adds_entry);
        if wanted == page || sensors::set_query(&wanted, adds_entry) {
            self.state.update(State::forget_unsent);
        }
    }

    fn moved(self) {
        self.state.update(State::forget_unsent);
        self.refresh();
    }

    fn on_page(self) -> Option<String> {
        let is_reported = self.state.try_with(|state| state.is_reported)?;
        (!is_reported).then(sensors::query)?
    }

    fn with_unsent(self, mut query: String) -> String {
        self.state.with(|state| {
            for (name, value) in &state.unsent {
                query = query_string::set(&query, name, value.as_deref());
            }
        });
        query
    }
}

impl State {
    fn forget_unsent(&mut self) {
        self.unsent.clear();
        self.adds_entry = false;
    }
}

/// The query string.
impl HostWindow {
    /// Reports the query that [`use_url_param`](super::use_url_param) reads, with or without its
    /// `?`: that of a server's request, or in a test that of a link or of Back.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let page = use_url_param("page", 1);
    /// HostWindow::current().set_query("page=2");
    /// assert_eq!(page.get(), 2);
    /// # });
    /// ```
    pub fn set_query(self, query: &str) {
        self.query.state.update(|state| state.is_reported = true);
        (self.query.text).set(query.strip_prefix('?').unwrap_or(query).to_owned());
    }

    /// The query as [`use_url_param`](super::use_url_param) has it, without a `?`. An effect or
    /// computed that calls this follows it.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// use_url_param("page", 1).set(2);
    /// assert_eq!(HostWindow::current().query(), "page=2");
    /// # });
    /// ```
    #[must_use]
    pub fn query(self) -> String {
        self.query.text.try_get().unwrap_or_default()
    }
}
