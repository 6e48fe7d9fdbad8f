//! The struct under `#[derive(Reactive)]`.

use crate::errors::Errors;
use crate::library::Library;
use crate::parse::args::{Args, Macro};
use crate::tokens::replace_word;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Attribute, Data, DeriveInput, Error, Ident, Member, Result, Visibility};

pub(crate) struct Struct {
    pub(crate) library: Library,
    pub(crate) fields: Vec<Field>,
    pub(crate) is_tuple: bool,
    pub(crate) is_eq: bool,
}

pub(crate) struct Field {
    pub(crate) attrs: Vec<Attribute>,
    pub(crate) vis: Visibility,
    pub(crate) member: Member,
    pub(crate) ty: TokenStream,
    pub(crate) is_nested: bool,
}

impl Struct {
    pub(crate) fn parse(input: &DeriveInput, errors: &mut Errors) -> Result<Self> {
        let whole = |keyword: &dyn ToTokens, kind| {
            let message = format!(
                "`Reactive` makes a signal of each field of a struct; keep {kind} in one `signal(..)`"
            );
            Error::new_spanned(keyword, message)
        };
        let fields = match &input.data {
            Data::Struct(data) => &data.fields,
            Data::Enum(data) => return Err(whole(&data.enum_token, "an enum")),
            Data::Union(data) => return Err(whole(&data.union_token, "a union")),
        };
        if let Some(lifetime) = input.generics.lifetimes().next() {
            let message = "a signal cannot borrow; remove the lifetime, and own the data";
            return Err(Error::new_spanned(lifetime, message));
        }
        let is_tuple = matches!(fields, syn::Fields::Unnamed(_));
        let fields = fields.iter().zip(fields.members());
        let fields = fields.map(|(field, member)| Field {
            attrs: field.attrs.clone(),
            vis: field.vis.clone(),
            member,
            ty: spell_out_self(&field.ty, input),
            is_nested: is_nested(&field.attrs, errors),
        });
        let fields = fields.collect();
        let args = args(input, errors);
        Ok(Self {
            library: args.library,
            is_eq: args.eq.is_some(),
            fields,
            is_tuple,
        })
    }
}

pub(crate) fn args(input: &DeriveInput, errors: &mut Errors) -> Args {
    let arguments = arguments(&input.attrs, errors);
    Args::parse(Macro::Reactive, quote!(#(#arguments),*), errors)
}

/// `tokens` for use in another struct, where `Self` would mean that one.
pub(crate) fn spell_out_self(tokens: impl ToTokens, input: &DeriveInput) -> TokenStream {
    let name = &input.ident;
    let (_, arguments, _) = input.generics.split_for_impl();
    let arguments = arguments.as_turbofish();
    replace_word(
        tokens.into_token_stream(),
        "Self",
        &quote!(#name #arguments),
    )
}

fn arguments(attrs: &[Attribute], errors: &mut Errors) -> Vec<TokenStream> {
    let ours = attrs.iter().filter(|attr| attr.path().is_ident("reactive"));
    let lists = ours.filter_map(|attr| errors.ok(attr.meta.require_list()));
    lists.map(|list| list.tokens.clone()).collect()
}

fn is_nested(attrs: &[Attribute], errors: &mut Errors) -> bool {
    let arguments = arguments(attrs, errors);
    for argument in &arguments {
        if !syn::parse2::<Ident>(argument.clone()).is_ok_and(|word| word == "nested") {
            errors.at(
                argument,
                "unknown argument; a field takes only `#[reactive(nested)]`",
            );
        }
    }
    !arguments.is_empty() && errors.is_empty()
}
