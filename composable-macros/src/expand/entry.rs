//! One entry's field and value, which are the same in a view and in a stand-in.

use crate::expand::method;
use crate::library::Library;
use crate::parse::entry::{Entry, Kind};
use crate::{attrs, lints};
use proc_macro2::TokenStream;
use quote::quote;

pub(super) fn field_type(library: &Library, entry: &Entry) -> TokenStream {
    match &entry.kind {
        Kind::Readonly(ty) => quote!(#library::ReadSignal<#ty>),
        Kind::Writable(ty) => quote!(#library::Signal<#ty>),
        Kind::Plain(ty) => quote!(#ty),
        Kind::Method(signature) => method::field_type(library, signature),
    }
}

/// The attributes for code that gives `entry` its value.
pub(super) fn use_attrs(entry: &Entry) -> TokenStream {
    let (cfgs, allowances) = (attrs::cfgs(&entry.attrs), lints::allowances(&entry.attrs));
    let deprecated = lints::allow_deprecated(&entry.attrs).filter(|_| !entry.is_method());
    quote!(#cfgs #allowances #deprecated)
}

/// The user's value, converted to the field's type. That type is not repeated here, where it could
/// mean something else; the field supplies it, and with it the parameter types of a closure.
pub(super) fn field_value(library: &Library, entry: &Entry) -> TokenStream {
    let value = entry.value.clone();
    match &entry.kind {
        Kind::Readonly(_) => library.call(entry.site, "readonly", value),
        Kind::Writable(_) => library.call(entry.site, "writable", value),
        Kind::Plain(_) => value,
        Kind::Method(signature) => method::field_value(library, entry.site, signature, value),
    }
}
