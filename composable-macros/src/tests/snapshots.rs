//! Review changes with `cargo insta review`.

use crate::expand;
use crate::parse::args::Macro;
use insta::assert_snapshot;
use proc_macro2::TokenStream;
use quote::quote;

fn pretty(expansion: TokenStream) -> String {
    prettyplease::unparse(&syn::parse2(expansion).unwrap())
}

fn composable(args: TokenStream, item: TokenStream) -> String {
    pretty(expand::composable::expand(Macro::Composable, args, item))
}

#[test]
fn without_a_view() {
    let item = quote! {
        fn use_double(n: Signal<i32>) -> ReadSignal<i32> {
            computed(move || n.get() * 2)
        }
    };
    assert_snapshot!(composable(quote!(crate = vue), item));
}

#[test]
fn every_entry_form() {
    let item = quote! {
        pub fn use_counter(initial: i32) -> Counter {
            let count = signal(initial);
            expose! {
                /// The current count.
                count: i32,
                pub(crate) mut raw: i32 = count,
                let initial: i32,
                fn reset_to(n: i32) = move |n| count.set(n),
                fn exceeds(n: &i32) -> bool = move |n| count.get() > *n,
            }
        }
    };
    assert_snapshot!(composable(quote!(), item));
}

#[test]
fn getter_and_composable_entries() {
    let item = quote! {
        fn use_feed() -> Feed {
            expose! {
                get fn has(title: impl Into<String>) -> bool,
                #[composable]
                fn use_listener(listener: impl FnMut(&str) + 'static),
            }
        }
    };
    assert_snapshot!(composable(quote!(), item));
}

#[test]
fn async_action() {
    let item = quote! {
        fn use_draft() -> Draft {
            expose! { async fn save(confirm: impl AsyncFn(&str) -> bool + 'static) -> u32 }
        }
    };
    assert_snapshot!(composable(quote!(), item));
}

#[test]
fn view_with_eq() {
    let item = quote! {
        fn use_row<T: 'static>(value: Signal<T>) -> Row<T> {
            expose! { value: T }
        }
    };
    assert_snapshot!(composable(quote!(eq), item));
}

#[test]
fn namesake() {
    let item = quote! {
        fn use_column<V: Format + 'static>() -> Column<V> {
            expose! { first: V, fn push(cell: Cell<V>) }
        }
    };
    assert_snapshot!(composable(quote!(), item));
}

#[test]
fn optional_async_callback() {
    let item = quote! {
        fn use_guard(#[default(None)] allow: Option<impl AsyncFn(u8) -> bool + 'static>) {}
    };
    assert_snapshot!(composable(quote!(), item));
}

#[test]
fn generic_and_fallible() {
    let item = quote! {
        fn use_first<I: Iterator + Clone, K: Hash>(mut items: I, key: K) -> Option<First<I>> {
            Some(expose! { item: I::Item = signal(items.next()?) })
        }
    };
    assert_snapshot!(composable(quote!(), item));
}

#[test]
fn options() {
    let item = quote! {
        /// Polls.
        pub fn use_poll<T: Clone>(
            first: T,
            /// How often to try.
            #[default(None)] retry: Option<u8>,
            #[default(true)] ready: impl Into<ReadSignal<bool>>,
            #[default(|_| {})] on_value: impl Fn(&T) + 'static,
        ) -> Signal<T> {
            signal(first)
        }
    };
    assert_snapshot!(composable(quote!(), item));
}

#[test]
fn store() {
    let item = quote! {
        fn use_auth() -> Auth {
            expose! { user: String, fn sign_out() }
        }
    };
    assert_snapshot!(pretty(expand::composable::expand(
        Macro::Store,
        quote!(),
        item
    )));
}

#[test]
fn stand_in() {
    let item = quote! {
        fn use_fake_auth() -> auth::Auth {
            expose! { user: String }
        }
    };
    assert_snapshot!(composable(quote!(stand_in), item));
}

#[test]
fn reactive() {
    let item = quote! {
        #[reactive(eq)]
        pub struct User<T> {
            pub id: T,
            #[reactive(nested)]
            home: Address,
        }
    };
    assert_snapshot!(pretty(expand::reactive::expand(item)));
}

#[test]
fn async_test() {
    let item = quote! {
        #[ignore]
        async fn loads(app: &App) -> io::Result<()> {
            load(app).await
        }
    };
    assert_snapshot!(pretty(expand::test::expand(quote!(), item)));
}
