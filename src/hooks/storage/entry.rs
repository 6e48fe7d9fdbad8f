//! The live value of one key.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::backend::{Change, IsForeign};
use super::shelf::{Shelf, after_cleanups};
use super::{StorageError, json};
use crate::prelude::*;

/// A value's JSON, or why it has none.
type Json = Result<Arc<str>, String>;

pub(super) struct Entry<T> {
    pub value: Signal<T>,
    pub error: ReadSignal<Option<StorageError>>,
    pub saving: ReadSignal<bool>,
    key: Rc<str>,
    shelf: Rc<Shelf>,
    default: T,
    default_json: Arc<str>,
    /// A failure to read or to serialize. The shelf knows of failures to write.
    own_error: Signal<Option<StorageError>>,
    /// The value as it was last loaded or saved. Only a difference from this is written, which is
    /// why opening a key, or following another tab, writes nothing.
    settled: RefCell<Option<Json>>,
}

impl<T: Serialize + DeserializeOwned + Clone + 'static> Entry<T> {
    /// Loads `key`, and saves its changes until the current scope ends.
    pub fn open(shelf: &Rc<Shelf>, key: &str, default: T) -> Rc<Self> {
        let key = Rc::<str>::from(key);
        let own_error = signal(None);
        let error = {
            let (shelf, key) = (shelf.clone(), key.clone());
            computed(move || own_error.get().or_else(|| shelf.error(&key)))
        };
        let saving = {
            let (shelf, key) = (shelf.clone(), key.clone());
            computed(move || shelf.is_saving(&key))
        };
        let entry = Rc::new(Self {
            value: signal(default.clone()),
            error,
            saving,
            key,
            shelf: shelf.clone(),
            default_json: serde_json::to_string(&default).unwrap_or_default().into(),
            default,
            own_error,
            settled: RefCell::new(None),
        });
        entry.load();

        let [changing, closing, following] = [(); 3].map(|()| entry.clone());
        effect(move || changing.save());
        // What a cleanup writes comes too late for the effect.
        after_cleanups(move || closing.save());
        let follow = move || {
            batch(|| {
                following.shelf.forget(&following.key);
                following.load();
            });
        };
        shelf.backend.follow(&entry.key, Box::new(follow));
        entry
    }

    pub fn remove(&self) {
        self.replace(self.default.clone());
        self.write(None);
    }

    fn load(&self) {
        let (value, error) = match self.read() {
            Ok(value) => (value, None),
            Err(error) => (None, Some(error)),
        };
        self.replace(value.unwrap_or_else(|| self.default.clone()));
        self.own_error.set(error);
    }

    fn read(&self) -> Result<Option<T>, StorageError> {
        let parse = |bytes: Vec<u8>| {
            json::read(&bytes, &self.default_json).map_err(|reason| StorageError::Invalid {
                place: self.shelf.backend.place(&self.key),
                reason,
            })
        };
        self.shelf.read(&self.key)?.map(parse).transpose()
    }

    fn replace(&self, new: T) {
        self.settled.replace(Some(self.serialize(&new)));
        self.value.update(|value| *value = new);
    }

    fn save(&self) {
        let json = self.value.with(|value| self.serialize(value));
        if self.settled.replace(Some(json.clone())).as_ref() == Some(&json) {
            return;
        }
        match json {
            Ok(json) => self.write(Some(json)),
            Err(reason) => self.own_error.set(Some(StorageError::Unserializable {
                key: self.key.to_string(),
                reason,
            })),
        }
    }

    fn serialize(&self, value: &T) -> Json {
        json::write(value, self.shelf.backend.is_edited_by_hand()).map(Arc::from)
    }

    fn write(&self, json: Option<Arc<str>>) {
        let default = self.default_json.clone();
        let is_foreign: IsForeign = Arc::new(move |bytes| json::is_foreign::<T>(bytes, &default));
        self.own_error.set(None);
        self.shelf.write(&self.key, Change { json, is_foreign });
    }
}
