//! Which attributes follow the user's item onto the items generated from it.

use crate::lints;
use crate::tokens::find_word;
use proc_macro2::TokenStream;
use quote::quote;
use syn::{Attribute, Meta};

pub(crate) fn has(attrs: &[Attribute], name: &str) -> bool {
    attrs.iter().any(|attr| attr.path().is_ident(name))
}

pub(crate) fn named(attrs: &[Attribute], names: &[&str]) -> TokenStream {
    let is_wanted = |attr: &&Attribute| names.iter().any(|name| attr.path().is_ident(name));
    let wanted = attrs.iter().filter(is_wanted);
    quote!(#(#wanted)*)
}

pub(crate) fn cfgs(attrs: &[Attribute]) -> TokenStream {
    named(attrs, &["cfg"])
}

pub(crate) fn is_doc_text(attr: &Attribute) -> bool {
    attr.path().is_ident("doc") && matches!(attr.meta, Meta::NameValue(_))
}

pub(crate) fn is_documented(attrs: &[Attribute]) -> bool {
    attrs.iter().any(is_doc_text)
}

/// `text` as documentation, unless `attrs` have some.
pub(crate) fn default_doc(attrs: &[Attribute], text: &str) -> Option<TokenStream> {
    (!is_documented(attrs)).then(|| quote!(#[doc = #text]))
}

/// What a type takes from the function that it is generated for: its place in the documentation,
/// and its allowances, since the type repeats the user's tokens.
pub(crate) fn inherited(attrs: &[Attribute]) -> TokenStream {
    let placement = attrs.iter().filter(|attr| match &attr.meta {
        Meta::List(list) => list.path.is_ident("doc") && find_word(list, "alias").is_none(),
        _ => false,
    });
    let allowances = lints::allowances(attrs);
    quote!(#(#placement)* #allowances)
}

/// `text` as inline Markdown code.
pub(crate) fn code(text: &str) -> String {
    let longest_run = text.split(|ch| ch != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest_run + 1);
    let padding = if longest_run == 0 { "" } else { " " };
    format!("{fence}{padding}{text}{padding}{fence}")
}
