//! A library that knows `composables` by another name, and that denies every warning.

#![deny(warnings, missing_docs, missing_debug_implementations, unreachable_pub)]
#![deny(
    unused_qualifications,
    unused_lifetimes,
    unnameable_types,
    clippy::pedantic
)]

use vue::prelude::*;

#[derive(Clone)]
struct Token(usize);

/// Who is signed in.
#[store(crate = vue)]
pub fn use_auth() -> Auth {
    let (user, token) = (signal(None), signal(Token(0)));
    expose! {
        /// The user's name.
        user: Option<String>,
        mut remember: bool = signal(false),
        pub(self) token: Token,
        fn sign_in(name: &str) -> bool = move |name| {
            user.set(Some(name.to_owned()));
            token.update(|token| token.0 = name.len());
            true
        },
    }
}

impl Auth {
    /// Reads a private entry.
    #[must_use]
    pub fn token(self) -> usize {
        self.token.get().0
    }
}

/// A store with an entry that can have no placeholder.
#[store(crate = vue)]
pub fn use_build() -> Build {
    expose! {
        let number: u32 = 1,
        pub(self) let verbose: vue::hooks::Toggle = vue::hooks::use_toggle(false),
        pub(self) let key: Stored<Token> = stored(Token(0)),
    }
}

impl Build {
    /// Reads a private `let` entry.
    #[must_use]
    pub fn is_verbose(self) -> bool {
        self.verbose.value.get()
    }

    /// Reads a private `let` entry of a private type.
    #[must_use]
    pub fn key(self) -> usize {
        self.key.get().0
    }
}

/// A person.
#[derive(Reactive, Debug, Default)]
#[reactive(crate = vue)]
pub struct Profile {
    /// What to call them.
    pub name: String,
    secret: u8,
}

/// A store with every kind of method.
#[store(eq, crate = vue)]
pub fn use_inbox() -> Inbox {
    let mail = signal(Vec::new());
    expose! {
        get fn has(text: impl Into<String>) -> bool = move |text| mail.with(|all| all.contains(&text)),
        async fn send(text: String, check: impl AsyncFn(&str) -> bool + 'static) -> Result<(), String> =
            async move |text, check| {
                check(&text).await.then_some(()).ok_or("refused")?;
                mail.update(|all| all.push(text));
                Ok(())
            },
        #[composable]
        fn use_count(on_count: impl Fn(usize) + 'static) = move |on_count| {
            effect(move || on_count(mail.with(Vec::len)));
        },
        pub(self) async fn clear() = async move || mail.set(Vec::new()),
    }
}

impl Inbox {
    /// Calls a private async action.
    pub async fn empty(self) {
        self.clear().await;
    }
}

/// A person, and where they sit.
#[derive(Reactive, Debug, Default)]
#[reactive(eq, crate = vue)]
pub struct Seat {
    /// Who sits here.
    #[reactive(nested)]
    pub profile: Profile,
}

/// Picks one of several.
#[composable(crate = vue)]
pub fn use_pick(#[default] default: impl Into<usize>) -> usize {
    default.into()
}

/// Greets whoever is signed in.
#[composable(crate = vue)]
pub fn use_greeting(
    /// What comes before the name.
    #[default("Hello")]
    word: &'static str,
) -> Greeting {
    let user = use_auth().user;
    expose! { text: String = computed(move || format!("{word}, {}", user.get().unwrap_or_default())) }
}

#[vue::test(crate = vue)]
async fn the_macros_work_under_another_name() {
    use_auth().sign_in("Ada");
    let greeting = spawn(async { use_greeting().text.get() }).await;
    assert_eq!(greeting.unwrap(), "Hello, Ada");
    assert_eq!(reactive(Profile::default()).secret.get(), 0);
}
