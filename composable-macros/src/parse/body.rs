//! Finds `expose!` in a body that is otherwise never parsed, and may not even be complete.

use crate::library::Library;
use crate::lints;
use crate::tokens::{ends_with_pair, is_punct, is_word, reassemble, refill};
use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use quote::quote;
use syn::parse::Parser;
use syn::{AttrStyle, Attribute};

/// One `expose! { .. }`.
pub(crate) struct Invocation {
    pub(crate) name: Ident,
    pub(crate) entries: Group,
}

/// `group` with each `expose!` replaced, or `None` if it holds none. Groups without one are passed
/// on untouched, so that they keep their exact spans.
pub(crate) fn replace_expose(
    group: &Group,
    library: &Library,
    replace: &mut dyn FnMut(Invocation) -> TokenStream,
) -> Option<Group> {
    let tokens: Vec<_> = group.stream().into_iter().collect();
    let mut rest = tokens.as_slice();
    let mut output = Vec::new();
    let mut is_changed = false;
    while let Some(token) = rest.first() {
        let mut taken = 1;
        if let Some(length) = nested_function(rest) {
            taken = length;
            output.extend_from_slice(&rest[..length]);
        } else if let Some(invocation) = invocation(rest)
            && let Some(start) = path_start(&output, library)
        {
            taken = 3;
            output.truncate(start);
            output.extend(replace(invocation));
            is_changed = true;
        } else if let TokenTree::Group(inner) = token
            && let Some(replaced) = replace_expose(inner, library, replace)
        {
            output.push(replaced.into());
            is_changed = true;
        } else {
            output.push(token.clone());
        }
        rest = &rest[taken..];
    }
    is_changed.then(|| refill(group, reassemble(output)))
}

/// Takes the `#![..]` attributes out of `body`. They must stay first in the function.
pub(crate) fn split_inner_attributes(body: &Group) -> (TokenStream, Group) {
    let mut tokens: Vec<_> = body.stream().into_iter().collect();
    let is_attribute = |it: &&[TokenTree]| is_punct(it.first(), '#') && is_punct(it.get(1), '!');
    let count = tokens.chunks_exact(3).take_while(is_attribute).count();
    if count == 0 {
        return (TokenStream::new(), body.clone());
    }
    let rest = reassemble(tokens.split_off(count * 3));
    (tokens.into_iter().collect(), refill(body, rest))
}

/// Takes the `#![..]` attributes that set lint levels out of `body`, as outer ones.
pub(crate) fn take_lint_levels(body: &mut Group) -> Vec<Attribute> {
    let (inner, rest) = split_inner_attributes(body);
    let mut others = Attribute::parse_inner.parse2(inner).unwrap_or_default();
    let mut levels: Vec<_> = others.extract_if(.., |it| lints::is_level(it)).collect();
    if !levels.is_empty() {
        let rest = rest.stream();
        *body = refill(body, quote!(#(#others)* #rest));
    }
    for level in &mut levels {
        level.style = AttrStyle::Outer;
    }
    levels
}

/// Whether `body` mentions `name`, or has a glob import that could bring it in.
pub(crate) fn may_shadow(body: TokenStream, name: &Ident) -> bool {
    let tokens: Vec<_> = body.into_iter().collect();
    tokens.iter().enumerate().any(|(at, token)| match token {
        TokenTree::Ident(word) => word == name,
        TokenTree::Group(group) => may_shadow(group.stream(), name),
        // Unlike an operator, a glob has no operand after it.
        other => {
            let next = tokens.get(at + 1);
            is_punct(Some(other), '*')
                && (next.is_none() || is_punct(next, ';') || is_punct(next, ','))
        }
    })
}

fn invocation(tokens: &[TokenTree]) -> Option<Invocation> {
    match tokens {
        [TokenTree::Ident(name), bang, TokenTree::Group(entries), ..]
            if name == "expose" && is_punct(Some(bang), '!') =>
        {
            Some(Invocation {
                name: name.clone(),
                entries: entries.clone(),
            })
        }
        _ => None,
    }
}

/// Where the path of the `expose!` that follows `before` starts, unless it leads to another crate.
fn path_start(mut before: &[TokenTree], library: &Library) -> Option<usize> {
    let mut is_ours = !ends_with_pair(before, ':', ':');
    while ends_with_pair(before, ':', ':') {
        before = &before[..before.len() - 2];
        match before.split_last() {
            Some((TokenTree::Ident(segment), rest)) if segment != "return" => {
                is_ours |= library.is_named(segment);
                before = rest;
            }
            _ => break,
        }
    }
    is_ours.then_some(before.len())
}

/// The length of the function that `tokens` start with. An `expose!` in it is that function's own.
fn nested_function(tokens: &[TokenTree]) -> Option<usize> {
    let is_named = match tokens.get(1)? {
        TokenTree::Ident(_) => true,
        TokenTree::Group(fragment) => fragment.delimiter() == Delimiter::None,
        other => is_punct(Some(other), '$'),
    };
    if !is_word(tokens.first(), "fn") || !is_named {
        return None;
    }
    let end = (2..tokens.len()).find(|&at| match &tokens[at] {
        TokenTree::Group(group) => {
            let next = tokens.get(at + 1);
            let is_const_argument = is_punct(next, '>') || is_punct(next, ',');
            is_block(group) && !is_const_argument
        }
        other => is_punct(Some(other), ';'),
    })?;
    Some(end + 1)
}

fn is_block(group: &Group) -> bool {
    match (group.delimiter(), group.stream().into_iter().next()) {
        (Delimiter::None, Some(TokenTree::Group(fragment))) => is_block(&fragment),
        (delimiter, _) => delimiter == Delimiter::Brace,
    }
}
