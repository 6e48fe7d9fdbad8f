//! An entry that becomes a method: what kind it is, what it takes and what it returns.

use crate::parse::lifetimes::{owned, spell};
use crate::parse::shape::Shape;
use crate::tokens::find_word;
use proc_macro2::Span;
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::{
    Attribute, Error, Generics, Ident, Meta, Result, ReturnType, Token, Type, parenthesized,
};

/// How many parameters the library's `async_entry` has adapters for.
const MOST_ASYNC_PARAMS: usize = 12;

const GENERIC: &str = "an entry cannot be generic; name the type, or take `impl Into<T>`, \
                       `impl Fn(..) + 'static` (or `FnMut`, `FnOnce`, `AsyncFn`) or a `&dyn Trait`";

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    /// `fn name(..)`
    Action,
    /// `async fn name(..)`
    AsyncAction,
    /// `get fn name(..)`
    Getter,
    /// `#[composable] fn use_name(..)`
    Composable,
}

pub(crate) struct Signature {
    pub(crate) role: Role,
    pub(crate) lifetimes: Generics,
    pub(crate) params: Vec<Param>,
    /// `None` for `()`, whether or not it is written.
    pub(crate) output: Option<Type>,
}

pub(crate) struct Param {
    /// `None` for `_`.
    pub(crate) name: Option<Ident>,
    pub(crate) ty: Type,
    pub(crate) shape: Shape,
}

/// `get` is a keyword only here, so a field may have that name.
pub(super) fn starts_getter(input: ParseStream) -> bool {
    let is_get = input
        .cursor()
        .ident()
        .is_some_and(|(word, _)| word == "get");
    let lacks_fn = input.peek2(Ident) && input.peek3(syn::token::Paren);
    is_get && (input.peek2(Token![fn]) || input.peek2(Token![async]) || lacks_fn)
}

impl Role {
    /// Takes all up to a method's name, and `#[composable]` out of `attrs`. `None` is a field.
    pub(super) fn parse(input: ParseStream, attrs: &mut Vec<Attribute>) -> Result<Option<Self>> {
        let composable = take_composable(attrs)?;
        let mut asyncness: Option<Token![async]> = input.parse()?;
        let getter: Option<Ident> = starts_getter(input).then(|| input.parse()).transpose()?;
        if asyncness.is_none() {
            asyncness = input.parse()?;
        }
        let is_method = input.parse::<Option<Token![fn]>>()?.is_some();
        let (span, message) = match (composable, getter, asyncness) {
            (None, None, None) => return Ok(is_method.then_some(Self::Action)),
            (None, None, Some(_)) if is_method => return Ok(Some(Self::AsyncAction)),
            (None, Some(_), None) if is_method => return Ok(Some(Self::Getter)),
            (Some(_), None, None) if is_method => return Ok(Some(Self::Composable)),
            (None, Some(keyword), None) => {
                (keyword.span(), "expected `fn`; write `get fn name(..)`")
            }
            (Some(attr), None, None) => (
                attr,
                "`#[composable]` goes on a `fn use_name(..)` entry; \
                 for a nested view, remove it and write `let name: View`",
            ),
            (Some(_), _, Some(keyword)) => (
                keyword.span,
                "a composable sets up synchronously; remove `async`, \
                 and start the work with `spawn(async move { .. })`",
            ),
            (Some(_), Some(keyword), None) => (
                keyword.span(),
                "an entry is a getter or a composable; remove `get` or `#[composable]`",
            ),
            (None, Some(keyword), Some(_)) => (
                keyword.span(),
                "a getter cannot be `async`, since reads after an `.await` are not followed; \
                 write `get fn` or `async fn`",
            ),
            (None, None, Some(keyword)) => (
                keyword.span,
                "only a `fn` entry can be `async`; write `async fn name(..)`",
            ),
        };
        Err(Error::new(span, message))
    }
}

/// Where `#[composable]` was, if it was among `attrs`.
fn take_composable(attrs: &mut Vec<Attribute>) -> Result<Option<Span>> {
    let named = |attr: &Attribute, name: &str| {
        let last = attr.path().segments.last().filter(|it| it.ident == name);
        last.map(|it| it.ident.span())
    };
    if let Some(span) = attrs.iter().find_map(|attr| named(attr, "store")) {
        let message = "an entry cannot be a store; write `#[composable]`, \
                       or declare the `#[store]` as a function of its own";
        return Err(Error::new(span, message));
    }
    let mut found = None;
    for attr in attrs.extract_if(.., |attr| named(attr, "composable").is_some()) {
        if !matches!(attr.meta, Meta::Path(_)) {
            let message = "on an entry it takes no arguments; write `#[composable]`";
            return Err(Error::new_spanned(attr, message));
        }
        found = named(&attr, "composable");
    }
    Ok(found)
}

impl Signature {
    pub(super) fn parse(input: ParseStream, role: Role, name: &Ident) -> Result<(Span, Self)> {
        let lifetimes: Generics = input.parse()?;
        if lifetimes.lifetimes().count() < lifetimes.params.len() {
            return Err(Error::new_spanned(lifetimes, GENERIC));
        }
        if !input.peek(syn::token::Paren) {
            let message = format!("an action lists its parameters; write `fn {name}()`");
            return Err(Error::new(name.span(), message));
        }
        let content;
        let parens = parenthesized!(content in input);
        let params = content.parse_terminated(Param::parse, Token![,])?;
        let output = match input.parse()? {
            ReturnType::Type(_, ty) if !is_unit(&ty) => Some(*ty),
            _ => None,
        };
        if let Some(keyword) = find_word(&output, "impl") {
            let message = match find_word(&output, "Future") {
                Some(_) => "an entry cannot return `impl Future`; write `async fn`",
                None => "an entry cannot return `impl Trait`; name the type, or box it",
            };
            return Err(Error::new(keyword.span(), message));
        }
        if input.peek(syn::token::Brace) {
            return Err(input.error(match role {
                Role::AsyncAction => {
                    "an action's body is a closure; write `= async move |..| { .. }`"
                }
                Role::Action => "an action's body is a closure; write `= move |..| { .. }`",
                _ => "an entry's body is a closure; write `= move |..| { .. }`",
            }));
        }
        let signature = Self {
            role,
            lifetimes,
            params: params.into_iter().collect(),
            output,
        };
        if role == Role::AsyncAction {
            signature.check_async(name)?;
        }
        Ok((parens.span.join(), signature))
    }

    /// The task outlives the call, so nothing in it can borrow from the caller.
    fn check_async(&self, name: &Ident) -> Result<()> {
        let params = self
            .params
            .iter()
            .map(|it| (&it.ty, "takes owned parameters"));
        let output = self.output.iter().map(|ty| (ty, "gives an owned result"));
        for (ty, rule) in params.chain(output) {
            if let Some(owned) = owned(ty) {
                let message = format!(
                    "an async action outlives its call, so it {rule}; write `{}`",
                    spell(&owned)
                );
                return Err(Error::new_spanned(ty, message));
            }
        }
        if !self.lifetimes.params.is_empty() {
            let message = "an async action borrows nothing; remove the lifetime";
            return Err(Error::new_spanned(&self.lifetimes, message));
        }
        if self.params.len() > MOST_ASYNC_PARAMS {
            let message = format!(
                "an async action takes at most {MOST_ASYNC_PARAMS} parameters; \
                 group some in a struct"
            );
            return Err(Error::new(name.span(), message));
        }
        Ok(())
    }
}

impl Param {
    fn parse(input: ParseStream) -> Result<Self> {
        if let Some(attr) = input.call(Attribute::parse_outer)?.first() {
            let message = if attr.path().is_ident("default") {
                "an entry has no options; remove `#[default]`, and take an `Option`"
            } else {
                "an entry's parameter takes no attribute; put it on the entry"
            };
            return Err(Error::new_spanned(attr, message));
        }
        if !(input.peek(Ident) || input.peek(Token![_])) || !input.peek2(Token![:]) {
            return Err(input.error("write an action's parameter as `name: Type`, with no `self`"));
        }
        let name = input.call(Ident::parse_any)?;
        input.parse::<Token![:]>()?;
        let ty = input.parse()?;
        let message = match Shape::of(&ty) {
            None => GENERIC,
            Some(Shape::OptionalCallback(_)) => {
                "a caller could not pass `None` for this; take `impl Fn(..) + 'static` \
                 in an entry of its own, or take an `Option<Callback<A, R>>`"
            }
            Some(Shape::Callback(callback)) if !callback.has_lifetime => {
                "the entry receives this callback in a box, and may keep it; add `+ 'static`, \
                 or take a `&dyn Fn(..)` to use it only during the call"
            }
            Some(shape) => {
                return Ok(Self {
                    name: (name != "_").then_some(name),
                    ty,
                    shape,
                });
            }
        };
        Err(Error::new_spanned(ty, message))
    }
}

fn is_unit(ty: &Type) -> bool {
    match ty {
        Type::Group(fragment) => is_unit(&fragment.elem),
        Type::Paren(parenthesized) => is_unit(&parenthesized.elem),
        Type::Tuple(tuple) => tuple.elems.is_empty(),
        _ => false,
    }
}
