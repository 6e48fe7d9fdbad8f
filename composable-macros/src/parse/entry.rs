//! The inside of `expose! { .. }`. A broken entry is set aside, and the others still count.

use crate::errors::Errors;
use crate::library::Site;
use crate::parse::expression;
use crate::parse::signature::{Role, Signature, starts_getter};
use crate::tokens::{find_word, generated, generated_visibility};
use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::parse::discouraged::Speculative;
use syn::parse::{ParseStream, Parser};
use syn::{AttrStyle, Attribute, Error, Ident, Result, Token, Type, Visibility};

#[derive(Default)]
pub(crate) struct Expose {
    /// The inner attributes, as outer ones for the view.
    pub(crate) attrs: Vec<Attribute>,
    pub(crate) entries: Vec<Entry>,
    pub(crate) errors: Errors,
    /// The expressions of broken entries, kept for editors.
    pub(crate) leftovers: Vec<TokenStream>,
}

pub(crate) struct Entry {
    pub(crate) attrs: Vec<Attribute>,
    pub(crate) vis: Visibility,
    pub(crate) name: Ident,
    pub(crate) site: Site,
    pub(crate) kind: Kind,
    /// The expression after `=`, or else the name.
    pub(crate) value: TokenStream,
}

pub(crate) enum Kind {
    /// `name: T`
    Readonly(Type),
    /// `mut name: T`
    Writable(Type),
    /// `let name: V`
    Plain(Type),
    /// `fn name(a: A) -> R`, and its kin
    Method(Signature),
}

impl Expose {
    pub(crate) fn parse(entries: &Group) -> Self {
        let mut expose = Self::default();
        let parser = |input: ParseStream| expose.parse_entries(input);
        let result = parser.parse2(entries.stream());
        // syn reports tokens left in a broken entry's brackets once more, at the end.
        if expose.errors.is_empty() {
            expose.errors.ok(result);
        }
        expose
    }

    fn parse_entries(&mut self, input: ParseStream) -> Result<()> {
        self.attrs = input.call(Attribute::parse_inner)?;
        for attr in &mut self.attrs {
            attr.style = AttrStyle::Outer;
        }
        while !input.is_empty() {
            let ahead = input.fork();
            match Entry::parse(&ahead) {
                Ok(entry) => {
                    input.advance_to(&ahead);
                    self.entries.push(entry);
                    if !input.is_empty() && !input.peek(Token![,]) {
                        self.errors
                            .push(input.error("expected `,` between entries"));
                        input.parse::<Option<Token![;]>>()?;
                    }
                }
                Err(error) => {
                    self.errors.push(error);
                    self.leftovers.extend(skip_entry(input)?);
                }
            }
            input.parse::<Option<Token![,]>>()?;
        }
        Ok(())
    }
}

impl Entry {
    fn parse(input: ParseStream) -> Result<Self> {
        let mut attrs = input.call(Attribute::parse_outer)?;
        let vis = input.parse()?;
        let (name, last, kind) = if let Some(role) = Role::parse(input, &mut attrs)? {
            let name = input.parse()?;
            let (parens, signature) = Signature::parse(input, role, &name)?;
            (name, parens, Kind::Method(signature))
        } else {
            Self::parse_field(input)?
        };
        let value = match input.parse::<Option<Token![=]>>()? {
            None => name.to_token_stream(),
            Some(equals) => Some(expression::take(input)?)
                .filter(|value| !value.is_empty())
                .ok_or_else(|| Error::new_spanned(equals, "expected an expression after `=`"))?,
        };
        let first = name.span();
        Ok(Self {
            attrs,
            vis,
            name,
            site: Site { first, last },
            kind,
            value,
        })
    }

    fn parse_field(input: ParseStream) -> Result<(Ident, Span, Kind)> {
        let kind = if input.parse::<Option<Token![mut]>>()?.is_some() {
            Kind::Writable
        } else if input.parse::<Option<Token![let]>>()?.is_some() {
            Kind::Plain
        } else {
            Kind::Readonly
        };
        if !input.peek(Ident) {
            return Err(input.error(
                "expected an entry: `name: T`, `mut name: T`, `let name: V` or `fn name(..)`",
            ));
        }
        let name: Ident = input.parse()?;
        let colon = input.parse::<Option<Token![:]>>()?;
        let has_type = !input.is_empty() && !input.peek(Token![,]) && !input.peek(Token![=]);
        let Some(colon) = colon.filter(|_| has_type) else {
            let message = format!(
                "`{name}` needs a type; write `{name}: Type`, or `fn {name}()` for an action"
            );
            return Err(Error::new(name.span(), message));
        };
        let ty: Type = input.parse()?;
        if let Some(keyword) = find_word(&ty, "impl") {
            let message = "a view's field cannot be `impl Trait`; name the type, or box it";
            return Err(Error::new(keyword.span(), message));
        }
        Ok((name, colon.span, kind(ty)))
    }

    /// The name without any `r#`.
    pub(crate) fn label(&self) -> String {
        self.name.unraw().to_string()
    }

    /// The visibility of the entry's field or method.
    pub(crate) fn visibility(&self) -> TokenStream {
        match &self.vis {
            Visibility::Inherited => quote_spanned!(generated(self.name.span())=> pub),
            narrowed => generated_visibility(narrowed),
        }
    }

    pub(crate) fn is_method(&self) -> bool {
        matches!(self.kind, Kind::Method(_))
    }

    /// Every type that the entry spells out.
    pub(crate) fn types(&self) -> TokenStream {
        match &self.kind {
            Kind::Readonly(ty) | Kind::Writable(ty) | Kind::Plain(ty) => quote!(#ty,),
            Kind::Method(Signature { params, output, .. }) => {
                let types = params.iter().map(|param| &param.ty).chain(output);
                quote!(#(#types,)*)
            }
        }
    }
}

/// Passes over a broken entry, and returns its value: what follows `=`, or a name on its own.
fn skip_entry(input: ParseStream) -> Result<Option<TokenStream>> {
    let mut skipped = Vec::new();
    let mut depth = 0_usize;
    while !input.is_empty() && (depth > 0 || !input.peek(Token![,])) {
        if depth == 0 && input.parse::<Option<Token![=]>>()?.is_some() {
            return Ok(Some(expression::take(input)?).filter(|value| !value.is_empty()));
        }
        if starts_getter(input) && !matches!(skipped.as_slice(), [name] if is_name(name)) {
            // Here `get` is a keyword, and no name.
            input.parse::<Ident>()?;
        }
        // A name being typed on a line of its own has no comma yet.
        let is_lone_name = matches!(skipped.as_slice(), [name] if is_name(name));
        if is_lone_name && (input.peek(Ident::peek_any) || input.peek(Token![#])) {
            break;
        }
        depth += usize::from(input.peek(Token![<]));
        depth = depth.saturating_sub(usize::from(input.peek(Token![>])));
        skipped.push(input.parse::<TokenTree>()?);
    }
    let has_body =
        matches!(skipped.last(), Some(TokenTree::Group(it)) if it.delimiter() == Delimiter::Brace);
    let name = skipped.into_iter().find(is_name).filter(|_| !has_body);
    Ok(name.map(TokenStream::from))
}

fn is_name(token: &TokenTree) -> bool {
    syn::parse2::<Ident>(token.clone().into()).is_ok()
}
