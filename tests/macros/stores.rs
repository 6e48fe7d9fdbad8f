use composables::prelude::*;

#[store]
pub fn use_auth() -> Auth {
    let user = signal(None::<String>);
    expose! {
        user: Option<String>,
        signed_in: bool = computed(move || user.with(Option::is_some)),
        fn sign_in(name: &str) = move |name| user.set(Some(name.to_owned())),
    }
}

#[composables::test]
fn a_store_is_shared_and_outlives_its_first_caller() {
    let first = mount(use_auth);
    first.sign_in("ada");
    first.unmount();
    assert_eq!(use_auth().user.get().as_deref(), Some("ada"));
}

#[test]
fn each_app_has_its_own_store() {
    let (first, second) = (App::new(), App::new());
    first.run(use_auth).sign_in("ada");
    assert!(first.run(use_auth).signed_in.get());
    assert!(!second.run(use_auth).signed_in.get());
}

#[composables::test]
fn a_store_keeps_an_error() {
    #[store]
    fn use_attempts() -> Signal<u8> {
        signal(0)
    }
    #[store]
    fn use_config() -> Result<Config, std::num::ParseIntError> {
        use_attempts().update(|n| *n += 1);
        let port = signal("http".parse()?);
        Ok(expose! { port: u16 })
    }
    assert!(use_config().is_err() && use_config().is_err());
    assert_eq!(use_attempts().get(), 1);
}

#[composables::test]
fn a_stand_in_replaces_a_store(app: &App) {
    #[composable(stand_in)]
    fn use_fake_auth() -> Auth {
        expose! { signed_in: bool = signal(true) }
    }
    app.replace_store(use_auth, use_fake_auth);
    assert!(use_auth().signed_in.get());
}
