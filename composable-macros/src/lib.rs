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
mod parse;
mod tokens;
mod valid;

use crate::parse::args::Macro;
use proc_macro::TokenStream;

/// Defined in `composables-macros`.
#[proc_macro_attribute]
pub fn composable(args: TokenStream, item: TokenStream) -> TokenStream {
    expand::composable::expand(Macro::Composable, args.into(), item.into()).into()
}

/// Defined in `composables-macros`.
#[proc_macro_attribute]
pub fn store(args: TokenStream, item: TokenStream) -> TokenStream {
    expand::composable::expand(Macro::Store, args.into(), item.into()).into()
}

/// Defined in `composables-macros`.
#[proc_macro]
pub fn expose(_entries: TokenStream) -> TokenStream {
    // An attribute consumes every `expose!` that is in its place.
    valid::stray_expose().into_compile_error().into()
}

/// Defined in `composables-macros`.
#[proc_macro_derive(Reactive, attributes(reactive))]
pub fn derive_reactive(item: TokenStream) -> TokenStream {
    expand::reactive::expand(item.into()).into()
}

/// Defined in `composables-macros`.
#[proc_macro_attribute]
pub fn test(args: TokenStream, item: TokenStream) -> TokenStream {
    expand::test::expand(args.into(), item.into()).into()
}
