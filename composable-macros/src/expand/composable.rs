//! `#[composable]` and `#[store]`: the function itself, around the user's body.

use crate::errors::{Errors, poison};
use crate::expand::expose::{self, Exposed};
use crate::expand::options::Options;
use crate::library::{Library, Site};
use crate::parse::args::{Args, Macro};
use crate::parse::body::{replace_expose, split_inner_attributes};
use crate::parse::function::Function;
use crate::parse::option;
use crate::tokens::{generated, infer_impl_traits, is_punct, local, refill};
use crate::{attrs, valid};
use proc_macro2::{Group, TokenStream};
use quote::{ToTokens, quote};
use syn::{Error, parse_quote};

pub(crate) fn expand(of: Macro, args: TokenStream, item: TokenStream) -> TokenStream {
    let mut errors = Errors::default();
    let args = Args::parse(of, args, &mut errors);
    let library = &args.library;
    let mut function = match Function::parse(of, item.clone()) {
        Ok(function) => function,
        Err(error) => {
            errors.push(error);
            return quote!(#errors #item);
        }
    };
    if let Err(error) = valid::free_function(of, &function) {
        return rejected_method(function, library, &error);
    }
    valid::composable(of, &function, &mut errors);
    function.constness = None;

    let options = option::extract(&mut function, &mut errors);
    let exposed = expose::expand(of, &args, &mut function, &mut errors);
    let options = Options::new(library, &function, options);
    let bindings = options.as_ref().map(Options::bindings);

    let (inner_attrs, body) = split_inner_attributes(&function.body);
    let body = nested(body);
    let Exposed { items, imports, .. } = &exposed;
    let setup = quote!(#imports #bindings #body);
    // A function that was rejected may `.await`, or borrow its parameters, in its body.
    let scoped = if errors.is_empty() {
        in_scope(of, library, &function, &exposed, &setup)
    } else {
        setup
    };
    function.body = refill(&function.body, quote!(#inner_attrs #scoped));

    // A composable is often called only for its effects.
    if !attrs::has(&function.attrs, "must_use") {
        (function.attrs).push(parse_quote!(#[allow(clippy::must_use_candidate)]));
    }
    let functions = match options {
        Some(options) => options.expand(function),
        None => function.into_token_stream(),
    };
    quote!(#errors #functions #items)
}

fn in_scope(
    of: Macro,
    library: &Library,
    function: &Function,
    exposed: &Exposed,
    setup: &TokenStream,
) -> TokenStream {
    let (name, label) = (&function.name, function.label());
    let site = Site {
        first: name.span(),
        last: function.parens.span.join(),
    };
    // A closure has to be told its type, for the body to be coerced as a function's would be.
    let output = match function.arrow {
        Some(_) => infer_impl_traits(function.output.clone()),
        None => quote!(()),
    };
    if of == Macro::Store {
        let arguments = quote!(#name, #label, || { #setup });
        return library.call_with(site, "store", quote!(_, #output), arguments);
    }
    let enter = library.call(site, "enter", quote!(#label));
    if exposed.wrappers == 0 {
        let call = local("__call");
        return quote!(let #call = #enter; #setup);
    }
    // Only here is the body in a closure: its result decides whether the scope is kept.
    let private = library.private();
    let result = local("__result");
    let mut view = quote!(::core::option::Option::Some(#result));
    for _ in 0..exposed.wrappers {
        view = library.call(site, "inside", view);
    }
    quote!(#private::fallible::<#output>(#enter, || { #setup }, |#result| #view.is_some()))
}

/// The body as a block of its own, so that its imports cannot change what comes before it, and its
/// items are not "after statements" for clippy.
fn nested(mut body: Group) -> Group {
    let has_statements = (body.stream().into_iter()).any(|token| is_punct(Some(&token), ';'));
    if !has_statements {
        // Or `unused_braces` would tell the user to remove the function's braces.
        body.set_span(generated(body.span()));
    }
    body
}

/// The method with nothing left in it that could cause a second error.
fn rejected_method(mut method: Function, library: &Library, error: &Error) -> TokenStream {
    for param in &mut method.params {
        (param.attrs).retain(|it| !it.path().is_ident("default") && !attrs::is_doc_text(it));
    }
    let error = poison(error);
    if let Some(body) = replace_expose(&method.body, library, &mut |_| quote!((#error))) {
        method.body = body;
        method.arrow.get_or_insert_default();
        method.output = error.clone();
    }
    quote!(#error #method)
}
