//! `Debug` for a generated struct, whatever its fields and parameters are.

use crate::library::Library;
use crate::tokens::local;
use crate::{attrs, lints};
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::ext::IdentExt;
use syn::{Attribute, Member};

pub(super) struct Shown<'a> {
    pub(super) attrs: &'a [Attribute],
    pub(super) member: Member,
}

/// `header` is all of the `impl` before its braces.
pub(super) fn implement<'a>(
    library: &Library,
    header: &TokenStream,
    name: &Ident,
    fields: impl Iterator<Item = Shown<'a>>,
) -> TokenStream {
    let private = library.private();
    let (formatter, label) = (local("__formatter"), name.unraw().to_string());
    let fields = fields.map(|Shown { attrs, member }| {
        let cfgs = attrs::cfgs(attrs);
        let deprecated = lints::allow_deprecated(attrs);
        let label = label_of(&member);
        quote!(#cfgs #deprecated (#label, #private::Show(&self.#member).or_opaque()))
    });
    quote! {
        #header {
            fn fmt(&self, #formatter: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                #private::debug_struct(#formatter, #label, &[#(#fields),*])
            }
        }
    }
}

pub(super) fn label_of(member: &Member) -> String {
    match member {
        Member::Named(name) => name.unraw().to_string(),
        Member::Unnamed(position) => position.index.to_string(),
    }
}
