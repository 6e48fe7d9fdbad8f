use composables::hooks::use_dark_mode;
use wasm_bindgen_test::wasm_bindgen_test;

use crate::{page, stage};

#[wasm_bindgen_test]
async fn it_follows_the_colour_scheme_until_the_user_chooses() {
    let app = stage::open("").await;
    let theme = app.mount(use_dark_mode);
    assert!(!theme.is_dark.get());
    stage::prefer("dark").await;
    page::until(|| theme.is_dark.get()).await;

    theme.set(true);
    stage::prefer("light").await;
    assert!(theme.is_dark.get());
    theme.follow_system();
    page::until(|| !theme.is_dark.get()).await;
}

#[wasm_bindgen_test]
async fn a_dark_system_is_seen_at_once_and_no_listener_stays_after_unmount() {
    let app = stage::open("").await;
    stage::prefer("dark").await;
    let theme = app.mount(use_dark_mode);
    assert!(theme.is_dark.get());
    assert_eq!(
        stage::followed_queries().await,
        ["(prefers-color-scheme: dark)"]
    );

    theme.unmount();
    assert_eq!(stage::followed_queries().await, [""; 0]);
}

#[cfg(feature = "storage")]
#[wasm_bindgen_test]
async fn a_kept_choice_goes_to_a_second_page_and_comes_from_one() {
    use composables::hooks::{DarkModeOptions, use_dark_mode_with};

    let app = stage::open("").await;
    let theme = app.mount(|| use_dark_mode_with(DarkModeOptions::new().storage_key("dark")));
    theme.toggle();
    assert_eq!(
        page::in_second_page("return localStorage.dark").await,
        "true"
    );

    page::in_second_page("localStorage.dark = 'false'").await;
    page::until(|| theme.choice.get() == Some(false)).await;

    theme.unmount();
    assert_eq!(stage::window_listeners().await, [""; 0]);
}
