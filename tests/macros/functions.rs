//! A composable means what the same function would mean without the attribute.

use composables::prelude::*;
use std::fmt::Display;
use std::panic::Location;

#[composables::test]
fn parameters_may_be_patterns_borrows_and_impl_trait() {
    struct Point {
        x: u8,
    }
    #[composable]
    fn use_label(
        Point { x }: Point,
        &[a, b]: &[u8; 2],
        _: u8,
        r#type: impl Display,
    ) -> impl Display {
        format!("{x}{a}{b}{type}")
    }
    assert_eq!(use_label(Point { x: 1 }, &[2, 3], 0, 4).to_string(), "1234");
}

#[composables::test]
fn a_result_may_borrow_from_a_parameter() {
    #[composable]
    fn use_first(items: &mut [u8]) -> &mut u8 {
        &mut items[0]
    }
    #[composable]
    fn use_empty(items: &mut [u8]) -> Result<Empty, &mut u8> {
        items.first_mut().map_or(Ok(expose! {}), Err)
    }
    let mut items = vec![1];
    *use_first(&mut items) += 1;
    *use_empty(&mut items).unwrap_err() += 1;
    assert_eq!(items, [3]);
}

#[composables::test]
fn impl_trait_may_appear_anywhere_in_the_result() {
    #[composable]
    fn use_length(text: &str) -> impl Fn() -> usize + use<> {
        let length = text.len();
        move || length
    }
    #[composable]
    fn use_even(n: u8) -> Result<Even, impl Iterator<Item = Vec<u8>>> {
        if n % 2 == 1 {
            return Err([vec![n]].into_iter());
        }
        Ok(expose! { let n: u8 })
    }
    #[store]
    fn use_adder() -> (impl Fn(u8) -> u8 + Clone, u8) {
        (|n| n + 1, 2)
    }
    let length = use_length(&String::from("four"));
    assert_eq!((length(), use_adder().0(1)), (4, 2));
    assert_eq!(use_even(2).ok().unwrap().n, 2);
    assert_eq!(use_even(1).unwrap_err().next(), Some(vec![1]));
}

#[composables::test]
fn a_composable_may_recurse() {
    #[composable]
    fn use_chain(depth: u8, #[default(1)] step: u8) -> Option<Chain> {
        if depth > 3 {
            return use_chain(3);
        }
        let below = depth.checked_sub(1).and_then(use_chain);
        Some(expose! { total: u8 = computed(move || step + below.map_or(0, |it| it.total.get())) })
    }
    assert_eq!(use_chain(9).unwrap().total.get(), 4);
}

#[composables::test]
fn an_inner_composable_has_its_own_expose() {
    #[composable]
    fn use_outer() -> Outer {
        #[composable]
        fn use_inner() -> Inner {
            expose! { n: u8 = signal(1) }
        }
        let Inner { n, .. } = use_inner();
        composables::expose! { n: u8 }
    }
    assert_eq!(use_outer().n.get(), 1);
}

#[composables::test]
fn another_macro_named_expose_is_left_alone() {
    mod camera {
        macro_rules! shoot {
            ($seconds:expr) => {
                $seconds * 2
            };
        }
        pub(crate) use shoot as expose;
    }
    #[composable]
    fn use_photo(expose: u8) -> bool {
        expose != (camera::expose!(2))
    }
    assert!(!use_photo(4));
}

#[composables::test]
fn macro_rules_may_write_a_composable() {
    macro_rules! cell {
        ($(#[$attr:meta])* $vis:vis $name:ident -> $view:ty, $field:ident: $ty:ty = $value:expr) => {
            #[composable]
            $(#[$attr])*
            $vis fn $name(#[default($value * 2)] start: $ty) -> $view {
                let tripled = $value * 3;
                expose! { $field: $ty = signal(start), let others: [$ty; 2] = [tripled, $value * 4] }
            }
        };
    }
    macro_rules! with_body {
        ($name:ident($param:pat) -> $view:ident $body:block) => {
            #[composable]
            fn $name($param: u8) -> $view $body
        };
    }
    cell!(#[inline] use_cell -> Cell, start: u8 = 1 + 1);
    with_body!(use_echo(n) -> Echo { expose! { let n: u8 } });
    assert_eq!((use_cell().start.get(), use_cell().others), (4, [6, 8]));
    assert_eq!(use_echo(5).n, 5);
}

#[composables::test]
fn fragments_keep_their_meaning_beside_expose() {
    macro_rules! fragments {
        ($range:expr, $negative:expr, $closure:expr, $array:expr, $ty:ty, $pat:pat, $stmt:stmt, $item:item) => {
            #[composable]
            fn use_fragments() -> Fragments {
                $item
                $stmt
                let $pat: $ty = &0;
                let all = [$range.sum(), $negative.abs(), $closure(1), $array * 2];
                expose! { let all: [i32; 4] }
            }
        };
    }
    fragments!(1..4, -1_i32, |n| n + 1, [1, 2][0] + 1, &'static u8, &(0 | 1..), let _ = 1 + 1, const _: u8 = 4 / 2;);
    assert_eq!(use_fragments().all, [6, 1, 2, 4]);
}

#[composables::test]
fn inner_attributes_and_expectations_apply() {
    #[composable]
    fn use_quiet(#[default(1)] start: u8) -> Option<Quiet> {
        //! Documented from the inside.
        #![expect(unused_variables)]
        let unused = 0;
        Some(expose! { let start: u8 })
    }
    #[rustfmt::skip]
    #[composable]
    #[expect(unused_variables)]
    fn use_one_line(ignored: u8) -> u8 { 1 }
    assert_eq!(use_quiet().unwrap().start, use_one_line(0));
}

#[composables::test]
fn an_import_in_the_body_does_not_reach_the_signature() {
    type Size = u8;
    #[composable]
    fn use_size(#[default(1)] size: Size) -> Option<Sized> {
        struct Size;
        let Size = Size;
        Some(expose! { let size: Size })
    }
    assert_eq!(use_size().unwrap().size, 1);
}

#[composables::test]
fn a_glob_import_does_not_hide_the_view() {
    enum Kind {
        Plain,
        Styled,
    }
    #[composable]
    fn use_styled(kind: &Kind) -> Styled {
        use Kind::*;
        expose! { let is_plain: bool = matches!(kind, Plain) }
    }
    assert!(!use_styled(&Kind::Styled).is_plain && use_styled(&Kind::Plain).is_plain);
}

#[composables::test]
fn track_caller_reaches_the_body() {
    #[composable]
    #[track_caller]
    fn use_line(#[default(0)] offset: u32) -> u32 {
        Location::caller().line() + offset
    }
    #[composable]
    #[track_caller]
    fn use_origin<T: From<u8>>((a, b): (u32, u32), #[default(0)] c: u32) -> Option<Origin> {
        let _ = T::from(0);
        Some(expose! { let line: u32 = Location::caller().line().checked_add(a + b + c)? })
    }
    assert_eq!(use_line(), line!());
    assert_eq!(use_origin::<u8>((0, 0)).unwrap().line, line!());
}

#[composables::test]
fn locals_drop_before_parameters_and_ignored_ones_last_until_the_end() {
    struct Noisy(Signal<String>, char);
    impl Drop for Noisy {
        fn drop(&mut self) {
            self.0.update(|log| log.push(self.1));
        }
    }
    #[composable]
    fn use_drops(_: Noisy, _second: Noisy, log: Signal<String>) -> Option<Drops> {
        let _local = Noisy(log, 'l');
        Some(expose! {})
    }
    let log = signal(String::new());
    use_drops(Noisy(log, '1'), Noisy(log, '2'), log);
    assert_eq!(log.get(), "l21");
}

#[composables::test]
fn conditional_generics_pass_through() {
    #[composable]
    fn use_conditional<#[cfg(any())] T>(#[cfg(any())] gone: T, #[default(1)] n: u8) -> u8 {
        n
    }
    assert_eq!(use_conditional(), 1);
}
