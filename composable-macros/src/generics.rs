//! The generics of a generated type: some of the function's parameters, and only the bounds that
//! the type's fields may need.

use crate::tokens::{ends_with_pair, find_word, is_punct, is_word, starts_with_pair};
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{
    GenericArgument, GenericParam, Generics, PathArguments, TypeParamBound, WherePredicate,
    parse_quote,
};

/// Types and traits known to ask nothing of their arguments. A macro cannot see the definition of
/// any other, so it has to assume that the bounds matter there.
pub(crate) const UNBOUNDED: &str = "Arc BTreeMap BTreeSet BinaryHeap Bound Box Cell Future HashMap HashSet \
    Into IntoIterator Iterator LinkedList Mounted Mutex OnceCell Option PhantomData Pin Poll Range \
    RangeInclusive Rc ReadSignal Receiver RefCell Result Reverse RwLock Sender Signal Source \
    Stored Task Vec VecDeque Weak";

/// Traits known to have no associated type.
const PLAIN: &str = "Clone Copy Debug Default Display Eq Hash Ord PartialEq PartialOrd Send Sync";

/// How much a field asks of a parameter.
#[derive(Clone, Copy, PartialEq, PartialOrd, Eq, Ord)]
enum Need {
    /// As in `Vec<T>`.
    Nothing,
    /// As in `<T as Iterator>::Item`.
    AssociatedTypes,
    /// As in `T::Item`, which some bound has to supply.
    OwnAssociatedType,
    /// As in `Sorted<T>`.
    Anything,
}

/// The parameter as an argument: `'a`, `T` or `N`.
pub(crate) fn argument(param: &GenericParam) -> TokenStream {
    match param {
        GenericParam::Lifetime(param) => param.lifetime.to_token_stream(),
        GenericParam::Type(param) => param.ident.to_token_stream(),
        GenericParam::Const(param) => param.ident.to_token_stream(),
    }
}

pub(crate) fn name(param: &GenericParam) -> String {
    argument(param).to_string()
}

pub(crate) fn declares(generics: &Generics, param: &GenericParam) -> bool {
    generics.params.iter().any(|it| name(it) == name(param))
}

/// The parameters that `tokens` use, in order of first use.
pub(crate) fn mentioned(generics: &Generics, tokens: impl ToTokens) -> Vec<&GenericParam> {
    let mut found: Vec<&GenericParam> = Vec::new();
    for (used, _) in uses(tokens) {
        if found.iter().all(|param| name(param) != used) {
            found.extend(generics.params.iter().find(|param| name(param) == used));
        }
    }
    found
}

/// `T: 'static` for each type parameter that `tokens` use.
pub(crate) fn static_bounds(generics: &Generics, tokens: impl ToTokens) -> Vec<WherePredicate> {
    let bound = |param: &GenericParam| match param {
        GenericParam::Type(syn::TypeParam { ident, .. }) => Some(parse_quote!(#ident: 'static)),
        _ => None,
    };
    let params = mentioned(generics, tokens);
    params.into_iter().filter_map(bound).collect()
}

/// A field's type that uses every parameter and keeps its owner on one thread.
pub(crate) fn marker(generics: &Generics) -> TokenStream {
    let lifetimes = generics.lifetimes().map(|param| &param.lifetime);
    let types = generics.type_params().map(|param| &param.ident);
    quote!(::core::marker::PhantomData<*const (#(&#lifetimes (),)* #(*const #types,)*)>)
}

/// Generics that declare `params`, which are among `function`'s, for a type with `fields`.
pub(crate) fn declare(
    function: &Generics,
    params: &[&GenericParam],
    fields: &TokenStream,
) -> Generics {
    let mut declared = Generics::default();
    declared.params.extend(params.iter().copied().map(bare));

    let is_foreign = |tokens: &dyn ToTokens| {
        let used = mentioned(function, tokens);
        used.iter().any(|param| !declares(&declared, param))
    };
    let mut candidates = bounds(function);
    candidates.retain_mut(|(subject, bound)| {
        drop_bindings(bound, is_foreign);
        !is_foreign(subject) && !is_foreign(bound)
    });

    let mut needs = uses(fields);
    for (used, need) in &mut needs {
        let mut own = (candidates.iter()).filter(|(subject, _)| find_word(subject, used).is_some());
        // One of these is then not the trait of `std` that it is named like.
        if *need == Need::OwnAssociatedType && !own.any(|(_, bound)| is_unknown_trait(bound)) {
            *need = Need::Anything;
        }
    }

    // A bound that is kept may need others, as `T: Index<K>` may need those of `K`.
    let mut kept: Vec<WherePredicate> = Vec::new();
    while let Some(index) = (candidates.iter()).position(|(subject, bound)| {
        let subjects: Vec<_> = mentioned(function, subject).into_iter().map(name).collect();
        let needs = needs.iter().filter(|(used, _)| subjects.contains(used));
        let need = needs.map(|(_, need)| *need).max();
        is_needed(bound, need.unwrap_or(Need::Nothing))
    }) {
        let (subject, bound) = candidates.remove(index);
        needs.extend(uses(&bound));
        kept.extend(syn::parse2(quote!(#subject: #bound)));
    }
    if !kept.is_empty() {
        declared.make_where_clause().predicates.extend(kept);
    }
    declared
}

fn bare(param: &GenericParam) -> GenericParam {
    match param {
        GenericParam::Lifetime(param) => {
            GenericParam::Lifetime(syn::LifetimeParam::new(param.lifetime.clone()))
        }
        GenericParam::Type(param) => GenericParam::Type(param.ident.clone().into()),
        GenericParam::Const(_) => param.clone(),
    }
}

/// Each bound on a type, with that type, wherever it was written.
pub(crate) fn bounds(generics: &Generics) -> Vec<(TokenStream, TypeParamBound)> {
    let mut all = Vec::new();
    for param in generics.type_params() {
        let subject = param.ident.to_token_stream();
        all.extend(param.bounds.iter().map(|it| (subject.clone(), it.clone())));
    }
    for predicate in generics.where_clause.iter().flat_map(|it| &it.predicates) {
        if let WherePredicate::Type(predicate) = predicate {
            let (binder, ty) = (&predicate.lifetimes, &predicate.bounded_ty);
            all.extend((predicate.bounds.iter()).map(|it| (quote!(#binder #ty), it.clone())));
        }
    }
    all
}

/// Turns `Iterator<Item = U>` into `Iterator` when `U` is not to be had.
fn drop_bindings(bound: &mut TypeParamBound, is_foreign: impl Fn(&dyn ToTokens) -> bool) {
    if let TypeParamBound::Trait(bound) = bound
        && let Some(segment) = bound.path.segments.last_mut()
        && let PathArguments::AngleBracketed(arguments) = &mut segment.arguments
    {
        arguments.args = std::mem::take(&mut arguments.args)
            .into_iter()
            .filter(|it| !matches!(it, GenericArgument::AssocType(it) if is_foreign(&it.ty)))
            .collect();
    }
}

fn is_needed(bound: &TypeParamBound, need: Need) -> bool {
    match bound {
        // `?Sized` lifts a bound.
        TypeParamBound::Trait(bound) if bound.maybe.is_some() => true,
        _ if need == Need::Nothing => false,
        _ => need == Need::Anything || is_unknown_trait(bound),
    }
}

pub(crate) fn is_unknown_trait(bound: &TypeParamBound) -> bool {
    let TypeParamBound::Trait(bound) = bound else {
        return false;
    };
    let name = bound.path.segments.last();
    bound.maybe.is_none() && !name.is_some_and(|name| is_listed(&name.ident, PLAIN))
}

pub(crate) fn is_listed(name: &Ident, list: &str) -> bool {
    list.split(' ').any(|it| name == it)
}

/// Every name in `tokens` that could be a parameter, with what that use of it needs.
fn uses(tokens: impl ToTokens) -> Vec<(String, Need)> {
    let mut found = Vec::new();
    collect_uses(tokens.into_token_stream(), false, &mut found);
    found
}

fn collect_uses(tokens: TokenStream, in_unknown: bool, found: &mut Vec<(String, Need)>) {
    let tokens: Vec<_> = tokens.into_iter().collect();
    // For each `<` still open, whether it follows an unknown name.
    let mut open = Vec::new();
    for (at, token) in tokens.iter().enumerate() {
        let (before, after) = (&tokens[..at], &tokens[at + 1..]);
        let in_unknown = in_unknown || open.contains(&true);
        match token {
            TokenTree::Group(group) => {
                let is_macro = is_punct(before.last(), '!');
                collect_uses(group.stream(), in_unknown || is_macro, found);
            }
            TokenTree::Ident(ident) if is_punct(before.last(), '\'') => {
                found.push((format!("'{ident}"), Need::Nothing));
            }
            TokenTree::Ident(ident) if !ends_with_pair(before, ':', ':') => {
                let need = if in_unknown {
                    Need::Anything
                } else if starts_with_pair(after, ':', ':') {
                    Need::OwnAssociatedType
                } else if is_word(after.first(), "as") {
                    Need::AssociatedTypes
                } else {
                    Need::Nothing
                };
                found.push((ident.to_string(), need));
            }
            TokenTree::Punct(punct) if punct.as_char() == '<' => open.push(match before.last() {
                Some(TokenTree::Ident(name)) => !is_listed(name, UNBOUNDED),
                _ => ends_with_pair(before, ':', ':'),
            }),
            TokenTree::Punct(punct) if punct.as_char() == '>' && !is_punct(before.last(), '-') => {
                open.pop();
            }
            _ => {}
        }
    }
}
