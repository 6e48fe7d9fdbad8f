//! `#[default(..)]`: the builder, `use_x_with`, and a `use_x` that calls it.
//!
//! The builder keeps only what the caller set. Defaults are evaluated in the composable's scope,
//! where they may make signals and read earlier parameters.

use crate::expand::debug::{self, Shown};
use crate::expand::expose::type_name;
use crate::library::Library;
use crate::parse::function::{Function, Param};
use crate::parse::option::{Opt, Shape, borrow, name_elided_lifetimes};
use crate::tokens::{find_word, generated, generated_name, generated_visibility, local};
use crate::{attrs, generics};
use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::ext::IdentExt;
use syn::{GenericParam, Generics, Lifetime, ReturnType, Type, parse_quote};

pub(super) struct Options<'a> {
    library: &'a Library,
    name: Ident,
    generics: Generics,
    options: Vec<Opt>,
}

impl<'a> Options<'a> {
    pub(super) fn new(
        library: &'a Library,
        function: &Function,
        options: Vec<Opt>,
    ) -> Option<Self> {
        if options.is_empty() {
            return None;
        }
        let mut available = function.generics.clone();
        (available.params).push(GenericParam::Lifetime(syn::LifetimeParam::new(borrow())));
        let types = options.iter().map(|option| &option.ty);
        let types = quote!(#(#types,)*);
        // The return type's parameters come first and always, so that a new option that uses one
        // does not change the builder's type.
        let mut params = generics::mentioned(&available, &function.output);
        params.retain(|param| !matches!(param, GenericParam::Lifetime(_)));
        for param in generics::mentioned(&available, &types) {
            if params.iter().all(|known| !std::ptr::eq(*known, param)) {
                params.push(param);
            }
        }
        let span = generated(function.name.span());
        Some(Self {
            library,
            name: format_ident!("{}Options", type_name(function), span = span),
            generics: generics::declare(&available, &params, &types),
            options,
        })
    }

    /// The statements that give the body each option under its own name.
    pub(super) fn bindings(&self) -> TokenStream {
        let (options, param) = (local("__options"), local("options"));
        let bindings = self.options.iter().map(|it| self.binding(it));
        // Moved, or clippy would want it borrowed when every option is `Copy`.
        quote!(let #options = #param; #(#bindings)*)
    }

    /// `function`, whose body has the [`bindings`](Self::bindings), as the three items.
    pub(super) fn expand(&self, mut function: Function) -> TokenStream {
        let label = function.label();
        let with = format_ident!("{label}_with", span = function.name.span());
        let builder = self.builder(&function, &with);
        let short = self.short_form(&function, &with);

        let doc = format!("[`{label}`] with the given [`{}`].", self.name);
        function.attrs.retain(|attr| !attrs::is_doc_text(attr));
        function.attrs.push(parse_quote!(#[doc = #doc]));
        (function.attrs)
            .push(parse_quote!(#[allow(clippy::missing_errors_doc, clippy::missing_panics_doc)]));
        function.name = with;
        function.params.push(Param {
            attrs: Vec::new(),
            pattern: local("options").into_token_stream(),
            colon: quote!(:).into_iter().next(),
            ty: self.outer_type(),
        });
        quote!(#short #function #builder)
    }

    /// The builder's type outside its own `impl`s.
    fn outer_type(&self) -> TokenStream {
        let name = &self.name;
        let (_, arguments, _) = self.generics.split_for_impl();
        let arguments = arguments.as_turbofish();
        elide_borrow(quote!(#name #arguments))
    }

    fn short_form(&self, function: &Function, with: &Ident) -> TokenStream {
        let mut short = function.clone();
        let mut arguments = Vec::new();
        for (index, param) in short.params.iter_mut().enumerate() {
            let unnamed = || local(&format!("arg{index}"));
            let name = param.name().as_ref().map_or_else(unnamed, generated_name);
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
        let (name, with) = (&self.name, generated_name(with));
        let call = quote!(#with #turbofish(#(#arguments,)* #name::new()));
        short.body = Group::new(Delimiter::Brace, call);

        let shared = ["doc", "deprecated", "must_use", "track_caller", "inline"];
        let shared = attrs::named(&function.attrs, &shared);
        let allowances = attrs::allowances(&function.attrs);
        let deprecated =
            attrs::has(&function.attrs, "deprecated").then(|| quote!(#[allow(deprecated)]));
        // An undocumented function stays so, for `missing_docs` to find.
        let see_also = attrs::is_documented(&function.attrs).then(|| self.option_list(&with));
        let vis = generated_visibility(&function.vis);
        short.attrs.clear();
        short.vis = syn::Visibility::Inherited;
        short.fn_token.span = generated(short.fn_token.span);
        short.name = generated_name(&short.name);
        quote!(#shared #see_also #allowances #deprecated #vis #short)
    }

    fn option_list(&self, with: &Ident) -> TokenStream {
        let intro = format!(" [`{with}`] also takes these [`{}`]:", self.name);
        let options = self
            .options
            .iter()
            .filter(|it| !attrs::has(&it.attrs, "cfg"));
        let lines = options.map(|option| {
            let (name, default) = (option.name.unraw(), code(&option.default_text));
            format!(
                " - [`{name}`]({}::{name}()), by default {default}",
                self.name
            )
        });
        quote! {
            #[doc = ""]
            #[doc = " # Options"]
            #[doc = ""]
            #[doc = #intro]
            #[doc = ""]
            #(#[doc = #lines])*
        }
    }

    fn builder(&self, function: &Function, with: &Ident) -> TokenStream {
        let Self { name, generics, .. } = self;
        let (params, arguments, where_clause) = generics.split_for_impl();
        let doc = format!("The options of [`{with}`].");
        let (inherited, allowances) = (
            attrs::inherited(&function.attrs),
            attrs::allowances(&function.attrs),
        );
        let vis = generated_visibility(&function.vis);
        let cfgs: Vec<_> = self
            .options
            .iter()
            .map(|it| attrs::cfgs(&it.attrs))
            .collect();
        let fields: Vec<_> = self
            .options
            .iter()
            .map(|it| generated_name(&it.name))
            .collect();
        let types = self.options.iter().map(|option| self.kept_type(option));
        let setters = self.options.iter().map(|option| self.setter(option));
        let marker = generics::marker(generics);
        let shown = self.options.iter().map(|option| Shown {
            attrs: &option.attrs,
            member: generated_name(&option.name).into(),
        });
        let header =
            quote!(#allowances impl #params ::core::fmt::Debug for #name #arguments #where_clause);
        let debug = debug::implement(self.library, &header, name, shown);
        quote! {
            #[doc = #doc]
            #inherited
            #[must_use]
            #vis struct #name #generics #where_clause {
                #(#cfgs #fields: ::core::option::Option<#types>,)*
                __marker: #marker,
            }

            #allowances
            impl #params #name #arguments #where_clause {
                /// Every option at its default.
                pub fn new() -> Self {
                    Self {
                        #(#cfgs #fields: ::core::option::Option::None,)*
                        __marker: ::core::marker::PhantomData,
                    }
                }

                #(#setters)*
            }

            #allowances
            impl #params ::core::default::Default for #name #arguments #where_clause {
                fn default() -> Self {
                    Self::new()
                }
            }

            #debug
        }
    }

    /// What the builder holds for an option that was set.
    fn kept_type(&self, option: &Opt) -> TokenStream {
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

    fn setter(&self, option: &Opt) -> TokenStream {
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
                bounds = generics::static_bounds(&self.generics, ty);
                let (shared, arguments) = (local("__shared"), argument_names(inputs));
                let kept = quote!({
                    let #shared = #private::Rc::new(#name);
                    #private::Box::new(move |#(#arguments),*| {
                        let #shared = #private::Rc::clone(&#shared);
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
        let default = format!(" Default: {}.", code(&option.default_text));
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

    fn binding(&self, option: &Opt) -> TokenStream {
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
                    ::core::option::Option::Some(#set) => #given,
                    ::core::option::Option::None => #default,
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
                let (builder, arguments) = (self.outer_type(), argument_names(inputs));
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
        quote!(#attrs let #pattern: #kept = #value;)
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
fn elide_borrow(tokens: TokenStream) -> TokenStream {
    let mut after_quote = false;
    let elide = |token| {
        let is_lifetime = std::mem::replace(
            &mut after_quote,
            crate::tokens::is_punct(Some(&token), '\''),
        );
        match token {
            proc_macro2::TokenTree::Ident(name) if is_lifetime && name == borrow().ident => {
                Ident::new("_", name.span()).into()
            }
            proc_macro2::TokenTree::Group(group) => {
                crate::tokens::refill(&group, elide_borrow(group.stream())).into()
            }
            other => other,
        }
    };
    tokens.into_iter().map(elide).collect()
}

/// `text` as inline Markdown code.
fn code(text: &str) -> String {
    let longest_run = text.split(|ch| ch != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest_run + 1);
    let padding = if longest_run == 0 { "" } else { " " };
    format!("{fence}{padding}{text}{padding}{fence}")
}
