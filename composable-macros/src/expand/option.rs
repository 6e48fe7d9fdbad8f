//! One option's way from its builder method, through the builder's field, to the body's local.

use crate::expand::callback;
use crate::library::{Library, Site};
use crate::parse::option::Opt;
use crate::parse::shape::Shape;
use crate::tokens::{generated_name, is_punct, local, refill};
use crate::{attrs, generics, lints};
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::{Generics, Lifetime, Type};

/// What an option has to know of its builder.
pub(super) struct Context<'a> {
    pub(super) library: &'a Library,
    pub(super) name: Ident,
    pub(super) generics: Generics,
    /// Stands for the lifetimes that the options' types leave out.
    pub(super) borrow: Lifetime,
    /// Whether the fields are `Slot`s, which are written and emptied through a shared reference.
    pub(super) has_slots: bool,
}

impl Context<'_> {
    /// The builder's type outside its own `impl`s.
    pub(super) fn outer_type(&self) -> TokenStream {
        let name = &self.name;
        let (_, arguments, _) = self.generics.split_for_impl();
        let arguments = arguments.as_turbofish();
        self.elide_borrow(quote!(#name #arguments))
    }

    /// What the builder holds for an option that was set.
    pub(super) fn kept_type(&self, option: &Opt) -> TokenStream {
        let private = self.library.private();
        match &option.shape {
            Shape::Plain | Shape::Optional => option.ty.to_token_stream(),
            Shape::Callback(it) => callback::boxed_type(self.library, it),
            Shape::OptionalCallback(it) => {
                let boxed = callback::boxed_type(self.library, it);
                quote!(::core::option::Option<#boxed>)
            }
            Shape::Into(target) => target.to_token_stream(),
            Shape::Live(target) => quote!(#private::Box<dyn ::core::ops::FnOnce() -> #target>),
        }
    }

    pub(super) fn setter(&self, option: &Opt) -> TokenStream {
        let receiver = if self.has_slots {
            quote!(self)
        } else {
            quote!(mut self)
        };
        self.setter_with(option, &receiver, &quote!(Self), &quote!(self))
    }

    pub(super) fn setter_with(
        &self,
        option: &Opt,
        receiver: &TokenStream,
        output: &TokenStream,
        result: &TokenStream,
    ) -> TokenStream {
        let name = generated_name(&option.name);
        let (taken, kept) = self.passed(option, &name);
        let kept = quote!(::core::option::Option::Some(#kept));
        let store = if self.has_slots {
            quote!(self.#name.put(#kept))
        } else {
            quote!(self.#name = #kept)
        };
        let is_async = (option.shape.callback()).is_some_and(|it| it.awaited.is_some());
        let bounds = generics::static_bounds(&self.generics, &option.ty);
        let where_clause = (is_async && !bounds.is_empty()).then(|| quote!(where #(#bounds),*));
        let summary = format!(" Sets `{}`.", name.unraw());
        let summary = attrs::default_doc(&option.attrs, &summary);
        let default = format!(" Default: {}.", attrs::code(&option.default.text));
        let own_attrs = lints::relaxed(&option.attrs);
        quote! {
            #summary
            #own_attrs
            #[doc = ""]
            #[doc = #default]
            pub fn #name(#receiver, #name: #taken) -> #output #where_clause {
                #store;
                #result
            }
        }
    }

    /// The type that the setter takes, and its parameter `name` as the builder keeps it.
    fn passed(&self, option: &Opt, name: &Ident) -> (TokenStream, TokenStream) {
        let (private, into, ty) = (
            self.library.private(),
            quote!(::core::convert::Into),
            &option.ty,
        );
        match &option.shape {
            Shape::Plain => (quote!(#ty), quote!(#name)),
            Shape::Optional => (quote!(impl #into<#ty>), quote!(#into::into(#name))),
            Shape::Callback(it) => {
                let bounds = &it.bounds;
                (
                    quote!(impl #bounds),
                    callback::boxed(self.library, it, name),
                )
            }
            Shape::OptionalCallback(it) => {
                let (bounds, boxed) = (&it.bounds, callback::boxed(self.library, it, name));
                (
                    quote!(impl #bounds),
                    quote!(::core::option::Option::Some(#boxed)),
                )
            }
            Shape::Into(target) => (quote!(impl #into<#target>), quote!(#into::into(#name))),
            Shape::Live(target) => (
                quote!(impl #into<#target> + 'static),
                quote!(#private::Box::new(move || #into::into(#name))),
            ),
        }
    }

    pub(super) fn binding(&self, option: &Opt) -> TokenStream {
        let (private, set) = (self.library.private(), local("__set"));
        let field = self.field_of(&local("__options").into_token_stream(), option);
        let default = self.default(option);
        let call = matches!(option.shape, Shape::Live(_)).then(|| quote!(()));
        let chosen = quote! {
            match #field {
                ::core::option::Option::None => #default,
                ::core::option::Option::Some(#set) => #set #call,
            }
        };
        let awaited = option.shape.callback().and_then(|it| it.awaited.as_ref());
        let unboxed = awaited.map(|(inputs, _)| callback::unboxed(inputs, &set));
        let kept = self.elide_borrow(self.kept_type(option));
        // Through a call, or an unused option would be reported once more for each arm.
        let typed = quote!(::core::convert::identity::<#kept>(#chosen));
        let value = match (&option.shape, unboxed) {
            // The body is to see an `impl Into<T>`, as it says, or its `.into()` would be ambiguous.
            (Shape::Into(target) | Shape::Live(target), _) => {
                let target = self.elide_borrow(target.to_token_stream());
                quote!(#private::impl_into::<#target>(#chosen))
            }
            (Shape::OptionalCallback(_), Some(unboxed)) => quote!(#typed.map(|#set| #unboxed)),
            (_, Some(unboxed)) => quote!({ let #set = #typed; #unboxed }),
            (_, None) => typed,
        };
        let (cfgs, pattern) = (attrs::cfgs(&option.attrs), &option.pattern);
        let mut levels = option.attrs.clone();
        levels.retain(lints::is_level);
        lints::relax_signature(&mut levels);
        quote!(#cfgs #(#levels)* let #pattern = #value;)
    }

    /// Moves `option`'s field out of `builder`.
    fn field_of(&self, builder: &TokenStream, option: &Opt) -> TokenStream {
        let field = generated_name(&option.name);
        let take = self.has_slots.then(|| quote!(.take()));
        quote!(#builder.#field #take)
    }

    fn default(&self, option: &Opt) -> TokenStream {
        let (private, code) = (self.library.private(), &option.default.code);
        match (&option.shape, option.default.unboxed_some()) {
            (Shape::Into(target) | Shape::Live(target), _) => self.converted(option, target),
            (Shape::Callback(it), _) if it.awaited.is_some() => self.through_setter(option, code),
            (Shape::Callback(_), _) => quote!(#private::Box::new(#code)),
            (Shape::OptionalCallback(it), Some(inside)) if it.awaited.is_some() => {
                self.through_setter(option, &inside)
            }
            (Shape::OptionalCallback(_), Some(inside)) => {
                quote!(::core::option::Option::Some(#private::Box::new(#inside)))
            }
            _ => code.clone(),
        }
    }

    fn converted(&self, option: &Opt, target: &Type) -> TokenStream {
        let code = &option.default.code;
        if let Some(span) = option.default.as_blank() {
            let site = Site {
                first: span,
                last: span,
            };
            self.library.call(site, "blank", TokenStream::new())
        } else if option.default.is_inferred_as(target) {
            code.clone()
        } else {
            quote!(::core::convert::Into::into(#code))
        }
    }

    /// `value` as the builder would keep it. Only the setter's bound can type an async closure.
    fn through_setter(&self, option: &Opt, value: &TokenStream) -> TokenStream {
        let (builder, setter) = (self.outer_type(), generated_name(&option.name));
        let (set, deprecated) = (local("__set"), lints::allow_deprecated(&option.attrs));
        let field = self.field_of(&quote!(#builder::new().#setter(#value)), option);
        quote!({ #deprecated let #set = #field; #set.unwrap() })
    }

    /// `tokens` for use in the function, which does not declare the builder's lifetime.
    fn elide_borrow(&self, tokens: TokenStream) -> TokenStream {
        let mut after_quote = false;
        let elide = |token| {
            let is_lifetime = std::mem::replace(&mut after_quote, is_punct(Some(&token), '\''));
            match token {
                TokenTree::Ident(name) if is_lifetime && name == self.borrow.ident => {
                    Ident::new("_", name.span()).into()
                }
                TokenTree::Group(group) => refill(&group, self.elide_borrow(group.stream())).into(),
                other => other,
            }
        };
        tokens.into_iter().map(elide).collect()
    }
}
