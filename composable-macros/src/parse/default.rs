//! The inside of `#[default(..)]`.

use crate::errors::poison;
use crate::generics::is_listed;
use crate::parse::expression;
use crate::parse::returned::path_of;
use crate::parse::shape::Shape;
use crate::tokens::{is_punct, is_word, reassemble, unwrap_fragment};
use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use quote::quote_spanned;
use syn::parse::{ParseStream, Parser};
use syn::spanned::Spanned;
use syn::{Attribute, Error, Lit, Meta, MetaList, Result, Token, Type};

pub(crate) struct DefaultValue {
    pub(crate) code: TokenStream,
    /// As the user wrote it, for the documentation.
    pub(crate) text: String,
}

impl DefaultValue {
    pub(crate) fn parse(attr: &Attribute, shape: &Shape) -> Self {
        let parsed = match &attr.meta {
            Meta::Path(_) if matches!(shape, Shape::Callback(_)) => Err(Error::new_spanned(
                attr,
                "a callback has no `Default`; write a closure, as in `#[default(|_| {})]`, \
                 or make the type `Option<impl ..>`",
            )),
            Meta::Path(path) => Ok(Self {
                code: quote_spanned!(path.span()=> ::core::default::Default::default()),
                text: "Default::default()".to_owned(),
            }),
            Meta::List(list) if !list.tokens.is_empty() => Self::written(list),
            _ => Err(Error::new_spanned(attr, "write `#[default(value)]`")),
        };
        parsed.unwrap_or_else(|error| Self {
            code: poison(&error),
            text: String::new(),
        })
    }

    fn written(list: &MetaList) -> Result<Self> {
        let mut tokens: Vec<_> = list.tokens.clone().into_iter().collect();
        tokens.pop_if(|last| is_punct(Some(last), ','));
        let has_second = |input: ParseStream| {
            let is_followed = !expression::take(input)?.is_empty() && input.peek(Token![,]);
            input.parse::<TokenStream>().map(|_| is_followed)
        };
        if tokens.is_empty() || has_second.parse2(tokens.iter().cloned().collect())? {
            let message = "a default is one value; write `#[default(value)]`";
            return Err(Error::new_spanned(&list.tokens, message));
        }
        // In a `macro_rules!`, the source shows the variable and not its value.
        let source = list.delimiter.span().join().source_text();
        let source = source.as_deref().filter(|text| !text.contains('$'));
        let text = source
            .and_then(|text| text.strip_prefix('(')?.strip_suffix(')'))
            .map_or_else(|| list.tokens.to_string(), str::to_owned);
        let text = text.trim().trim_end_matches(',');
        let lines: Vec<_> = text.trim().lines().map(str::trim).collect();
        Ok(Self {
            code: reassemble(tokens),
            text: lines.join(" "),
        })
    }

    /// Where the default is, if it is `Default::default()`.
    pub(crate) fn as_blank(&self) -> Option<Span> {
        match self.tokens().as_slice() {
            [.., owner, _, _, function, TokenTree::Group(arguments)]
                if is_word(Some(owner), "Default")
                    && is_word(Some(function), "default")
                    && self.tokens().iter().all(|it| !is_punct(Some(it), '.')) =>
            {
                Some(arguments.span())
            }
            _ => None,
        }
    }

    /// Whether the default takes its type from where it stands. Inside a conversion it would have
    /// none, or one that does not convert to `target`.
    pub(crate) fn is_inferred_as(&self, target: &Type) -> bool {
        let target = path_of(target).and_then(|path| path.segments.last());
        let is_one_of = |names| target.is_some_and(|it| is_listed(&it.ident, names));
        match self.tokens().as_slice() {
            [
                ..,
                dot,
                TokenTree::Ident(method),
                TokenTree::Group(arguments),
            ] if is_punct(Some(dot), '.') => {
                is_listed(method, "into collect") && arguments.stream().is_empty()
            }
            [name, _, TokenTree::Group(items)] if is_word(Some(name), "vec") => {
                items.stream().is_empty() && is_one_of("Vec")
            }
            [
                TokenTree::Ident(owner),
                _,
                _,
                function,
                TokenTree::Group(arguments),
            ] => {
                let is_empty = is_word(Some(function), "new") && arguments.stream().is_empty();
                is_empty && target.is_some_and(|it| it.ident == *owner)
            }
            _ => match syn::parse2(self.code.clone()) {
                Ok(Lit::Int(number)) => {
                    number.suffix().is_empty()
                        && is_one_of("u8 u16 u32 u64 u128 usize i8 i16 isize")
                }
                Ok(Lit::Float(number)) => number.suffix().is_empty() && is_one_of("f32"),
                _ => false,
            },
        }
    }

    /// The `f` of `Some(f)`, if it is a closure or a name.
    pub(crate) fn unboxed_some(&self) -> Option<TokenStream> {
        match self.tokens().as_slice() {
            [some, TokenTree::Group(inside)]
                if is_word(Some(some), "Some") && inside.delimiter() == Delimiter::Parenthesis =>
            {
                let first = inside.stream().into_iter().next();
                let is_closure = is_punct(first.as_ref(), '|')
                    || ["move", "async"]
                        .iter()
                        .any(|it| is_word(first.as_ref(), it));
                let is_name = syn::parse2::<syn::Path>(inside.stream()).is_ok();
                (is_closure || is_name).then(|| inside.stream())
            }
            _ => None,
        }
    }

    fn tokens(&self) -> Vec<TokenTree> {
        unwrap_fragment(self.code.clone())
    }
}
