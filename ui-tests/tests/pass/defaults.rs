//! A default has the type that its option needs.

#![deny(warnings)]

use composables::prelude::*;
use std::borrow::Cow;
use std::collections::HashMap;

type Flag = ReadSignal<bool>;

#[composable]
fn use_blank<T: Default + Clone + 'static>(
    #[default] text: impl Into<String>,
    #[default] paused: impl Into<ReadSignal<bool>>,
    #[default] aliased: impl Into<Flag> + 'static,
    #[default(Default::default())] spelled: impl Into<String>,
    #[default] generic: impl Into<ReadSignal<T>>,
) -> (String, bool, T) {
    let is_set = paused.into().get() || aliased.into().get();
    (text.into() + &spelled.into(), is_set, generic.into().get())
}

#[composable]
fn use_inferred(
    #[default(3)] size: impl Into<u64>,
    #[default(-3)] offset: impl Into<i8>,
    #[default(0.5)] ratio: impl Into<f32>,
    #[default(2)] widened: impl Into<f64>,
    #[default("a".into())] text: impl Into<String>,
    #[default(vec![])] bytes: impl Into<Vec<u8>>,
    #[default(Vec::new())] more: impl Into<Vec<u8>>,
    #[default((1..3).collect())] range: impl Into<Vec<u8>>,
    #[default(4)] live: impl Into<ReadSignal<u64>>,
    #[default(vec![])] list: impl Into<ReadSignal<Vec<u8>>>,
    #[default(None)] maybe: impl Into<Option<u8>>,
) -> String {
    let numbers = (size.into(), offset.into(), ratio.into(), widened.into());
    let lists = [bytes.into(), more.into(), range.into(), list.into().get()];
    let rest = (text.into(), live.into().get(), maybe.into());
    format!("{numbers:?} {lists:?} {rest:?}")
}

#[composable]
fn use_commas(
    #[default(1,)] step: u8,
    #[default(|a, b| a + b,)] add: impl Fn(u8, u8) -> u8 + 'static,
    #[default(HashMap::<u8, u8>::new())] map: HashMap<u8, u8>,
    #[default(Some(|n| n * 2))] then: Option<impl Fn(u8) -> u8 + 'static>,
    #[default(Some(Box::new(|n| n + 1)))] last: Option<impl Fn(u8) -> u8 + 'static>,
) -> (u8, usize) {
    (last.unwrap()(then.unwrap()(add(step, 2))), map.len())
}

#[composable]
fn use_hidden_lifetimes(
    #[default("".into())] text: std::borrow::Cow<str>,
    #[default(None)] bytes: Option<Cow<[u8]>>,
) -> usize {
    text.len() + bytes.map_or(0, |bytes| bytes.len())
}

fn main() {
    App::new().run(|| {
        assert_eq!(use_blank::<u8>(), (String::new(), false, 0));
        let expected = r#"(3, -3, 0.5, 2.0) [[], [], [1, 2], []] ("a", 4, None)"#;
        assert_eq!(use_inferred(), expected);
        assert_eq!(use_commas(), (7, 0));

        let text = String::from("abc");
        let options = HiddenLifetimesOptions::new().text(text.as_str().into());
        assert_eq!(use_hidden_lifetimes_with(options), 3);
        assert_eq!(use_hidden_lifetimes(), 0);
    });
}
