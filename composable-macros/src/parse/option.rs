//! Parameters marked `#[default(..)]`.

use crate::errors::{Errors, poison, poison_type};
use crate::parse::function::{Function, Param};
use crate::parse::returned::{first_type, path_of};
use crate::tokens::{find_word, reassemble};
use proc_macro2::{Span, TokenStream};

use syn::punctuated::Punctuated;
use syn::{Attribute, Error, GenericArgument, Ident, Lifetime, Meta, PathArguments, Result};
use syn::{ReturnType, Token, Type, TypeParamBound};

pub(crate) type Bounds = Punctuated<TypeParamBound, Token![+]>;

pub(crate) struct Opt {
    /// All but `#[default]`.
    pub(crate) attrs: Vec<Attribute>,
    pub(crate) name: Ident,
    pub(crate) pattern: TokenStream,
    pub(crate) ty: Type,
    pub(crate) shape: Shape,
    pub(crate) default: TokenStream,
    /// The default as the user wrote it, for the documentation.
    pub(crate) default_text: String,
}

/// How an option is passed and kept. The builder's type cannot depend on which options are set,
/// so each `impl Trait` has to be erased in its own way.
pub(crate) enum Shape {
    Plain,
    /// `Option<T>`, which may also be passed as a bare `T`.
    Optional,
    /// `impl Fn(..)`, `impl FnMut(..)` or `impl FnOnce(..)`.
    Callback(Bounds),
    /// One of those in an `Option`.
    OptionalCallback(Bounds),
    /// `impl AsyncFn(..)`.
    AsyncCallback {
        bounds: Bounds,
        inputs: Vec<Type>,
        output: ReturnType,
    },
    /// `impl Into<T>`, converted at once, so that the argument may be borrowed.
    Into(Type),
    /// `impl Into<ReadSignal<T>>`, converted by the composable, whose scope then owns the result.
    Live(Type),
}

/// The lifetime of the options, in place of those left out of their types.
pub(crate) fn borrow() -> Lifetime {
    Lifetime::new("'options", Span::call_site())
}

/// Takes the options out of `function`'s parameters.
pub(crate) fn extract(function: &mut Function, errors: &mut Errors) -> Vec<Opt> {
    let mut options = Vec::new();
    let mut misplaced = None;
    for mut param in std::mem::take(&mut function.params) {
        let is_default = |attr: &mut Attribute| attr.path().is_ident("default");
        let mut defaults = param.attrs.extract_if(.., is_default).collect::<Vec<_>>();
        if let Some(second) = defaults.get(1) {
            errors.at(second, "this parameter already has a default; remove one");
        }
        defaults.truncate(1);
        if let Some(default) = defaults.pop() {
            options.push(Opt::parse(param, &default, options.len(), errors));
            misplaced.get_or_insert(default);
            continue;
        }
        if let Some(default) = misplaced.take() {
            let required = param
                .name()
                .map_or(param.pattern.to_string(), |it| it.to_string());
            let message = format!(
                "a parameter with a default must follow the required ones; move it after `{required}`"
            );
            errors.at(default, message);
        }
        function.params.push(param);
    }
    options
}

impl Opt {
    fn parse(param: Param, attr: &Attribute, index: usize, errors: &mut Errors) -> Self {
        let name = param
            .name()
            .filter(|name| name != "new")
            .unwrap_or_else(|| {
                let message = match param.name() {
                    Some(_) => "`new` is the constructor of the options; choose another name",
                    None => "an option needs a name for its builder method; write `name: Type`",
                };
                errors.at(&param.pattern, message);
                quote::format_ident!("__option{index}")
            });
        let (default, default_text) =
            default_of(attr).unwrap_or_else(|error| (poison(&error), String::new()));
        let typed = syn::parse2(param.ty).and_then(|mut ty| {
            name_elided_lifetimes(&mut ty, &borrow());
            Ok((Shape::of(&ty)?, ty))
        });
        let (shape, ty) =
            typed.unwrap_or_else(|error| (Shape::Plain, Type::Verbatim(poison_type(&error))));
        Self {
            attrs: param.attrs,
            name,
            pattern: param.pattern,
            ty,
            shape,
            default,
            default_text,
        }
    }
}

fn default_of(attr: &Attribute) -> Result<(TokenStream, String)> {
    match &attr.meta {
        Meta::Path(path) => {
            let span = syn::spanned::Spanned::span(path);
            let default = quote::quote_spanned!(span=> ::core::default::Default::default());
            Ok((default, "Default::default()".to_owned()))
        }
        Meta::List(list) if !list.tokens.is_empty() => {
            // In a `macro_rules!`, the source shows the variable and not its value.
            let source = list.delimiter.span().join().source_text();
            let source = source.as_deref().filter(|text| !text.contains('$'));
            let text = source
                .and_then(|text| text.strip_prefix('(')?.strip_suffix(')'))
                .map_or_else(|| list.tokens.to_string(), str::to_owned);
            let lines: Vec<_> = text.trim().lines().map(str::trim).collect();
            Ok((reassemble(list.tokens.clone()), lines.join(" ")))
        }
        _ => Err(Error::new_spanned(attr, "write `#[default(value)]`")),
    }
}

impl Shape {
    fn of(ty: &Type) -> Result<Self> {
        let optional = path_of(ty)
            .filter(|path| path.segments.last().is_some_and(|it| it.ident == "Option"))
            .and_then(first_type);
        if find_word(ty, "impl").is_none() {
            // `impl Into<Option<T>>` would keep the argument from being coerced.
            let is_coerced = find_word(ty, "dyn").or(find_word(ty, "fn")).is_some();
            let is_optional = optional.is_some() && !is_coerced;
            return Ok(if is_optional {
                Self::Optional
            } else {
                Self::Plain
            });
        }
        match (Self::erased(optional.unwrap_or(ty)), optional) {
            (Some(Self::Callback(bounds)), Some(_)) => Ok(Self::OptionalCallback(bounds)),
            (Some(shape), None) => Ok(shape),
            _ => Err(Error::new_spanned(
                ty,
                "an option cannot have this type; name a type, or write `impl Into<T>`, \
                 `impl Fn(..) + 'static` (or `FnMut`, `FnOnce`, `AsyncFn`)",
            )),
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
        match (main.ident.to_string().as_str(), &main.arguments) {
            ("Fn" | "FnMut" | "FnOnce", _) => Some(Self::Callback(bounds)),
            _ if !markers.is_empty() => None,
            ("AsyncFn", PathArguments::Parenthesized(call)) => Some(Self::AsyncCallback {
                inputs: call.inputs.iter().map(|input| input.ty.clone()).collect(),
                output: call.output.clone(),
                bounds,
            }),
            ("Into", _) => {
                let target = first_type(path)?.clone();
                let is_live = has_lifetime || find_word(&target, "ReadSignal").is_some();
                Some(if is_live {
                    Self::Live(target)
                } else {
                    Self::Into(target)
                })
            }
            _ => None,
        }
    }
}

/// Writes `name` for each lifetime left out of `ty`, except in the signature of a callback, where
/// leaving one out means something else.
pub(crate) fn name_elided_lifetimes(ty: &mut Type, name: &Lifetime) {
    let rename = |lifetime: &mut Lifetime| {
        if lifetime.ident == "_" {
            lifetime.clone_from(name);
        }
    };
    let in_path = |path: &mut syn::Path| {
        for segment in &mut path.segments {
            let PathArguments::AngleBracketed(arguments) = &mut segment.arguments else {
                continue;
            };
            for argument in &mut arguments.args {
                match argument {
                    GenericArgument::Lifetime(lifetime) => rename(lifetime),
                    GenericArgument::Type(ty)
                    | GenericArgument::AssocType(syn::AssocType { ty, .. }) => {
                        name_elided_lifetimes(ty, name);
                    }
                    _ => {}
                }
            }
        }
    };
    match ty {
        Type::Reference(reference) => {
            rename(reference.lifetime.get_or_insert_with(|| name.clone()));
            name_elided_lifetimes(&mut reference.elem, name);
        }
        Type::Array(syn::TypeArray { elem, .. })
        | Type::Group(syn::TypeGroup { elem, .. })
        | Type::Paren(syn::TypeParen { elem, .. })
        | Type::Slice(syn::TypeSlice { elem, .. }) => name_elided_lifetimes(elem, name),
        Type::Tuple(tuple) => {
            (tuple.elems.iter_mut()).for_each(|it| name_elided_lifetimes(it, name))
        }
        Type::Path(ty) => in_path(&mut ty.path),
        Type::ImplTrait(syn::TypeImplTrait { bounds, .. })
        | Type::TraitObject(syn::TypeTraitObject { bounds, .. }) => {
            for bound in bounds {
                match bound {
                    TypeParamBound::Lifetime(lifetime) => rename(lifetime),
                    TypeParamBound::Trait(bound) => in_path(&mut bound.path),
                    _ => {}
                }
            }
        }
        _ => {}
    }
}
