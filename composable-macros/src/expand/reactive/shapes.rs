//! The names, generics and lint levels that all of the derive's items share.

use crate::parse::reactive::{Field, Struct, spell_out_self};
use crate::tokens::{generated, generated_name};
use crate::{generics, lints};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use syn::{DeriveInput, Generics, Member};

pub(super) struct Shapes<'a> {
    pub(super) input: &'a DeriveInput,
    pub(super) parsed: &'a Struct,
    /// The struct's own, and what a signal asks of them.
    pub(super) generics: Generics,
    /// The user's struct, with its arguments.
    pub(super) value: TokenStream,
    pub(super) signals: Ident,
    pub(super) readonly: Ident,
}

impl<'a> Shapes<'a> {
    pub(super) fn new(input: &'a DeriveInput, parsed: &'a Struct) -> Self {
        let (name, library) = (&input.ident, &parsed.library);
        let (_, arguments, where_clause) = input.generics.split_for_impl();
        let mut generics: Generics = syn::parse2(spell_out_self(&input.generics, input))
            .unwrap_or_else(|_| input.generics.clone());
        generics.where_clause =
            syn::parse2(spell_out_self(where_clause, input)).unwrap_or_default();
        let mut bounds = generics::static_bounds(&generics, &arguments);
        for Field { ty, .. } in parsed.fields.iter().filter(|field| field.is_nested) {
            if !generics::mentioned(&generics, ty).is_empty() {
                bounds.extend(syn::parse2(quote!(#ty: #library::Reactive)));
            }
        }
        generics.make_where_clause().predicates.extend(bounds);
        let span = generated(name.span());
        Self {
            input,
            parsed,
            generics,
            value: quote!(#name #arguments),
            signals: format_ident!("Reactive{name}", span = span),
            readonly: format_ident!("Readonly{name}", span = span),
        }
    }

    /// An `impl` block repeats every field, so it allows all that any of them does.
    pub(super) fn allowances(&self) -> TokenStream {
        let fields = self.parsed.fields.iter().map(|field| &field.attrs);
        let all: Vec<_> = fields.chain([&self.input.attrs]).collect();
        let deprecated = all.iter().find_map(|it| lints::allow_deprecated(it));
        let allowances = all.iter().map(|it| lints::allowances(it));
        quote!(#deprecated #(#allowances)*)
    }
}

pub(super) fn member(field: &Field) -> Member {
    match &field.member {
        Member::Named(name) => generated_name(name).into(),
        Member::Unnamed(position) => (position.index as usize).into(),
    }
}
