//! An auth store with async sign-in, failure and sign-out.

use composables::{hooks::use_request, prelude::*, testing::advance};
use std::time::Duration;

const LATENCY: Duration = Duration::from_millis(500);

async fn authenticate((name, password): (String, String)) -> Result<String, &'static str> {
    sleep(LATENCY).await;
    if password == "sesame" {
        Ok(name)
    } else {
        Err("wrong password")
    }
}

#[store]
fn use_auth() -> Auth {
    let session = use_request(authenticate);
    expose! {
        user: Option<String> = session.data,
        error: Option<&'static str> = session.error,
        signing_in: bool = session.loading,
        fn sign_in(name: &str, password: &str) =
            move |name, password| session.run((name.into(), password.into())),
        fn sign_out() = move || session.reset(),
    }
}

#[composable]
fn use_greeting() -> ReadSignal<String> {
    let user = use_auth().user;
    computed(move || {
        user.get()
            .map_or("Sign in".into(), |name| format!("Hello, {name}"))
    })
}

#[composables::test]
fn the_header_follows_a_sign_in_that_outlives_its_dialog() {
    let (dialog, header) = (mount(use_auth), mount(use_greeting));
    dialog.sign_in("Ada", "guess");
    assert!(dialog.signing_in.get());
    advance(LATENCY);
    assert_eq!(dialog.error.get(), Some("wrong password"));
    assert_eq!(header.get(), "Sign in");

    dialog.sign_in("Ada", "sesame");
    assert_eq!(dialog.error.get(), None);
    dialog.unmount();
    advance(LATENCY);
    assert_eq!(header.get(), "Hello, Ada");

    use_auth().sign_out();
    assert_eq!(header.get(), "Sign in");
}

#[composables::test]
fn signing_out_during_a_sign_in_stays_signed_out() {
    let auth = use_auth();
    auth.sign_in("Ada", "sesame");
    advance(LATENCY / 2);
    auth.sign_out();
    advance(LATENCY);
    assert_eq!((auth.user.get(), auth.signing_in.get()), (None, false));
}
