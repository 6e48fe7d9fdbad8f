use composables::prelude::*;
use std::cell::Cell;
use std::collections::HashMap;
use std::rc::Rc;

#[composable]
pub fn use_counter(initial: i32) -> Counter {
    let count = signal(initial);
    let double = computed(move || count.get() * 2);
    let increment = move || count.update(|n| *n += 1);
    expose! {
        count: i32,
        double: i32,
        mut label: String = signal("clicks".to_owned()),
        let initial: i32,
        fn increment(),
        fn add_twice(n: i32) -> i32 = move |n| {
            count.set(count.get() + n);
            count.set(count.get() + n);
            count.get()
        },
    }
}

#[composables::test]
fn every_entry_form_works() {
    let counter = use_counter(10);
    counter.increment();
    counter.label.set("taps".to_owned());
    assert_eq!((counter.count.get(), counter.double.get()), (11, 22));
    assert_eq!(counter.add_twice(2), 15);
    assert_eq!(
        (counter.label.get().as_str(), counter.initial),
        ("taps", 10)
    );
}

#[composables::test]
fn destructured_fields_stay_live() {
    let counter = use_counter(0);
    let Counter { count: clicks, .. } = counter;
    counter.increment();
    assert_eq!(clicks.get(), 1);
}

#[composables::test]
fn an_action_is_one_untracked_batch() {
    let (counter, seen, calls) = (use_counter(0), signal(Vec::new()), signal(0));
    watch(counter.count, move |new, _| {
        seen.update(|all| all.push(*new));
    });
    effect(move || {
        counter.add_twice(1);
        calls.set(calls.peek() + 1);
    });
    counter.add_twice(10);
    assert_eq!((seen.get(), calls.get()), (vec![2, 22], 1));
}

#[composables::test]
fn an_action_may_call_itself() {
    #[composable]
    fn use_factorial(this: Signal<Option<Factorial>>) -> Factorial {
        expose! {
            fn of(n: u32) -> u32 = move |n| if n == 0 { 1 } else { n * this.get().unwrap().of(n - 1) },
        }
    }
    let this = signal(None);
    let factorial = use_factorial(this);
    this.update(|slot| *slot = Some(factorial));
    assert_eq!(factorial.of(5), 120);
}

#[composables::test]
fn a_unit_action_does_nothing_after_unmount() {
    #[composable]
    fn use_bell(rings: Signal<u8>) -> Bell {
        expose! { fn ring() = move || rings.update(|n| *n += 1) }
    }
    let rings = signal(0);
    let mounted = mount(|| use_bell(rings));
    mounted.ring();
    let bell = *mounted;
    mounted.unmount();
    bell.ring();
    assert_eq!(rings.get(), 1);
}

#[composables::test]
fn the_body_is_untracked() {
    #[composable]
    fn use_snapshot(source: Signal<i32>) -> i32 {
        source.get()
    }
    let (source, seen) = (signal(1), signal(0));
    effect(move || seen.set(use_snapshot(source)));
    source.set(2);
    assert_eq!(seen.get(), 1);
}

#[composables::test]
fn actions_may_borrow() {
    #[composable]
    fn use_words() -> Words {
        expose! {
            fn first(text: &str) -> &str = |text| text.split(' ').next().unwrap_or(text),
            fn longer<'a>(a: &'a str, b: &'a str) -> &'a str = |a, b| if a.len() > b.len() { a } else { b },
            fn shout(text: &mut String, _: u8) = |text, _| text.push('!'),
        }
    }
    let (words, mut text) = (use_words(), "so long".to_owned());
    words.shout(&mut text, 0);
    assert_eq!(words.longer(words.first(&text), &text), "so long!");
}

#[composables::test]
fn commas_inside_an_expression_do_not_end_the_entry() {
    #[composable]
    fn use_commas(n: u8) -> Commas {
        expose! {
            map: HashMap<u8, u8> = signal(HashMap::<u8, u8>::new()),
            let size: usize = <HashMap<u8, u8>>::new().len(),
            let small: bool = n < 3 || n << 1 <= 2,
            let bits: u8 = n | 1,
            let cast: fn(u8, u8) -> u8 = u8::max as fn(u8, u8) -> u8,
            fn add(a: u8, b: u8) -> Result<u8, ()> = |a: u8, b: u8| -> Result<u8, ()> { a.checked_add(b).ok_or(()) },
            fn curried(a: u8) -> bool = move |a| a > n,
        }
    }
    let view = use_commas(4);
    assert_eq!((view.map.get().len(), view.size), (0, 0));
    assert_eq!((view.small, view.bits, (view.cast)(1, 2)), (false, 5, 2));
    assert_eq!((view.add(1, 2), view.curried(5)), (Ok(3), true));
}

struct Opaque;

#[composable]
fn use_stack<T: Default + 'static, I>(first: I) -> Stack<T>
where
    I: IntoIterator<Item = T>,
{
    let items = signal(first.into_iter().collect::<Vec<_>>());
    expose! {
        items: Vec<T>,
        pub(self) fn keep(test: &mut dyn FnMut(&T) -> bool) = move |test| items.update(|all| all.retain(test)),
    }
}

// Compiles only because the view does not ask for `T: Default`.
impl<T: 'static> Stack<T> {
    fn retain(self, mut test: impl FnMut(&T) -> bool) {
        self.keep(&mut test);
    }
}

#[composables::test]
fn a_generic_view_takes_impl_blocks() {
    let stack = use_stack([1, 2, 3]);
    stack.retain(|n| n % 2 == 1);
    assert_eq!(stack.items.get(), [1, 3]);
}

#[composables::test]
fn a_view_is_copy_and_debug_for_any_type() {
    #[composable]
    fn use_holder<T: 'static>(value: T) -> Holder<T> {
        expose! { value: T = signal(value), let make: Option<fn() -> T> = None, let id: u8 = 7 }
    }
    fn describe<T>(holder: Holder<T>) -> String {
        let copy = holder;
        format!("{holder:?}{}", copy.id)
    }
    let text = describe(use_holder(Opaque));
    assert!(text.starts_with("Holder { value: "), "{text}");
    assert!(text.ends_with("make: None, id: 7, .. }7"), "{text}");
}

#[composables::test]
fn a_view_keeps_the_bounds_that_its_fields_need() {
    struct Sorted<T: Ord>(Vec<T>);
    #[composable]
    fn use_needy<T: Ord + 'static, I, U: 'static>(item: T, mut rest: I) -> Needy<T, I>
    where
        I: Iterator<Item = U> + Clone,
    {
        expose! {
            sorted: Sorted<T> = signal(Sorted(vec![item])),
            next: Option<I::Item> = signal(rest.next()),
        }
    }
    let needy = use_needy(1, "ab".chars());
    assert_eq!(needy.sorted.with(|it| it.0.clone()), [1]);
    assert_eq!(needy.next.get(), Some('a'));
}

#[composables::test]
fn a_view_takes_lifetimes_constants_and_unused_parameters() {
    #[composable]
    fn use_mixed<'a, T, const N: usize>(name: &'a str, _other: &str) -> Mixed<'a, T, N> {
        expose! { let name: &'a str, cells: [u8; N] = signal([0; N]) }
    }
    let name = "grid".to_owned();
    let mixed = use_mixed::<Opaque, 2>(&name, "");
    assert_eq!((mixed.name, mixed.cells.get()), ("grid", [0, 0]));
}

#[composables::test]
fn views_nest() {
    #[composable]
    fn use_pair() -> Pair {
        let left = use_counter(1);
        expose! { let left: Counter, let right: Counter = use_counter(2) }
    }
    let pair = use_pair();
    pair.left.increment();
    assert_eq!(pair.left.count.get(), pair.right.count.get());
}

type ParseResult<T> = Result<T, Box<dyn std::error::Error>>;

#[composable]
fn use_port(text: &str, released: Rc<Cell<bool>>) -> ParseResult<Option<Port>> {
    on_cleanup(move || released.set(true));
    if text.is_empty() {
        return Ok(None);
    }
    let number = text.parse::<u16>()?;
    let view = expose! { number: u16 = signal(number) };
    if number == 0 {
        return Err(Box::new(std::fmt::Error));
    }
    Ok(Some(view))
}

#[composables::test]
fn returning_no_view_disposes_the_scope() {
    for (text, is_kept) in [("80", true), ("", false), ("http", false), ("0", false)] {
        let released = Rc::new(Cell::new(false));
        let port = use_port(text, released.clone()).ok().flatten();
        assert_eq!(port.map(|port| port.number.get()), is_kept.then_some(80));
        assert_eq!(released.get(), !is_kept, "{text:?}");
    }
}

#[composables::test]
fn none_from_a_function_without_a_view_keeps_the_scope() {
    #[composable]
    fn use_nothing(released: Signal<bool>) -> Option<u8> {
        on_cleanup(move || released.set(true));
        None
    }
    let released = signal(false);
    assert_eq!((use_nothing(released), released.get()), (None, false));
}

#[composables::test]
fn a_view_may_have_a_name_that_ends_in_result() {
    #[composable]
    fn use_query<T: 'static>(hit: T) -> QueryResult<T> {
        expose! { hit: T = signal(hit) }
    }
    assert_eq!(use_query(3).hit.get(), 3);
}

#[composables::test]
fn attributes_apply_to_entries() {
    #[composable]
    fn use_platform() -> Platform {
        expose! {
            //! A view with documentation of its own.
            #[cfg(any())]
            name: Missing = missing(),
            #[cfg(not(any()))]
            name: &'static str = signal("here"),
            #[cfg(any())]
            fn gone(),
            #[deprecated]
            let old: u8 = 1,
            #[must_use]
            #[inline]
            fn r#type(r#in: u8) -> u8 = |n| n,
        }
    }
    let platform = use_platform();
    #[expect(deprecated)]
    let old = platform.old;
    assert_eq!((platform.name.get(), platform.r#type(old)), ("here", 1));
}
