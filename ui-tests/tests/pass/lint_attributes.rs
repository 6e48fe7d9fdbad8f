//! A lint that is switched off is off in generated code too, and an expectation stays fulfilled.

#![deny(warnings)]

use composables::prelude::*;

#[deprecated]
#[derive(Clone, Copy, Default, PartialEq, Reactive)]
pub struct Old {}

#[deprecated]
#[derive(Clone, Copy)]
pub struct OldOf<T>(T);

#[deprecated]
pub trait Dated {}

#[allow(deprecated)]
#[derive(Reactive)]
pub struct OnStruct {
    pub old: Old,
    #[reactive(nested)]
    pub nested: Old,
}

#[derive(Reactive)]
pub struct OnField {
    #[allow(deprecated)]
    pub old: Old,
}

#[derive(Reactive)]
pub struct OnNestedField {
    #[expect(deprecated, reason = "kept for old files")]
    #[reactive(nested)]
    pub nested: Old,
}

#[expect(deprecated)]
#[derive(Reactive)]
pub struct OnBound<T: Dated>(pub T);

#[allow(non_snake_case, non_camel_case_types)]
#[derive(Reactive)]
pub struct odd_names<t> {
    pub Field: t,
}

#[deny(dead_code)]
mod unused {
    use composables::prelude::*;

    #[expect(dead_code)]
    #[composable]
    fn use_later(#[default(1)] n: u8) -> u8 {
        n
    }

    #[expect(unused, reason = "not wired up")]
    #[composable]
    fn use_later_view(#[default(1)] n: u8) -> LaterView {
        expose! { let n: u8 }
    }

    #[expect(dead_code)]
    #[store]
    fn use_later_store() -> Later {
        expose! { let n: u8 = 1 }
    }
}

#[expect(deprecated)]
#[composable]
pub fn use_on_function() -> OnFunction {
    expose! { fn take(old: Old) = |_| {} }
}

#[composable]
pub fn use_in_body(#[default] old: Old) -> InBody {
    #![allow(deprecated)]
    expose! { let old: Old }
}

#[store]
pub fn use_in_expose() -> InExpose {
    expose! {
        #![expect(deprecated)]
        old: Old = signal(Default::default()),
        fn take(old: Old) = |_| {},
    }
}

#[composable(stand_in)]
pub fn use_in_stand_in() -> InExpose {
    expose! {
        #![allow(deprecated)]
        fn take(old: Old) = |_| {},
    }
}

#[composable]
pub fn use_on_entries<T: Copy>(value: T) -> OnEntries<T> {
    expose! {
        #[allow(deprecated)]
        let old: OldOf<T> = OldOf(value),
        #[cfg_attr(all(), expect(deprecated))]
        fn take(old: Old) = |_| {},
        #[cfg_attr(all(), deprecated)]
        count: u8 = signal(0),
    }
}

#[composable]
pub fn use_on_parameters(
        #[allow(deprecated)]
    #[default]
    _old: Old,
    #[expect(unused_variables)]
    #[default]
    unused: u8,
    #[deprecated]
    #[default(async || {})]
    _load: impl AsyncFn() + 'static,
) {
}

#[allow(deprecated)]
#[store(eq)]
pub fn use_retired() -> Retired {
    expose! {
        #![deprecated]
        async fn go() = async || {},
    }
}

#[expect(missing_docs)]
#[composable]
pub fn use_undocumented(#[default] _n: u8) {}

fn main() {}
