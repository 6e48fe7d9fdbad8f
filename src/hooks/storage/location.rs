use std::fmt;
use std::path::Path;

use super::backend::{Backend, Refusing};
use super::memory::Memory;
use super::{StorageError, platform};

/// Where [`use_local_storage`](super::use_local_storage) keeps its values.
///
/// [`provide`](crate::provide) one in [`App::run`](crate::App::run), before the first use. One that
/// is provided inside `mount` serves only that component and those below it, and no store.
///
/// ```
/// use composables::{hooks::Storage, prelude::*};
///
/// let app = App::new();
/// app.run(|| provide(Storage::for_app("notes")));
/// ```
///
/// A browser needs none. There [`at`](Self::at) and [`for_app`](Self::for_app) both mean
/// `localStorage`, so the same code runs everywhere.
#[derive(Clone, PartialEq, Eq)]
pub struct Storage(Location);

#[derive(Clone, PartialEq, Eq)]
enum Location {
    Platform(platform::Location),
    Memory(Memory),
    Nowhere(StorageError),
}

impl Storage {
    /// One JSON file for each key in `dir`, which the first write creates. A relative path is
    /// resolved now.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # let dir = tempfile::tempdir().unwrap();
    /// # let dir = dir.path();
    /// App::new().run(|| {
    ///     provide(Storage::at(dir));
    ///     use_local_storage("volume", 5).value.set(7);
    /// });
    /// assert_eq!(std::fs::read_to_string(dir.join("volume.json")).unwrap(), "7\n");
    /// ```
    #[must_use]
    pub fn at(dir: impl AsRef<Path>) -> Self {
        Self::on_platform(platform::at(dir.as_ref()))
    }

    /// The folder `name` in the user's config folder.
    ///
    /// | platform | folder |
    /// | --- | --- |
    /// | Linux and other Unix | `$XDG_CONFIG_HOME/name`, or else `~/.config/name` |
    /// | macOS | `~/Library/Application Support/name` |
    /// | Windows | `%APPDATA%\name` |
    ///
    /// The first write creates it, on Unix for the user alone.
    ///
    /// If there is no config folder, or `name` is a path and not a name, each value's `error` says so.
    ///
    /// ```
    /// # use composables::hooks::Storage;
    /// if let Some(dir) = Storage::for_app("notes").dir() {
    ///     assert!(dir.ends_with("notes"));
    /// }
    /// ```
    #[must_use]
    pub fn for_app(name: impl AsRef<str>) -> Self {
        Self::on_platform(platform::for_app(name.as_ref()))
    }

    /// Storage that lasts as long as this value or a clone of it. An app from
    /// `#[composables::test]` or `testing::app()` has its own already; share one between two apps
    /// to test a restart.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// let storage = Storage::in_memory();
    /// App::new().run(|| {
    ///     provide(storage.clone());
    ///     use_local_storage("volume", 5).value.set(7);
    /// });
    /// App::new().run(|| {
    ///     provide(storage);
    ///     assert_eq!(use_local_storage("volume", 5).value.get(), 7);
    /// });
    /// ```
    #[must_use]
    pub fn in_memory() -> Self {
        Self(Location::Memory(Memory::default()))
    }

    /// The folder that holds the files, if this storage has one.
    ///
    /// ```
    /// # use composables::hooks::Storage;
    /// assert!(Storage::at("settings").dir().unwrap().is_absolute());
    /// assert_eq!(Storage::in_memory().dir(), None);
    /// ```
    #[must_use]
    pub fn dir(&self) -> Option<&Path> {
        match &self.0 {
            Location::Platform(location) => location.dir(),
            Location::Memory(_) | Location::Nowhere(_) => None,
        }
    }

    pub(super) fn when_none_is_provided() -> Self {
        Self::on_platform(platform::by_default())
    }

    /// Where an app that has this storage keeps what lasts for a session. `own` is its memory.
    pub(super) fn for_session(&self, own: &Memory) -> Self {
        Self(match (&self.0, platform::for_session()) {
            (Location::Memory(_), _) | (_, None) => Location::Memory(own.clone()),
            (_, Some(location)) => Location::Platform(location),
        })
    }

    fn on_platform(found: Result<platform::Location, StorageError>) -> Self {
        Self(found.map_or_else(Location::Nowhere, Location::Platform))
    }

    pub(super) fn connect(&self) -> Box<dyn Backend> {
        match &self.0 {
            Location::Platform(location) => location.connect(),
            Location::Memory(memory) => Box::new(memory.clone()),
            Location::Nowhere(error) => Box::new(Refusing(error.clone())),
        }
    }
}

impl fmt::Debug for Storage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let location: &dyn fmt::Debug = match &self.0 {
            Location::Platform(location) => location,
            Location::Memory(_) => &format_args!("in memory"),
            Location::Nowhere(error) => error,
        };
        f.debug_tuple("Storage").field(location).finish()
    }
}
