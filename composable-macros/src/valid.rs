//! Rejects what parses but cannot work. Each message says what to write instead.

use crate::attrs;
use crate::errors::Errors;
use crate::generics;
use crate::parse::args::{Args, Macro};
use crate::parse::entry::{Entry, Expose, Kind};
use crate::parse::function::{Function, Param};
use crate::parse::signature::Role;
use crate::tokens::{find_word, is_punct, is_word, unwrap_fragment};
use proc_macro2::{Ident, Span, TokenTree};
use quote::quote;
use syn::{Error, GenericParam, Generics};

pub(crate) fn stray_expose() -> Error {
    Error::new(
        Span::call_site(),
        "`expose!` works only in the body of a `#[composable]` or `#[store]` function; \
         add the attribute to this function",
    )
}

/// A method gets no expansion, since an `impl` block cannot hold the view.
pub(crate) fn free_function(of: Macro, function: &Function) -> syn::Result<()> {
    match function.params.iter().find(|param| param.is_receiver()) {
        None => Ok(()),
        Some(receiver) => Err(Error::new_spanned(
            receiver,
            format!(
                "a {} cannot be a method; make it a free function, and pass it what it needs",
                of.name(),
            ),
        )),
    }
}

pub(crate) fn composable(of: Macro, function: &Function, errors: &mut Errors) {
    let kind = of.name();
    let name = function.label();
    if !is_composable_name(&name) {
        errors.at(&function.name, misnamed(kind, &name));
    }
    if let Some(keyword) = function.constness {
        let message = format!("a {kind} makes its state at run time; remove `const`");
        errors.at(keyword, message);
    }
    if let Some(keyword) = function.asyncness {
        let message = format!(
            "a {kind} sets up synchronously; remove `async`, \
             and start the work with `spawn(async move {{ .. }})`"
        );
        errors.at(keyword, message);
    }
    if let Some(keyword) = function.unsafety {
        let message = format!("a {kind} cannot be `unsafe`; use an `unsafe` block in its body");
        errors.at(keyword, message);
    }
    if of == Macro::Store {
        store(function, errors);
    }
}

/// A stand-in builds a view that is declared already.
pub(crate) fn args(args: &Args, errors: &mut Errors) {
    if args.stand_in.is_some() && args.eq.is_some() {
        errors.at(
            &args.eq,
            "a stand-in's view compares if its store's does; move `eq` to `#[store(eq)]`",
        );
    }
}

fn is_composable_name(name: &str) -> bool {
    name.strip_prefix("use_")
        .is_some_and(|rest| !rest.is_empty())
}

fn misnamed(kind: &str, name: &str) -> String {
    format!(
        "a {kind}'s name starts with `use_`; write `{}`",
        suggest(name)
    )
}

fn suggest(name: &str) -> String {
    let stem = match name.strip_prefix("use") {
        Some(stem) if !stem.starts_with(char::is_lowercase) => stem,
        _ => name,
    };
    let mut words = String::new();
    for ch in stem.trim_start_matches('_').chars() {
        if ch.is_uppercase() && words.ends_with(char::is_lowercase) {
            words.push('_');
        }
        words.extend(ch.to_lowercase());
    }
    format!("use_{}", if words.is_empty() { "name" } else { &words })
}

fn store(function: &Function, errors: &mut Errors) {
    let params = &function.params;
    if !function.generics.params.is_empty() {
        errors.at(
            &function.generics,
            "a store is one value for each app, so it cannot be generic; \
             name the types, or make this a `#[composable]`",
        );
    } else if !params.is_empty() {
        errors.at(
            quote!(#(#params),*),
            "a store is shared by all its callers, so it takes no parameters; \
             `inject` what it needs, or make this a `#[composable]`",
        );
    }
}

pub(crate) fn test(function: &Function, errors: &mut Errors) {
    let is_extra = |(index, param): &(usize, &Param)| *index > 0 || param.is_receiver();
    if let Some((_, extra)) = function.params.iter().enumerate().find(is_extra) {
        errors.at(extra, "a test takes no parameter, or only `app: &App`");
    }
    if !function.generics.params.is_empty() {
        errors.at(
            &function.generics,
            "a test cannot be generic; name the types",
        );
    }
    if let Some(keyword) = function.unsafety {
        errors.at(
            keyword,
            "a test cannot be `unsafe`; use an `unsafe` block in its body",
        );
    }
    let is_test = |attr: &&syn::Attribute| attr.path().is_ident("test");
    if let Some(attr) = function.attrs.iter().find(is_test) {
        errors.at(
            attr,
            "`#[composables::test]` already makes this a test; remove `#[test]`",
        );
    }
}

/// Sets aside the entries that the view cannot have.
pub(crate) fn entries(expose: &mut Expose, check: impl Fn(&Entry) -> syn::Result<()>) {
    for entry in std::mem::take(&mut expose.entries) {
        match well_named(&entry, &expose.entries)
            .and_then(|()| closure(&entry))
            .and_then(|()| check(&entry))
        {
            Ok(()) => expose.entries.push(entry),
            Err(error) => {
                expose.errors.push(error);
                expose.leftovers.push(entry.value);
            }
        }
    }
}

fn is_composable(entry: &Entry) -> bool {
    matches!(&entry.kind, Kind::Method(signature) if signature.role == Role::Composable)
}

fn well_named(entry: &Entry, earlier: &[Entry]) -> syn::Result<()> {
    let name = entry.label();
    // Two entries under `#[cfg]` may never meet. If they do, the compiler says so.
    let is_conditional = |entry: &Entry| attrs::has(&entry.attrs, "cfg");
    let clashes = |it: &Entry| it.label() == name && !(is_conditional(it) && is_conditional(entry));
    let message = if name == "unmount" {
        "`unmount` is reserved for `Mounted::unmount`, which would hide it; choose another name"
            .to_owned()
    } else if is_composable(entry) && !is_composable_name(&name) {
        misnamed("composable", &name)
    } else if earlier.iter().any(clashes) {
        format!("`{name}` is exposed twice; rename or remove one")
    } else {
        return Ok(());
    };
    Err(Error::new(entry.name.span(), message))
}

/// The compiler would speak of futures that the user never named.
fn closure(entry: &Entry) -> syn::Result<()> {
    let Kind::Method(signature) = &entry.kind else {
        return Ok(());
    };
    let tokens = unwrap_fragment(entry.value.clone());
    let is_block = |tokens: &[TokenTree]| match tokens {
        [first, TokenTree::Group(_)] => is_word(Some(first), "async"),
        [first, second, TokenTree::Group(_)] => {
            is_word(Some(first), "async") && is_word(Some(second), "move")
        }
        _ => false,
    };
    let bars = (0..tokens.len()).filter(|&at| is_punct(tokens.get(at), '|'));
    let body = (bars.take(2).last()).map(|at| &tokens[at + 1..]);
    let is_async = is_word(tokens.first(), "async") || body.is_some_and(is_block);
    let message = match signature.role {
        Role::AsyncAction if is_block(&tokens) => {
            "an async action runs once for each call, so it takes a closure; \
             write `async move |..| { .. }`"
        }
        Role::Action if is_async => "this closure is async, so the entry must be; write `async fn`",
        Role::Getter | Role::Composable if is_async => {
            "only an `async fn` entry takes an async closure; make this one, or remove `async`"
        }
        _ => return Ok(()),
    };
    let keyword = find_word(&entry.value, "async");
    Err(Error::new_spanned(keyword, message))
}

/// An entry may use only those of the function's parameters that the view has.
pub(crate) fn entry_generics(
    entry: &Entry,
    function: &Generics,
    view: &Ident,
    params: &[&GenericParam],
) -> syn::Result<()> {
    let mut names: Vec<_> = params.iter().copied().map(generics::name).collect();
    let used = generics::mentioned(function, entry.types());
    let Some(missing) = (used.into_iter().map(generics::name)).find(|it| !names.contains(it))
    else {
        return Ok(());
    };
    names.push(missing.clone());
    names.sort_by_key(|name| !name.starts_with('\''));
    let message = format!(
        "`{}` uses `{missing}`, which the view does not have; return `{view}<{}>`",
        entry.label(),
        names.join(", "),
    );
    Err(Error::new(entry.name.span(), message))
}
