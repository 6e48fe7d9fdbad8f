//! The macros of the `composables` crate, which re-exports and documents them.
//!
//! Tokens flow one way: `parse` reads them, `valid` rejects what cannot work, and `expand` emits
//! calls into the runtime. A mistake is recorded and expansion carries on with what is left, so
//! that the mistake gives one error and an editor still sees the code around it.

#![forbid(unsafe_code)]

mod attrs;
mod errors;
mod expand;
mod generics;
mod library;
mod lints;
mod namesakes;
mod parse;
mod tokens;
mod valid;

#[cfg(test)]
mod tests;

use crate::parse::args::Macro;
use proc_macro::TokenStream;

/// Runs a function's body, untracked, in a scope of its own that owns all that the body makes.
///
/// The function is free, and its name starts with `use_`. [`expose!`] in the body declares and
/// builds the view that it returns; without one it returns whatever it says.
///
/// `#[default(..)]` on trailing parameters moves them into a builder, which `use_x_with` takes.
///
/// ```
/// use composables::prelude::*;
///
/// /// A counter that moves by `step`.
/// #[composable]
/// pub fn use_counter(initial: i32, #[default(1)] step: i32) -> Counter {
///     let count = signal(initial);
///     let increment = move || count.update(|n| *n += step);
///     expose! { count: i32, fn increment() }
/// }
///
/// let app = App::new();
/// let counter = app.mount(|| use_counter_with(10, CounterOptions::new().step(3)));
/// counter.increment();
/// assert_eq!(counter.count.get(), 13);
/// ```
///
/// | argument | meaning |
/// | --- | --- |
/// | `crate = path` | Where `composables` is, if it is renamed or re-exported. |
/// | `eq` | The view is `PartialEq`, `Eq` and `Hash` by identity: it equals only its copies. |
/// | `stand_in` | `expose!` builds the existing view of a store, for `App::replace_store`. |
///
/// A stand-in that lacks `stand_in` declares the view again, and its name is then "defined multiple
/// times". In `app.replace_store(use_real, use_fake)` the store comes first.
#[proc_macro_attribute]
pub fn composable(args: TokenStream, item: TokenStream) -> TokenStream {
    expand::composable::expand(Macro::Composable, args.into(), item.into()).into()
}

/// A [`#[composable]`](macro@composable) that is set up once for each app, and shared by all its
/// callers.
///
/// It takes no parameters and no generics, and returns a `Clone` value, which is kept whatever it
/// is. It lives until the app ends. The attribute takes `eq` and `crate = path`.
///
/// ```
/// use composables::prelude::*;
///
/// #[store]
/// fn use_auth() -> Auth {
///     let user = signal(None);
///     expose! {
///         user: Option<String>,
///         fn sign_in(name: &str) = move |name| user.set(Some(name.to_owned())),
///     }
/// }
///
/// App::new().run(|| {
///     use_auth().sign_in("Ada");
///     assert_eq!(use_auth().user.get().unwrap(), "Ada");
/// });
/// ```
#[proc_macro_attribute]
pub fn store(args: TokenStream, item: TokenStream) -> TokenStream {
    expand::composable::expand(Macro::Store, args.into(), item.into()).into()
}

/// Declares and builds the view of a [`#[composable]`](macro@composable) or a
/// [`#[store]`](macro@store).
///
/// The view is a `Copy` struct with the return type's name and the function's visibility.
///
/// | entry | becomes |
/// | --- | --- |
/// | `name: T` | `pub name: ReadSignal<T>`, from a `Signal` or a `ReadSignal` |
/// | `mut name: T` | `pub name: Signal<T>`, which callers may write |
/// | `fn name(a: A) -> R` | an action: a method that calls the closure, batched and untracked |
/// | `get fn name(a: A) -> R` | a getter: an effect or computed that calls it follows what it reads |
/// | `async fn name(a: A) -> R` | an async action: it returns a `Call<R>`, and goes on if that is dropped |
/// | `#[composable] fn use_name(a: A) -> R` | a composable: what it makes ends with its caller |
/// | `let name: V` | `pub name: V`, for a nested view, a `reactive` struct or any other `Copy` value |
///
/// Each takes the local of its name, or the expression after `=`. To let callers change a
/// read-only value, add an action or mark the entry `mut`. A constant that is not `Copy` goes
/// through `stored`: `let name: Stored<String> = stored(name)`.
///
/// ```
/// use composables::prelude::*;
///
/// #[composable]
/// fn use_draft(limit: usize) -> Draft {
///     let text = signal(String::new());
///     expose! {
///         /// What has been typed.
///         mut text: String,
///         too_long: bool = computed(move || text.with(String::len) > limit),
///         let limit: usize,
///         fn clear() = move || text.update(String::clear),
///     }
/// }
///
/// let app = App::new();
/// let draft = app.mount(|| use_draft(3));
/// draft.text.set("four".to_owned());
/// assert!(draft.too_long.get());
/// draft.clear();
/// assert!(!draft.too_long.get());
/// ```
///
/// A parameter of any `fn` entry may be `impl Into<T>`, or `impl Fn(..) + 'static` (also `FnMut`,
/// `FnOnce` and `AsyncFn`). The closure receives the `T`, or the callback in a box. An async action
/// takes an async closure, and owned parameters. It is cancelled when the composable's scope ends.
///
/// Each entry takes its closure by value. To call one that is not `Copy` from several entries, make
/// it a handle with `callback` or `async_callback`.
///
/// ```
/// use composables::prelude::*;
///
/// #[store]
/// fn use_tags() -> Tags {
///     let all = signal(Vec::new());
///     expose! {
///         get fn has(tag: impl Into<String>) -> bool = move |tag| all.with(|all| all.contains(&tag)),
///         async fn add(tag: impl Into<String>) = async move |tag| all.update(|all| all.push(tag)),
///     }
/// }
///
/// let app = App::new();
/// let has_rust = app.run(|| computed(|| use_tags().has("rust")));
/// assert!(!has_rust.get());
/// app.block_on(app.run(use_tags).add("rust"));
/// assert!(has_rust.get());
/// ```
#[proc_macro]
pub fn expose(_entries: TokenStream) -> TokenStream {
    // An attribute consumes every `expose!` that is in its place.
    valid::stray_expose().into_compile_error().into()
}

/// Lets `reactive(value)` make a signal of each field of a struct.
///
/// For `User` it declares `ReactiveUser`, with a `Signal` for each field, and `ReadonlyUser`, with
/// `ReadSignal`s. Fields keep their visibility. `#[reactive(nested)]` on a field that is itself
/// `Reactive` goes down a level. `to_reactive` makes the same shape from a signal of the struct.
///
/// The struct takes `#[reactive(crate = path)]`, and `#[reactive(eq)]`, with which both shapes are
/// `PartialEq`, `Eq` and `Hash`: two are equal when they hold the same signals. A struct that
/// implements `Drop` cannot be taken apart, unless its fields are `Copy`.
///
/// ```
/// use composables::prelude::*;
///
/// #[derive(Reactive, Default)]
/// struct Address {
///     city: String,
/// }
///
/// #[derive(Reactive, Default)]
/// struct User {
///     age: u8,
///     #[reactive(nested)]
///     home: Address,
/// }
///
/// App::new().run(|| {
///     let user = reactive(User::default());
///     user.home.city.set("London".to_owned());
///     assert_eq!(user.get().home.city, "London");
/// });
/// ```
#[proc_macro_derive(Reactive, attributes(reactive))]
pub fn derive_reactive(item: TokenStream) -> TokenStream {
    expand::reactive::expand(item.into()).into()
}

/// A test, sync or `async`, that runs in a fresh app with a virtual clock.
///
/// It may take one parameter, `app: &App`, and return whatever a `#[test]` may. Other attributes,
/// such as `#[should_panic]`, apply as usual. The attribute takes `crate = path`.
///
/// ```rust,test_harness
/// use composables::prelude::*;
/// use composables::testing::advance;
/// use std::time::Duration;
///
/// #[composables::test]
/// async fn an_hour_passes_at_once() -> Result<(), Cancelled> {
///     let task = spawn(sleep(Duration::from_secs(3600)));
///     advance(Duration::from_secs(3600));
///     task.await
/// }
/// ```
#[proc_macro_attribute]
pub fn test(args: TokenStream, item: TokenStream) -> TokenStream {
    expand::test::expand(args.into(), item.into()).into()
}
