//! The view that a return type names.

use crate::generics;
use crate::parse::function::Function;
use proc_macro2::Ident;
use quote::ToTokens;
use syn::{Error, GenericArgument, GenericParam, Generics, Path, PathArguments, Result, Type};

pub(crate) struct Returned {
    pub(crate) path: Path,
    /// How many `Option`s and `Result`s are around the view.
    pub(crate) wrappers: usize,
}

impl Returned {
    pub(crate) fn parse(function: &Function, expose: &Ident, suggestion: &str) -> Result<Self> {
        if function.output.is_empty() {
            let message = format!(
                "`expose!` takes the view's name from the return type; add `-> {suggestion}`"
            );
            return Err(Error::new(expose.span(), message));
        }
        let unnamed = || {
            let message = format!(
                "`expose!` takes the view's name from the return type; write `{suggestion}`, \
                 `Option<{suggestion}>` or `Result<{suggestion}, E>`"
            );
            Error::new_spanned(&function.output, message)
        };
        let ty = syn::parse2(function.output.clone()).map_err(|_| unnamed())?;
        let mut path = path_of(&ty).ok_or_else(unnamed)?;
        let mut wrappers = 0;
        while let Some(inner) = wrapped(path, &function.generics) {
            path = path_of(inner).ok_or_else(unnamed)?;
            wrappers += 1;
        }
        if path.is_ident("Self") || is_parameter(path, &function.generics) {
            return Err(unnamed());
        }
        let path = path.clone();
        Ok(Self { path, wrappers })
    }

    /// The name and parameters to declare the view with.
    pub(crate) fn declaration<'a>(
        &self,
        function: &'a Generics,
    ) -> Result<(Ident, Vec<&'a GenericParam>)> {
        let (Some(view), 1) = (self.path.segments.first(), self.path.segments.len()) else {
            let message = "`expose!` declares the view here, so name it without a path";
            return Err(Error::new_spanned(&self.path, message));
        };
        let mut params: Vec<&GenericParam> = Vec::new();
        for argument in arguments(&self.path) {
            let used = generics::mentioned(function, argument);
            let is_bare = match argument {
                GenericArgument::Type(ty) => path_of(ty).and_then(Path::get_ident).is_some(),
                other => matches!(other, GenericArgument::Lifetime(_)),
            };
            let is_new = |new| params.iter().all(|it| !std::ptr::eq(*it, new));
            match used.as_slice() {
                [param] if is_bare && is_new(*param) => params.push(param),
                _ => return Err(bad_argument(&view.ident, argument, function)),
            }
        }
        Ok((view.ident.clone(), params))
    }
}

fn bad_argument(view: &Ident, argument: &GenericArgument, function: &Generics) -> Error {
    let inner = match argument {
        GenericArgument::Type(ty) => path_of(ty).filter(|path| !is_parameter(path, function)),
        _ => None,
    };
    let inner = inner.and_then(|path| path.segments.last());
    let inner = inner.map(|segment| segment.ident.to_string());
    let message = match inner.filter(|name| name.starts_with(char::is_uppercase)) {
        Some(inner) => format!(
            "if `{inner}` is the view, it can be only in `Option`, `Result` or an alias whose name \
             ends in `Result`, so rename `{view}` or spell it out; if `{view}` is the view, \
             its arguments must be generic parameters of the function"
        ),
        None => "a view's arguments must be distinct generic parameters of the function; \
                 declare one, such as `T` or `'a`, and use it here"
            .to_owned(),
    };
    Error::new_spanned(argument, message)
}

pub(crate) fn path_of(ty: &Type) -> Option<&Path> {
    match ty {
        Type::Group(fragment) => path_of(&fragment.elem),
        Type::Paren(parenthesized) => path_of(&parenthesized.elem),
        Type::Path(ty) if ty.qself.is_none() => Some(&ty.path),
        _ => None,
    }
}

/// The first type among the arguments of `path`.
pub(crate) fn first_type(path: &Path) -> Option<&Type> {
    arguments(path).find_map(|argument| match argument {
        GenericArgument::Type(ty) => Some(ty),
        _ => None,
    })
}

fn arguments(path: &Path) -> impl Iterator<Item = &GenericArgument> {
    let arguments = path.segments.last().and_then(|it| match &it.arguments {
        PathArguments::AngleBracketed(arguments) => Some(&arguments.args),
        _ => None,
    });
    arguments.into_iter().flatten()
}

/// The type inside an `Option` or a `..Result`. `SearchResult<T>` is itself the view, since a
/// parameter cannot be one.
fn wrapped<'a>(path: &'a Path, function: &Generics) -> Option<&'a Type> {
    let name = path.segments.last()?.ident.to_string();
    let inner = first_type(path)?;
    let holds_parameter = path_of(inner).is_some_and(|path| is_parameter(path, function));
    let is_alias = name.ends_with("Result") && !holds_parameter;
    (name == "Option" || name == "Result" || is_alias).then_some(inner)
}

fn is_parameter(path: &Path, function: &Generics) -> bool {
    path.get_ident()
        .is_some_and(|name| !generics::mentioned(function, name.to_token_stream()).is_empty())
}
