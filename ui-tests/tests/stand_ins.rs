//! Stand-ins for the stores of another crate.

use composables::prelude::*;
use ui_tests_renamed::{Build, use_auth, use_build, use_greeting};

#[composable(stand_in)]
fn use_fake_auth() -> ui_tests_renamed::Auth {
    let user = signal(Some("Tester".to_owned()));
    expose! {
        user: Option<String>,
        fn sign_in(name: &str) -> bool = |name| name == "admin",
    }
}

#[composable(stand_in)]
fn use_empty_auth() -> ui_tests_renamed::Auth {
    expose! {}
}

#[composables::test]
fn the_other_crate_sees_the_stand_in(app: &App) {
    app.replace_store(use_auth, use_fake_auth);
    assert!(!use_auth().sign_in("guest"));
    assert_eq!(use_greeting().text.get(), "Hello, Tester");
}

#[composables::test]
#[should_panic(expected = "`token`")]
fn a_private_entry_panics_when_read() {
    let _ = use_fake_auth().token();
}

#[composables::test]
#[should_panic(expected = "`remember`")]
fn a_field_left_out_panics_when_read() {
    let _ = use_fake_auth().remember.get();
}

#[composables::test]
#[should_panic(expected = "the stand-in for `Auth` leaves out `sign_in`")]
fn an_action_left_out_panics_when_called() {
    use_empty_auth().sign_in("admin");
}

#[composables::test]
#[should_panic(expected = "the stand-in for `Build` leaves out `number`")]
fn a_let_entry_left_out_panics_at_setup(app: &App) {
    #[composable(stand_in)]
    fn use_fake_build() -> Build {
        expose! {}
    }
    app.replace_store(use_build, use_fake_build);
    use_build();
}

#[composable(stand_in)]
fn use_verbose_build() -> Build {
    expose! {
        let number: u32 = 7,
        let verbose: composables::hooks::Toggle = composables::hooks::use_toggle(true),
    }
}

#[composables::test]
fn a_private_let_entry_can_be_given(app: &App) {
    app.replace_store(use_build, use_verbose_build);
    assert!(use_build().is_verbose());
}

#[composables::test]
#[should_panic(expected = "`key`")]
fn a_stored_value_left_out_panics_when_read() {
    let _ = use_verbose_build().key();
}

#[composable(stand_in)]
fn use_fake_inbox() -> ui_tests_renamed::Inbox {
    expose! {
        get fn has(text: impl Into<String>) -> bool = |text| text.is_empty(),
        async fn send(text: String, check: impl AsyncFn(&str) -> bool + 'static) -> Result<(), String> =
            async |text, check| Err(format!("{text}: {}", check(&text).await)),
    }
}

#[composables::test]
async fn every_kind_of_method_can_be_replaced(app: &App) {
    app.replace_store(ui_tests_renamed::use_inbox, use_fake_inbox);
    let inbox = ui_tests_renamed::use_inbox();
    assert!(inbox.has(""));
    let sent = inbox.send("hi".to_owned(), async |text| text.len() == 2);
    assert_eq!(sent.await.unwrap_err(), "hi: true");
}

#[composables::test]
#[should_panic(expected = "the stand-in for `Inbox` leaves out `clear`")]
async fn a_private_async_action_panics_when_called() {
    use_fake_inbox().empty().await;
}
