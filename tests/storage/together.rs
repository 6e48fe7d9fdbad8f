//! A stored value under other hooks.

use std::time::Duration;

use composables::{hooks::*, prelude::*, testing::advance};

use crate::folder::Folder;

#[test]
fn a_history_takes_a_batch_of_clamped_writes_as_one_step() {
    let folder = Folder::holding("5");
    let (app, stored) = folder.start(0, LocalStorageOptions::new());
    let volume = stored.value;
    let history = app.run(|| {
        effect(move || volume.set(volume.get().min(10)));
        use_history(volume)
    });
    batch(|| [7, 15].map(|value| volume.set(value)));
    assert_eq!(volume.get(), 10);
    batch(|| history.undo());
    assert!(!history.can_undo.get() && history.can_redo.get());
    drop(app);
    assert_eq!(folder.json(), 5);
}

#[composables::test]
fn an_edit_form_stores_what_a_request_has_saved() {
    let second = Duration::from_secs(1);
    let stored = use_local_storage("name", "ada".to_owned());
    let is_free = async move |name: String| {
        sleep(second).await;
        (name != "root").then_some(()).ok_or("taken".to_owned())
    };
    let options = FieldOptions::new().check(is_free).debounce(second);
    let name = use_field_with(String::new(), |_| Ok(()), options);
    watch_immediate(stored.value, move |saved, _| name.load(saved.clone()));
    let form = use_form(name);

    let options = RequestOptions::new().on_success(move |it: &String| stored.value.set(it.clone()));
    let put = use_request_with(
        async |it: String| Ok::<_, String>(it.to_uppercase()),
        options,
    );
    let save = async_callback(async move |name| {
        put.run(name);
        put.settled().await;
        put.error.get().map_or(Ok(()), Err)
    });
    let submit = |typed: &str| {
        name.value.set(typed.to_owned());
        form.submit(async move || save.call(name.value.get()).await);
        advance(second * 3);
        assert!(!form.submitting.get());
        (stored.value.get(), form.dirty.get())
    };
    assert_eq!(submit("root"), ("ada".into(), true));
    assert_eq!(submit("grace"), ("GRACE".into(), false));
}

#[test]
fn what_a_cleanup_writes_after_a_write_in_the_same_batch_is_stored() {
    let folder = Folder::new();
    let app = App::new();
    app.run(|| provide(Storage::at(folder.path())));
    let page = app.mount(|| {
        let stored = use_local_storage("prefs", 0);
        on_cleanup(move || stored.value.update(|n| *n *= 10));
        stored
    });
    batch(|| {
        [1, 2].into_iter().for_each(|value| page.value.set(value));
        drop(app);
    });
    assert_eq!(folder.json(), 20);
}
