//! A function, parsed no further than the macros need: patterns, types and the body stay tokens.

use crate::library::Site;
use crate::parse::args::Macro;
use crate::tokens::{ends_with_pair, is_punct, is_word, split_at_commas};
use crate::tokens::{starts_with_pair, unwrap_fragment};
use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::{Abi, Attribute, Error, Generics, Result, Token, Visibility, parenthesized, token};

#[derive(Clone)]
pub(crate) struct Function {
    pub(crate) attrs: Vec<Attribute>,
    pub(crate) vis: Visibility,
    pub(crate) constness: Option<Token![const]>,
    pub(crate) asyncness: Option<Token![async]>,
    pub(crate) unsafety: Option<Token![unsafe]>,
    pub(crate) abi: Option<Abi>,
    pub(crate) fn_token: Token![fn],
    pub(crate) name: Ident,
    pub(crate) generics: Generics,
    pub(crate) parens: token::Paren,
    pub(crate) params: Vec<Param>,
    pub(crate) arrow: Option<Token![->]>,
    pub(crate) output: TokenStream,
    pub(crate) body: Group,
}

#[derive(Clone)]
pub(crate) struct Param {
    pub(crate) attrs: Vec<Attribute>,
    pub(crate) pattern: TokenStream,
    pub(crate) colon: Option<TokenTree>,
    pub(crate) ty: TokenStream,
}

impl Function {
    pub(crate) fn parse(of: Macro, item: TokenStream) -> Result<Self> {
        let mut tokens = unwrap_fragment(item);
        let last = tokens.pop().into_token_stream();
        let body = match unwrap_fragment(last).pop() {
            Some(TokenTree::Group(body)) if body.delimiter() == Delimiter::Brace => Some(body),
            _ => None,
        };
        let parser = |input: ParseStream| Self::parse_signature(of, input, body);
        parser.parse2(tokens.into_iter().collect())
    }

    fn parse_signature(of: Macro, input: ParseStream, body: Option<Group>) -> Result<Self> {
        let attrs = input.call(Attribute::parse_outer)?;
        let vis = input.parse()?;
        let start = input.span();
        let (constness, asyncness, unsafety) = (input.parse()?, input.parse()?, input.parse()?);
        let abi = input.parse()?;
        let (Some(fn_token), Some(body)) = (input.parse()?, body) else {
            let message = format!("`#[{}]` goes on a free function with a body", of.name());
            return Err(Error::new(start, message));
        };
        let name = input.parse()?;
        let mut generics: Generics = input.parse()?;
        let content;
        let parens = parenthesized!(content in input);
        let params = split_at_commas(content.parse()?).into_iter();
        let params = params.map(|tokens| Param::parse.parse2(tokens.into_iter().collect()));
        let params = params.collect::<Result<_>>()?;
        let arrow = input.parse()?;
        let mut output = TokenStream::new();
        while !input.is_empty() && !input.peek(Token![where]) {
            output.extend([input.parse::<TokenTree>()?]);
        }
        generics.where_clause = input.parse()?;
        Ok(Self {
            attrs,
            vis,
            constness,
            asyncness,
            unsafety,
            abi,
            fn_token,
            name,
            generics,
            parens,
            params,
            arrow,
            output,
            body,
        })
    }

    /// From the name to the end of the parameters.
    pub(crate) fn site(&self) -> Site {
        Site {
            first: self.name.span(),
            last: self.parens.span.join(),
        }
    }

    /// The name without any `r#`.
    pub(crate) fn label(&self) -> String {
        self.name.unraw().to_string()
    }

    /// `use_dark_mode` as `DarkMode`.
    pub(crate) fn type_name(&self) -> String {
        let label = self.label();
        let mut name = String::new();
        for word in label.strip_prefix("use_").unwrap_or(&label).split('_') {
            let mut letters = word.chars();
            name.extend(letters.next().into_iter().flat_map(char::to_uppercase));
            name.extend(letters);
        }
        // `use_2d_point` cannot do without its first word.
        if !name.starts_with(char::is_alphabetic) {
            name.insert_str(0, "Use");
        }
        name
    }
}

impl ToTokens for Function {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let Self {
            attrs,
            vis,
            constness,
            asyncness,
            unsafety,
            abi,
            fn_token,
            name,
            generics,
            parens,
            params,
            arrow,
            output,
            body,
        } = self;
        let where_clause = &generics.where_clause;
        tokens.extend(quote! {
            #(#attrs)* #vis #constness #asyncness #unsafety #abi #fn_token #name #generics
        });
        parens.surround(tokens, |tokens| tokens.extend(quote!(#(#params),*)));
        tokens.extend(quote!(#arrow #output #where_clause #body));
    }
}

impl Param {
    fn parse(input: ParseStream) -> Result<Self> {
        let attrs = input.call(Attribute::parse_outer)?;
        let tokens: Vec<_> = input.parse::<TokenStream>()?.into_iter().collect();
        let colon = (0..tokens.len()).find(|&at| {
            is_punct(tokens.get(at), ':')
                && !starts_with_pair(&tokens[at..], ':', ':')
                && !ends_with_pair(&tokens[..=at], ':', ':')
        });
        let mut tokens = tokens.into_iter();
        Ok(Self {
            attrs,
            pattern: (tokens.by_ref().take(colon.unwrap_or(usize::MAX))).collect(),
            colon: tokens.next(),
            ty: tokens.collect(),
        })
    }

    /// The name that the pattern binds, if it is `name` or `mut name`.
    pub(crate) fn name(&self) -> Option<Ident> {
        let tokens = unwrap_fragment(self.pattern.clone());
        let start = usize::from(is_word(tokens.first(), "mut"));
        syn::parse2(tokens[start..].iter().cloned().collect()).ok()
    }

    pub(crate) fn is_receiver(&self) -> bool {
        is_word(unwrap_fragment(self.pattern.clone()).last(), "self")
    }
}

impl ToTokens for Param {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let Self {
            attrs,
            pattern,
            colon,
            ty,
        } = self;
        tokens.extend(quote!(#(#attrs)* #pattern #colon #ty));
    }
}
