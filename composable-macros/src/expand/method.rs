//! A `fn` entry: the closure that the view keeps, and the method that calls it.

use crate::expand::callback;
use crate::library::{Library, Site};
use crate::parse::entry::Entry;
use crate::parse::shape::Shape;
use crate::parse::signature::{Param, Role, Signature};
use crate::tokens::{generated_name, local, unclaimed_name};
use crate::{attrs, lints};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

pub(super) fn field_type(library: &Library, signature: &Signature) -> TokenStream {
    let (private, lifetimes) = (library.private(), &signature.lifetimes);
    let binder = (!lifetimes.params.is_empty()).then(|| quote!(for #lifetimes));
    let inputs = signature.params.iter().map(|it| received_type(library, it));
    let output = output(
        signature,
        |result| quote!(#private::BoxFuture<'static, #result>),
    );
    quote!(#private::Action<dyn #binder ::core::ops::Fn(#(#inputs),*) #output>)
}

/// The user's `closure` as a [`field_type`], for a place that expects one.
pub(super) fn field_value(
    library: &Library,
    site: Site,
    signature: &Signature,
    closure: TokenStream,
) -> TokenStream {
    if signature.role != Role::AsyncAction {
        return library.call(site, "Action::new", library.call(site, "Box::new", closure));
    }
    let (typed, adapter) = (
        local("__typed"),
        format!("async_entry::of{}", signature.params.len()),
    );
    let action = library.call(site, &adapter, quote!(#typed, #closure));
    // The arm that is never taken gives the local the field's type before the closure is checked,
    // which is how the closure learns the types of its parameters.
    quote! {
        match ::core::option::Option::None {
            ::core::option::Option::Some(#typed) => #typed,
            #typed @ ::core::option::Option::None => #action,
        }
    }
}

/// Takes `self` by value, so that a borrow in the result is tied to a parameter, as it is in the
/// closure's type.
pub(super) fn declare(library: &Library, entry: &Entry, signature: &Signature) -> TokenStream {
    let (name, label, vis) = (
        generated_name(&entry.name),
        entry.label(),
        entry.visibility(),
    );
    let (summary, call, named) = match signature.role {
        Role::Action => (
            format!("Runs the `{label}` action."),
            if signature.output.is_some() {
                quote!(call)
            } else {
                quote!(call_unit)
            },
            None,
        ),
        Role::AsyncAction => (
            format!(
                "Starts the `{label}` action, which goes on whether or not its call is awaited."
            ),
            quote!(call_async),
            Some(quote!(#label,)),
        ),
        Role::Getter => (
            format!("Reads `{label}`. An effect or a computed that calls this follows it."),
            quote!(get),
            None,
        ),
        Role::Composable => (
            format!("Runs the composable `{label}`, which ends with the caller's scope."),
            quote!(compose),
            Some(quote!(#label,)),
        ),
    };
    let doc = attrs::default_doc(&entry.attrs, &summary);
    let own_attrs = lints::relaxed(&entry.attrs);
    let track_caller = (!attrs::has(&entry.attrs, "track_caller")).then(|| quote!(#[track_caller]));
    let (lifetimes, params) = (&signature.lifetimes, &signature.params);
    let names: Vec<_> = params.iter().enumerate().map(param_name).collect();
    let types = params.iter().map(|param| &param.ty);
    let arguments = (params.iter().zip(&names)).map(|(param, name)| received(library, param, name));
    let output = output(signature, |result| quote!(#library::Call<#result>));
    let action = unclaimed_name("__action");
    quote! {
        #doc
        #own_attrs
        #track_caller
        #vis fn #name #lifetimes(self, #(#names: #types),*) #output {
            self.#name.#call(#named move |#action| #action(#(#arguments),*))
        }
    }
}

/// The arrow and the result, which for an async action comes inside a `future`.
fn output(
    signature: &Signature,
    future: impl Fn(TokenStream) -> TokenStream,
) -> Option<TokenStream> {
    let mut output = signature.output.as_ref().map(ToTokens::to_token_stream);
    if signature.role == Role::AsyncAction {
        output = Some(future(output.unwrap_or_else(|| quote!(()))));
    }
    output.map(|ty| quote!(-> #ty))
}

fn param_name((index, param): (usize, &Param)) -> Ident {
    let unnamed = || unclaimed_name(&format!("_arg{index}"));
    param.name.as_ref().map_or_else(unnamed, generated_name)
}

/// What the closure is given for `param`.
fn received_type(library: &Library, param: &Param) -> TokenStream {
    match &param.shape {
        Shape::Into(target) | Shape::Live(target) => target.to_token_stream(),
        Shape::Callback(callback) => callback::boxed_type(library, callback),
        _ => param.ty.to_token_stream(),
    }
}

/// The argument `name` as a [`received_type`].
fn received(library: &Library, param: &Param, name: &Ident) -> TokenStream {
    match &param.shape {
        Shape::Into(_) | Shape::Live(_) => quote!(::core::convert::Into::into(#name)),
        Shape::Callback(callback) => callback::boxed(library, callback, name),
        _ => name.to_token_stream(),
    }
}
