//! `use_session_storage`, where there is no browser.

use composables::hooks::{use_local_storage, use_session_storage};
use composables::prelude::*;

use crate::folder::Folder;

#[test]
fn it_needs_no_storage_and_lasts_as_long_as_the_app() {
    for _ in 0..2 {
        let app = App::new();
        for expected in 0..3 {
            let page = app.mount(|| use_session_storage("step", 0));
            assert_eq!(page.value.get(), expected);
            page.value.update(|n| *n += 1);
            assert_eq!((page.error.get(), page.saving.get()), (None, false));
            page.unmount();
            // Another storage takes the place of the idle one.
            app.mount(|| use_local_storage("step", 0)).unmount();
        }
    }
}

#[test]
fn its_keys_are_its_own_and_never_reach_the_disk() {
    let folder = Folder::new();
    folder.session(|| {
        use_session_storage("prefs", String::new())
            .value
            .set("brief".into());
        use_local_storage("prefs", 0).value.set(1);
        assert_eq!(
            use_session_storage("prefs", String::new()).value.get(),
            "brief"
        );
    });
    assert_eq!((folder.names().len(), folder.json()), (1, 1.into()));
}

#[composables::test]
fn in_a_test_too_it_shares_nothing_with_local_storage() {
    let (session, local) = (use_session_storage("n", 0), use_local_storage("n", 0));
    session.value.set(1);
    local.value.set(2);
    assert_eq!(session.value.get(), 1);
    session.remove();
    assert_eq!((session.value.get(), local.value.get()), (0, 2));
}
