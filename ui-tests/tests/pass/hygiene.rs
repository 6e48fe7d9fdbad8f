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
struct str;
struct bool;
trait Fn {}
trait Clone {}
trait Copy {}
trait Debug {}
trait Default {}
trait Into {}
fn enter() {}
fn signal() {}
macro_rules! unreachable {
    () => {};
}

#[::composables::composable]
#[track_caller]
fn use_counter(
    options: u8,
    __call: u8,
    #[default(1)] __set: u8,
    #[default(2)] live: impl ::core::convert::Into<::composables::ReadSignal<u8>>,
    #[default(|| 3)] callback: impl ::core::ops::Fn() -> u8 + 'static,
    #[default(async || {})] _later: impl ::core::ops::AsyncFn() + 'static,
) -> ::core::option::Option<Counter> {
    // Shadows the view, and the type of a field.
    struct Counter;
    struct u8;
    let sum = options + __call + __set + callback();
    ::core::option::Option::Some(expose! {
        count: u8 = ::core::convert::Into::into(live),
        fn add(__action: u8, f: u8) -> u8 = move |a, b| sum + a + b,
    })
}

#[::composables::store]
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
struct Form<T> {
    value: T,
    get: u8,
}

fn main() {
    ::composables::App::new().run(|| {
        ::core::assert_eq!(use_counter(10, 20).unwrap().add(100, 1), 135);
        ::core::assert_eq!((use_shared().id, use_fake().id), (2, 9));
        ::core::assert_eq!(::composables::reactive(Form { value: 1, get: 2 }).get().get, 2);
    });
}
