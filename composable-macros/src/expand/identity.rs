//! `eq`: comparing and hashing a generated struct by its identity, whatever its parameters are.

use crate::tokens::{local, unclaimed_among};
use proc_macro2::TokenStream;
use quote::quote;
use syn::Generics;

/// `header` gives all of a trait's `impl` before its braces. `identity` gives that of the struct
/// behind a reference.
pub(super) fn implement(
    generics: &Generics,
    header: impl Fn(TokenStream) -> TokenStream,
    identity: impl Fn(TokenStream) -> TokenStream,
) -> TokenStream {
    let (other, state) = (local("__other"), local("__state"));
    let hasher = unclaimed_among("__H", &quote!(#generics));
    let (ours, theirs) = (identity(quote!(self)), identity(quote!(#other)));
    let partial_eq = header(quote!(::core::cmp::PartialEq));
    let eq = header(quote!(::core::cmp::Eq));
    let hash = header(quote!(::core::hash::Hash));
    quote! {
        #[automatically_derived]
        #partial_eq {
            fn eq(&self, #other: &Self) -> ::core::primitive::bool {
                #ours == #theirs
            }
        }
        #[automatically_derived]
        #eq {}
        #[automatically_derived]
        #hash {
            fn hash<#hasher: ::core::hash::Hasher>(&self, #state: &mut #hasher) {
                ::core::hash::Hash::hash(&#ours, #state);
            }
        }
    }
}
