//! The keys that an app has open, so that each has one value.

use std::any::{Any, type_name};
use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::{Rc, Weak};

use super::backend::Refusing;
use super::entry::{Entry, Options};
use super::json::Storable;
use super::memory::Memory;
use super::shelf::Shelf;
use super::{Storage, StorageError};
use crate::hooks::shared::remove_and_shrink;
use crate::prelude::*;

/// Gives the entry for `key`, which stays open until every scope that leased it has ended.
pub(super) fn lease<T: Storable>(key: &str, default: T, options: Options) -> Rc<Entry<T>> {
    let connection = use_open_storages().connect(provided());
    let open = connection.keys.borrow().get(key).and_then(Weak::upgrade);
    let (entry, open) = match open {
        None => OpenKey::new(connection, key, default, options),
        Some(open) => match open.entry.clone().downcast() {
            Ok(entry) => (entry, open),
            Err(_) => {
                let conflict = StorageError::TypeConflict {
                    key: key.to_owned(),
                    open_as: open.type_name,
                };
                let nowhere = Shelf::new(Box::new(Refusing(conflict)));
                return Entry::open(&nowhere, key, default, options);
            }
        },
    };
    // A value, not a cleanup: the caller's own cleanups may still use the entry.
    _ = stored(open);
    entry
}

/// The storage for what lasts as long as a browser's tab, or else the app.
pub(super) fn session() -> Storage {
    provided().for_session(&use_open_storages().session)
}

fn provided() -> Storage {
    inject().unwrap_or_else(Storage::when_none_is_provided)
}

#[store]
fn use_open_storages() -> Rc<Registry> {
    Rc::new(Registry {
        scope: Scope::current(),
        connections: RefCell::default(),
        session: Memory::default(),
    })
}

struct Registry {
    scope: Scope,
    connections: RefCell<Vec<Rc<Connection>>>,
    session: Memory,
}

/// It outlives its keys, so that unmounting a component never waits for the disk.
struct Connection {
    storage: Storage,
    scope: Scope,
    shelf: Rc<Shelf>,
    keys: RefCell<HashMap<String, Weak<OpenKey>>>,
}

impl Registry {
    fn connect(&self, storage: Storage) -> Rc<Connection> {
        let mut connections = self.connections.borrow_mut();
        if let Some(known) = connections.iter().find(|known| known.storage == storage) {
            return known.clone();
        }
        let idle: Vec<_> = connections.extract_if(.., |old| old.is_idle()).collect();
        let scope = self.scope.run(Scope::new);
        let connection = Rc::new(Connection {
            shelf: scope.run(|| Shelf::new(storage.connect())),
            storage,
            scope,
            keys: RefCell::default(),
        });
        connections.push(connection.clone());
        drop(connections);
        for old in idle {
            old.scope.dispose();
        }
        connection
    }
}

impl Connection {
    fn is_idle(&self) -> bool {
        self.keys.borrow().is_empty() && self.shelf.is_all_saved()
    }
}

struct OpenKey {
    key: String,
    connection: Rc<Connection>,
    scope: Scope,
    entry: Rc<dyn Any>,
    type_name: &'static str,
}

impl OpenKey {
    fn new<T: Storable>(
        connection: Rc<Connection>,
        key: &str,
        default: T,
        options: Options,
    ) -> (Rc<Entry<T>>, Rc<Self>) {
        // Made first, so that a panic in the user's `Deserialize` still disposes the scope.
        let mut open = Self {
            key: key.to_owned(),
            scope: connection.scope.run(Scope::new),
            connection: connection.clone(),
            entry: Rc::new(()),
            type_name: type_name::<T>(),
        };
        let entry = (open.scope).run(|| Entry::open(&connection.shelf, key, default, options));
        open.entry = entry.clone();
        let open = Rc::new(open);
        let mut keys = connection.keys.borrow_mut();
        keys.insert(key.to_owned(), Rc::downgrade(&open));
        (entry, open)
    }
}

impl Drop for OpenKey {
    fn drop(&mut self) {
        remove_and_shrink(&mut self.connection.keys.borrow_mut(), &self.key);
        self.scope.dispose();
    }
}
