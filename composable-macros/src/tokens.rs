//! Reading and rebuilding tokens that are not parsed.

use proc_macro2::{Delimiter, Group, Ident, Spacing, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote_spanned};
use syn::Expr;

pub(crate) fn is_punct(token: Option<&TokenTree>, ch: char) -> bool {
    matches!(token, Some(TokenTree::Punct(punct)) if punct.as_char() == ch)
}

pub(crate) fn is_word(token: Option<&TokenTree>, word: &str) -> bool {
    matches!(token, Some(TokenTree::Ident(ident)) if ident == word)
}

/// Whether `tokens` start with the operator made of `first` and `second`.
pub(crate) fn starts_with_pair(tokens: &[TokenTree], first: char, second: char) -> bool {
    matches!(tokens.first(), Some(TokenTree::Punct(punct))
        if punct.as_char() == first && punct.spacing() == Spacing::Joint)
        && is_punct(tokens.get(1), second)
}

/// Whether `tokens` end with the operator made of `first` and `second`.
pub(crate) fn ends_with_pair(tokens: &[TokenTree], first: char, second: char) -> bool {
    starts_with_pair(&tokens[tokens.len().saturating_sub(2)..], first, second)
}

/// The first use of the keyword or name `word`, at any depth.
pub(crate) fn find_word(tokens: impl ToTokens, word: &str) -> Option<Ident> {
    let mut tokens = tokens.into_token_stream().into_iter();
    tokens.find_map(|token| match token {
        TokenTree::Ident(ident) if ident == word => Some(ident),
        TokenTree::Group(group) => find_word(group.stream(), word),
        _ => None,
    })
}

/// `tokens` with `replacement` for each use of `word`.
pub(crate) fn replace_word(
    tokens: TokenStream,
    word: &str,
    replacement: &TokenStream,
) -> TokenStream {
    let replace = |token| match token {
        TokenTree::Ident(ident) if ident == word => replacement.clone(),
        TokenTree::Group(group) => {
            refill(&group, replace_word(group.stream(), word, replacement)).into_token_stream()
        }
        other => other.into(),
    };
    tokens.into_iter().map(replace).collect()
}

/// Splits at the commas outside `<..>`. For types and patterns, where `<` is never an operator.
pub(crate) fn split_at_commas(tokens: TokenStream) -> Vec<Vec<TokenTree>> {
    let mut parts = Vec::new();
    let mut part = Vec::new();
    let mut depth = 0_usize;
    for token in tokens {
        if depth == 0 && is_punct(Some(&token), ',') {
            parts.push(std::mem::take(&mut part));
            continue;
        }
        part.push(token);
        if is_punct(part.last(), '<') {
            depth += 1;
        } else if is_punct(part.last(), '>') && !ends_with_pair(&part, '-', '>') {
            depth = depth.saturating_sub(1);
        }
    }
    parts.extend((!part.is_empty()).then_some(part));
    parts
}

/// The type `ty` with `_` for each `impl Trait`, which only a signature may hold.
pub(crate) fn infer_impl_traits(ty: TokenStream) -> TokenStream {
    let mut output = Vec::new();
    // While passing over the bounds, how many of their `<` are open.
    let mut skipping: Option<usize> = None;
    let mut after_minus = false;
    for token in ty {
        let is = |ch| is_punct(Some(&token), ch);
        let closes = is('>') && !after_minus;
        after_minus = is('-');
        skipping = match skipping {
            Some(0) if is(',') || is(';') => None,
            Some(depth) if closes => depth.checked_sub(1),
            Some(depth) => Some(depth + usize::from(is('<'))),
            None => None,
        };
        match token {
            _ if skipping.is_some() => {}
            TokenTree::Ident(word) if word == "impl" => {
                output.push(Ident::new("_", generated(word.span())).into());
                skipping = Some(0);
            }
            TokenTree::Group(group) => {
                output.push(refill(&group, infer_impl_traits(group.stream())).into());
            }
            other => output.push(other),
        }
    }
    output.into_iter().collect()
}

/// `tokens` without the invisible groups that `macro_rules!` puts around a whole fragment.
pub(crate) fn unwrap_fragment(tokens: TokenStream) -> Vec<TokenTree> {
    let tokens: Vec<_> = tokens.into_iter().collect();
    match tokens.as_slice() {
        [TokenTree::Group(group)] if group.delimiter() == Delimiter::None => {
            unwrap_fragment(group.stream())
        }
        _ => tokens,
    }
}

/// `group`, holding `stream` in place of its own tokens.
pub(crate) fn refill(group: &Group, stream: TokenStream) -> Group {
    let mut refilled = Group::new(group.delimiter(), stream);
    refilled.set_span(group.span());
    refilled
}

/// Puts code that was taken apart together again.
///
/// The compiler ignores an invisible group that a macro has handled, which would turn `$sum * 2`
/// into `1 + 1 * 2`. So those that hold an operator get real parentheses, and a `let` statement
/// gets the semicolon that it could do without.
pub(crate) fn reassemble(code: impl IntoIterator<Item = TokenTree>) -> TokenStream {
    let mut output = TokenStream::new();
    let mut code = code.into_iter().peekable();
    while let Some(token) = code.next() {
        output.extend(match token {
            TokenTree::Group(fragment) if fragment.delimiter() == Delimiter::None => {
                let (span, stream) = (generated(fragment.span()), fragment.stream());
                let tokens = unwrap_fragment(stream.clone());
                let is_ended = is_punct(tokens.last(), ';') || is_punct(code.peek(), ';');
                if is_word(tokens.first(), "let") && !is_ended {
                    quote_spanned!(span=> #fragment;)
                } else if is_operation(&fragment) {
                    quote_spanned!(span=> (#stream))
                } else {
                    fragment.into_token_stream()
                }
            }
            other => other.into(),
        });
    }
    output
}

fn is_operation(fragment: &Group) -> bool {
    let tokens = unwrap_fragment(fragment.stream());
    let first = tokens.first();
    let is_statement = is_word(first, "let") || is_punct(tokens.last(), ';');
    let is_prefixed = is_word(first, "move") || "-!*&|".chars().any(|ch| is_punct(first, ch));
    let is_infix = || match syn::parse2(fragment.stream()) {
        Ok(Expr::Binary(_) | Expr::Cast(_)) => true,
        // Without its `full` feature, syn gives up on ranges and on operands such as `[1, 2]`.
        _ => (0..tokens.len()).any(|at| {
            starts_with_pair(&tokens[at..], '.', '.')
                || "/%^|".chars().any(|ch| is_punct(tokens.get(at), ch))
                || is_operator_after_operand(&tokens, at)
        }),
    };
    !is_statement && !is_item(&tokens) && (is_prefixed || is_infix())
}

/// `+`, `-`, `*` and `&` also occur in types, but there they never follow a group or a literal.
fn is_operator_after_operand(tokens: &[TokenTree], at: usize) -> bool {
    matches!(tokens[at], TokenTree::Group(_) | TokenTree::Literal(_))
        && !is_word(tokens.first(), "impl")
        && !is_word(tokens.first(), "dyn")
        && !starts_with_pair(&tokens[at + 1..], '-', '>')
        && "+-*&".chars().any(|ch| is_punct(tokens.get(at + 1), ch))
}

fn is_item(tokens: &[TokenTree]) -> bool {
    let keywords = ["fn", "impl", "struct", "enum", "trait"];
    (tokens.iter()).any(|token| keywords.iter().any(|word| is_word(Some(token), word)))
}

/// A span at `location` that belongs to the macro: lints pass over it, and a local that has it
/// can neither hide nor be hidden by one of the user's.
pub(crate) fn generated(location: Span) -> Span {
    Span::mixed_site().located_at(location)
}

/// `name` as the macro's own copy; see [`generated`].
pub(crate) fn generated_name(name: &Ident) -> Ident {
    let mut name = name.clone();
    name.set_span(generated(name.span()));
    name
}

/// A local that only the expansion can name.
pub(crate) fn local(name: &str) -> Ident {
    Ident::new(name, Span::mixed_site())
}

/// A local that cannot clash with a [`generated_name`], for code that holds none of the user's.
pub(crate) fn unclaimed_name(name: &str) -> Ident {
    Ident::new(name, Span::call_site())
}

/// `name`, numbered if `taken` holds it already. Fields, parameters of types and lifetimes have no
/// hygiene to keep them apart from the user's.
pub(crate) fn unclaimed_among(name: &str, taken: &TokenStream) -> Ident {
    let (mut candidate, mut number) = (name.to_owned(), 1);
    while find_word(taken, &candidate).is_some() {
        number += 1;
        candidate = format!("{name}{number}");
    }
    unclaimed_name(&candidate)
}

/// `vis` for a generated item. An item that starts with the user's token is linted as the user's.
pub(crate) fn generated_visibility(vis: &syn::Visibility) -> TokenStream {
    let mut tokens: Vec<_> = vis.to_token_stream().into_iter().collect();
    for token in &mut tokens {
        token.set_span(generated(token.span()));
    }
    tokens.into_iter().collect()
}
