//! `expose!`: declares the view beside the function, and builds it in the body.

use crate::errors::{Errors, poison, poison_type};
use crate::expand::entry::{field_value, use_attrs};
use crate::expand::stand_in;
use crate::expand::view::View;
use crate::parse::args::{Args, Macro};
use crate::parse::body::{Invocation, may_shadow, replace_expose};
use crate::parse::entry::{Expose, Kind};
use crate::parse::function::Function;
use crate::parse::returned::Returned;
use crate::tokens::{generated, generated_name};
use crate::valid;
use proc_macro2::{Ident, TokenStream};
use quote::{quote, quote_spanned};
use syn::{Error, Result};

#[derive(Default)]
pub(super) struct Exposed {
    /// The name of the view, if one is declared.
    pub(super) view: Option<Ident>,
    /// The view and its implementations.
    pub(super) items: TokenStream,
    /// Names the view ahead of a body that may shadow it.
    pub(super) imports: TokenStream,
    /// How many `Option`s and `Result`s the function returns the view in.
    pub(super) wrappers: usize,
}

/// Replaces the `expose!` in `function`'s body, if there is one.
pub(super) fn expand(
    of: Macro,
    args: &Args,
    function: &mut Function,
    errors: &mut Errors,
) -> Exposed {
    let mut outcome = None;
    let body = replace_expose(&function.body, &args.library, &mut |invocation| {
        let span = generated(invocation.name.span());
        if outcome.is_some() {
            let error = poison(&Error::new(
                invocation.name.span(),
                "a function has one `expose!`; choose the values first, then expose them once",
            ));
            return quote_spanned!(span=> (#error));
        }
        let mut expose = Expose::parse(&invocation.entries);
        let built = build(of, args, function, &invocation, &mut expose);
        let (result, value) = match built {
            Ok((exposed, value)) => (Ok(exposed), value),
            Err(error) => {
                let value = poison(&error);
                expose
                    .leftovers
                    .extend(expose.entries.drain(..).map(|it| it.value));
                expose.errors.push(error.clone());
                (Err(error), value)
            }
        };
        outcome = Some(result);
        let Expose {
            errors, leftovers, ..
        } = expose;
        if errors.is_empty() {
            // The parentheses allow a struct expression wherever a macro call may stand.
            return quote_spanned!(span=> (#value));
        }
        // An error in the body stops the compiler from asking for the types of the leftovers.
        quote_spanned!(span=> ({ #errors #(let _ = &(#leftovers);)* #value }))
    });
    if let Some(body) = body {
        function.body = body;
    }
    match outcome {
        Some(Ok(exposed)) => return exposed,
        Some(Err(error)) => {
            function.arrow.get_or_insert_default();
            function.output = poison_type(&error);
        }
        None if args.stand_in.is_some() => errors.at(
            &args.stand_in,
            "a stand-in builds a store's view with `expose!`; add one, or remove `stand_in`",
        ),
        None if args.eq.is_some() => errors.at(
            &args.eq,
            "`eq` is for the view that `expose!` declares; add one, or remove `eq`",
        ),
        None => {}
    }
    Exposed::default()
}

fn build(
    of: Macro,
    args: &Args,
    function: &Function,
    invocation: &Invocation,
    expose: &mut Expose,
) -> Result<(Exposed, TokenStream)> {
    let library = &args.library;
    let returned = Returned::parse(function, &invocation.name, &function.type_name())?;
    let wrappers = returned.wrappers;
    let span = generated(invocation.name.span());
    let mut alias = Ident::new("__View", span);

    if args.stand_in.is_some() {
        valid::entries(expose, |_| Ok(()));
        let path = &returned.path;
        let exposed = Exposed {
            view: None,
            items: TokenStream::new(),
            imports: quote!(type #alias = #path;),
            wrappers,
        };
        return Ok((exposed, stand_in::build(library, function, &alias, expose)));
    }

    let (name, params) = returned.declaration(&function.generics)?;
    valid::entries(expose, |entry| {
        valid::entry_generics(entry, &function.generics, &name, &params)
    });
    let view = View::new(args, function, expose, &name, &params);
    let mut items = view.declare();
    if of == Macro::Store && params.is_empty() {
        items.extend(stand_in::allow(library, &view));
    }

    let fields = expose.entries.iter().map(|entry| {
        let (attrs, field) = (use_attrs(entry), generated_name(&entry.name));
        let value = match entry.kind {
            // `Copy` is only a condition on the view then, so it has to be checked here.
            Kind::Plain(_) if view.is_generic(entry) => {
                library.call(entry.site, "copy", entry.value.clone())
            }
            _ => field_value(library, entry),
        };
        quote!(#attrs #field: #value,)
    });
    // Not always: after `count.` on the line above, rust-analyzer loses the `expose!`, and can
    // complete only if the expansion starts the same without it.
    let mut imports = TokenStream::new();
    if may_shadow(function.body.stream(), &name) {
        let name = generated_name(&name);
        imports = quote!(use #name as #alias;);
    } else {
        alias.clone_from(&name);
        alias.set_span(span);
    }
    let (_, arguments, _) = view.generics.split_for_impl();
    let (arguments, hidden) = (arguments.as_turbofish(), view.hidden_values());
    let value = quote_spanned!(span=> #alias #arguments { #(#fields)* #hidden });
    let exposed = Exposed {
        view: Some(name),
        items,
        imports,
        wrappers,
    };
    Ok((exposed, value))
}
