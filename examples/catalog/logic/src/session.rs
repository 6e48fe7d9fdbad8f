use composables::prelude::*;
use serde::{Deserialize, Serialize};

use crate::book::parse_name;
use crate::dialog::{Dialog, Input, use_dialog, use_input};
use crate::{Notice, api};

/// What the server is asked to check.
#[derive(Serialize, Deserialize)]
pub struct Credentials {
    /// The account's name.
    pub name: String,
    /// Its password.
    pub password: String,
}

/// Someone who has signed in.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Account {
    /// The name to show.
    pub name: String,
    /// What proves it to the server.
    pub token: String,
}

/// Who is signed in, for the whole app.
#[store]
pub fn use_session() -> Session {
    let account = api::use_writes::<Account>();
    expose! {
        /// The account, if there is one.
        account: Option<Account> = account.data,
        /// Asks the server for the account, or gives its refusal.
        async fn sign_in(credentials: Credentials) -> Result<(), String> = async move |credentials| {
            let answer = account.call(api::post("/session", &credentials)).await;
            let name = answer.map_err(|it| it.to_string())??.name;
            Notice::news(format!("Signed in as {name}")).emit();
            Ok(())
        },
        /// Forgets the account.
        fn sign_out() = move || {
            account.reset();
            Notice::news("Signed out").emit();
        },
    }
}

/// The dialog that signs in.
#[composable]
pub fn use_sign_in() -> Dialog {
    let session = use_session();
    let name = use_input("Name", |text| parse_name("a name", text));
    let password = Input {
        is_secret: true,
        ..use_input("Password", |text| match text {
            "" => Err("Enter a password.".into()),
            _ => Ok(()),
        })
    };
    let send = async move || {
        let credentials = Credentials {
            name: name.field.value.get().trim().to_owned(),
            password: password.field.value.get(),
        };
        session.sign_in(credentials).await
    };
    let note = "The demo account is demo, password demo.";
    use_dialog("Sign in", note, vec![name, password], send)
}
