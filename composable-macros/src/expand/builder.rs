//! `#[default(..)]`: the builder, `use_x_with`, and a `use_x` that calls it.
//!
//! The builder keeps only what the caller set. Defaults are evaluated in the composable's scope,
//! where they may make signals and read earlier parameters.

use crate::expand::debug::{self, Shown};
use crate::expand::forward;
use crate::expand::option::{Context, elide_borrow};
use crate::library::Library;
use crate::parse::function::{Function, Param};
use crate::parse::option::{Opt, borrow};
use crate::tokens::{generated, generated_name, generated_visibility, local};
use crate::{attrs, generics};
use proc_macro2::{Delimiter, Group, Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::ext::IdentExt;
use syn::{GenericParam, Generics, parse_quote};

pub(super) struct Builder<'a> {
    library: &'a Library,
    name: Ident,
    generics: Generics,
    options: Vec<Opt>,
}

impl<'a> Builder<'a> {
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
            name: format_ident!("{}Options", function.type_name(), span = span),
            generics: generics::declare(&available, &params, &types),
            options,
        })
    }

    /// The statements that give the body each option under its own name.
    pub(super) fn bindings(&self) -> TokenStream {
        let (options, param) = (local("__options"), local("options"));
        let bindings = self.options.iter().map(|it| self.context().binding(it));
        // Moved, or clippy would want it borrowed when every option is `Copy`.
        quote!(let #options = #param; #(#bindings)*)
    }

    /// Makes `function` into `use_x_with`, and returns `use_x` and the builder.
    pub(super) fn expand(&self, function: &mut Function) -> TokenStream {
        let label = function.label();
        let with = format_ident!("{label}_with", span = function.name.span());
        let builder = self.declare(function, &with);
        let short = self.short_form(function, &with);

        let doc = format!(
            "[`{label}`] with the given [`{}`], whose methods have each option's details and \
             examples.",
            self.name
        );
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
        quote!(#short #builder)
    }

    fn context(&self) -> Context<'_> {
        Context {
            library: self.library,
            generics: &self.generics,
            outer_type: self.outer_type(),
        }
    }

    fn outer_type(&self) -> TokenStream {
        let name = &self.name;
        let (_, arguments, _) = self.generics.split_for_impl();
        let arguments = arguments.as_turbofish();
        elide_borrow(quote!(#name #arguments))
    }

    fn short_form(&self, function: &Function, with: &Ident) -> TokenStream {
        let mut short = function.clone();
        let name = &self.name;
        let call = forward::call(&mut short, with, quote!(#name::new()));
        short.body = Group::new(Delimiter::Brace, call);

        let shared = ["doc", "deprecated", "must_use", "track_caller", "inline"];
        let shared = attrs::named(&function.attrs, &shared);
        let allowances = attrs::allowances(&function.attrs);
        let deprecated =
            attrs::has(&function.attrs, "deprecated").then(|| quote!(#[allow(deprecated)]));
        // An undocumented function stays so, for `missing_docs` to find.
        let see_also = attrs::is_documented(&function.attrs).then(|| self.option_list(with));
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
            let (name, default) = (option.name.unraw(), attrs::code(&option.default_text));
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

    fn declare(&self, function: &Function, with: &Ident) -> TokenStream {
        let Self { name, generics, .. } = self;
        let (params, arguments, where_clause) = generics.split_for_impl();
        let doc = format!("The options of [`{with}`].");
        let new_doc = format!(
            "Every option at its default, for [`{with}`]. The methods below have each option's \
             details and examples."
        );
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
        let types = self
            .options
            .iter()
            .map(|option| self.context().kept_type(option));
        let setters = self
            .options
            .iter()
            .map(|option| self.context().setter(option));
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
                #[doc = #new_doc]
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
}
