//! One option's way from its builder method, through the builder's field, to the body's local.

use crate::library::Library;
use crate::parse::option::{Opt, Shape, borrow, name_elided_lifetimes};
use crate::tokens::{find_word, generated_name, is_punct, local, refill};
use crate::{attrs, generics};
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::{Generics, Lifetime, ReturnType, Type};

/// What an option has to know of its builder.
pub(super) struct Context<'a> {
    pub(super) library: &'a Library,
    pub(super) generics: &'a Generics,
    /// The builder's type outside its own `impl`s.
    pub(super) outer_type: TokenStream,
}

impl Context<'_> {
    /// What the builder holds for an option that was set.
    pub(super) fn kept_type(&self, option: &Opt) -> TokenStream {
        let private = self.library.private();
        match &option.shape {
            Shape::Plain | Shape::Optional => option.ty.to_token_stream(),
            Shape::Callback(bounds) => quote!(#private::Box<dyn #bounds>),
            Shape::OptionalCallback(bounds) => {
                quote!(::core::option::Option<#private::Box<dyn #bounds>>)
            }
            Shape::AsyncCallback { inputs, output, .. } => boxed_async(&private, inputs, output),
            Shape::Into(target) => target.to_token_stream(),
            Shape::Live(target) => quote!(#private::Box<dyn ::core::ops::FnOnce() -> #target>),
        }
    }

    pub(super) fn setter(&self, option: &Opt) -> TokenStream {
        let private = self.library.private();
        let (name, ty) = (generated_name(&option.name), &option.ty);
        let into = quote!(::core::convert::Into);
        let boxed = quote!(#private::Box::new(#name));
        let mut bounds = Vec::new();
        let (taken, kept) = match &option.shape {
            Shape::Plain => (quote!(#ty), quote!(#name)),
            Shape::Optional => (quote!(impl #into<#ty>), quote!(#into::into(#name))),
            Shape::Callback(bounds) => (quote!(impl #bounds), boxed),
            Shape::OptionalCallback(bounds) => (
                quote!(impl #bounds),
                quote!(::core::option::Option::Some(#boxed)),
            ),
            Shape::AsyncCallback {
                bounds: callback,
                inputs,
                ..
            } => {
                bounds = generics::static_bounds(self.generics, ty);
                let (shared, arguments) = (local("__shared"), argument_names(inputs));
                let kept = quote!({
                    let #shared = #private::Rc::new(#name);
                    #private::Box::new(move |#(#arguments),*| {
                        let #shared = ::core::clone::Clone::clone(&#shared);
                        #private::Box::pin(async move { #shared(#(#arguments),*).await })
                    })
                });
                (quote!(impl #callback), kept)
            }
            Shape::Into(target) => (quote!(impl #into<#target>), quote!(#into::into(#name))),
            Shape::Live(target) => (
                quote!(impl #into<#target> + 'static),
                quote!(#private::Box::new(move || #into::into(#name))),
            ),
        };
        let summary = format!(" Sets `{}`.", name.unraw());
        let summary = attrs::default_doc(&option.attrs, &summary);
        let default = format!(" Default: {}.", attrs::code(&option.default_text));
        let own_attrs = attrs::relaxed(&option.attrs);
        let where_clause = (!bounds.is_empty()).then(|| quote!(where #(#bounds),*));
        quote! {
            #summary
            #own_attrs
            #[doc = ""]
            #[doc = #default]
            pub fn #name(mut self, #name: #taken) -> Self #where_clause {
                self.#name = ::core::option::Option::Some(#kept);
                self
            }
        }
    }

    pub(super) fn binding(&self, option: &Opt) -> TokenStream {
        let private = self.library.private();
        let Opt {
            pattern, default, ..
        } = option;
        let (options, set) = (local("__options"), local("__set"));
        let (field, kept) = (
            generated_name(&option.name),
            elide_borrow(self.kept_type(option)),
        );
        let attrs = attrs::named(&option.attrs, &["cfg", "allow", "expect", "warn", "deny"]);
        let choose = |given: TokenStream, default: TokenStream| {
            quote! {
                match #options.#field {
                    ::core::option::Option::None => #default,
                    ::core::option::Option::Some(#set) => #given,
                }
            }
        };
        // The body is to see an `impl Into<T>`, as it says, or its `.into()` would be ambiguous.
        let convert = |target: &Type, given| {
            let target = elide_borrow(target.to_token_stream());
            let value = choose(given, quote!(::core::convert::Into::into(#default)));
            quote!(#attrs let #pattern = #private::impl_into::<#target>(#value);)
        };
        let default = match &option.shape {
            Shape::Plain | Shape::Optional | Shape::OptionalCallback(_) => default.clone(),
            Shape::Callback(_) => quote!(#private::Box::new(#default)),
            Shape::Into(target) => return convert(target, quote!(#set)),
            Shape::Live(target) => return convert(target, quote!(#set())),
            Shape::AsyncCallback { inputs, .. } => {
                let (builder, arguments) = (&self.outer_type, argument_names(inputs));
                let value = choose(
                    quote!(#set),
                    quote!(#builder::new().#field(#default).#field.unwrap()),
                );
                return quote! {
                    #attrs
                    let #pattern = {
                        let #set = #value;
                        async move |#(#arguments: #inputs),*| #set(#(#arguments),*).await
                    };
                };
            }
        };
        let value = choose(quote!(#set), default);
        // Through a call, or an unused option would be reported once more for each arm.
        quote!(#attrs let #pattern = ::core::convert::identity::<#kept>(#value);)
    }
}

/// `AsyncFn` cannot be `dyn`, so it is kept as a function that returns a boxed future.
fn boxed_async(private: &TokenStream, inputs: &[Type], output: &ReturnType) -> TokenStream {
    let call = Lifetime::new("'__call", Span::call_site());
    let mut inputs = inputs.to_vec();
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

fn argument_names(inputs: &[Type]) -> Vec<Ident> {
    (0..inputs.len())
        .map(|index| local(&format!("__arg{index}")))
        .collect()
}

/// `tokens` for use in the function, which does not declare the builder's lifetime.
pub(super) fn elide_borrow(tokens: TokenStream) -> TokenStream {
    let mut after_quote = false;
    let elide = |token| {
        let is_lifetime = std::mem::replace(&mut after_quote, is_punct(Some(&token), '\''));
        match token {
            TokenTree::Ident(name) if is_lifetime && name == borrow().ident => {
                Ident::new("_", name.span()).into()
            }
            TokenTree::Group(group) => refill(&group, elide_borrow(group.stream())).into(),
            other => other,
        }
    };
    tokens.into_iter().map(elide).collect()
}
