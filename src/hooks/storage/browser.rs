//! A browser's `localStorage`.

use std::io::ErrorKind;
use std::path::Path;

use wasm_bindgen::prelude::*;
use web_sys::{DomException, StorageEvent};

use super::StorageError;
use super::backend::{Backend, Change, Outcome, Report};
use crate::on_cleanup;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct LocalStorage;

pub(super) type Location = LocalStorage;

pub(super) fn by_default() -> Result<Location, StorageError> {
    Ok(LocalStorage)
}

pub(super) fn at(_: &Path) -> Result<Location, StorageError> {
    by_default()
}

pub(super) fn for_app(_: &str) -> Result<Location, StorageError> {
    by_default()
}

impl LocalStorage {
    pub fn dir(&self) -> Option<&Path> {
        None
    }

    pub fn connect(&self) -> Box<dyn Backend> {
        Box::new(Self)
    }
}

impl Backend for LocalStorage {
    fn place(&self, key: &str) -> String {
        format!("the localStorage item {key:?}")
    }

    fn read(&self, key: &str) -> Result<Option<Vec<u8>>, StorageError> {
        let item = items()?.get_item(key).map_err(|error| {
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

    fn write(&self, key: &str, change: Change, _: Report) -> Option<Outcome> {
        Some(items().and_then(|items| {
            apply(&items, key, &change).map_err(|error| {
                let (kind, reason) = explain(&error);
                let place = self.place(key);
                StorageError::Write {
                    place,
                    kind,
                    reason,
                }
            })
        }))
    }

    fn follow(&self, key: &str, changed: Box<dyn Fn()>) {
        let (Some(window), Ok(items)) = (web_sys::window(), items()) else {
            return;
        };
        let key = key.to_owned();
        let listener = Closure::<dyn Fn(StorageEvent)>::new(move |event: StorageEvent| {
            // `sessionStorage` sends the same event, and `clear()` sends one with no key.
            if event.storage_area().as_ref() == Some(&items)
                && event.key().is_none_or(|changed| changed == key)
            {
                changed();
            }
        });
        _ = window.add_event_listener_with_callback("storage", listener.as_ref().unchecked_ref());
        on_cleanup(move || {
            let listener = listener.as_ref().unchecked_ref();
            _ = window.remove_event_listener_with_callback("storage", listener);
        });
    }
}

fn items() -> Result<web_sys::Storage, StorageError> {
    let reason = match web_sys::window().map(|window| window.local_storage()) {
        Some(Ok(Some(items))) => return Ok(items),
        Some(Ok(None)) => "the browser has localStorage turned off".to_owned(),
        Some(Err(error)) => explain(&error).1,
        None => "a worker has no localStorage".to_owned(),
    };
    Err(StorageError::Unavailable { reason })
}

fn apply(items: &web_sys::Storage, key: &str, change: &Change) -> Result<(), JsValue> {
    if let Some(old) = items.get_item(key)?
        && (change.is_foreign)(old.as_bytes())
    {
        set_aside(items, key, &old)?;
    }
    match &change.json {
        Some(json) => items.set_item(key, json),
        None => items.remove_item(key),
    }
}

fn set_aside(items: &web_sys::Storage, key: &str, old: &str) -> Result<(), JsValue> {
    for number in 1_u64.. {
        let name = format!("{key}.{number}.bak");
        match items.get_item(&name)? {
            None => return items.set_item(&name, old),
            Some(copy) if copy == old => break,
            Some(_) => {}
        }
    }
    Ok(())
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
