//! Types that are named like one of `std`'s or the library's, and may be the user's own.
//!
//! A view drops `V: Format` if it uses `V` only in `Cell<V>`, so that the user's `impl` blocks need
//! not repeat the bound. But the user's own `Cell` may ask for it, and a macro cannot tell which
//! `Cell` it sees. So the compiler is left to decide: the type becomes the default of one more
//! parameter, `Column<V, CellOfV = Cell<V>>`, which is checked only where `Column<V>` is written.

use crate::generics::{self, UNBOUNDED, is_listed, is_unknown_trait};
use crate::library::Library;
use crate::tokens::{ends_with_pair, find_word, is_punct, is_word, refill, unclaimed_among};
use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{GenericParam, Generics, TypeParamBound, parse_quote};

/// Names that a program may well have a use of its own for.
const EVERYDAY: &str = "Bound Cell Poll Range Receiver Reverse Sender Source Task";

/// Names that are doubted only beside a trait that is not `std`'s either.
const FAMILIAR: &str = "Arc Mounted Mutex Pin Signal Stored Weak";

/// Each doubtful type, with the parameter that stands for it.
#[derive(Default)]
pub(crate) struct Namesakes(Vec<(Ident, TokenStream)>);

/// A generated type, and the function that it is generated for.
pub(crate) struct Owner<'a> {
    pub(crate) library: &'a Library,
    pub(crate) function: &'a Generics,
    pub(crate) name: &'a Ident,
    pub(crate) declared: &'a Generics,
}

impl Namesakes {
    pub(crate) fn find(owner: &Owner, types: &TokenStream) -> Self {
        let mut found = Self::default();
        rewrite(types.clone(), &mut |ty| {
            if owner.doubts(ty) && found.parameter(ty).is_none() {
                let params = generics::mentioned(owner.declared, &ty.arguments);
                let params: String = (params.into_iter().map(generics::name))
                    .filter(|name| !name.starts_with('\''))
                    .collect();
                let (function, taken) = (owner.function, found.0.iter().map(|(name, _)| name));
                let taken = quote!(#function #types #(#taken)*);
                let name = unclaimed_among(&format!("{}Of{params}", ty.name), &taken);
                found.0.push((name, ty.whole.clone()));
            }
            found.parameter(ty).map(ToTokens::to_token_stream)
        });
        found
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// `generics` with the parameters added.
    pub(crate) fn declare(&self, generics: &Generics) -> Generics {
        let mut generics = generics.clone();
        for (name, ty) in &self.0 {
            generics.params.push(parse_quote!(#name = #ty));
        }
        generics
    }

    /// The doubtful types, in one that [`generics::declare`] keeps every bound for.
    pub(crate) fn as_unknown(&self) -> TokenStream {
        let types = self.0.iter().map(|(_, ty)| ty);
        quote!(__Unknown<#(#types),*>)
    }

    pub(crate) fn occur_in(&self, tokens: impl ToTokens) -> bool {
        let applied = self.apply(tokens);
        (self.0.iter()).any(|(name, _)| find_word(&applied, &name.to_string()).is_some())
    }

    /// `tokens` with its parameter for each doubtful type.
    pub(crate) fn apply(&self, tokens: impl ToTokens) -> TokenStream {
        self.apply_as(tokens, |name| quote!(#name))
    }

    pub(crate) fn apply_as(
        &self,
        tokens: impl ToTokens,
        spell: impl Fn(&Ident) -> TokenStream,
    ) -> TokenStream {
        let tokens = tokens.into_token_stream();
        if self.is_empty() {
            return tokens;
        }
        rewrite(tokens, &mut |ty| self.parameter(ty).map(&spell))
    }

    fn parameter(&self, ty: &Applied) -> Option<&Ident> {
        let text = ty.whole.to_string().replace(' ', "");
        let is_same = |known: &TokenStream| known.to_string().replace(' ', "") == text;
        let found = self.0.iter().find(|(_, known)| is_same(known));
        found.map(|(name, _)| name)
    }
}

impl Owner<'_> {
    fn doubts(&self, ty: &Applied) -> bool {
        let dropped = self.dropped_bounds(&ty.arguments);
        let is_doubtful = match &ty.root {
            Some(root) => !is_listed(root, "std core alloc") && !self.library.is_named(root),
            None if is_listed(&ty.name, FAMILIAR) => dropped.iter().any(is_unknown_trait),
            None => is_listed(&ty.name, EVERYDAY),
        };
        is_doubtful && !dropped.is_empty() && self.can_be_default(ty)
    }

    /// The traits that the function asks of the parameters in `tokens`, and the type does not.
    fn dropped_bounds(&self, tokens: &TokenStream) -> Vec<TypeParamBound> {
        let used = generics::mentioned(self.declared, tokens);
        let text = |(subject, bound): &(_, _)| quote!(#subject: #bound).to_string();
        let kept: Vec<_> = generics::bounds(self.declared).iter().map(text).collect();
        let is_used = |subject: &TokenStream| {
            (used.iter()).any(|param| find_word(subject, &generics::name(param)).is_some())
        };
        (generics::bounds(self.function).into_iter())
            .filter(|it| is_used(&it.0) && !kept.contains(&text(it)))
            .map(|(_, bound)| bound)
            .filter(|bound| matches!(bound, TypeParamBound::Trait(_)))
            .collect()
    }

    /// A default is sized, has no lifetime but the type's, and cannot name the type itself.
    fn can_be_default(&self, ty: &Applied) -> bool {
        let used = generics::mentioned(self.declared, &ty.arguments);
        let is_unsized = generics::bounds(self.declared)
            .iter()
            .any(|(subject, bound)| {
                matches!(bound, TypeParamBound::Trait(it) if it.maybe.is_some())
                    && (used.iter()).any(|param| generics::name(param) == subject.to_string())
            });
        let words = ["dyn", "impl", "Self", &self.name.to_string()];
        !is_unsized
            && words
                .iter()
                .all(|it| find_word(&ty.arguments, it).is_none())
            && is_plain(ty.arguments.clone(), &used)
    }
}

/// Whether `tokens` have no slice, and no lifetime other than `'static` and those among `params`.
fn is_plain(tokens: TokenStream, params: &[&GenericParam]) -> bool {
    let tokens: Vec<_> = tokens.into_iter().collect();
    (tokens.iter().enumerate()).all(|(at, token)| match token {
        TokenTree::Group(group) => {
            let has_length = group
                .stream()
                .into_iter()
                .any(|it| is_punct(Some(&it), ';'));
            (group.delimiter() != Delimiter::Bracket || has_length)
                && is_plain(group.stream(), params)
        }
        TokenTree::Punct(punct) if punct.as_char() == '&' => is_punct(tokens.get(at + 1), '\''),
        TokenTree::Ident(name) if is_punct(tokens[..at].last(), '\'') => {
            name == "static" || (params.iter()).any(|it| generics::name(it) == format!("'{name}"))
        }
        _ => true,
    })
}

/// `root::name<arguments>`, where `name` is one that is taken to ask nothing of its arguments.
struct Applied {
    root: Option<Ident>,
    name: Ident,
    arguments: TokenStream,
    whole: TokenStream,
}

/// Offers `replace` each such type in `tokens`, the outer ones first.
fn rewrite(
    tokens: TokenStream,
    replace: &mut dyn FnMut(&Applied) -> Option<TokenStream>,
) -> TokenStream {
    let tokens: Vec<_> = tokens.into_iter().collect();
    let (mut output, mut at) = (TokenStream::new(), 0);
    while at < tokens.len() {
        if starts_type(&tokens[..at])
            && let Some((ty, length)) = applied(&tokens[at..])
            && let Some(replacement) = replace(&ty)
        {
            output.extend(replacement);
            at += length;
            continue;
        }
        output.extend([match &tokens[at] {
            TokenTree::Group(group) => refill(group, rewrite(group.stream(), replace)).into(),
            other => other.clone(),
        }]);
        at += 1;
    }
    output
}

/// Whether a path after `before` starts there, and is not that of a trait.
fn starts_type(before: &[TokenTree]) -> bool {
    let last = before.last();
    let is_trait = ["dyn", "impl", "as"].iter().any(|it| is_word(last, it)) || is_punct(last, '+');
    !is_trait && !ends_with_pair(before, ':', ':')
}

/// The type that `tokens` start with, and its length.
fn applied(tokens: &[TokenTree]) -> Option<(Applied, usize)> {
    let mut last = 0;
    while ends_with_pair(tokens.get(..last + 3).unwrap_or_default(), ':', ':') {
        last += 3;
    }
    let (TokenTree::Ident(first), TokenTree::Ident(name)) = (tokens.first()?, tokens.get(last)?)
    else {
        return None;
    };
    if !is_listed(name, UNBOUNDED) || !is_punct(tokens.get(last + 1), '<') {
        return None;
    }
    let mut depth = 0;
    let end = (last + 1..tokens.len()).find(|&at| {
        depth += i32::from(is_punct(tokens.get(at), '<'));
        depth -= i32::from(is_punct(tokens.get(at), '>') && !is_punct(tokens.get(at - 1), '-'));
        depth == 0
    })?;
    let ty = Applied {
        root: (last > 0).then(|| first.clone()),
        name: name.clone(),
        arguments: tokens[last + 2..end].iter().cloned().collect(),
        whole: tokens[..=end].iter().cloned().collect(),
    };
    Some((ty, end + 1))
}
