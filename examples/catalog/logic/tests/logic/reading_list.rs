use composables::hooks::Storage;
use composables::{prelude::*, testing};

use crate::{emma, start, titles, toasts};

#[composables::test]
fn a_removal_can_be_undone_and_redone() {
    let list = start().list;
    assert!(!list.can_undo.get());
    list.toggle(&emma());
    list.toggle(&emma());
    assert!(!list.contains(&emma()));
    list.undo();
    assert_eq!(titles(list.books), ["Emma"]);
    list.redo();
    assert!(list.books.get().is_empty() && !list.can_redo.get());
}

#[test]
fn the_list_and_the_theme_survive_a_restart() {
    let storage = Storage::in_memory();
    let launch = || {
        provide(storage.clone());
        start()
    };
    testing::app().run(|| {
        let catalog = launch();
        catalog.list.toggle(&emma());
        catalog.theme.toggle();
    });
    testing::app().run(|| {
        let catalog = launch();
        assert_eq!(titles(catalog.list.books), ["Emma"]);
        assert!(catalog.theme.is_dark.get() && !catalog.list.can_undo.get());
    });
}

#[composables::test]
fn without_storage_the_list_works_and_a_toast_says_why() {
    provide(Storage::for_app("not/a/name"));
    let catalog = start();
    assert!(toasts(catalog)[0].starts_with("Reading list: "));
    assert!(catalog.toasts.shown.get()[0].notice.is_problem);
    catalog.list.toggle(&emma());
    assert!(catalog.list.contains(&emma()));
}
