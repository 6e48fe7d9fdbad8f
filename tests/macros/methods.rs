//! Getters, composables on a view, and the parameters that every `fn` entry takes.

use composables::Stored;
use composables::prelude::*;
use composables::testing::finish;
use std::time::Duration;

type Listener = Box<dyn FnMut(&str)>;

#[store]
fn use_names() -> Names {
    let all = signal(vec!["Ada".to_owned()]);
    let listeners: Stored<Vec<Listener>> = stored(Vec::new());
    expose! {
        get: usize = computed(move || all.with(Vec::len)),
        get fn at(index: usize) -> Option<String> = move |index| all.with(|all| all.get(index).cloned()),
        get fn has(name: impl Into<String>) -> bool = move |name| all.with(|all| all.contains(&name)),
        get fn count(test: impl Fn(&str) -> bool + 'static) -> usize = move |test| {
            all.with(|all| all.iter().filter(|name| test(name)).count())
        },
        get fn longer<'a>(a: &'a str, b: &'a str) -> &'a str = |a, b| if a.len() > b.len() { a } else { b },
        get fn copy() -> Signal<usize> = move || signal(all.with(Vec::len)),
        fn add(name: impl Into<String>) = move |name| {
            listeners.update(|all| all.iter_mut().for_each(|listener| listener(&name)));
            all.update(|all| all.push(name));
        },
        fn listen(listener: impl FnMut(&str) + 'static) = move |listener| {
            listeners.update(|all| all.push(listener));
        },
        fn keep(value: impl Into<ReadSignal<u8>>) -> ReadSignal<u8> = |value| value,
        #[composable]
        fn use_length(step: impl Into<ReadSignal<usize>>, seen: impl Fn(usize) + 'static) -> ReadSignal<usize> = move |step, seen| {
            effect(move || seen(all.with(Vec::len) * step.get()));
            step
        },
    }
}

#[composables::test]
fn a_computed_follows_what_a_getter_reads() {
    let names = use_names();
    let second = computed(move || {
        (
            names.at(1),
            names.has("Grace"),
            names.count(|it| it.len() > 3),
        )
    });
    assert_eq!(second.get(), (None, false, 0));
    names.add("Grace");
    assert_eq!(second.get(), (Some("Grace".to_owned()), true, 1));
    assert_eq!((names.get.get(), names.longer("a", "bc")), (2, "bc"));
}

#[test]
fn a_getter_has_its_callers_scope_or_else_its_own() {
    let app = App::new();
    let names = app.run(use_names);
    let page = app.mount(|| names.copy());
    let (inside, outside) = (*page, names.copy());
    page.unmount();
    assert_eq!((inside.try_get(), outside.try_get()), (None, Some(1)));
}

#[composables::test]
fn a_composable_entry_ends_with_its_caller() {
    let (names, seen) = (use_names(), signal(0));
    let page = mount(|| names.use_length(10, move |length| seen.set(length)));
    let step = *page;
    names.add("Grace");
    assert_eq!(seen.get(), 20);

    page.unmount();
    names.add("Edsger");
    assert_eq!((seen.get(), step.try_get()), (20, None));
}

#[composables::test]
fn an_actions_parameter_is_converted_in_its_own_scope() {
    let names = use_names();
    let page = mount(|| names.keep(7));
    let kept = *page;
    page.unmount();
    assert_eq!(kept.try_get(), Some(7));
}

#[composables::test]
fn a_callback_can_be_kept() {
    let (names, heard) = (use_names(), signal(String::new()));
    let mut count = 0;
    names.listen(move |name| {
        count += 1;
        heard.set(format!("{count} {name}"));
    });
    names.add(String::from("Grace"));
    names.add('X');
    assert_eq!(heard.get(), "2 X");
}

#[composable]
fn use_box<T: Clone + 'static>(value: T) -> Boxed<T> {
    let value = signal(value);
    expose! {
        fn put(new: impl Into<T>) = move |new| value.update(|value| *value = new),
        get fn finish(f: impl FnOnce(T) -> String + 'static) -> String = move |f| f(value.get()),
        fn later(f: impl AsyncFn(&T) -> usize + 'static) -> Task<usize> = move |f| {
            spawn(async move { f(&value.get()).await })
        },
    }
}

#[composables::test]
async fn a_generic_view_takes_conversions_and_callbacks() {
    let boxed = use_box(String::new());
    boxed.put("abc");
    let owned = String::from(">");
    assert_eq!(boxed.finish(move |text| owned + &text), ">abc");
    assert_eq!(boxed.later(async |text| text.len()).await, Ok(3));
}

#[composable(stand_in)]
fn use_fake_names() -> Names {
    let known = signal(false);
    expose! {
        get fn has(name: impl Into<String>) -> bool = move |name| known.get() && name == "Tester",
        fn add(name: impl Into<String>) = move |_| known.set(true),
        #[composable]
        fn use_length(step: impl Into<ReadSignal<usize>>, seen: impl Fn(usize) + 'static) -> ReadSignal<usize> = |step, seen| {
            on_cleanup(move || seen(99));
            step
        },
    }
}

#[composables::test]
fn a_stand_in_has_getters_and_composables(app: &App) {
    app.replace_store(use_names, use_fake_names);
    let (names, seen) = (use_names(), signal(0));
    let is_known = computed(move || names.has("Tester"));
    assert!(!is_known.get());
    names.add("");
    assert!(is_known.get());

    mount(|| names.use_length(1, move |length| seen.set(length))).unmount();
    assert_eq!(seen.get(), 99);
}

#[composables::test]
#[should_panic(expected = "the stand-in for `Names` leaves out `count`")]
fn a_getter_left_out_panics_when_called() {
    use_fake_names().count(|_| true);
}

#[composables::test]
#[should_panic(expected = "the stand-in for `Names` leaves out `use_length`")]
fn a_composable_left_out_panics_when_called() {
    #[composable(stand_in)]
    fn use_no_names() -> Names {
        expose! {}
    }
    use_no_names().use_length(1, |_| {});
}

#[composable]
fn use_guard<T: 'static>(
    #[default(None)] allow: Option<impl AsyncFn(&T) -> bool + 'static>,
    #[default(Some(async |n| n + 1))] adjust: Option<impl AsyncFn(u8) -> u8 + 'static>,
) -> Guard<T> {
    expose! {
        async fn check(value: T) -> Option<u8> = async move |value| {
            if let Some(allow) = &allow && !allow(&value).await {
                return None;
            }
            Some(adjust.as_ref()?(1).await)
        },
    }
}

#[composables::test]
async fn an_option_can_be_an_async_callback_or_none() {
    assert_eq!(use_guard().check("").await, Some(2));

    let options = GuardOptions::new()
        .adjust(async |n| n * 10)
        .allow(async |text: &&str| {
            sleep(Duration::from_secs(1)).await;
            !text.is_empty()
        });
    let guard = use_guard_with(options);
    assert_eq!(finish(guard.check("")).await, None);
    assert_eq!(finish(guard.check("a")).await, Some(10));
}
