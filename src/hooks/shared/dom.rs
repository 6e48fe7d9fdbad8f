//! The way into a page. Calling JavaScript anywhere else panics, so every call starts from here.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::{Rc, Weak};

use wasm_bindgen::prelude::*;
use web_sys::{AddEventListenerOptions, Event, EventTarget, MediaQueryList, Window};

use crate::batch;

pub(crate) const HAS_JAVASCRIPT: bool = cfg!(all(target_family = "wasm", target_os = "unknown"));

/// `None` natively, and in a worker.
pub(crate) fn window() -> Option<Window> {
    HAS_JAVASCRIPT.then(web_sys::window)?
}

pub(crate) fn match_media(query: &str) -> Option<MediaQueryList> {
    window()?.match_media(query).ok()?
}

/// When a listener is called, and what it promises.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Mode {
    pub capture: bool,
    pub passive: bool,
}

/// Listens until it is dropped, which its own callback may do.
pub(crate) struct Listener {
    target: EventTarget,
    event: String,
    capture: bool,
    callback: Closure<dyn Fn(Event)>,
}

impl Listener {
    pub(crate) fn new(
        target: &EventTarget,
        event: &str,
        mode: Mode,
        callback: impl Fn(Event) + 'static,
    ) -> Self {
        let callback = Closure::<dyn Fn(Event)>::new(callback);
        let options = AddEventListenerOptions::new();
        options.set_capture(mode.capture);
        options.set_passive(mode.passive);
        target
            .add_event_listener_with_callback_and_add_event_listener_options(
                event,
                callback.as_ref().unchecked_ref(),
                &options,
            )
            .unwrap_or_else(|error| panic!("cannot listen for `{event}`: {error:?}"));
        Self {
            target: target.clone(),
            event: event.to_owned(),
            capture: mode.capture,
            callback,
        }
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        // This throws only for a frame that has since left the origin, and its listeners with it.
        _ = self.target.remove_event_listener_with_callback_and_bool(
            &self.event,
            self.callback.as_ref().unchecked_ref(),
            self.capture,
        );
    }
}

/// A [`Listener`] for a window or a document, of which the page sees one for each event and mode.
///
/// Its users are called in one batch, the oldest first.
pub(crate) struct SharedListener {
    hub: Rc<Hub>,
    id: u64,
}

struct Hub {
    listener: Listener,
    mode: Mode,
    users: Rc<Users<Event>>,
}

thread_local! {
    /// Few enough to search, as long as elements have listeners of their own.
    static HUBS: RefCell<Vec<Weak<Hub>>> = const { RefCell::new(Vec::new()) };
}

impl SharedListener {
    pub(crate) fn new(
        target: &EventTarget,
        event: &str,
        mode: Mode,
        callback: impl Fn(Event) + 'static,
    ) -> Self {
        let hub = HUBS.with_borrow_mut(|hubs| {
            hubs.retain(|hub| hub.strong_count() > 0);
            let running = hubs.iter().filter_map(Weak::upgrade).find(|hub| {
                hub.mode == mode && hub.listener.event == event && hub.listener.target == *target
            });
            running.unwrap_or_else(|| {
                let users = Rc::new(Users::new());
                let called = users.clone();
                let deliver = move |event| batch(|| called.call(&event));
                let hub = Rc::new(Hub {
                    listener: Listener::new(target, event, mode, deliver),
                    mode,
                    users,
                });
                hubs.push(Rc::downgrade(&hub));
                hub
            })
        });
        let id = hub.users.add(Rc::new(callback));
        Self { hub, id }
    }
}

impl Drop for SharedListener {
    fn drop(&mut self) {
        self.hub.users.remove(self.id);
    }
}

/// The callbacks that share one of the browser's. Any of them may add or remove any other.
pub(crate) struct Users<T> {
    callbacks: RefCell<BTreeMap<u64, User<T>>>,
    next_id: Cell<u64>,
}

type User<T> = Rc<dyn Fn(T)>;

impl<T: Clone> Users<T> {
    pub(crate) fn new() -> Self {
        Self {
            callbacks: RefCell::default(),
            next_id: Cell::new(0),
        }
    }

    pub(crate) fn add(&self, callback: User<T>) -> u64 {
        let id = self.next_id.replace(self.next_id.get() + 1);
        self.callbacks.borrow_mut().insert(id, callback);
        id
    }

    /// Gives whether that was the last.
    pub(crate) fn remove(&self, id: u64) -> bool {
        // Dropped after the borrow, since a callback may own another user.
        let removed = self.callbacks.borrow_mut().remove(&id);
        drop(removed);
        self.callbacks.borrow().is_empty()
    }

    /// As in the DOM, a callback that is added or removed meanwhile is not called.
    pub(crate) fn call(&self, value: &T) {
        let mut due = 0..self.next_id.get();
        while let Some((id, callback)) = self.first_in(due.clone()) {
            due.start = id + 1;
            callback(value.clone());
        }
    }

    fn first_in(&self, ids: Range<u64>) -> Option<(u64, User<T>)> {
        let callbacks = self.callbacks.borrow();
        let (id, callback) = callbacks.range(ids).next()?;
        Some((*id, callback.clone()))
    }
}
