//! Carries lint attributes to generated code, which repeats the user's tokens and so their warnings.

use crate::tokens::{find_word, is_word, split_at_commas};
use proc_macro2::{TokenStream, TokenTree};
use quote::{format_ident, quote};
use syn::{Attribute, Meta, parse_quote};

/// The lints that `attrs` switch off. An `expect` becomes an `allow`, since a copy of it would
/// demand that the lint fire in every place.
pub(crate) fn allowances(attrs: &[Attribute]) -> TokenStream {
    allowances_of(attrs, &|_| true)
}

/// The [`allowances`] for a function that calls the user's. One that was allowed to be dead would
/// count as a use of it.
pub(crate) fn caller_allowances(attrs: &[Attribute]) -> TokenStream {
    allowances_of(attrs, &|lint| !is_dead_code(lint))
}

fn allowances_of(attrs: &[Attribute], is_wanted: &dyn Fn(&[TokenTree]) -> bool) -> TokenStream {
    let metas = attrs.iter().filter_map(|it| allowance(&it.meta, is_wanted));
    quote!(#(#[#metas])*)
}

fn allowance(meta: &Meta, is_wanted: &dyn Fn(&[TokenTree]) -> bool) -> Option<TokenStream> {
    if let Some((condition, metas)) = conditional(meta) {
        let metas = metas.iter().filter_map(|it| allowance(it, is_wanted));
        let metas: Vec<_> = metas.collect();
        return (!metas.is_empty()).then(|| quote!(cfg_attr(#condition, #(#metas),*)));
    }
    let mut level = Level::of(meta, "allow").or_else(|| Level::of(meta, "expect"))?;
    level.lints.retain(|lint| is_wanted(lint));
    level.named("allow")
}

/// All of `attrs`, with `expect` relaxed as in [`allowances`].
pub(crate) fn relaxed(attrs: &[Attribute]) -> TokenStream {
    let attrs = relax(attrs, &|_| true);
    quote!(#(#attrs)*)
}

/// Relaxes what a function expects of its signature and its documentation, parts of which move to
/// generated items. What it expects of its body, or of its being unused, is still checked.
pub(crate) fn relax_signature(attrs: &mut Vec<Attribute>) {
    let stays = |lint: &[TokenTree]| {
        let name = lint.first().map(ToString::to_string).unwrap_or_default();
        name.starts_with("unused") || name == "dead_code" || name == "unreachable_code"
    };
    *attrs = relax(attrs, &|lint| !stays(lint));
}

/// Relaxes an expectation of dead code, for a function that names itself and so is never dead.
pub(crate) fn relax_dead_code(attrs: &mut Vec<Attribute>) {
    *attrs = relax(attrs, &is_dead_code);
}

/// `#[allow(deprecated)]`, for code that uses the item that has `attrs`, if that needs it.
pub(crate) fn allow_deprecated(attrs: &[Attribute]) -> Option<TokenStream> {
    let is_deprecated = attrs.iter().any(|attr| says(&attr.meta, "deprecated"));
    is_deprecated.then(|| quote!(#[allow(deprecated)]))
}

/// Whether `attr` sets the level of a lint.
pub(crate) fn is_level(attr: &Attribute) -> bool {
    let levels = ["allow", "expect", "warn", "deny", "forbid"];
    levels.iter().any(|level| says(&attr.meta, level))
}

/// Whether `meta` is the attribute `name`, under whatever condition.
pub(crate) fn says(meta: &Meta, name: &str) -> bool {
    match conditional(meta) {
        Some((_, metas)) => metas.iter().any(|meta| says(meta, name)),
        None => meta.path().is_ident(name),
    }
}

fn is_dead_code(lint: &[TokenTree]) -> bool {
    is_word(lint.first(), "dead_code") || is_word(lint.first(), "unused")
}

fn relax(attrs: &[Attribute], is_relaxed: &dyn Fn(&[TokenTree]) -> bool) -> Vec<Attribute> {
    let relax_one = |attr: &Attribute| match relax_meta(&attr.meta, is_relaxed) {
        Some(metas) => metas.iter().map(|meta| parse_quote!(#[#meta])).collect(),
        None => vec![attr.clone()],
    };
    attrs.iter().flat_map(relax_one).collect()
}

/// What takes the place of `meta`, or `None` if it stays as it is.
fn relax_meta(meta: &Meta, is_relaxed: &dyn Fn(&[TokenTree]) -> bool) -> Option<Vec<TokenStream>> {
    find_word(meta, "expect")?;
    if let Some((condition, metas)) = conditional(meta) {
        let metas = (metas.iter())
            .flat_map(|it| relax_meta(it, is_relaxed).unwrap_or_else(|| vec![quote!(#it)]));
        return Some(vec![quote!(cfg_attr(#condition, #(#metas),*))]);
    }
    let mut expected = Level::of(meta, "expect")?;
    let allowed = Level {
        lints: (expected.lints.extract_if(.., |it| is_relaxed(it))).collect(),
        reason: expected.reason.clone(),
    };
    let metas = [allowed.named("allow")?].into_iter();
    Some(metas.chain(expected.named("expect")).collect())
}

/// The condition and the attributes of a `cfg_attr`.
fn conditional(meta: &Meta) -> Option<(TokenStream, Vec<Meta>)> {
    let mut parts = arguments(meta, "cfg_attr")?
        .into_iter()
        .map(TokenStream::from_iter);
    let condition = parts.next()?;
    let metas = parts.map(|tokens| syn::parse2(tokens).ok());
    Some((condition, metas.collect::<Option<_>>()?))
}

fn arguments(meta: &Meta, name: &str) -> Option<Vec<Vec<TokenTree>>> {
    let list = meta.require_list().ok()?;
    (list.path.is_ident(name)).then(|| split_at_commas(list.tokens.clone()))
}

/// The inside of an `allow` or an `expect`.
struct Level {
    lints: Vec<Vec<TokenTree>>,
    reason: Vec<TokenTree>,
}

impl Level {
    fn of(meta: &Meta, name: &str) -> Option<Self> {
        let mut lints = arguments(meta, name)?;
        let reason = lints.pop_if(|last| is_word(last.first(), "reason"));
        let reason = reason.unwrap_or_default();
        Some(Self { lints, reason })
    }

    fn named(&self, name: &str) -> Option<TokenStream> {
        let Self { lints, reason } = self;
        let name = format_ident!("{name}");
        (!lints.is_empty()).then(|| quote!(#name(#(#(#lints)*,)* #(#reason)*)))
    }
}
