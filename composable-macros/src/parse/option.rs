//! Parameters marked `#[default(..)]`.

use crate::errors::{Errors, poison_type};
use crate::parse::default::DefaultValue;
use crate::parse::function::{Function, Param};
use crate::parse::lifetimes::name_elided_lifetimes;
use crate::parse::shape::Shape;
use crate::tokens::unclaimed_among;
use proc_macro2::TokenStream;
use quote::quote;
use syn::ext::IdentExt;
use syn::{Attribute, Error, Generics, Ident, Lifetime, Type};

const UNERASABLE: &str = "an option cannot have this type; name a type, or write `impl Into<T>`, \
                          `impl Fn(..) + 'static` (or `FnMut`, `FnOnce`, `AsyncFn`)";

pub(crate) struct Opt {
    /// All but `#[default]`.
    pub(crate) attrs: Vec<Attribute>,
    pub(crate) name: Ident,
    pub(crate) pattern: TokenStream,
    pub(crate) ty: Type,
    pub(crate) shape: Shape,
    pub(crate) default: DefaultValue,
}

/// The lifetime of the options, in place of those left out of their types.
pub(crate) fn borrow(function: &Generics) -> Lifetime {
    let taken = function.lifetimes().map(|param| &param.lifetime);
    let name = unclaimed_among("options", &quote!(#(#taken)*));
    Lifetime::new(&format!("'{name}"), name.span())
}

/// Takes the options out of `function`'s parameters.
pub(crate) fn extract(function: &mut Function, errors: &mut Errors) -> Vec<Opt> {
    let mut options = Vec::new();
    let mut misplaced = None;
    let borrow = borrow(&function.generics);
    for mut param in std::mem::take(&mut function.params) {
        let is_default = |attr: &mut Attribute| attr.path().is_ident("default");
        let mut defaults = param.attrs.extract_if(.., is_default).collect::<Vec<_>>();
        if let Some(second) = defaults.get(1) {
            errors.at(second, "this parameter already has a default; remove one");
        }
        defaults.truncate(1);
        if let Some(default) = defaults.pop() {
            options.push(Opt::parse(param, &default, options.len(), &borrow, errors));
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
    fn parse(
        param: Param,
        attr: &Attribute,
        index: usize,
        borrow: &Lifetime,
        errors: &mut Errors,
    ) -> Self {
        let name = param
            .name()
            .filter(|name| name.unraw() != "new")
            .unwrap_or_else(|| {
                let message = match param.name() {
                    Some(_) => "`new` is the constructor of the options; choose another name",
                    None => "an option needs a name for its builder method; write `name: Type`",
                };
                errors.at(&param.pattern, message);
                quote::format_ident!("__option{index}")
            });
        let typed = syn::parse2(param.ty).and_then(|mut ty| {
            name_elided_lifetimes(&mut ty, borrow);
            let shape = Shape::of(&ty).ok_or_else(|| Error::new_spanned(&ty, UNERASABLE))?;
            Ok((shape, ty))
        });
        let (shape, ty) =
            typed.unwrap_or_else(|error| (Shape::Plain, Type::Verbatim(poison_type(&error))));
        Self {
            attrs: param.attrs,
            name,
            pattern: param.pattern,
            ty,
            default: DefaultValue::parse(attr, &shape),
            shape,
        }
    }
}
