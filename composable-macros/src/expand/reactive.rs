//! `#[derive(Reactive)]`: two structs of handles with the shape of the user's.

use crate::errors::{Errors, poison_type};
use crate::expand::debug::{self, Shown, label_of};
use crate::parse::reactive::{Field, Struct, library, spell_out_self};
use crate::tokens::{generated, generated_name, generated_visibility, local};
use crate::{attrs, generics};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use syn::{DeriveInput, Error, Generics, Member};

pub(crate) fn expand(item: TokenStream) -> TokenStream {
    let input: DeriveInput = match syn::parse2(item) {
        Ok(input) => input,
        Err(error) => return error.into_compile_error(),
    };
    let mut errors = Errors::default();
    let items = match Struct::parse(&input, &mut errors) {
        Ok(parsed) => Shapes::new(&input, &parsed).expand(),
        Err(error) => rejected(&input, &error),
    };
    quote!(#errors #items)
}

/// An implementation that accepts any use, so that callers of `reactive` report nothing more.
fn rejected(input: &DeriveInput, error: &Error) -> TokenStream {
    let (name, error) = (&input.ident, poison_type(error));
    let (params, arguments, where_clause) = input.generics.split_for_impl();
    let library = library(input, &mut Errors::default());
    quote! {
        impl #params #library::Reactive for #name #arguments #where_clause {
            type Signals = #error;
            type Readonly = #error;
            fn __into_signals(self) -> Self::Signals { ::core::unreachable!() }
            fn __readonly(_: &Self::Signals) -> Self::Readonly { ::core::unreachable!() }
        }
    }
}

struct Shapes<'a> {
    input: &'a DeriveInput,
    parsed: &'a Struct,
    /// The struct's own, and what a signal asks of them.
    generics: Generics,
    /// The user's struct, with its arguments.
    value: TokenStream,
    signals: Ident,
    readonly: Ident,
}

impl<'a> Shapes<'a> {
    fn new(input: &'a DeriveInput, parsed: &'a Struct) -> Self {
        let (name, library) = (&input.ident, &parsed.library);
        let (_, arguments, where_clause) = input.generics.split_for_impl();
        let mut generics: Generics = syn::parse2(spell_out_self(&input.generics, input))
            .unwrap_or_else(|_| input.generics.clone());
        generics.where_clause =
            syn::parse2(spell_out_self(where_clause, input)).unwrap_or_default();
        let mut bounds = generics::static_bounds(&generics, &arguments);
        for Field { ty, .. } in parsed.fields.iter().filter(|field| field.is_nested) {
            // Assumed by every item here, so that `checks` alone reports a missing derive.
            let is_generic = !generics::mentioned(&generics, ty).is_empty();
            let binder = (!is_generic).then(|| quote!(for<'__a>));
            bounds.extend(syn::parse2(quote!(#binder #ty: #library::Reactive)));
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

    fn expand(&self) -> TokenStream {
        let name = syn::ext::IdentExt::unraw(&self.input.ident);
        let doc = format!("A [`{name}`] with a signal for each field, as `reactive` returns it.");
        let signals = self.declare(&self.signals, &doc, &quote!(Signal), &quote!(Signals));
        let doc = format!("The reading half of a [`{}`].", self.signals);
        let readonly = self.declare(&self.readonly, &doc, &quote!(ReadSignal), &quote!(Readonly));
        let (methods, traits) = (self.methods(), self.traits());
        let checks = self.checks();
        quote!(#signals #readonly #methods #traits #checks)
    }

    fn checks(&self) -> TokenStream {
        let private = self.parsed.library.private();
        let types = (self.parsed.fields.iter())
            .filter(|field| field.is_nested)
            .map(|field| &field.ty)
            .filter(|ty| generics::mentioned(&self.generics, ty).is_empty());
        quote!(#(const _: () = #private::nested::<#types>();)*)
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
                attrs::allowances(attrs),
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
        let non_exhaustive = attrs::named(&self.input.attrs, &["non_exhaustive"]);
        let vis = generated_visibility(&self.input.vis);
        let shown = self.parsed.fields.iter().map(|field| Shown {
            attrs: &field.attrs,
            member: member(field),
        });
        let header = quote!(impl #params ::core::fmt::Debug for #name #arguments #where_clause);
        let debug = debug::implement(library, &header, name, shown);
        quote! {
            #[doc = #doc]
            #inherited
            #non_exhaustive
            #vis struct #name #generics #fields

            #[automatically_derived]
            impl #params ::core::clone::Clone for #name #arguments #where_clause {
                fn clone(&self) -> Self { *self }
            }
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
        let deprecated = self.allow_deprecated();
        quote! {
            #deprecated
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

            #deprecated
            impl #params #readonly #arguments #where_clause {
                #get_readonly
            }
        }
    }

    fn traits(&self) -> TokenStream {
        let Self {
            value,
            signals,
            readonly,
            ..
        } = self;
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
        for field in &self.parsed.fields {
            let (ty, member) = (&field.ty, member(field));
            let handle = quote!(&#handles.#member);
            if field.is_nested {
                let reactive = quote!(<#ty as #library::Reactive>);
                made.extend(quote!(#member: #reactive::__into_signals(self.#member),));
                narrowed.extend(quote!(#member: #reactive::__readonly(#handle),));
                read.extend(quote!(#member: #private::Snapshot::snapshot(#handle),));
                written.extend(quote!(#private::Assign::assign(#handle, #new.#member);));
                readable.extend(quote!(for<'__a> #ty: #private::Snapshot<#reactive::Readonly>,));
                writable.extend(quote!(for<'__a> #ty: #private::Assign<#reactive::Signals>,));
            } else {
                made.extend(quote!(#member: #library::signal(self.#member),));
                narrowed.extend(quote!(#member: #handles.#member.readonly(),));
                read.extend(quote!(#member: #handles.#member.get(),));
                written.extend(quote!(#handles.#member.set(#new.#member);));
                readable.extend(quote!(for<'__a> #ty: ::core::clone::Clone,));
                writable.extend(quote!(for<'__a> #ty: ::core::cmp::PartialEq,));
            }
        }
        let deprecated = self.allow_deprecated();
        quote! {
            #deprecated
            #[automatically_derived]
            impl #params #library::Reactive for #value #where_clause {
                type Signals = #signals #arguments;
                type Readonly = #readonly #arguments;

                fn __into_signals(self) -> Self::Signals {
                    #signals { #made }
                }

                fn __readonly(#handles: &Self::Signals) -> Self::Readonly {
                    #readonly { #narrowed }
                }
            }

            #deprecated
            #[doc(hidden)]
            impl #params #private::Snapshot<#readonly #arguments> for #value where #(#predicates,)* #readable {
                fn snapshot(#handles: &#readonly #arguments) -> Self {
                    Self { #read }
                }
            }

            #deprecated
            #[doc(hidden)]
            impl #params #private::Assign<#signals #arguments> for #value where #(#predicates,)* #writable {
                fn assign(#handles: &#signals #arguments, #new: Self) {
                    #written
                }
            }
        }
    }

    fn allow_deprecated(&self) -> Option<TokenStream> {
        let fields = self.parsed.fields.iter().map(|field| &field.attrs);
        let mut all = fields.chain([&self.input.attrs]);
        all.any(|attrs| attrs::has(attrs, "deprecated"))
            .then(|| quote!(#[allow(deprecated)]))
    }
}

fn member(field: &Field) -> Member {
    match &field.member {
        Member::Named(name) => generated_name(name).into(),
        Member::Unnamed(position) => (position.index as usize).into(),
    }
}
