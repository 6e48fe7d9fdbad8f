//! `ReactiveX` and `ReadonlyX`, and their methods.

use super::shapes::{Shapes, member};
use crate::expand::debug::{self, Shown, label_of};
use crate::parse::reactive::Field;
use crate::tokens::{generated_visibility, local};
use crate::{attrs, lints};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

impl Shapes<'_> {
    pub(super) fn structs(&self) -> TokenStream {
        let name = syn::ext::IdentExt::unraw(&self.input.ident);
        let doc = format!("A [`{name}`] with a signal for each field, as `reactive` returns it.");
        let signals = self.declare(&self.signals, &doc, &quote!(Signal), &quote!(Signals));
        let doc = format!("The reading half of a [`{}`].", self.signals);
        let readonly = self.declare(&self.readonly, &doc, &quote!(ReadSignal), &quote!(Readonly));
        let methods = self.methods();
        quote!(#signals #readonly #methods)
    }

    fn declare(
        &self,
        name: &Ident,
        doc: &str,
        handle: &TokenStream,
        shape: &TokenStream,
    ) -> TokenStream {
        let (library, generics) = (&self.parsed.library, &self.generics);
        let (params, arguments, where_clause) = generics.split_for_impl();
        let fields = self.parsed.fields.iter().map(|field| {
            let Field { attrs, ty, .. } = field;
            let doc =
                attrs::default_doc(attrs, &format!("The live `{}`.", label_of(&field.member)));
            let (kept, allowances) = (
                attrs::named(attrs, &["doc", "deprecated"]),
                lints::allowances(attrs),
            );
            let vis = generated_visibility(&field.vis);
            let member = member(field);
            let name = (!self.parsed.is_tuple).then(|| quote!(#member:));
            let ty = if field.is_nested {
                quote!(<#ty as #library::Reactive>::#shape)
            } else {
                quote!(#library::#handle<#ty>)
            };
            quote!(#doc #kept #allowances #vis #name #ty)
        });
        let fields = if self.parsed.is_tuple {
            quote!((#(#fields),*) #where_clause;)
        } else {
            quote!(#where_clause { #(#fields),* })
        };
        let inherited = attrs::inherited(&self.input.attrs);
        // The type of a nested field is in the `where` clause too.
        let nested = self.parsed.fields.iter().filter(|field| field.is_nested);
        let nested_allowances: TokenStream =
            nested.map(|it| lints::allowances(&it.attrs)).collect();
        let non_exhaustive = attrs::named(&self.input.attrs, &["non_exhaustive"]);
        let vis = generated_visibility(&self.input.vis);
        let shown = self.parsed.fields.iter().map(|field| Shown {
            attrs: &field.attrs,
            member: member(field),
        });
        let allowances = self.allowances();
        let header =
            quote!(#allowances impl #params ::core::fmt::Debug for #name #arguments #where_clause);
        let debug = debug::implement(library, &header, name, shown);
        quote! {
            #[doc = #doc]
            #inherited
            #nested_allowances
            #non_exhaustive
            #vis struct #name #generics #fields

            #allowances
            #[automatically_derived]
            impl #params ::core::clone::Clone for #name #arguments #where_clause {
                fn clone(&self) -> Self { *self }
            }
            #allowances
            #[automatically_derived]
            impl #params ::core::marker::Copy for #name #arguments #where_clause {}
            #debug
        }
    }

    /// A bound under `for<..>` is checked where the method is called, even when it has no
    /// parameter. So a field that is not `Clone` costs the struct its `get`, and nothing else.
    fn methods(&self) -> TokenStream {
        let Self {
            value,
            signals,
            readonly,
            ..
        } = self;
        let (library, private) = (&self.parsed.library, self.parsed.library.private());
        let (params, arguments, where_clause) = self.generics.split_for_impl();
        let new = local("value");
        let get = |source| {
            quote! {
                /// A snapshot of every field, each of which is tracked. They must all be `Clone`.
                #[track_caller]
                pub fn get(&self) -> #value where for<'a> #value: #private::Snapshot<#readonly #arguments> {
                    #private::Snapshot::snapshot(#source)
                }
            }
        };
        let (get, get_readonly) = (get(quote!(&self.readonly())), get(quote!(self)));
        let allowances = self.allowances();
        quote! {
            #allowances
            impl #params #signals #arguments #where_clause {
                #get

                /// Sets every field in one batch, and wakes the readers of those that differ.
                /// They must all be `PartialEq`.
                pub fn set(&self, #new: #value) where for<'a> #value: #private::Assign<Self> {
                    #library::batch(|| #private::Assign::assign(self, #new));
                }

                /// The same fields, read-only.
                pub fn readonly(&self) -> #readonly #arguments {
                    <#value as #library::Reactive>::__readonly(self)
                }
            }

            #allowances
            impl #params #readonly #arguments #where_clause {
                #get_readonly
            }
        }
    }
}
