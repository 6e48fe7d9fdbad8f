use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{LocalStorage, LocalStorageOptions, registry, use_local_storage_with};
use crate::prelude::*;

/// A value that lasts for a session: a browser tab's, in `sessionStorage`, or else the app's, in
/// memory. It needs no [`Storage`](super::Storage).
///
/// In all else it is [`use_local_storage`](super::use_local_storage), with keys of its own. Needs
/// the feature `storage`.
///
/// ```
/// use composables::{hooks::use_session_storage, prelude::*};
///
/// let app = App::new();
/// let wizard = app.mount(|| use_session_storage("step", 1));
/// wizard.value.set(3);
/// wizard.unmount();
///
/// let reopened = app.mount(|| use_session_storage("step", 1));
/// assert_eq!(reopened.value.get(), 3);
/// ```
#[composable]
pub fn use_session_storage<T>(key: impl AsRef<str>, default: T) -> LocalStorage<T>
where
    T: Serialize + DeserializeOwned + Clone + 'static,
{
    use_session_storage_with(key, default, LocalStorageOptions::new())
}

/// [`use_session_storage`], with options.
///
/// ```
/// # use composables::{hooks::*, prelude::*};
/// # use std::time::Duration;
/// # App::new().run(|| {
/// let options = LocalStorageOptions::new().debounce(Duration::from_secs(1));
/// let draft = use_session_storage_with("draft", String::new(), options);
/// draft.value.set("Dear".into());
/// assert!(draft.saving.get());
/// # });
/// ```
#[composable]
pub fn use_session_storage_with<T>(
    key: impl AsRef<str>,
    default: T,
    options: LocalStorageOptions<T>,
) -> LocalStorage<T>
where
    T: Serialize + DeserializeOwned + Clone + 'static,
{
    let session = registry::session();
    // Without a scope between, `provide` would serve the caller too.
    Scope::new().run(|| {
        provide(session);
        use_local_storage_with(key, default, options)
    })
}
