use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{Storage, StorageError, registry};
use crate::prelude::*;

/// A value that is saved whenever it changes, and is there again at the next start.
///
/// In a browser it lives in `localStorage`, and follows other tabs. Elsewhere it is a JSON file in
/// the [`Storage`] that the app provides. Needs the feature `storage`.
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
/// supplies the default. A struct field that the stored JSON lacks takes its value from `default`.
///
/// Whatever goes wrong, `value` still works and `error` says why it is not stored. Data that cannot
/// be read gives the default, and is copied aside before anything replaces it.
#[composable]
pub fn use_local_storage<T>(key: impl AsRef<str>, default: T) -> LocalStorage<T>
where
    T: Serialize + DeserializeOwned + Clone + 'static,
{
    let entry = registry::lease(inject::<Storage>(), key.as_ref(), default);

    expose! {
        //! A value that is saved, and how the saving goes. Made by [`use_local_storage`].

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
