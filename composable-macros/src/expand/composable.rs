//! `#[composable]` and `#[store]`: the function itself, around the user's body.

use crate::errors::{Errors, poison, poison_type};
use crate::expand::builder::Builder;
use crate::expand::expose::{self, Exposed};
use crate::expand::forward;
use crate::library::Library;
use crate::parse::args::{Args, Macro};
use crate::parse::body::{replace_expose, split_inner_attributes, take_lint_levels};
use crate::parse::function::Function;
use crate::parse::option;
use crate::tokens::{generated, infer_impl_traits, is_punct, local, refill};
use crate::{attrs, lints, valid};
use proc_macro2::{Delimiter, Group, TokenStream};
use quote::quote;
use syn::{Error, Visibility, parse_quote};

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
    valid::args(&args, &mut errors);
    valid::composable(of, &function, &mut errors);
    function.constness = None;
    function.attrs.extend(take_lint_levels(&mut function.body));

    let options = option::extract(&mut function, &mut errors);
    let exposed = expose::expand(of, &args, &mut function, &mut errors);
    let taken = exposed.view.as_ref();
    let options = Builder::new(library, &function, options, taken, &mut errors);
    if options.is_some() || exposed.view.is_some() {
        lints::relax_signature(&mut function.attrs);
    }
    if of == Macro::Store {
        lints::relax_dead_code(&mut function.attrs);
    }
    let bindings = options.as_ref().map(Builder::bindings);

    let label = function.label();
    let options = options.map(|options| options.expand(&mut function));
    // A composable is often called only for its effects.
    if matches!(function.vis, Visibility::Public(_)) && !attrs::has(&function.attrs, "must_use") {
        // First, so that a level that the user sets for it prevails.
        (function.attrs).insert(0, parse_quote!(#[allow(clippy::must_use_candidate)]));
    }

    let (inner_attrs, body) = split_inner_attributes(&function.body);
    let body = nested(body);
    let Exposed { items, imports, .. } = &exposed;
    let setup = quote!(#imports #bindings #body);
    let scoped = match of {
        // A function that was rejected may `.await`, or borrow its parameters, in its body.
        _ if !errors.is_empty() => setup,
        Macro::Store => shared(library, &function, &exposed, &setup),
        _ => scoped(library, &mut function, &label, exposed.wrappers, setup),
    };
    function.body = refill(&function.body, quote!(#inner_attrs #scoped));
    // The function comes first. To complete a word, rust-analyzer expands the code with and without
    // it, and needs the cursor at the same offset in both.
    quote!(#function #options #items #errors)
}

fn shared(
    library: &Library,
    function: &Function,
    exposed: &Exposed,
    setup: &TokenStream,
) -> TokenStream {
    let (name, label, output) = (&function.name, function.label(), closure_output(function));
    let arguments = quote!(#name, #label, || { #setup });
    let store = if exposed.view.is_none() {
        "store"
    } else {
        "store_of_view"
    };
    library.call_with(function.site(), store, quote!(_, #output), arguments)
}

fn scoped(
    library: &Library,
    function: &mut Function,
    label: &str,
    wrappers: usize,
    setup: TokenStream,
) -> TokenStream {
    let enter = library.call(function.site(), "enter", quote!(#label));
    if wrappers == 0 {
        let call = local("__call");
        return quote!(let #call = #enter; #setup);
    }
    // The result decides whether the scope is kept, so `return` and `?` must not skip that step.
    let private = library.private();
    let (inner, body) = if attrs::has(&function.attrs, "track_caller") {
        let (inner, call) = inner_function(function, setup);
        (Some(inner), call)
    } else {
        let output = closure_output(function);
        (None, quote!(#private::run::<#output>(|| { #setup })))
    };
    let result = local("__result");
    let mut view = quote!(::core::option::Option::Some(#result));
    for _ in 0..wrappers {
        view = library.call(function.site(), "inside", view);
    }
    quote!(#inner #private::settle(#enter, #body, |#result| #view.is_some()))
}

/// A closure has to be told its type, for the body to be coerced as a function's would be.
fn closure_output(function: &Function) -> TokenStream {
    match function.arrow {
        Some(_) => infer_impl_traits(function.output.clone()),
        None => quote!(()),
    }
}

/// `setup` as a function, and its call. A closure cannot be `#[track_caller]`.
fn inner_function(function: &mut Function, setup: TokenStream) -> (Function, TokenStream) {
    let mut inner = function.clone();
    inner.attrs = vec![parse_quote!(#[track_caller])];
    inner.vis = Visibility::Inherited;
    inner.fn_token.span = generated(inner.fn_token.span);
    inner.name = local("__setup");
    inner.body = Group::new(Delimiter::Brace, setup);
    let call = forward::call(function, &inner.name, TokenStream::new());
    (inner, call)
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
    let (output, error) = (poison_type(error), poison(error));
    if let Some(body) = replace_expose(&method.body, library, &mut |_| quote!((#error))) {
        method.body = body;
        method.arrow.get_or_insert_default();
        method.output = output;
    }
    quote!(#error #method)
}
