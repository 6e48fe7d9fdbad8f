//! `#[derive(Reactive)]`: two structs of handles with the shape of the user's.

mod shapes;
mod structs;
mod traits;

use self::shapes::Shapes;
use crate::errors::{Errors, poison_type};
use crate::parse::reactive::{Struct, args};
use crate::tokens::generated;
use crate::{generics, lints};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::{DeriveInput, Error};

pub(crate) fn expand(item: TokenStream) -> TokenStream {
    let input: DeriveInput = match syn::parse2(item) {
        Ok(input) => input,
        Err(error) => return error.into_compile_error(),
    };
    let mut errors = Errors::default();
    let items = match Struct::parse(&input, &mut errors) {
        Ok(mut parsed) => {
            let checks = check_nested(&input, &mut parsed);
            let shapes = Shapes::new(&input, &parsed);
            let (structs, traits, split) = (shapes.structs(), shapes.traits(), shapes.split());
            let eq = parsed.is_eq.then(|| shapes.eq());
            quote!(#structs #traits #split #eq #checks)
        }
        Err(error) => rejected(&input, &error),
    };
    quote!(#errors #items)
}

/// An implementation that accepts any use, so that callers of `reactive` report nothing more.
fn rejected(input: &DeriveInput, error: &Error) -> TokenStream {
    let (name, error) = (&input.ident, poison_type(error));
    let (params, arguments, where_clause) = input.generics.split_for_impl();
    let library = args(input, &mut Errors::default()).library;
    quote! {
        impl #params #library::Reactive for #name #arguments #where_clause {
            type Signals = #error;
            type Readonly = #error;
            fn __into_signals(self) -> Self::Signals { ::core::unreachable!() }
            fn __readonly(_: &Self::Signals) -> Self::Readonly { ::core::unreachable!() }
            fn __identity(_: Self::Readonly) -> impl ::core::cmp::Eq + ::core::hash::Hash {}
        }
    }
}

/// Puts an alias in place of each nested type that can be checked here. If the type lacks the
/// derive, the alias fails, and the compiler says nothing more of whatever uses it.
fn check_nested(input: &DeriveInput, parsed: &mut Struct) -> TokenStream {
    let private = parsed.library.private();
    let mut aliases = TokenStream::new();
    for (index, field) in parsed.fields.iter_mut().enumerate() {
        if !field.is_nested || !generics::mentioned(&input.generics, &field.ty).is_empty() {
            continue;
        }
        let span = generated(input.ident.span());
        let alias = format_ident!("__{}Field{index}", input.ident, span = span);
        let ty = std::mem::replace(&mut field.ty, quote!(#alias));
        let allowances = [&input.attrs, &field.attrs].map(|it| lints::allowances(it));
        let deprecated = [&input.attrs, &field.attrs].map(|it| lints::allow_deprecated(it));
        let allowances = quote!(#(#allowances)* #(#deprecated)*);
        aliases.extend(quote! {
            #allowances
            #[cfg(not(doc))]
            type #alias = #private::Using<#ty, [(); { #private::nested::<#ty>(); 0 }]>;
            #allowances
            #[cfg(doc)]
            type #alias = #ty;
        });
    }
    aliases
}
