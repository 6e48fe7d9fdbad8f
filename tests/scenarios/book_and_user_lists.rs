//! A book list and a user list share `use_request`, and load on mount.

use composables::{hooks::use_request, prelude::*, testing::advance};
use std::time::Duration;

const SECOND: Duration = Duration::from_secs(1);

async fn get_books() -> Result<Vec<&'static str>, String> {
    sleep(SECOND).await;
    Ok(vec!["Emma", "Ulysses"])
}

async fn get_users() -> Result<Vec<u32>, String> {
    sleep(2 * SECOND).await;
    Err("403 Forbidden".into())
}

#[composable]
fn use_loaded_list<T: Clone + PartialEq + 'static>(
    load: impl AsyncFn() -> Result<Vec<T>, String> + 'static,
) -> LoadedList<T> {
    let request = use_request(async move |()| load().await);
    on_mounted(move || request.run(()));

    expose! {
        rows: Vec<T> = computed(move || request.data.get().unwrap_or_default()),
        error: Option<String> = request.error,
        loading: bool = request.loading,
    }
}

#[composables::test]
fn each_list_loads_on_mount_and_keeps_its_own_state() {
    let books = mount(|| {
        let books = use_loaded_list(get_books);
        assert!(!books.loading.get());
        books
    });
    let users = mount(|| use_loaded_list(get_users));
    assert!(books.loading.get() && users.loading.get());

    advance(SECOND);
    assert_eq!(books.rows.get(), ["Emma", "Ulysses"]);
    assert!(!books.loading.get() && users.loading.get());

    advance(SECOND);
    assert_eq!(users.error.get().as_deref(), Some("403 Forbidden"));
    assert_eq!(books.error.get(), None);
}

#[composables::test]
fn leaving_a_list_while_it_loads_leaves_nothing_behind(app: &App) {
    let before = app.inspect().counts();
    let books = mount(|| use_loaded_list(get_books));
    advance(SECOND / 2);
    books.unmount();
    assert_eq!(app.inspect().counts(), before);
}
