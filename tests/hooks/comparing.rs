//! Every hook's view compares and hashes by identity.

use std::collections::HashSet;
use std::fmt::Debug;
use std::hash::Hash;

use composables::{hooks::*, prelude::*, testing};

use crate::probe::ms;

/// A view asks nothing of its parameters.
struct Opaque;

/// Two apps each make a view. Those stay apart, and equal their copies, even once the apps are gone.
#[track_caller]
fn has_identity<V: Copy + Eq + Hash + Debug + 'static>(make: impl Fn() -> V) {
    let apps = [testing::app(), testing::app()];
    let [first, second] = apps.each_ref().map(|app| app.run(&make));
    apps[0].run(|| {
        let selected = signal(first);
        selected.set(second);
        assert_eq!(selected.get(), second);
    });
    drop(apps);
    assert_ne!(first, second);
    assert_eq!(HashSet::from([first, second, first, second]).len(), 2);
}

#[test]
fn the_portable_hooks() {
    has_identity(|| use_toggle(true));
    has_identity(use_busy);
    has_identity(|| use_counter(0));
    has_identity(|| use_reducer(|_, _: Opaque| 0.5, 0.5));
    has_identity(|| use_lazy_reducer(|_, _: Opaque| 0.5, || 0.5));
    has_identity(|| use_history(signal(0.5)));
    has_identity(|| use_list(vec![Opaque]));
    has_identity(use_event_bus::<Opaque>);
    has_identity(|| use_timeout(ms(1), || ()));
    has_identity(|| use_interval(ms(1), || ()));
    has_identity(|| use_debounce_fn(ms(1), |_: Opaque| ()));
    has_identity(|| use_throttle_fn(ms(1), |_: Opaque| ()));
    has_identity(|| use_request(async |()| Ok::<_, Opaque>(Opaque)));
    has_identity(|| use_resource(|| (), async |()| Ok::<_, Opaque>(Opaque)));
    has_identity(|| use_search(ms(1), async |_| Ok::<_, Opaque>(vec![Opaque])));
    has_identity(|| use_field(0.5, |_| Ok(())));
    has_identity(|| use_form(use_field(0.5, |_| Ok(()))));
    has_identity(use_mouse_position);
    has_identity(use_window_size);
    has_identity(use_dark_mode);
}

#[test]
#[cfg(all(feature = "http", feature = "storage", feature = "web"))]
fn the_hooks_behind_features() {
    has_identity(|| use_fetch_text("no URL"));
    has_identity(|| use_local_storage("key", 0.5));
    has_identity(|| use_session_storage("key", 0.5));
    has_identity(|| use_event_listener(web_sys::window, EventType::CLICK, |_| ()));
    has_identity(|| use_intersection_observer(signal(None::<web_sys::Element>)));
    has_identity(use_geolocation);
}

#[composables::test]
fn an_app_has_one_bus_and_middleware_makes_another_reducer() {
    assert_eq!(use_event_bus::<u8>(), use_event_bus::<u8>());
    let plain = use_reducer(|_, n| n, 0);
    assert_ne!(plain, plain.with_middleware(|n, next| next.dispatch(n)));
}

#[composables::test]
fn a_live_list_of_views_is_taken_as_a_signal_or_as_a_constant() {
    fn count<T: 'static>(rows: impl Into<ReadSignal<Vec<T>>>) -> usize {
        rows.into().with(Vec::len)
    }
    let rows = vec![use_toggle(true), use_toggle(true)];
    assert_eq!((count(signal(rows.clone())), count(rows)), (2, 2));
}
