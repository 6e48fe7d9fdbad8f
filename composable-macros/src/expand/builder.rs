//! `#[default(..)]`: the builder, `use_x_with`, and a `use_x` that calls it.
//!
//! The builder keeps only what the caller set. Defaults are evaluated in the composable's scope,
//! where they may make signals and read earlier parameters.

use crate::errors::Errors;
use crate::expand::debug::{self, Shown};
use crate::expand::forward;
use crate::expand::option::Context;
use crate::library::Library;
use crate::namesakes::{Namesakes, Owner};
use crate::parse::function::{Function, Param};
use crate::parse::option::{Opt, borrow};
use crate::tokens::{generated, generated_name, generated_visibility, local, unclaimed_among};
use crate::{attrs, generics, lints};
use proc_macro2::{Delimiter, Group, Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::ext::IdentExt;
use syn::{GenericParam, Generics, parse_quote};

pub(super) struct Builder<'a> {
    context: Context<'a>,
    options: Vec<Opt>,
    namesakes: Namesakes,
    /// The generics with every bound that the namesakes may need.
    bounded: Generics,
}

impl<'a> Builder<'a> {
    pub(super) fn new(
        library: &'a Library,
        function: &Function,
        options: Vec<Opt>,
        view: Option<&Ident>,
        errors: &mut Errors,
    ) -> Option<Self> {
        if options.is_empty() {
            return None;
        }
        let borrow = borrow(&function.generics);
        let mut available = function.generics.clone();
        (available.params).push(GenericParam::Lifetime(syn::LifetimeParam::new(
            borrow.clone(),
        )));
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
        let name = name(function, view, errors);
        let generics = generics::declare(&available, &params, &types);
        let owner = Owner {
            library,
            function: &available,
            name: &name,
            declared: &generics,
        };
        let certain = options.iter().filter(|it| !attrs::has(&it.attrs, "cfg"));
        let certain = certain.map(|option| &option.ty);
        let namesakes = Namesakes::find(&owner, &quote!(#(#certain,)*));
        let unknown = namesakes.as_unknown();
        let bounded = generics::declare(&available, &params, &quote!(#types #unknown));
        let has_slots = options.iter().any(is_named_default);
        let context = Context {
            library,
            name,
            generics,
            borrow,
            has_slots,
        };
        Some(Self {
            context,
            options,
            namesakes,
            bounded,
        })
    }

    /// The statements that give the body each option under its own name.
    pub(super) fn bindings(&self) -> TokenStream {
        let (options, param) = (local("__options"), local("options"));
        let bindings = self.options.iter().map(|it| self.context.binding(it));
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
            self.context.name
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
            ty: self.context.outer_type(),
        });
        quote!(#short #builder)
    }

    fn short_form(&self, function: &Function, with: &Ident) -> TokenStream {
        let mut short = function.clone();
        let name = &self.context.name;
        let call = forward::call(&mut short, with, quote!(#name::new()));
        short.body = Group::new(Delimiter::Brace, call);

        let shared = ["doc", "deprecated", "must_use", "track_caller", "inline"];
        let shared = attrs::named(&function.attrs, &shared);
        let allowances = lints::caller_allowances(&function.attrs);
        let deprecated = lints::allow_deprecated(&function.attrs);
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
        let intro = format!(" [`{with}`] also takes these [`{}`]:", self.context.name);
        let options = self
            .options
            .iter()
            .filter(|it| !attrs::has(&it.attrs, "cfg"));
        let lines = options.map(|option| {
            let (name, default) = (option.name.unraw(), attrs::code(&option.default.text));
            format!(
                " - [`{name}`]({}::{name}()), by default {default}",
                self.context.name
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
        let name = &self.context.name;
        let generics = self.namesakes.declare(&self.context.generics);
        let (params, arguments, where_clause) = generics.split_for_impl();
        let doc = format!("The options of [`{with}`].");
        let new_doc = format!(
            "Every option at its default, for [`{with}`]. The methods below have each option's \
             details and examples."
        );
        let inherited = attrs::inherited(&function.attrs);
        let allowances = lints::allowances(&function.attrs);
        let vis = generated_visibility(&function.vis);
        let (fields, empty, behind) = match self.options.iter().find(|it| is_named_default(it)) {
            Some(option) => self.behind_deref(function, option, &generics),
            None => (
                self.fields(),
                self.values(|_| quote!(::core::option::Option::None)),
                quote!(),
            ),
        };
        // Rustdoc does not list that method, since its struct is hidden.
        let default_doc = (self.options.iter().find(|it| is_named_default(it))).map(|option| {
            let own = option.attrs.iter().filter(|attr| attrs::is_doc_text(attr));
            let text = " The method `.default(value)` sets the option of that name.";
            quote!(#[doc = ""] #[doc = #text] #(#own)*)
        });
        let (setters, bounded_setters) = self.setters(&allowances);
        let shown = self.options.iter().map(|option| Shown {
            attrs: &option.attrs,
            member: generated_name(&option.name).into(),
        });
        let header =
            quote!(#allowances impl #params ::core::fmt::Debug for #name #arguments #where_clause);
        let debug = debug::implement(self.context.library, &header, name, shown);
        quote! {
            #[doc = #doc]
            #default_doc
            #inherited
            #[must_use]
            #vis struct #name #generics #where_clause { #fields }

            #allowances
            impl #params #name #arguments #where_clause {
                #[doc = #new_doc]
                pub fn new() -> Self {
                    Self { #empty }
                }

                #setters
            }

            #bounded_setters

            #allowances
            impl #params ::core::default::Default for #name #arguments #where_clause {
                fn default() -> Self {
                    Self::new()
                }
            }

            #debug
            #behind
        }
    }

    fn fields(&self) -> TokenStream {
        let private = self.context.library.private();
        let holder = if self.context.has_slots {
            quote!(#private::Slot)
        } else {
            quote!(::core::option::Option)
        };
        let fields = self.options.iter().map(|option| {
            let (cfgs, allowances) = (attrs::cfgs(&option.attrs), lints::allowances(&option.attrs));
            let name = generated_name(&option.name);
            let ty = self.namesakes.apply(self.context.kept_type(option));
            quote!(#cfgs #allowances #name: #holder<#ty>,)
        });
        let (marker, ty) = (
            self.unclaimed("__marker"),
            generics::marker(&self.context.generics),
        );
        quote!(#(#fields)* #marker: #ty,)
    }

    /// The inside of a struct expression for [`fields`](Self::fields).
    fn values(&self, value: impl Fn(&Ident) -> TokenStream) -> TokenStream {
        let values = self.options.iter().map(|option| {
            let (cfgs, name) = (attrs::cfgs(&option.attrs), generated_name(&option.name));
            let value = value(&name);
            quote!(#cfgs #name: #value,)
        });
        let marker = self.unclaimed("__marker");
        quote!(#(#values)* #marker: ::core::marker::PhantomData,)
    }

    fn unclaimed(&self, name: &str) -> Ident {
        let taken = self.options.iter().map(|option| &option.name);
        unclaimed_among(name, &quote!(#(#taken)*))
    }

    /// The setters, and an `impl` block for those of callbacks that take a namesake. These keep
    /// its name, from which a closure infers the types of its parameters.
    fn setters(&self, allowances: &TokenStream) -> (TokenStream, Option<TokenStream>) {
        let (mut general, mut bounded) = (TokenStream::new(), TokenStream::new());
        for option in self.options.iter().filter(|it| !is_named_default(it)) {
            let setter = self.context.setter(option);
            if option.shape.callback().is_some() && self.namesakes.occur_in(&option.ty) {
                bounded.extend(setter);
            } else {
                general.extend(self.namesakes.apply(setter));
            }
        }
        let name = &self.context.name;
        let (params, arguments, where_clause) = self.bounded.split_for_impl();
        let block = quote!(#allowances impl #params #name #arguments #where_clause { #bounded });
        (general, (!bounded.is_empty()).then_some(block))
    }

    /// The builder's field, its value, and the struct behind it that holds the options.
    ///
    /// A method of the builder named `default` would hide `Default::default`. One of a struct that
    /// it dereferences to is found by `options.default(..)` alone.
    fn behind_deref(
        &self,
        function: &Function,
        option: &Opt,
        generics: &Generics,
    ) -> (TokenStream, TokenStream, TokenStream) {
        let (name, private) = (&self.context.name, self.context.library.private());
        let (slots, field) = (format_ident!("__{name}Slots"), self.unclaimed("__slots"));
        let (params, arguments, where_clause) = generics.split_for_impl();
        let (allowances, vis) = (
            lints::allowances(&function.attrs),
            generated_visibility(&function.vis),
        );
        let moved = self.values(|name| quote!(#private::Slot::new(self.#name.take())));
        let (output, result) = (
            quote!(#name #arguments),
            quote!(#name { #field: Self { #moved } }),
        );
        let setter = self
            .context
            .setter_with(option, &quote!(&self), &output, &result);
        let (setter, fields) = (self.namesakes.apply(setter), self.fields());
        let items = quote! {
            #[doc(hidden)]
            #allowances
            #vis struct #slots #generics #where_clause { #fields }

            #allowances
            impl #params #slots #arguments #where_clause { #setter }

            #allowances
            impl #params ::core::ops::Deref for #name #arguments #where_clause {
                type Target = #slots #arguments;

                fn deref(&self) -> &Self::Target {
                    &self.#field
                }
            }
        };
        let empty = self.values(|_| quote!(#private::Slot::new(::core::option::Option::None)));
        (
            quote!(#field: #slots #arguments),
            quote!(#field: #slots { #empty }),
            items,
        )
    }
}

fn is_named_default(option: &Opt) -> bool {
    option.name.unraw() == "default"
}

fn name(function: &Function, view: Option<&Ident>, errors: &mut Errors) -> Ident {
    let span = generated(function.name.span());
    let name = format_ident!("{}Options", function.type_name(), span = span);
    let Some(view) = view.filter(|view| **view == name) else {
        return name;
    };
    let message = format!(
        "`{name}` is the name of the builder of `{}`'s options; give the view another",
        function.label()
    );
    errors.at(view, message);
    format_ident!("__{name}")
}
