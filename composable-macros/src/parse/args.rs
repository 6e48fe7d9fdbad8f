//! What stands between an attribute's parentheses.

use crate::errors::Errors;
use crate::library::Library;
use crate::tokens::{is_word, split_at_commas};
use proc_macro2::{TokenStream, TokenTree};
use quote::quote;
use syn::parse::{ParseStream, Parser};
use syn::{Path, Token};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Macro {
    Composable,
    Store,
    Test,
    Reactive,
}

impl Macro {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Composable => "composable",
            Self::Store => "store",
            Self::Test => "composables::test",
            Self::Reactive => "reactive",
        }
    }
}

#[derive(Default)]
pub(crate) struct Args {
    pub(crate) library: Library,
    pub(crate) stand_in: Option<TokenTree>,
    pub(crate) eq: Option<TokenTree>,
}

impl Args {
    pub(crate) fn parse(of: Macro, tokens: TokenStream, errors: &mut Errors) -> Self {
        let mut args = Self::default();
        for argument in split_at_commas(tokens) {
            let key = argument.first();
            let tokens = quote!(#(#argument)*);
            let is_repeated = if is_word(key, "crate") {
                let path = crate_path.parse2(tokens.clone());
                if path.is_err() {
                    errors.at(&tokens, "write `crate = path`, with no quotes");
                }
                std::mem::replace(&mut args.library.0, path.ok()).is_some()
            } else if of == Macro::Composable && is_word(key, "stand_in") && argument.len() == 1 {
                std::mem::replace(&mut args.stand_in, key.cloned()).is_some()
            } else if of != Macro::Test && is_word(key, "eq") && argument.len() == 1 {
                std::mem::replace(&mut args.eq, key.cloned()).is_some()
            } else {
                let known = match of {
                    Macro::Composable => "`eq`, `stand_in` and `crate = path`",
                    Macro::Store | Macro::Reactive => "`eq` and `crate = path`",
                    Macro::Test => "only `crate = path`",
                };
                let name = of.name();
                errors.at(key, format!("unknown argument; `#[{name}]` takes {known}"));
                false
            };
            if is_repeated {
                errors.at(tokens, "this argument is given twice; remove one");
            }
        }
        args
    }
}

fn crate_path(input: ParseStream) -> syn::Result<Path> {
    input.parse::<Token![crate]>()?;
    input.parse::<Token![=]>()?;
    input.call(Path::parse_mod_style)
}
