//! A temporary folder, and apps that store in it.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use composables::hooks::{
    LocalStorage, LocalStorageOptions, Storage, StorageError, use_local_storage,
    use_local_storage_with,
};
use composables::prelude::*;
use composables::testing;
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

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Size {
    pub w: u32,
    pub h: u32,
}

pub fn size(w: u32, h: u32) -> Size {
    Size { w, h }
}

/// Waits until `stored` has nothing left to save.
pub async fn saved<T: 'static>(stored: LocalStorage<T>) {
    testing::until(|| !stored.saving.get()).await;
}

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

    /// The text of each copy that was set aside, in the order of their names.
    pub fn copies(&self) -> Vec<String> {
        let names = self.names().into_iter().filter(|it| it.ends_with(".bak"));
        names.map(|name| self.text(&name)).collect()
    }

    /// Changes `prefs.json`, as someone else would.
    pub fn edit(&self, text: &str) {
        fs::write(self.file("prefs.json"), text).unwrap();
    }

    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.text("prefs.json")).unwrap()
    }

    /// An app on the virtual clock, with `prefs` open.
    pub fn start<T: Value>(
        &self,
        default: T,
        options: LocalStorageOptions<T>,
    ) -> (App, LocalStorage<T>) {
        let app = testing::app();
        let stored = app.run(|| {
            provide(Storage::at(self.path()));
            testing::set_time_limit(Duration::from_secs(60));
            use_local_storage_with("prefs", default, options)
        });
        (app, stored)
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
