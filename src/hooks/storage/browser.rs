//! A browser's `localStorage` and `sessionStorage`.

use std::io::ErrorKind;
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use wasm_bindgen::prelude::*;
use web_sys::{DomException, Event, StorageEvent};

use super::StorageError;
use super::backend::{Backend, Report};
use super::change::{Change, Keep, Outcome, RECENT_COPIES, copy_name, recent_copies};
use crate::{Signal, on_cleanup};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Area {
    LocalStorage,
    SessionStorage,
}

pub(super) type Location = Area;

pub(super) fn by_default() -> Result<Location, StorageError> {
    Ok(Area::LocalStorage)
}

pub(super) fn at(_: &Path) -> Result<Location, StorageError> {
    by_default()
}

pub(super) fn for_app(_: &str) -> Result<Location, StorageError> {
    by_default()
}

pub(super) fn for_session() -> Option<Location> {
    Some(Area::SessionStorage)
}

impl Area {
    pub fn dir(&self) -> Option<&Path> {
        None
    }

    pub fn connect(&self) -> Box<dyn Backend> {
        Box::new(*self)
    }

    fn name(self) -> &'static str {
        match self {
            Self::LocalStorage => "localStorage",
            Self::SessionStorage => "sessionStorage",
        }
    }

    fn items(self) -> Result<web_sys::Storage, StorageError> {
        let items = web_sys::window().map(|window| match self {
            Self::LocalStorage => window.local_storage(),
            Self::SessionStorage => window.session_storage(),
        });
        let reason = match items {
            Some(Ok(Some(items))) => return Ok(items),
            Some(Ok(None)) => format!("the browser has {} turned off", self.name()),
            Some(Err(error)) => explain(&error).1,
            None => format!("a worker has no {}", self.name()),
        };
        Err(StorageError::Unavailable { reason })
    }
}

impl Backend for Area {
    fn place(&self, key: &str) -> String {
        format!("the {} item {key:?}", self.name())
    }

    fn read(&self, key: &str, _: u64) -> Result<Option<Vec<u8>>, StorageError> {
        let item = self.items()?.get_item(key).map_err(|error| {
            let (kind, reason) = explain(&error);
            let place = self.place(key);
            StorageError::Read {
                place,
                kind,
                reason,
            }
        })?;
        Ok(item.map(String::into_bytes))
    }

    fn write(&self, key: &str, change: &Arc<Change>, _: Report) -> Option<Outcome> {
        let outcome = self.items().and_then(|items| {
            Item { items, key }.apply(change).map_err(|error| {
                let (kind, reason) = explain(&error);
                let place = self.place(key);
                StorageError::Write {
                    place,
                    kind,
                    reason,
                }
            })
        });
        Some(outcome.unwrap_or_else(Outcome::Failed))
    }

    fn follows_by_default(&self) -> bool {
        true
    }

    fn follow(&self, key: &str, stale: Signal<bool>) {
        let Ok(items) = self.items() else {
            return;
        };
        let key = key.to_owned();
        listen("storage", move |event| {
            let event: StorageEvent = event.unchecked_into();
            // Both areas send the same event, and `clear()` sends one with no key.
            if event.storage_area().as_ref() == Some(&items)
                && event.key().is_none_or(|changed| changed == key)
            {
                stale.set(true);
            }
        });
    }

    /// A phone may end a hidden tab with no `pagehide`.
    fn before_exit(&self, f: Box<dyn Fn()>) {
        let f = Rc::<dyn Fn()>::from(f);
        for event in ["visibilitychange", "pagehide"] {
            let f = f.clone();
            listen(event, move |_| f());
        }
    }
}

/// Listens to the window until the current scope ends.
fn listen(event: &'static str, f: impl Fn(Event) + 'static) {
    let Some(window) = web_sys::window() else {
        return;
    };
    let listener = Closure::<dyn Fn(Event)>::new(f);
    _ = window.add_event_listener_with_callback(event, listener.as_ref().unchecked_ref());
    on_cleanup(move || {
        _ = window.remove_event_listener_with_callback(event, listener.as_ref().unchecked_ref());
    });
}

struct Item<'a> {
    items: web_sys::Storage,
    key: &'a str,
}

impl Item<'_> {
    fn apply(&self, change: &Change) -> Result<Outcome, JsValue> {
        let stored = self.items.get_item(self.key)?;
        if let Some(conflict) = change.conflict_with(stored.as_deref().map(str::as_bytes)) {
            return Ok(conflict);
        }
        if change.json.is_none() {
            self.prune(0);
        }
        if let Some(stored) = &stored {
            match change.copy_of(stored.as_bytes()) {
                Some(Keep::Forever) => self.keep_forever(stored)?,
                Some(Keep::Recent) => self.keep_as_recent(stored)?,
                None => {}
            }
        }
        match &change.json {
            Some(json) => self.set_making_room(self.key, json, 1)?,
            None => self.items.remove_item(self.key)?,
        }
        Ok(change.saved())
    }

    fn keep_forever(&self, stored: &str) -> Result<(), JsValue> {
        for number in 1.. {
            let name = copy_name(self.key, &Keep::Forever, number);
            match self.items.get_item(&name)? {
                None => return self.set_making_room(&name, stored, 0),
                Some(copy) if copy == stored => break,
                Some(_) => {}
            }
        }
        Ok(())
    }

    fn keep_as_recent(&self, stored: &str) -> Result<(), JsValue> {
        let name = |number| copy_name(self.key, &Keep::Recent, number);
        let newest = self.recent().pop().unwrap_or(0);
        if self.items.get_item(&name(newest))?.as_deref() != Some(stored) {
            self.set_making_room(&name(newest + 1), stored, 0)?;
            self.prune(RECENT_COPIES);
        }
        Ok(())
    }

    /// Copies count against the quota, so all but the newest `spared` give way to newer data.
    fn set_making_room(&self, name: &str, text: &str, spared: usize) -> Result<(), JsValue> {
        self.items.set_item(name, text).or_else(|_| {
            self.prune(spared);
            self.items.set_item(name, text)
        })
    }

    fn recent(&self) -> Vec<u64> {
        let indices = 0..self.items.length().unwrap_or(0);
        recent_copies(self.key, indices.filter_map(|at| self.items.key(at).ok()?))
    }

    fn prune(&self, spared: usize) {
        for &number in self.recent().iter().rev().skip(spared) {
            _ = self
                .items
                .remove_item(&copy_name(self.key, &Keep::Recent, number));
        }
    }
}

fn explain(error: &JsValue) -> (ErrorKind, String) {
    let Some(error) = error.dyn_ref::<DomException>() else {
        return (ErrorKind::Other, format!("{error:?}"));
    };
    let kind = match error.name().as_str() {
        "QuotaExceededError" => ErrorKind::QuotaExceeded,
        "SecurityError" => ErrorKind::PermissionDenied,
        _ => ErrorKind::Other,
    };
    (kind, format!("{}: {}", error.name(), error.message()))
}
