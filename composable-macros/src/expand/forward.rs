//! A function that only hands its arguments to another with the same signature.

use crate::generics;
use crate::parse::function::Function;
use crate::tokens::{find_word, generated_name, unclaimed_name};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use syn::GenericParam;

/// Turns each of `function`'s patterns into a name, and returns the call that passes them all, and
/// then `extra`, to `callee`.
pub(super) fn call(function: &mut Function, callee: &Ident, extra: TokenStream) -> TokenStream {
    let (mut names, mut arguments) = (Vec::new(), Vec::new());
    for (index, param) in function.params.iter_mut().enumerate() {
        // Two names that differed only in hygiene would be the same once generated.
        let name = param.name().filter(|name| !names.contains(name));
        names.extend(name.clone());
        let unnamed = || unclaimed_name(&format!("arg{index}"));
        let name = name.as_ref().map_or_else(unnamed, generated_name);
        param.attrs.retain(|attr| attr.path().is_ident("cfg"));
        param.pattern = name.to_token_stream();
        let cfgs = &param.attrs;
        arguments.push(quote!(#(#cfgs)* #name));
    }
    // Lifetimes may not be given, and a list of arguments cannot hold a `#[cfg]`.
    let generics = &function.generics;
    let types = (generics.params.iter())
        .filter(|param| !matches!(param, GenericParam::Lifetime(_)))
        .map(generics::argument);
    let is_needed = !generics.params.is_empty() && find_word(generics, "cfg").is_none();
    let turbofish = is_needed.then(|| quote!(::<#(#types),*>));
    let callee = generated_name(callee);
    quote!(#callee #turbofish(#(#arguments,)* #extra))
}
