//! How an expansion names the `composables` crate.

use crate::tokens::generated;
use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::Path;

/// The path from `crate = path`, or else `::composables`.
#[derive(Default)]
pub(crate) struct Library(pub(crate) Option<Path>);

/// The user's tokens that a generated call stands for, in errors and in `#[track_caller]`.
///
/// `last` is never an identifier. The names in the call take its span, and an editor would offer
/// each of them as a definition of that identifier.
#[derive(Clone, Copy)]
pub(crate) struct Site {
    pub(crate) first: Span,
    pub(crate) last: Span,
}

impl Library {
    pub(crate) fn private(&self) -> TokenStream {
        quote!(#self::__private)
    }

    /// Whether `name::expose!` is ours, and not another crate's macro of the same name.
    pub(crate) fn is_named(&self, name: &Ident) -> bool {
        let renamed = self.0.as_ref().and_then(|path| path.segments.last());
        name == "composables" || name == "prelude" || renamed.is_some_and(|it| it.ident == *name)
    }

    /// `__private::function(arguments)`, as if the user had written it at `site`.
    pub(crate) fn call(&self, site: Site, function: &str, arguments: TokenStream) -> TokenStream {
        self.call_with(site, function, TokenStream::new(), arguments)
    }

    /// [`call`](Self::call) with a turbofish.
    pub(crate) fn call_with(
        &self,
        site: Site,
        function: &str,
        types: TokenStream,
        arguments: TokenStream,
    ) -> TokenStream {
        let root = match &self.0 {
            Some(path) => path.to_token_stream(),
            None => quote_spanned!(site.last=> ::composables),
        };
        let mut call = TokenStream::new();
        for (index, mut token) in root.into_iter().enumerate() {
            // Only the location moves: `$crate` means nothing without its own hygiene.
            let location = if index == 0 { site.first } else { site.last };
            token.set_span(token.span().located_at(location));
            call.extend([token]);
        }
        // One segment that is the macro's keeps `unused_qualifications` off the path.
        let private = Ident::new("__private", generated(site.last));
        call.extend(quote_spanned!(site.last=> ::#private));
        for segment in function.split("::") {
            let segment = Ident::new(segment, site.last);
            call.extend(quote_spanned!(site.last=> ::#segment));
        }
        if !types.is_empty() {
            call.extend(quote_spanned!(site.last=> ::<#types>));
        }
        let mut arguments = Group::new(Delimiter::Parenthesis, arguments);
        arguments.set_span(site.last);
        call.extend([TokenTree::Group(arguments)]);
        call
    }
}

impl ToTokens for Library {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        match &self.0 {
            Some(path) => path.to_tokens(tokens),
            None => tokens.extend(quote!(::composables)),
        }
    }
}
