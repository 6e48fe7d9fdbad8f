//! What a parameter's type borrows, which neither a field nor a task can leave unsaid.

use crate::generics::is_listed;
use crate::parse::returned::{first_type, path_of};
use proc_macro2::Span;
use quote::{ToTokens, quote};
use syn::{GenericArgument, Lifetime, Path, PathArguments, Type, TypeParamBound};

/// Writes `name` for each lifetime left out of `ty`.
pub(crate) fn name_elided_lifetimes(ty: &mut Type, name: &Lifetime) {
    visit(ty, &mut |_| {}, &mut |lifetime| {
        if lifetime.ident == "_" {
            lifetime.clone_from(name);
        }
    });
}

/// The type to write in place of `ty`, if that borrows.
pub(crate) fn owned(ty: &Type) -> Option<Type> {
    let (mut owned, mut has_reference, mut has_lifetime) = (ty.clone(), false, false);
    let mut own = |ty: &mut Type| {
        while let Type::Reference(reference) = ty
            && (reference.lifetime.as_ref()).is_none_or(|it| it.ident != "static")
        {
            has_reference = true;
            *ty = owner(&reference.elem);
        }
    };
    visit(&mut owned, &mut own, &mut |lifetime| {
        has_lifetime |= lifetime.ident != "static";
        *lifetime = Lifetime::new("'static", lifetime.span());
    });
    (has_reference || has_lifetime).then_some(owned)
}

/// What owns a `borrowed`.
fn owner(borrowed: &Type) -> Type {
    let name = path_of(borrowed).and_then(|path| path.segments.last());
    let owner = match (borrowed, name.map(|it| it.ident.to_string()).as_deref()) {
        (Type::Paren(inner), _) => return owner(&inner.elem),
        (Type::Slice(syn::TypeSlice { elem, .. }), _) => quote!(Vec<#elem>),
        (Type::TraitObject(_), _) => quote!(Box<#borrowed>),
        (_, Some("str")) => quote!(String),
        (_, Some("Path")) => quote!(PathBuf),
        (_, Some("OsStr")) => quote!(OsString),
        (_, Some("CStr")) => quote!(CString),
        _ => return borrowed.clone(),
    };
    syn::parse2(owner).unwrap_or_else(|_| borrowed.clone())
}

/// `ty` spaced as a person would write it.
pub(crate) fn spell(ty: &Type) -> String {
    let text = ty.to_token_stream().to_string();
    let tight = [
        (" <", "<"),
        ("< ", "<"),
        (" >", ">"),
        (" ::", "::"),
        (":: ", "::"),
        (" ,", ","),
        ("& ", "&"),
        ("Fn (", "Fn("),
    ];
    (tight.iter()).fold(text, |text, (loose, tight)| text.replace(loose, tight))
}

/// Visits each type in `ty`, and then its lifetimes, with `'_` for one that is left out. It passes
/// over the signature of a callback, where leaving one out means something else.
fn visit(
    ty: &mut Type,
    on_type: &mut dyn FnMut(&mut Type),
    on_lifetime: &mut dyn FnMut(&mut Lifetime),
) {
    on_type(ty);
    match ty {
        Type::Reference(reference) => {
            on_lifetime(reference.lifetime.get_or_insert_with(elided));
            visit(&mut reference.elem, on_type, on_lifetime);
        }
        Type::Array(syn::TypeArray { elem, .. })
        | Type::Group(syn::TypeGroup { elem, .. })
        | Type::Paren(syn::TypeParen { elem, .. })
        | Type::Slice(syn::TypeSlice { elem, .. }) => visit(elem, on_type, on_lifetime),
        Type::Tuple(tuple) => {
            (tuple.elems.iter_mut()).for_each(|it| visit(it, on_type, on_lifetime))
        }
        Type::Path(ty) => visit_path(&mut ty.path, on_type, on_lifetime),
        Type::ImplTrait(syn::TypeImplTrait { bounds, .. })
        | Type::TraitObject(syn::TypeTraitObject { bounds, .. }) => {
            for bound in bounds {
                match bound {
                    TypeParamBound::Lifetime(lifetime) => on_lifetime(lifetime),
                    TypeParamBound::Trait(bound) => {
                        visit_path(&mut bound.path, on_type, on_lifetime);
                    }
                    _ => {}
                }
            }
        }
        _ => {}
    }
}

fn visit_path(
    path: &mut Path,
    on_type: &mut dyn FnMut(&mut Type),
    on_lifetime: &mut dyn FnMut(&mut Lifetime),
) {
    let is_cow = is_cow(path);
    for segment in &mut path.segments {
        let PathArguments::AngleBracketed(arguments) = &mut segment.arguments else {
            continue;
        };
        if is_cow && arguments.args.len() == 1 {
            (arguments.args).insert(0, GenericArgument::Lifetime(elided()));
        }
        for argument in &mut arguments.args {
            match argument {
                GenericArgument::Lifetime(lifetime) => on_lifetime(lifetime),
                GenericArgument::Type(ty)
                | GenericArgument::AssocType(syn::AssocType { ty, .. }) => {
                    visit(ty, on_type, on_lifetime);
                }
                _ => {}
            }
        }
    }
}

fn elided() -> Lifetime {
    Lifetime::new("'_", Span::call_site())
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
