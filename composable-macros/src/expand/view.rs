//! The view's struct, its methods and its traits.

use crate::errors::poison_type;
use crate::expand::debug::{self, Shown};
use crate::expand::entry::field_type;
use crate::expand::{identity, method};
use crate::library::Library;
use crate::namesakes::{Namesakes, Owner};
use crate::parse::args::Args;
use crate::parse::entry::{Entry, Expose, Kind};
use crate::parse::function::Function;
use crate::parse::returned::path_of;
use crate::tokens::{generated_name, generated_visibility, unclaimed_among};
use crate::{attrs, generics, lints};
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::{GenericParam, Generics, Visibility, parse_quote};

pub(super) struct View<'a> {
    library: &'a Library,
    function: &'a Function,
    pub(super) expose: &'a Expose,
    pub(super) name: Ident,
    /// As the return type has them.
    pub(super) generics: Generics,
    namesakes: Namesakes,
    /// With the parameters of the namesakes.
    declared: Generics,
    is_eq: bool,
}

impl<'a> View<'a> {
    pub(super) fn new(
        args: &'a Args,
        function: &'a Function,
        expose: &'a Expose,
        name: &Ident,
        params: &[&GenericParam],
    ) -> Self {
        let library = &args.library;
        let types = expose.entries.iter().map(Entry::types).collect();
        let generics = generics::declare(&function.generics, params, &types);
        let owner = Owner {
            library,
            function: &function.generics,
            name,
            declared: &generics,
        };
        let public = expose
            .entries
            .iter()
            .filter(|entry| may_have_namesakes(entry));
        let namesakes = Namesakes::find(&owner, &public.map(Entry::types).collect());
        Self {
            library,
            function,
            expose,
            name: generated_name(name),
            declared: namesakes.declare(&generics),
            generics,
            namesakes,
            is_eq: args.eq.is_some(),
        }
    }

    pub(super) fn declare(&self) -> TokenStream {
        let (name, generics) = (&self.name, &self.declared);
        let own_attrs = &self.expose.attrs;
        let summary = format!("What [`{}`] exposes.", self.function.label());
        let doc = attrs::default_doc(own_attrs, &summary);
        let own_attrs = lints::relaxed(own_attrs);
        let inherited = attrs::inherited(&self.function.attrs);
        let vis = generated_visibility(&self.function.vis);
        let where_clause = &generics.where_clause;
        let fields = self.expose.entries.iter().map(|entry| self.field(entry));
        let marker = self.needs_marker().then(|| {
            let ty = generics::marker(&self.generics);
            let name = self.unclaimed("__marker");
            quote!(#name: #ty,)
        });
        let (methods, copy, debug) = (self.methods(), self.copy(), self.debug());
        let private = self.library.private();
        let identity = self
            .identity()
            .map(|name| quote!(#name: #private::Identity,));
        let (eq, recovery) = (self.eq(), self.recovery());
        quote! {
            #doc
            #own_attrs
            #inherited
            #[non_exhaustive]
            #vis struct #name #generics #where_clause {
                #(#fields)*
                #marker
                #identity
            }
            #methods
            #copy
            #debug
            #eq
            #recovery
        }
    }

    pub(super) fn is_generic(&self, entry: &Entry) -> bool {
        !generics::mentioned(&self.generics, entry.types()).is_empty()
    }

    /// The end of a struct expression: the fields that are no entry's.
    pub(super) fn hidden_values(&self) -> TokenStream {
        let (private, marker) = (self.library.private(), self.unclaimed("__marker"));
        let marker = (self.needs_marker()).then(|| quote!(#marker: ::core::marker::PhantomData,));
        let identity = (self.identity()).map(|name| quote!(#name: #private::Identity::unique(),));
        quote!(#marker #identity)
    }

    /// The field that `eq` compares. No entry would do: two views may expose the same signal.
    fn identity(&self) -> Option<Ident> {
        self.is_eq.then(|| self.unclaimed("__identity"))
    }

    fn eq(&self) -> Option<TokenStream> {
        let field = self.identity()?;
        Some(identity::implement(
            &self.declared,
            |of_trait| self.impl_header(&self.declared, Some(of_trait)),
            |view| quote!(#view.#field),
        ))
    }

    fn unclaimed(&self, name: &str) -> Ident {
        let taken = self.expose.entries.iter().map(|entry| &entry.name);
        unclaimed_among(name, &quote!(#(#taken)*))
    }

    /// The lints that are off for the function or for the whole view.
    pub(super) fn allowances(&self) -> TokenStream {
        let function = lints::allowances(&self.function.attrs);
        let own = lints::allowances(&self.expose.attrs);
        let deprecated = lints::allow_deprecated(&self.expose.attrs);
        quote!(#function #own #deprecated)
    }

    /// `tokens`, which are from `entry`, as the view's items have them.
    fn spelled(&self, entry: &Entry, tokens: TokenStream) -> TokenStream {
        if is_handle(entry) {
            tokens
        } else {
            self.namesakes.apply(tokens)
        }
    }

    fn field_type(&self, entry: &Entry) -> TokenStream {
        let ty = field_type(self.library, entry);
        let entries = self.expose.entries.iter();
        let types = entries.filter(|it| !attrs::has(&it.attrs, "cfg"));
        let types: TokenStream = types.map(|it| self.spelled(it, it.types())).collect();
        let used = generics::mentioned(&self.generics, types);
        if self.needs_marker() || used.len() == self.generics.params.len() || is_handle(entry) {
            return self.spelled(entry, ty);
        }
        // A parameter occurs only in namesakes. A marker for it would break patterns with no `..`.
        let (private, params) = (self.library.private(), generics::marker(&self.generics));
        (self.namesakes).apply_as(ty, |name| quote!(#private::Using<#name, #params>))
    }

    /// Whether the entries might leave a parameter unused, or the view `Send`.
    fn needs_marker(&self) -> bool {
        let handles = self.expose.entries.iter().filter(|entry| {
            !attrs::has(&entry.attrs, "cfg") && !matches!(entry.kind, Kind::Plain(_))
        });
        let types: TokenStream = handles.clone().map(Entry::types).collect();
        let used = generics::mentioned(&self.generics, types);
        handles.count() == 0 || used.len() < self.generics.params.len()
    }

    fn field(&self, entry: &Entry) -> TokenStream {
        let (name, ty) = (generated_name(&entry.name), self.field_type(entry));
        let label = entry.label();
        let doc = match entry.kind {
            Kind::Readonly(_) => format!("The live `{label}`, read-only."),
            Kind::Writable(_) => format!("The live `{label}`, to read and write."),
            Kind::Plain(_) => format!("The exposed `{label}`."),
            Kind::Method(_) => {
                let (cfgs, allowances) =
                    (attrs::cfgs(&entry.attrs), lints::allowances(&entry.attrs));
                return quote!(#cfgs #allowances #name: #ty,);
            }
        };
        let doc = attrs::default_doc(&entry.attrs, &doc);
        let (attrs, vis) = (lints::relaxed(&entry.attrs), entry.visibility());
        quote!(#doc #attrs #vis #name: #ty,)
    }

    fn methods(&self) -> Option<TokenStream> {
        let (mut methods, mut types) = (Vec::new(), TokenStream::new());
        for entry in &self.expose.entries {
            if let Kind::Method(signature) = &entry.kind {
                methods.push(self.spelled(entry, method::declare(self.library, entry, signature)));
                types.extend(self.spelled(entry, entry.types()));
            }
        }
        let mut generics = self.declared.clone();
        let bounds = generics::static_bounds(&self.declared, types);
        generics.make_where_clause().predicates.extend(bounds);
        let header = self.impl_header(&generics, None);
        (!methods.is_empty()).then(|| quote!(#header { #(#methods)* }))
    }

    /// By hand, since a derive would ask for `T: Copy`.
    fn copy(&self) -> TokenStream {
        let (mut generics, mut allowances) = (self.declared.clone(), TokenStream::new());
        for entry in &self.expose.entries {
            if let Kind::Plain(ty) = &entry.kind
                && self.is_generic(entry)
                && !attrs::has(&entry.attrs, "cfg")
            {
                allowances.extend(lints::allowances(&entry.attrs));
                let ty = self.spelled(entry, quote!(#ty));
                let predicates = &mut generics.make_where_clause().predicates;
                predicates.push(parse_quote!(#ty: ::core::marker::Copy));
            }
        }
        let clone = self.impl_header(&generics, Some(quote!(::core::clone::Clone)));
        let copy = self.impl_header(&generics, Some(quote!(::core::marker::Copy)));
        quote! {
            #[automatically_derived]
            #allowances
            #clone {
                fn clone(&self) -> Self { *self }
            }
            #[automatically_derived]
            #allowances
            #copy {}
        }
    }

    fn debug(&self) -> TokenStream {
        let fields = self.expose.entries.iter().filter(|it| !it.is_method());
        let fields = fields.map(|entry| Shown {
            attrs: &entry.attrs,
            member: generated_name(&entry.name).into(),
        });
        let header = self.impl_header(&self.declared, Some(quote!(::core::fmt::Debug)));
        debug::implement(self.library, &header, &self.name, fields)
    }

    /// After a broken entry, lets any unknown field or method pass, since it may be that entry.
    fn recovery(&self) -> Option<TokenStream> {
        let error = poison_type(self.expose.errors.first()?);
        let header = self.impl_header(&self.declared, Some(quote!(::core::ops::Deref)));
        Some(quote! {
            #header {
                type Target = #error;
                fn deref(&self) -> &Self::Target { ::core::unreachable!() }
            }
        })
    }

    fn impl_header(&self, generics: &Generics, of_trait: Option<TokenStream>) -> TokenStream {
        let (params, arguments, where_clause) = generics.split_for_impl();
        let (name, allowances) = (&self.name, self.allowances());
        let of_trait = of_trait.map(|path| quote!(#path for));
        quote!(#allowances impl #params #of_trait #name #arguments #where_clause)
    }
}

/// A default is part of the view's public type, so it cannot come from an entry that is not.
fn may_have_namesakes(entry: &Entry) -> bool {
    let is_public = matches!(entry.vis, Visibility::Inherited | Visibility::Public(_));
    is_public && !attrs::has(&entry.attrs, "cfg") && !is_handle(entry)
}

/// Whether `entry` is a `let` of one of the library's handles, which is what `let` is for.
fn is_handle(entry: &Entry) -> bool {
    let Kind::Plain(ty) = &entry.kind else {
        return false;
    };
    let name = path_of(ty).and_then(|path| path.segments.last());
    name.is_some_and(|it| generics::is_listed(&it.ident, "Mounted Signal Stored Task"))
}
