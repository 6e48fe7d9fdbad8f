//! How a value is passed to a builder's method or a view's, and kept.
//!
//! A field cannot be generic over what its callers pass, so each `impl Trait` is erased in a way of
//! its own.

use crate::parse::returned::{first_type, path_of};
use crate::tokens::find_word;
use syn::punctuated::Punctuated;
use syn::{PathArguments, ReturnType, Token, Type, TypeParamBound};

pub(crate) type Bounds = Punctuated<TypeParamBound, Token![+]>;

pub(crate) enum Shape {
    Plain,
    /// `Option<T>`, which may also be passed as a bare `T`.
    Optional,
    Callback(Callback),
    /// A callback in an `Option`.
    OptionalCallback(Callback),
    /// `impl Into<T>`, converted at once, so that the argument may be borrowed.
    Into(Type),
    /// `impl Into<ReadSignal<T>>`, converted by the composable, whose scope then owns the result.
    Live(Type),
}

/// `impl Fn(..)`, or `FnMut`, `FnOnce` or `AsyncFn`.
pub(crate) struct Callback {
    /// With `'static`, if no lifetime was written.
    pub(crate) bounds: Bounds,
    pub(crate) has_lifetime: bool,
    /// The parameters and the result of an `AsyncFn`.
    pub(crate) awaited: Option<(Vec<Type>, ReturnType)>,
}

impl Shape {
    /// `None` for an `impl Trait` that cannot be erased.
    pub(crate) fn of(ty: &Type) -> Option<Self> {
        let optional = path_of(ty)
            .filter(|path| path.segments.last().is_some_and(|it| it.ident == "Option"))
            .and_then(first_type);
        if find_word(ty, "impl").is_none() {
            // `impl Into<Option<T>>` would keep the argument from being coerced.
            let is_coerced = find_word(ty, "dyn").or(find_word(ty, "fn")).is_some();
            let is_optional = optional.is_some() && !is_coerced;
            return Some(if is_optional {
                Self::Optional
            } else {
                Self::Plain
            });
        }
        match (Self::erased(optional.unwrap_or(ty))?, optional) {
            (Self::Callback(callback), Some(_)) => Some(Self::OptionalCallback(callback)),
            (shape, None) => Some(shape),
            _ => None,
        }
    }

    fn erased(ty: &Type) -> Option<Self> {
        let mut bounds = match ty {
            Type::Group(fragment) => return Self::erased(&fragment.elem),
            Type::ImplTrait(ty) if find_word(&ty.bounds, "impl").is_none() => ty.bounds.clone(),
            _ => return None,
        };
        let has_lifetime = (bounds.iter()).any(|it| matches!(it, TypeParamBound::Lifetime(_)));
        if !has_lifetime {
            bounds.push(syn::parse_quote!('static));
        }
        let (markers, traits): (Vec<_>, Vec<_>) = (bounds.iter())
            .filter_map(|bound| match bound {
                TypeParamBound::Trait(bound) => Some((bound.path.segments.last()?, &bound.path)),
                _ => None,
            })
            .partition(|(name, _)| name.ident == "Send" || name.ident == "Sync");
        let [(main, path)] = traits.as_slice() else {
            return None;
        };
        let awaited = match (main.ident.to_string().as_str(), &main.arguments) {
            ("Fn" | "FnMut" | "FnOnce", _) => None,
            _ if !markers.is_empty() => return None,
            ("AsyncFn", PathArguments::Parenthesized(call)) => {
                let inputs = call.inputs.iter().map(|input| input.ty.clone());
                Some((inputs.collect(), call.output.clone()))
            }
            ("Into", _) => {
                let target = first_type(path)?.clone();
                let is_live = has_lifetime || find_word(&target, "ReadSignal").is_some();
                return Some(if is_live {
                    Self::Live(target)
                } else {
                    Self::Into(target)
                });
            }
            _ => return None,
        };
        Some(Self::Callback(Callback {
            bounds,
            has_lifetime,
            awaited,
        }))
    }

    pub(crate) fn callback(&self) -> Option<&Callback> {
        match self {
            Self::Callback(callback) | Self::OptionalCallback(callback) => Some(callback),
            _ => None,
        }
    }
}
