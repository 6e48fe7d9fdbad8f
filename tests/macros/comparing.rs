//! `eq`, on views and on reactive structs.

use composables::prelude::*;
use std::collections::HashSet;

struct Incomparable;

#[composable(eq)]
fn use_row<T: 'static>(value: Signal<T>) -> Row<T> {
    expose! { value: T }
}

#[composables::test]
fn a_view_equals_only_its_copies() {
    let shared = signal(Incomparable);
    let (first, second) = (use_row(shared), use_row(shared));
    let copy = first;
    assert_eq!(first, copy);
    assert_ne!(first, second);
    assert_eq!(HashSet::from([first, second, copy]).len(), 2);
}

#[composables::test]
fn signals_and_computeds_can_hold_views() {
    let rows = [1, 2, 3].map(|n| use_row(signal(n)));
    let (selected, runs) = (signal(None), signal(0));
    watch(selected, move |_, _| runs.update(|n| *n += 1));
    for row in [rows[0], rows[0], rows[1]] {
        selected.set(Some(row));
    }
    assert_eq!(runs.get(), 2);

    let odd = computed(move || {
        rows.into_iter()
            .filter(|row| row.value.get() % 2 == 1)
            .collect::<Vec<_>>()
    });
    assert_eq!(odd.get(), [rows[0], rows[2]]);
}

#[composables::test]
fn a_view_compares_after_disposal() {
    let page = mount(|| use_row(signal(0)));
    let (old, seen) = (*page, HashSet::from([*page]));
    page.unmount();
    let new = *mount(|| use_row(signal(0)));
    assert!(seen.contains(&old) && !seen.contains(&new));
}

#[composables::test]
fn a_view_of_constants_or_of_nothing_has_an_identity() {
    #[composable(eq)]
    fn use_constant(#[default(0.5)] ratio: f64) -> Option<Constant> {
        (ratio > 0.0).then_some(expose! { let ratio: f64 })
    }
    #[composable(eq)]
    fn use_nothing() -> Nothing {
        expose! {}
    }
    let (constant, nothing) = (use_constant(), use_nothing());
    assert_eq!((constant, nothing), (constant, nothing));
    assert_ne!(constant, use_constant());
    assert_ne!(nothing, use_nothing());
}

#[store(eq)]
fn use_session() -> Session {
    expose! { fn eq() -> u8 = || 1, fn hash() -> u8 = || 2 }
}

#[composables::test]
fn a_store_is_one_view_for_each_app() {
    assert_eq!(use_session(), use_session());
    assert_ne!(use_session(), App::new().run(use_session));
    assert_eq!((use_session().eq(), use_session().hash()), (1, 2));
}

#[composables::test]
fn a_stand_in_has_an_identity_of_its_own(app: &App) {
    #[composable(stand_in)]
    fn use_fake_session() -> Session {
        expose! {}
    }
    app.replace_store(use_session, use_fake_session);
    assert_eq!(use_session(), use_session());
    assert_ne!(use_session(), use_fake_session());
}

#[derive(Reactive)]
struct Inner(u8);

#[derive(Reactive)]
#[reactive(eq)]
struct Outer<T> {
    value: T,
    #[reactive(nested)]
    inner: Inner,
}

#[composables::test]
fn reactive_structs_are_equal_when_they_have_the_same_signals() {
    let make = || {
        reactive(Outer {
            value: Incomparable,
            inner: Inner(0),
        })
    };
    let page = mount(make);
    let (first, second) = (*page, make());
    page.unmount();

    let ReactiveOuter { value, inner } = first;
    assert_eq!(first, ReactiveOuter { value, inner });
    assert_ne!(first, ReactiveOuter { value, ..second });
    assert_ne!(first, ReactiveOuter { inner, ..second });
    let all = [first, second, first];
    assert_eq!(HashSet::from(all).len(), 2);
    assert_eq!(HashSet::from(all.map(|it| it.readonly())).len(), 2);
}

#[composables::test]
fn without_eq_the_user_may_write_the_impl() {
    #[composable]
    fn use_tag(id: u8) -> Tag {
        expose! { let id: u8 }
    }
    impl PartialEq for Tag {
        fn eq(&self, other: &Self) -> bool {
            self.id == other.id
        }
    }
    assert_eq!(use_tag(1), use_tag(1));
}
