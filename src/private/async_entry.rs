//! Turns the closure of an `async fn` entry into its view's field, for each number of parameters.
//!
//! `AsyncFn` cannot be `dyn`, and its future borrows it. So each call's future holds a share of the
//! closure.
//!
//! The compiler quotes the line of `closure` when it refuses one, so that line says what to write.

use super::{Action, BoxFuture};
use std::rc::Rc;

macro_rules! adapters {
    ($($name:ident($($argument:ident: $ty:ident),*);)*) => {$(
        /// The first argument is there only for its type.
        #[track_caller]
        pub fn $name<$($ty: 'static,)* R: 'static>(
            _: Option<Action<dyn Fn($($ty),*) -> BoxFuture<'static, R>>>,
            closure: impl AsyncFn($($ty),*) -> R + 'static, // Write `async move |..| ..`.
        ) -> Action<dyn Fn($($ty),*) -> BoxFuture<'static, R>> {
            let closure = Rc::new(closure);
            Action::new(Box::new(move |$($argument),*| {
                let closure = Rc::clone(&closure);
                Box::pin(async move { closure($($argument),*).await })
            }))
        }
    )*};
}

adapters! {
    of0();
    of1(a: A);
    of2(a: A, b: B);
    of3(a: A, b: B, c: C);
    of4(a: A, b: B, c: C, d: D);
    of5(a: A, b: B, c: C, d: D, e: E);
    of6(a: A, b: B, c: C, d: D, e: E, f: F);
    of7(a: A, b: B, c: C, d: D, e: E, f: F, g: G);
    of8(a: A, b: B, c: C, d: D, e: E, f: F, g: G, h: H);
    of9(a: A, b: B, c: C, d: D, e: E, f: F, g: G, h: H, i: I);
    of10(a: A, b: B, c: C, d: D, e: E, f: F, g: G, h: H, i: I, j: J);
    of11(a: A, b: B, c: C, d: D, e: E, f: F, g: G, h: H, i: I, j: J, k: K);
    of12(a: A, b: B, c: C, d: D, e: E, f: F, g: G, h: H, i: I, j: J, k: K, l: L);
}
