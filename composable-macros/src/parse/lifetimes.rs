//! The lifetimes that a parameter's type may leave out, and a field's may not.

use crate::generics::is_listed;
use crate::parse::returned::{first_type, path_of};
use syn::{GenericArgument, Lifetime, Path, PathArguments, Type, TypeParamBound};

/// Writes `name` for each lifetime left out of `ty`, except in the signature of a callback, where
/// leaving one out means something else.
pub(crate) fn name_elided_lifetimes(ty: &mut Type, name: &Lifetime) {
    let rename = |lifetime: &mut Lifetime| {
        if lifetime.ident == "_" {
            lifetime.clone_from(name);
        }
    };
    let in_path = |path: &mut Path| {
        if is_cow(path)
            && let Some(last) = path.segments.last_mut()
            && let PathArguments::AngleBracketed(arguments) = &mut last.arguments
            && arguments.args.len() == 1
        {
            (arguments.args).insert(0, GenericArgument::Lifetime(name.clone()));
        }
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

/// Whether `path` is surely `std`'s `Cow`, the one type whose lifetime is commonly left unwritten.
fn is_cow(path: &Path) -> bool {
    let names: Vec<_> = path.segments.iter().map(|it| &it.ident).collect();
    let is_unsized = |ty: &Type| {
        let name = path_of(ty).and_then(|path| path.segments.last());
        matches!(ty, Type::Slice(_))
            || name.is_some_and(|it| is_listed(&it.ident, "str CStr OsStr Path"))
    };
    match names.as_slice() {
        [.., module, name] => *module == "borrow" && *name == "Cow",
        [name] => *name == "Cow" && first_type(path).is_some_and(is_unsized),
        [] => false,
    }
}
