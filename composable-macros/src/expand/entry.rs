//! One entry's field and value, which are the same in a view and in a stand-in.

use crate::library::Library;
use crate::parse::entry::{Entry, Kind, Signature};
use crate::tokens::{generated, generated_visibility};
use crate::{attrs, lints};
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::Visibility;

pub(super) fn visibility(entry: &Entry) -> TokenStream {
    match &entry.vis {
        Visibility::Inherited => quote_spanned!(generated(entry.name.span())=> pub),
        narrowed => generated_visibility(narrowed),
    }
}

pub(super) fn field_type(library: &Library, entry: &Entry) -> TokenStream {
    match &entry.kind {
        Kind::Readonly(ty) => quote!(#library::ReadSignal<#ty>),
        Kind::Writable(ty) => quote!(#library::Signal<#ty>),
        Kind::Plain(ty) => quote!(#ty),
        Kind::Action(Signature {
            lifetimes,
            params,
            output,
        }) => {
            let private = library.private();
            let binder = (!lifetimes.params.is_empty()).then(|| quote!(for #lifetimes));
            let (inputs, output) = (params.iter().map(|(_, ty)| ty), output.iter());
            quote!(#private::Action<dyn #binder ::core::ops::Fn(#(#inputs),*) #(-> #output)*>)
        }
    }
}

/// The attributes for code that gives `entry` its value.
pub(super) fn use_attrs(entry: &Entry) -> TokenStream {
    let (cfgs, allowances) = (attrs::cfgs(&entry.attrs), lints::allowances(&entry.attrs));
    let deprecated = lints::allow_deprecated(&entry.attrs).filter(|_| !entry.is_action());
    quote!(#cfgs #allowances #deprecated)
}

/// The user's value, converted to the field's type. That type is not repeated here, where it could
/// mean something else; the field supplies it, and with it the parameter types of a closure.
pub(super) fn field_value(library: &Library, entry: &Entry) -> TokenStream {
    let value = entry.value.clone();
    match entry.kind {
        Kind::Readonly(_) => library.call(entry.site, "readonly", value),
        Kind::Writable(_) => library.call(entry.site, "writable", value),
        Kind::Plain(_) => value,
        Kind::Action(_) => {
            let boxed = library.call(entry.site, "Box::new", value);
            library.call(entry.site, "Action::new", boxed)
        }
    }
}
