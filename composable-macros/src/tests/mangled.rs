//! No input makes a macro panic, or loop for ever.

use crate::expand;
use crate::parse::args::Macro;
use crate::tokens::refill;
use fastrand::Rng;
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::quote;
use std::panic;

fn samples() -> [TokenStream; 4] {
    [
        quote! {
            /// Docs.
            #[track_caller]
            pub(crate) fn use_all<'a, T: Ord + ?Sized, I, const N: usize>(
                (a, b): (u8, &'a T),
                #[default(None)] mut r#type: Option<&str>,
                #[default(|_| {})] done: impl Fn(&T) -> u8 + 'static,
                #[default(async |_| {})] later: impl AsyncFn(&I),
                #[default(Some(async || {}),)] default: Option<impl AsyncFn() + 'static>,
                #[default(vec![])] cells: impl Into<Vec<Cell<I>>>,
                #[default] live: impl Into<ReadSignal<bool>>,
            ) -> io::Result<Option<All<'a, T, I, N>>>
            where
                I: Iterator<Item = T>,
                for<'b> &'b I: Copy,
            {
                #![allow(unused)]
                fn inner() { expose! {} }
                Ok(Some(composables::expose! {
                    #![doc = "View."]
                    #[cfg(test)] pub(self) a: Sorted<I::Item> = <T>::new::<A, B>(1 << 2),
                    mut b: [u8; N] = x as Foo<A, B>,
                    let c: &'a T,
                    get fn e(cell: table::Cell<I>, name: impl Into<Cow<str>>) -> Task<I>,
                    async fn f(then: impl AsyncFn(&T) + 'static) -> u8 = async move |_| 1,
                    #[composable] #[cfg_attr(test, expect(unused, reason = ""))] fn use_g(),
                    fn d<'b>(x: &'b T, _: u8) -> &'b T = move |x, _| -> R<A, B> { x },
                }))
            }
        },
        quote! {
            fn use_auth() -> Auth {
                expose! { user: String, let id: u8, fn sign_in(name: &str) -> bool }
            }
        },
        quote! {
            #[reactive(eq, crate = a::b)]
            pub struct Form<T: Clone = u8, const N: usize> where Self: Sized {
                #[reactive(nested)] pub r#in: Inner<T>,
                #[reactive(nested)] home: Address,
                #[deprecated] next: Option<Box<Self>>,
            }
        },
        quote!(
            #[ignore]
            async fn loads(app: &App) -> impl Termination {
                app.tick()
            }
        ),
    ]
}

fn mangle(tokens: TokenStream, spares: &[TokenTree], one_in: u32, rng: &mut Rng) -> TokenStream {
    let mut output = Vec::new();
    for token in tokens {
        let token = match token {
            TokenTree::Group(it) => refill(&it, mangle(it.stream(), spares, one_in, rng)).into(),
            other => other,
        };
        let spare = spares[rng.usize(..spares.len())].clone();
        match rng.u32(..one_in * 5) {
            0 => {}
            1 => output.push(spare),
            2 => output.extend([spare, token]),
            3 => output.push(Group::new(Delimiter::None, token.into()).into()),
            4 => break,
            _ => output.push(token),
        }
    }
    output.into_iter().collect()
}

#[test]
fn mangled_tokens_never_panic() {
    let spares = quote! {
        fn mut let pub self Self impl where as async unsafe const get eq expose use_ use_1 r#fn _ T 'a 0 ""
        , ; : :: = < > -> | || ! # & ? . $ () [] {} #[default] expose! {}
    };
    let spares: Vec<_> = spares.into_iter().collect();
    let samples = samples();
    for seed in 0..3000 {
        let rng = &mut Rng::with_seed(seed);
        let one_in = rng.u32(10..150);
        let item = mangle(
            samples[rng.usize(..samples.len())].clone(),
            &spares,
            one_in,
            rng,
        );
        let args = [quote!(eq), quote!(stand_in), quote!(crate = a::b)][rng.usize(..3)].clone();
        let args = mangle(args, &spares, 10, rng);
        let outcome = panic::catch_unwind(panic::AssertUnwindSafe(|| {
            expand::composable::expand(Macro::Composable, args.clone(), item.clone());
            expand::composable::expand(Macro::Store, args.clone(), item.clone());
            expand::test::expand(args.clone(), item.clone());
            expand::reactive::expand(item.clone());
        }));
        assert!(outcome.is_ok(), "seed {seed}: ({args}) {item}");
    }
}
