//! `#[composables::test]`.

use crate::errors::Errors;
use crate::parse::args::{Args, Macro};
use crate::parse::function::Function;
use crate::tokens::{generated_name, local};
use crate::valid;
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::Visibility;

pub(crate) fn expand(args: TokenStream, item: TokenStream) -> TokenStream {
    let mut errors = Errors::default();
    let library = Args::parse(Macro::Test, args, &mut errors).library;
    let Some(mut function) = errors.ok(Function::parse(Macro::Test, item.clone())) else {
        return quote!(#errors #item);
    };
    valid::test(&function, &mut errors);
    let attrs = std::mem::take(&mut function.attrs);
    if !errors.is_empty() {
        return quote!(#errors #function);
    }

    // The user's function stays a function, inside the test, so its body means what it says.
    let vis = std::mem::replace(&mut function.vis, Visibility::Inherited);
    let Function {
        name,
        arrow,
        output,
        ..
    } = &function;
    let (app, callee) = (local("__app"), generated_name(name));
    let argument = function.params.first().map(|param| {
        let mut app = app.clone();
        app.set_span(
            app.span()
                .located_at(syn::spanned::Spanned::span(&param.ty)),
        );
        app
    });
    let call = quote_spanned!(callee.span()=> #callee(#argument));
    let run = match function.asyncness {
        Some(_) => quote!(#library::testing::run_async(async |#app| #call.await)),
        None => quote!(#library::testing::run(|#app| #call)),
    };
    quote! {
        #[::core::prelude::v1::test]
        #(#attrs)*
        #vis fn #name() #arrow #output {
            #function
            #run
        }
    }
}
