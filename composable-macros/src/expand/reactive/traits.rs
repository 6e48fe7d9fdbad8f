//! The traits through which the library, and a struct that nests this one, reach its fields.

use super::shapes::{Shapes, member};
use crate::attrs;
use crate::expand::identity;
use crate::tokens::{find_word, local};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

impl Shapes<'_> {
    pub(super) fn traits(&self) -> TokenStream {
        let (value, signals, readonly) = (&self.value, &self.signals, &self.readonly);
        let (library, private) = (&self.parsed.library, self.parsed.library.private());
        let (params, arguments, where_clause) = self.generics.split_for_impl();
        let predicates: Vec<_> = where_clause.iter().flat_map(|it| &it.predicates).collect();
        let (handles, new) = (local("__handles"), local("__value"));
        let [
            mut made,
            mut narrowed,
            mut read,
            mut written,
            mut readable,
            mut writable,
        ] = std::array::from_fn(|_| TokenStream::new());
        let (mut parts, mut own, mut nested) = (TokenStream::new(), Vec::new(), quote!(()));
        for (index, field) in self.parsed.fields.iter().enumerate() {
            let (ty, member) = (&field.ty, member(field));
            let part = local(&format!("__field{index}"));
            parts.extend(quote!(#member: #part,));
            let handle = quote!(&#handles.#member);
            if field.is_nested {
                let reactive = quote!(<#ty as #library::Reactive>);
                nested = quote!((#nested, #reactive::__identity(#handles.#member)));
                made.extend(quote!(#member: #reactive::__into_signals(#part),));
                narrowed.extend(quote!(#member: #reactive::__readonly(#handle),));
                read.extend(quote!(#member: #private::Snapshot::snapshot(#handle),));
                written.extend(quote!(#private::Assign::assign(#handle, #part);));
                readable.extend(quote!(for<'__a> #ty: #private::Snapshot<#reactive::Readonly>,));
                writable.extend(quote!(for<'__a> #ty: #private::Assign<#reactive::Signals>,));
            } else {
                own.push(quote!(#private::Identity::of_read(#handles.#member)));
                made.extend(quote!(#member: #library::signal(#part),));
                narrowed.extend(quote!(#member: #handles.#member.readonly(),));
                read.extend(quote!(#member: #handles.#member.get(),));
                written.extend(quote!(#handles.#member.set(#part);));
                readable.extend(quote!(for<'__a> #ty: ::core::clone::Clone,));
                writable.extend(quote!(for<'__a> #ty: ::core::cmp::PartialEq,));
            }
        }
        // The same statement in both places, so that a struct with `Drop` is refused once.
        let take_apart = quote!(let Self { #parts } = #new;);
        let allowances = self.allowances();
        quote! {
            #allowances
            #[automatically_derived]
            impl #params #library::Reactive for #value #where_clause {
                type Signals = #signals #arguments;
                type Readonly = #readonly #arguments;

                fn __into_signals(self) -> Self::Signals {
                    let #new = self;
                    #take_apart
                    #signals { #made }
                }

                fn __readonly(#handles: &Self::Signals) -> Self::Readonly {
                    #readonly { #narrowed }
                }

                fn __identity(#handles: Self::Readonly) -> impl ::core::cmp::Eq + ::core::hash::Hash {
                    (#private::identities([#(#own),*]), #nested)
                }
            }

            #allowances
            #[doc(hidden)]
            impl #params #private::Snapshot<#readonly #arguments> for #value where #(#predicates,)* #readable {
                fn snapshot(#handles: &#readonly #arguments) -> Self {
                    Self { #read }
                }
            }

            #allowances
            #[doc(hidden)]
            impl #params #private::Assign<#signals #arguments> for #value where #(#predicates,)* #writable {
                fn assign(#handles: &#signals #arguments, #new: Self) {
                    #take_apart
                    #written
                }
            }
        }
    }

    pub(super) fn eq(&self) -> TokenStream {
        let (library, value, allowances) = (&self.parsed.library, &self.value, self.allowances());
        let (params, arguments, where_clause) = self.generics.split_for_impl();
        let of = |name: &Ident, narrow: TokenStream| {
            identity::implement(
                &self.generics,
                |it| quote!(#allowances impl #params #it for #name #arguments #where_clause),
                |it| quote!(<#value as #library::Reactive>::__identity(#narrow(#it))),
            )
        };
        let signals = of(&self.signals, quote!(Self::readonly));
        let readonly = of(&self.readonly, quote!(*));
        quote!(#signals #readonly)
    }

    /// What `to_reactive` calls. It borrows each field, which a packed struct does not allow.
    pub(super) fn split(&self) -> Option<TokenStream> {
        if find_word(attrs::named(&self.input.attrs, &["repr"]), "packed").is_some() {
            return None;
        }
        let Self { value, signals, .. } = self;
        let (library, private) = (&self.parsed.library, self.parsed.library.private());
        let (params, arguments, where_clause) = self.generics.split_for_impl();
        let predicates = where_clause.iter().flat_map(|it| &it.predicates);
        let (place, whole) = (local("__place"), local("__whole"));
        let (mut fields, mut bounds) = (TokenStream::new(), TokenStream::new());
        for field in &self.parsed.fields {
            let (ty, member) = (&field.ty, member(field));
            let part = quote!(#private::Field::of(#place, |#whole| &#whole.#member, |#whole| &mut #whole.#member));
            if field.is_nested {
                fields.extend(quote!(#member: #private::Split::split(#part),));
                bounds.extend(
                    quote!(for<'__a> #ty: #private::Split<<#ty as #library::Reactive>::Signals>,),
                );
            } else {
                fields.extend(quote!(#member: #part.into_signal(),));
                bounds
                    .extend(quote!(for<'__a> #ty: ::core::clone::Clone + ::core::cmp::PartialEq,));
            }
        }
        let allowances = self.allowances();
        Some(quote! {
            #allowances
            #[doc(hidden)]
            impl #params #private::Split<#signals #arguments> for #value where #(#predicates,)* #bounds {
                fn split(#place: impl #private::Place<Value = Self>) -> #signals #arguments {
                    #signals { #fields }
                }
            }
        })
    }
}
