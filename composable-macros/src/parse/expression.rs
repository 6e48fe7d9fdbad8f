//! Finds where an entry's expression ends, without parsing it.
//!
//! Outside brackets, an expression holds a comma only in a closure's parameters and in generic
//! arguments. To tell their `|` and `<` from operators it is enough to know whether an operand is
//! due.

use crate::parse::signature::starts_getter;
use crate::tokens::reassemble;
use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};
use quote::ToTokens;
use syn::parse::ParseStream;
use syn::{Attribute, Ident, Lifetime, Result, Token, Type};

const BEFORE_OPERAND: &str = "async break else for if in let match move mut return while";

/// Takes tokens up to the comma that ends the entry or, if that is missing, up to the next entry.
pub(super) fn take(input: ParseStream) -> Result<TokenStream> {
    let mut taken = TokenStream::new();
    let mut operand_is_due = true;
    while !input.is_empty() {
        let is_fragment = input.cursor().group(Delimiter::None).is_some();
        if !is_fragment && (input.peek(Token![,]) || starts_entry(input, operand_is_due)) {
            break;
        }
        if !is_fragment && input.peek(Lifetime) {
            input.parse::<Lifetime>()?.to_tokens(&mut taken);
            continue;
        }
        let token: TokenTree = input.parse()?;
        token.to_tokens(&mut taken);
        operand_is_due = match token {
            TokenTree::Ident(word) if word == "as" => !take_type(input, &mut taken)?,
            TokenTree::Ident(word) => BEFORE_OPERAND.split(' ').any(|keyword| word == keyword),
            TokenTree::Punct(punct) => match punct.as_char() {
                '|' if operand_is_due => {
                    take_closure_parameters(input, &mut taken)?;
                    true
                }
                '<' if operand_is_due => {
                    take_generic_arguments(input, &mut taken)?;
                    // Only a `for<'a>` is followed directly by a closure with a return type.
                    input.peek(Token![move])
                }
                '-' if punct.spacing() == Spacing::Joint && input.peek(Token![>]) => {
                    input.parse::<Token![>]>()?.to_tokens(&mut taken);
                    take_type(input, &mut taken)?;
                    true
                }
                first @ ('|' | '<') if punct.spacing() == Spacing::Joint => {
                    let second = input.cursor().punct();
                    if second.is_some_and(|(second, _)| second.as_char() == first) {
                        input.parse::<TokenTree>()?.to_tokens(&mut taken);
                    }
                    true
                }
                other => other != '?',
            },
            TokenTree::Group(_) | TokenTree::Literal(_) => false,
        };
    }
    Ok(reassemble(taken))
}

fn starts_entry(input: ParseStream, operand_is_due: bool) -> bool {
    let is_field = input.peek(Ident) && input.peek2(Token![:]) && !input.peek2(Token![::]);
    let could_be_code = input.peek(Token![let]) || input.peek(Token![mut]) || input.peek(Token![#]);
    is_field
        || starts_method(input)
        || input.peek(Token![pub])
        || (could_be_code && !operand_is_due)
}

fn starts_method(input: ParseStream) -> bool {
    let ahead = input.fork();
    if ahead.call(Attribute::parse_outer).is_err() {
        return false;
    }
    if starts_getter(&ahead) || ahead.peek(Token![async]) {
        return ahead.peek2(Token![fn]);
    }
    ahead.peek(Token![fn]) && ahead.peek2(Ident)
}

/// Takes a type if a whole one is next, and tells whether it was.
fn take_type(input: ParseStream, taken: &mut TokenStream) -> Result<bool> {
    let is_whole = input.fork().call(Type::without_plus).is_ok();
    if is_whole {
        input.call(Type::without_plus)?.to_tokens(taken);
    }
    Ok(is_whole)
}

fn take_closure_parameters(input: ParseStream, taken: &mut TokenStream) -> Result<()> {
    let mut is_closed = false;
    while !is_closed && !input.is_empty() {
        is_closed = input.peek(Token![|]);
        input.parse::<TokenTree>()?.to_tokens(taken);
    }
    Ok(())
}

fn take_generic_arguments(input: ParseStream, taken: &mut TokenStream) -> Result<()> {
    let mut depth = 1;
    while depth > 0 && !input.is_empty() {
        if let Some(arrow) = input.parse::<Option<Token![->]>>()? {
            arrow.to_tokens(taken);
            continue;
        }
        let token: TokenTree = input.parse()?;
        match &token {
            TokenTree::Punct(punct) if punct.as_char() == '<' => depth += 1,
            TokenTree::Punct(punct) if punct.as_char() == '>' => depth -= 1,
            _ => {}
        }
        token.to_tokens(taken);
    }
    Ok(())
}
