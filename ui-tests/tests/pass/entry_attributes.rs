//! Every kind of method takes attributes, comes from `macro_rules!`, and may go unused.

#![deny(warnings, dead_code)]
#![forbid(unused_imports)]

use composables::prelude::*;

macro_rules! resource {
    ($name:ident, $view:ident, $getter:ident, $id:ty, $done:ty, $load:expr) => {
        #[store(eq)]
        fn $name() -> $view {
            expose! {
                get fn $getter(id: $id) -> String = |id| id,
                async fn load(id: $id, done: $done) = $load,
                let kept: Stored<u8> = stored(1),
            }
        }
    };
}

resource!(
    use_users,
    Users,
    name,
    impl Into<String>,
    impl FnOnce(usize) + 'static,
    async |id, done| done(id.len())
);

#[composable(eq)]
#[track_caller]
fn use_all<'a, T: Copy + 'static, const N: usize>(items: &'a [T; N]) -> Option<All<'a, T, N>> {
    let first = *items.first()?;
    Some(expose! {
        let items: &'a [T; N],
        #[cfg(any())]
        async fn first() -> Missing = missing,
        #[cfg(all())]
        async fn first() -> T = async move || first,
        #[deprecated]
        async fn old() = async || {},
        #[must_use]
        pub(crate) get fn r#type(_: impl Into<T>) -> usize = |_| N,
        /// Never called.
        #[composable]
        #[inline]
        pub(self) fn use_nothing() = || {},
    })
}

#[composable(eq)]
fn use_plain() -> Plain {
    expose! { fn get() -> u8 = || 1, get fn set() -> u8 = || 2 }
}

fn main() {
    let app = App::new();
    let (users, length) = app.run(|| (use_users(), signal(0)));
    users.load("abc", move |n| length.set(n));
    assert_eq!((users.name('a'), length.get()), ("a".to_owned(), 3));

    let items = [7_u8, 8];
    let all = app.run(|| use_all(&items)).unwrap();
    assert_eq!((app.block_on(all.first()), all.r#type(true)), (7, 2));
    assert_eq!(all, all);

    let plain = app.run(use_plain);
    assert_eq!((plain.get(), plain.set()), (1, 2));
}
