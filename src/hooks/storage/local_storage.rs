use std::time::Duration;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::entry::Options;
use super::{StorageError, registry};
use crate::prelude::*;

/// A value that is saved whenever it changes, and is there again at the next start.
///
/// In a browser it lives in `localStorage`, and follows other tabs. Elsewhere it is a JSON file in
/// the [`Storage`](super::Storage) that the app provides. Needs the feature `storage`.
///
/// ```
/// use composables::hooks::{Storage, use_local_storage};
/// use composables::prelude::*;
///
/// # let folder = tempfile::tempdir().unwrap();
/// # let folder = folder.path();
/// for expected in 1..=3 {
///     let app = App::new();
///     app.run(|| provide(Storage::at(folder)));
///
///     let launches = app.mount(|| use_local_storage("launches", 0));
///     launches.value.update(|n| *n += 1);
///     assert_eq!(launches.value.get(), expected);
/// }
/// ```
///
/// Opening a key writes nothing. All callers of one key share one value, and the first of them
/// supplies the default and the options. A struct field that the stored JSON lacks takes its value
/// from `default`.
///
/// Whatever goes wrong, `value` still works and `error` says why it is not stored. Data that cannot
/// be read gives the default, and is copied aside before anything replaces it. So is what an editor,
/// another process or another tab has written since the app last looked.
#[composable(eq)]
pub fn use_local_storage<T>(
    key: impl AsRef<str>,
    default: T,
    /// Merges what someone else has stored meanwhile into each save, and into `value`, in place of
    /// setting it aside.
    ///
    /// Objects merge by member, a removal is a change, and a list is one value. Where both sides
    /// changed one member, or the result is no `T`, ours wins and theirs is set aside.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # use std::collections::BTreeMap;
    /// let storage = Storage::in_memory();
    /// let apps = [App::new(), App::new()];
    /// let [first, second] = apps.each_ref().map(|app| {
    ///     app.run(|| {
    ///         provide(storage.clone());
    ///         let options = LocalStorageOptions::new().merge(true);
    ///         use_local_storage_with("scores", BTreeMap::<char, u32>::new(), options)
    ///     })
    /// });
    /// first.value.update(|scores| _ = scores.insert('a', 1));
    /// second.value.update(|scores| _ = scores.insert('b', 2));
    /// assert_eq!(second.value.get(), [('a', 1), ('b', 2)].into());
    /// ```
    #[default(false)]
    merge: bool,
    /// Gives a field that cannot be read its default, and keeps the others. `error` names the
    /// field, and the stored data is set aside before the next write.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # let dir = tempfile::tempdir().unwrap();
    /// # let dir = dir.path();
    /// #[derive(Clone, serde::Serialize, serde::Deserialize)]
    /// struct Size {
    ///     width: u32,
    ///     height: u32,
    /// }
    /// std::fs::write(dir.join("size.json"), r#"{"width": "wide", "height": 50}"#).unwrap();
    ///
    /// App::new().run(|| {
    ///     provide(Storage::at(dir));
    ///     let options = LocalStorageOptions::new().salvage(true);
    ///     let size = use_local_storage_with("size", Size { width: 8, height: 6 }, options);
    ///     assert_eq!(size.value.with(|size| (size.width, size.height)), (8, 50));
    ///     assert!(size.error.get().unwrap().to_string().contains("`width`"));
    /// });
    /// ```
    #[default(false)]
    salvage: bool,
    /// Changes the stored JSON at every read, before it becomes a `T`. It sees what this version
    /// wrote too, and must leave that alone. If it panics, the data counts as unreadable.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # composables::testing::app().run(|| {
    /// mount(|| use_local_storage("recent", String::new()).value.set("a.txt".into())).unmount();
    ///
    /// // One file has become a list of them.
    /// let options = LocalStorageOptions::new().migrate(|json| {
    ///     if json.is_string() {
    ///         *json = serde_json::json!([json.take()]);
    ///     }
    /// });
    /// let recent = use_local_storage_with("recent", Vec::<String>::new(), options);
    /// assert_eq!(recent.value.get(), ["a.txt"]);
    /// # });
    /// ```
    #[default(None)]
    migrate: Option<impl Fn(&mut serde_json::Value) + 'static>,
    /// Whether `value` follows what others store, as an editor does with the file. With `None`, it
    /// does in a browser and not elsewhere. Needs the feature `watch`.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*, testing};
    /// # let dir = tempfile::tempdir().unwrap();
    /// # let dir = dir.path();
    /// testing::app().block_on(async {
    ///     provide(Storage::at(dir));
    ///     let volume = use_local_storage_with("volume", 5, LocalStorageOptions::new().follow(true));
    ///
    ///     std::fs::write(dir.join("volume.json"), "11").unwrap();
    ///     testing::until(|| volume.value.get() == 11).await;
    /// });
    /// ```
    #[cfg(feature = "watch")]
    #[default(None)]
    follow: Option<bool>,
    /// For a large value: serializes it only once its changes have paused for this long, and when
    /// its last user or the app ends. `saving` is true meanwhile. A value that never pauses is saved
    /// every 30 seconds, or once in this time if that is longer.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*, testing};
    /// # use std::time::Duration;
    /// # testing::app().run(|| {
    /// let options = LocalStorageOptions::new().debounce(Duration::from_secs(1));
    /// let draft = use_local_storage_with("draft", String::new(), options);
    /// draft.value.set("Dear".into());
    /// assert!(draft.saving.get());
    /// testing::advance(Duration::from_secs(1));
    /// assert!(!draft.saving.get());
    /// # });
    /// ```
    #[default(None)]
    debounce: Option<Duration>,
    /// The size in bytes past which a file is neither read nor written. A browser has its own quota.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # let dir = tempfile::tempdir().unwrap();
    /// # App::new().run(|| {
    /// # provide(Storage::at(dir.path()));
    /// let options = LocalStorageOptions::new().max_size(1000);
    /// let note = use_local_storage_with("note", String::new(), options);
    /// note.value.set("x".repeat(2000));
    /// assert!(note.error.get().is_some());
    /// # });
    /// ```
    #[default(256 * 1024 * 1024)]
    max_size: u64,
) -> LocalStorage<T>
where
    T: Serialize + DeserializeOwned + Clone + 'static,
{
    #[cfg(not(feature = "watch"))]
    let follow = None;
    let options = Options {
        merge,
        salvage,
        migrate,
        follow,
        debounce,
        max_size,
    };
    let entry = registry::lease(key.as_ref(), default, options);

    expose! {
        //! A value that is saved, and how the saving goes. Made by [`use_local_storage`] and
        //! [`use_session_storage`](super::use_session_storage).

        /// The value. Changing it saves it.
        mut value: T = entry.value,
        /// Why the value could not be read or saved. The next save that succeeds clears it.
        error: Option<StorageError> = entry.error,
        /// Whether a change is still on its way to the disk.
        saving: bool = entry.saving,
        /// Deletes the stored value, and goes back to the default.
        ///
        /// ```
        /// # composables::testing::app().run(|| {
        /// let volume = composables::hooks::use_local_storage("volume", 5);
        /// volume.value.set(11);
        /// volume.remove();
        /// assert_eq!(volume.value.get(), 5);
        /// # });
        /// ```
        fn remove() = move || entry.remove(),
    }
}
