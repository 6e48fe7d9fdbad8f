//! Building a store's view somewhere else, which its private fields would otherwise prevent.
//!
//! The store gets an unnameable twin of its view in which every entry is optional. A stand-in
//! fills in the entries that it can see, and the store's own module supplies the rest.

use crate::expand::entry::{field_type, field_value, use_attrs};
use crate::expand::view::View;
use crate::library::Library;
use crate::parse::entry::{Expose, Kind};
use crate::parse::function::Function;
use crate::tokens::{generated_name, local};
use crate::{attrs, lints};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use syn::ext::IdentExt;

/// The store's side.
pub(super) fn allow(library: &Library, view: &View) -> TokenStream {
    let private = library.private();
    let name = &view.name;
    let (twin, label) = (format_ident!("__{name}Entries"), name.unraw().to_string());
    let (mut fields, mut empty, mut complete) = (quote!(), quote!(), quote!());
    let value = local("__value");
    for entry in &view.expose.entries {
        let (field, entry_label) = (generated_name(&entry.name), entry.label());
        let (attrs, cfgs) = (use_attrs(entry), attrs::cfgs(&entry.attrs));
        let ty = field_type(library, entry);
        // Most `let` entries can have no placeholder, so a stand-in must be able to give even a
        // private one.
        let vis = match entry.kind {
            Kind::Plain(_) => quote!(#[allow(private_interfaces)] pub),
            _ => entry.visibility(),
        };
        let names = quote!(#label, #entry_label);
        let placeholder = match &entry.kind {
            Kind::Readonly(_) => quote!(#private::missing(#names).readonly()),
            Kind::Writable(_) => quote!(#private::missing(#names)),
            Kind::Plain(_) => quote!({
                use #private::NoPlaceholder as _;
                #private::LetEntry(self.#field).placeholder(#names)
            }),
            Kind::Method(signature) => {
                let ignored = signature.params.iter().map(|_| quote!(_));
                let closure = quote!(|#(#ignored),*| #private::left_out(#names));
                quote!(#private::Action::new(#private::Box::new(#closure)))
            }
        };
        fields.extend(quote!(#attrs #vis #field: ::core::option::Option<#ty>,));
        empty.extend(quote!(#cfgs #field: ::core::option::Option::None,));
        complete.extend(quote! {
            #attrs
            #field: match self.#field {
                ::core::option::Option::Some(#value) => #value,
                ::core::option::Option::None => #placeholder,
            },
        });
    }
    let (allowances, hidden) = (view.allowances(), view.hidden_values());
    quote! {
        #allowances
        const _: () = {
            #[doc(hidden)]
            pub struct #twin { #fields }

            #[doc(hidden)]
            impl #private::Replaceable for #name {
                type Entries = #twin;
                const NO_ENTRIES: #twin = #twin { #empty };
            }

            impl #private::Entries<#name> for #twin {
                fn into_view(self) -> #name {
                    #name { #complete #hidden }
                }
            }
        };
    }
}

/// The stand-in's side: an expression of the type `view`.
pub(super) fn build(
    library: &Library,
    function: &Function,
    view: &Ident,
    expose: &Expose,
) -> TokenStream {
    let private = library.private();
    let entries = local("__entries");
    let mut view = view.clone();
    view.set_span(syn::spanned::Spanned::span(&function.output));
    let empty = library.call_with(function.site(), "no_entries", quote!(#view, _), quote!());
    let allowances = lints::allowances(&expose.attrs);
    let assignments = expose.entries.iter().map(|entry| {
        let (attrs, name) = (use_attrs(entry), &entry.name);
        let (ty, value) = (field_type(library, entry), field_value(library, entry));
        // The type as the stand-in declares it, which then has to be the store's.
        let value = library.call_with(entry.site, "Some", ty, value);
        let assignment = quote_spanned!(entry.site.last=> #entries.#name = #value;);
        quote!(#allowances #attrs { #assignment })
    });
    quote!({
        let mut #entries = #empty;
        #(#assignments)*
        #private::Entries::<#view>::into_view(#entries)
    })
}
