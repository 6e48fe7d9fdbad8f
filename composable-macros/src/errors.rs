//! The mistakes found so far in one macro call.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use std::fmt::Display;
use syn::Error;

#[derive(Default)]
pub(crate) struct Errors(Vec<Error>);

impl Errors {
    pub(crate) fn push(&mut self, error: Error) {
        self.0.push(error);
    }

    pub(crate) fn at(&mut self, guilty: impl ToTokens, message: impl Display) {
        self.push(Error::new_spanned(guilty, message));
    }

    pub(crate) fn ok<T>(&mut self, result: syn::Result<T>) -> Option<T> {
        result.map_err(|error| self.push(error)).ok()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn first(&self) -> Option<&Error> {
        self.0.first()
    }
}

impl ToTokens for Errors {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        tokens.extend(self.0.iter().map(Error::to_compile_error));
    }
}

/// `error` as an expression. The compiler accepts any use of one that failed to expand, which
/// keeps a mistake from being reported again wherever its result is used. It also shows repeats of
/// one error only once.
pub(crate) fn poison(error: &Error) -> TokenStream {
    let first = error.into_iter().take(1);
    first.map(Error::into_compile_error).collect()
}

/// [`poison`] as a type. A macro that fails in place of a type leaves `()`, about which the
/// compiler would go on complaining, so the type is derived from an expression.
pub(crate) fn poison_type(error: &Error) -> TokenStream {
    let length = poison(error);
    quote!(<[(); #length] as ::core::iter::IntoIterator>::Item)
}
