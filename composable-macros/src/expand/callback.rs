//! A callback in a box, as a builder keeps it and as an entry's closure receives it.

use crate::library::Library;
use crate::parse::lifetimes::name_elided_lifetimes;
use crate::parse::shape::Callback;
use crate::tokens::{find_word, local};
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;
use syn::{Lifetime, ReturnType, Type};

/// `AsyncFn` cannot be `dyn`, so it is kept as a function that returns a boxed future.
pub(super) fn boxed_type(library: &Library, callback: &Callback) -> TokenStream {
    let private = library.private();
    let Some((inputs, output)) = &callback.awaited else {
        let bounds = &callback.bounds;
        return quote!(#private::Box<dyn #bounds>);
    };
    let call = Lifetime::new("'__call", Span::call_site());
    let mut inputs = inputs.clone();
    (inputs.iter_mut()).for_each(|input| name_elided_lifetimes(input, &call));
    let inputs = quote!(#(#inputs),*);
    let (binder, lifetime) = match find_word(&inputs, "__call") {
        Some(_) => (quote!(for<#call>), quote!(#call)),
        None => (quote!(), quote!('static)),
    };
    let output = match output {
        ReturnType::Type(_, ty) => quote!(#ty),
        ReturnType::Default => quote!(()),
    };
    let future = quote!(#private::BoxFuture<#lifetime, #output>);
    quote!(#private::Box<dyn #binder ::core::ops::Fn(#inputs) -> #future>)
}

/// The local `name` as a [`boxed_type`], for a place that expects one.
pub(super) fn boxed(library: &Library, callback: &Callback, name: &Ident) -> TokenStream {
    let private = library.private();
    let Some((inputs, _)) = &callback.awaited else {
        return quote!(#private::Box::new(#name));
    };
    let (shared, arguments) = (local("__shared"), argument_names(inputs));
    quote!({
        let #shared = #private::Rc::new(#name);
        #private::Box::new(move |#(#arguments),*| {
            let #shared = ::core::clone::Clone::clone(&#shared);
            #private::Box::pin(async move { #shared(#(#arguments),*).await })
        })
    })
}

/// The boxed `AsyncFn` in the local `name` as an `AsyncFn` again.
pub(super) fn unboxed(inputs: &[Type], name: &Ident) -> TokenStream {
    let arguments = argument_names(inputs);
    quote!(async move |#(#arguments: #inputs),*| #name(#(#arguments),*).await)
}

fn argument_names(inputs: &[Type]) -> Vec<Ident> {
    (0..inputs.len())
        .map(|index| local(&format!("__arg{index}")))
        .collect()
}
