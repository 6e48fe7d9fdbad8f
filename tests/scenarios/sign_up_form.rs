//! A sign-up form with rules for the name, the email and the password.

use composables::hooks::{Field, Form, use_field, use_form};
use composables::prelude::*;

fn check(holds: bool, message: &str) -> Result<(), String> {
    if holds { Ok(()) } else { Err(message.into()) }
}

#[composable]
fn use_sign_up(register: impl AsyncFn(String) -> Result<(), String> + Copy + 'static) -> SignUp {
    let name = use_field(String::new(), |name| {
        check(!name.trim().is_empty(), "Enter a name")
    });
    let email = use_field(String::new(), |email| {
        check(email.contains('@'), "Enter an email")
    });
    let password = use_field(String::new(), move |password| {
        check(password.chars().count() >= 8, "Use 8 characters or more")?;
        check(*password != email.value.get(), "Do not use your email")
    });
    let form = use_form((name, email, password));

    expose! {
        let name: Field<String>,
        let email: Field<String>,
        let password: Field<String>,
        let form: Form,
        fn submit() = move || form.submit(async move || register(email.value.get()).await),
    }
}

#[composables::test]
async fn the_form_goes_from_empty_through_each_mistake_to_one_account() {
    let accounts = stored(vec![String::from("ada@example.com")]);
    let page = use_sign_up(async move |email| {
        check(!accounts.get().contains(&email), "That email is taken")?;
        accounts.update(|accounts| accounts.push(email));
        Ok(())
    });
    let SignUp {
        name,
        email,
        password,
        form,
        ..
    } = page;
    let errors = || {
        Vec::from_iter(
            [name, email, password]
                .iter()
                .filter_map(|it| it.error.get()),
        )
    };
    assert!(!form.valid.get() && errors().is_empty());

    page.submit();
    assert_eq!(
        errors(),
        ["Enter a name", "Enter an email", "Use 8 characters or more"]
    );

    name.value.set("Ada".into());
    password.value.set("ada@example.com".into());
    email.value.set("ada@example.com".into());
    assert_eq!(errors(), ["Do not use your email"]);

    password.value.set("difference engine".into());
    page.submit();
    form.settled().await;
    assert_eq!(form.error.get().as_deref(), Some("That email is taken"));

    email.value.set("ada@example.org".into());
    page.submit();
    page.submit();
    form.settled().await;
    assert_eq!(form.error.get(), None);
    assert_eq!(accounts.get(), ["ada@example.com", "ada@example.org"]);
}
