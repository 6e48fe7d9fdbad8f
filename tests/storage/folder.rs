//! A temporary folder, and apps that store in it.

use std::fs;
use std::path::{Path, PathBuf};

use composables::hooks::{Storage, StorageError, use_local_storage};
use composables::prelude::*;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Prefs {
    pub name: String,
    pub size: u32,
}

pub fn prefs(name: &str, size: u32) -> Prefs {
    let name = name.to_owned();
    Prefs { name, size }
}

pub trait Value: Serialize + DeserializeOwned + Clone + 'static {}

impl<T: Serialize + DeserializeOwned + Clone + 'static> Value for T {}

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A folder whose `prefs.json` holds `bytes`.
    pub fn holding(bytes: impl AsRef<[u8]>) -> Self {
        let folder = Self::new();
        fs::write(folder.file("prefs.json"), bytes).unwrap();
        folder
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn file(&self, name: &str) -> PathBuf {
        self.path().join(name)
    }

    pub fn text(&self, name: &str) -> String {
        fs::read_to_string(self.file(name)).unwrap()
    }

    pub fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.path()).unwrap();
        let mut names: Vec<_> = entries
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    /// Runs `f` in an app of its own, and drops the app.
    pub fn session<R>(&self, f: impl FnOnce() -> R) -> R {
        App::new().run(|| {
            provide(Storage::at(self.path()));
            f()
        })
    }

    pub fn open<T: Value>(&self, default: T) -> (T, Option<StorageError>) {
        self.session(|| {
            let stored = use_local_storage("prefs", default);
            (stored.value.get(), stored.error.get())
        })
    }

    pub fn save<T: Value>(&self, default: T, new: T) -> Option<StorageError> {
        self.session(|| {
            let stored = use_local_storage("prefs", default);
            stored.value.update(|value| *value = new);
            stored.error.get()
        })
    }
}
