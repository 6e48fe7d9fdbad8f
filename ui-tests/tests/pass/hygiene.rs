//! The expansions rely on no name of the user's, and take none.

#![no_implicit_prelude]
#![deny(warnings)]
#![allow(dead_code, non_camel_case_types, unused_macros)]

mod core {}
mod std {}
mod composables {}
struct Box;
struct Option;
struct Result;
struct Some;
struct None;
struct Signal;
struct ReadSignal;
struct Action;
struct Entries;
struct Call;
struct Identity;
struct str;
struct bool;
trait Fn {}
trait Clone {}
trait Copy {}
trait Debug {}
trait Default {}
trait Into {}
trait Eq {}
trait Hash {}
trait PartialEq {}
fn enter() {}
fn signal() {}
macro_rules! unreachable {
    () => {};
}

#[::composables::composable(eq)]
#[track_caller]
fn use_counter(
    options: u8,
    __call: u8,
    #[default(1)] __set: u8,
    #[default(2)] live: impl ::core::convert::Into<::composables::ReadSignal<u8>>,
    #[default(|| 3)] callback: impl ::core::ops::Fn() -> u8 + 'static,
    #[default(async || {})] _later: impl ::core::ops::AsyncFn() + 'static,
    #[default(::core::option::Option::None)]
    _maybe: ::core::option::Option<impl ::core::ops::AsyncFn(u16) + 'static>,
    #[default] default: impl ::core::convert::Into<u16>,
) -> ::core::option::Option<Counter> {
    // Shadows the view, and the type of a field.
    struct Counter;
    struct u8;
    let (_, __typed) = (default, 4);
    let sum = options + __call + __set + callback();
    ::core::option::Option::Some(expose! {
        count: u8 = ::core::convert::Into::into(live),
        fn add(__action: u8, f: u8) -> u8 = move |a, b| sum + a + b,
        async fn later(__shared: u8, f: impl ::core::ops::AsyncFn(u8) -> u8 + 'static) -> u8 =
            async move |a, f| f(a.pow(2)).await + __typed,
        get fn read(__action: impl ::core::convert::Into<u8>) -> u8 = |a| a,
        #[composable]
        fn use_more() -> u8 = || 5,
        let __identity: u16 = 6,
    })
}

#[::composables::store(eq)]
fn use_shared() -> Shared {
    fn use_shared() {}
    expose! { mut value: u8 = ::composables::signal(1), let id: u8 = 2, fn go() = use_shared }
}

#[::composables::composable(stand_in)]
fn use_fake() -> Shared {
    let __entries = 9;
    expose! { let id: u8 = __entries }
}

#[derive(::composables::Reactive)]
#[reactive(eq)]
struct Form<__H> {
    value: __H,
    get: u8,
}

fn main() {
    let app = ::composables::App::new();
    let counter = app.run(|| use_counter(0, 0).unwrap());
    ::core::assert_eq!(app.block_on(counter.later(3, async |n| n + 1)), 14);
    app.run(|| {
        ::core::assert_eq!((counter.read(1), counter.use_more(), counter.__identity), (1, 5, 6));
        let form = ::composables::to_reactive(::composables::signal(Form { value: 1, get: 2 }));
        ::core::assert!(form == form && form.get.get() == 2);
        ::core::assert_eq!(use_counter(10, 20).unwrap().add(100, 1), 135);
        ::core::assert_eq!((use_shared().id, use_fake().id), (2, 9));
        ::core::assert_eq!(::composables::reactive(Form { value: 1, get: 2 }).get().get, 2);
    });
}
