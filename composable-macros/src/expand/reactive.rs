//! `#[derive(Reactive)]`: two structs of handles with the shape of the user's.

use crate::errors::{Errors, poison_type};
use crate::expand::debug::{self, Shown, label_of};
use crate::parse::reactive::{Field, Struct, library, spell_out_self};
use crate::tokens::{generated, generated_name, generated_visibility, local};
use crate::{attrs, generics, lints};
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
        Ok(mut parsed) => {
            let checks = check_nested(&input, &mut parsed);
            let shapes = Shapes::new(&input, &parsed).expand();
            quote!(#shapes #checks)
        }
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

/// Puts an alias in place of each nested type that can be checked here. If the type lacks the
/// derive, the alias fails, and the compiler says nothing more of whatever uses it.
fn check_nested(input: &DeriveInput, parsed: &mut Struct) -> TokenStream {
    let private = parsed.library.private();
    let mut aliases = TokenStream::new();
    for (index, field) in parsed.fields.iter_mut().enumerate() {
        if !field.is_nested || !generics::mentioned(&input.generics, &field.ty).is_empty() {
            continue;
        }
        let span = generated(input.ident.span());
        let alias = format_ident!("__{}Field{index}", input.ident, span = span);
        let ty = std::mem::replace(&mut field.ty, quote!(#alias));
        let allowances = [&input.attrs, &field.attrs].map(|it| lints::allowances(it));
        let deprecated = [&input.attrs, &field.attrs].map(|it| lints::allow_deprecated(it));
        let allowances = quote!(#(#allowances)* #(#deprecated)*);
        aliases.extend(quote! {
            #allowances
            #[cfg(not(doc))]
            type #alias = #private::Using<#ty, [(); { #private::nested::<#ty>(); 0 }]>;
            #allowances
            #[cfg(doc)]
            type #alias = #ty;
        });
    }
    aliases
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

    fn expand(&self) -> TokenStream {
        let name = syn::ext::IdentExt::unraw(&self.input.ident);
        let doc = format!("A [`{name}`] with a signal for each field, as `reactive` returns it.");
        let signals = self.declare(&self.signals, &doc, &quote!(Signal), &quote!(Signals));
        let doc = format!("The reading half of a [`{}`].", self.signals);
        let readonly = self.declare(&self.readonly, &doc, &quote!(ReadSignal), &quote!(Readonly));
        let (methods, traits) = (self.methods(), self.traits());
        quote!(#signals #readonly #methods #traits)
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
        let mut parts = TokenStream::new();
        for (index, field) in self.parsed.fields.iter().enumerate() {
            let (ty, member) = (&field.ty, member(field));
            let part = local(&format!("__field{index}"));
            parts.extend(quote!(#member: #part,));
            let handle = quote!(&#handles.#member);
            if field.is_nested {
                let reactive = quote!(<#ty as #library::Reactive>);
                made.extend(quote!(#member: #reactive::__into_signals(#part),));
                narrowed.extend(quote!(#member: #reactive::__readonly(#handle),));
                read.extend(quote!(#member: #private::Snapshot::snapshot(#handle),));
                written.extend(quote!(#private::Assign::assign(#handle, #part);));
                readable.extend(quote!(for<'__a> #ty: #private::Snapshot<#reactive::Readonly>,));
                writable.extend(quote!(for<'__a> #ty: #private::Assign<#reactive::Signals>,));
            } else {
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

    /// An `impl` block repeats every field, so it allows all that any of them does.
    fn allowances(&self) -> TokenStream {
        let fields = self.parsed.fields.iter().map(|field| &field.attrs);
        let all: Vec<_> = fields.chain([&self.input.attrs]).collect();
        let deprecated = all.iter().find_map(|it| lints::allow_deprecated(it));
        let allowances = all.iter().map(|it| lints::allowances(it));
        quote!(#deprecated #(#allowances)*)
    }
}

fn member(field: &Field) -> Member {
    match &field.member {
        Member::Named(name) => generated_name(name).into(),
        Member::Unnamed(position) => (position.index as usize).into(),
    }
}
