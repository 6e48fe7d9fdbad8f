//! The hooks of `web` natively, where any call into JavaScript would panic.

use composables::hooks::*;
use composables::prelude::*;
use web_sys::Element;

#[composables::test]
fn a_listener_never_reads_its_target() {
    let listener = use_event_listener(web_sys::window, EventType::CLICK, |_| unreachable!());
    listener.pause();
    listener.resume();
    assert!(listener.active.get());
}

#[composables::test]
fn no_media_query_matches() {
    assert!(!use_media_query("all").get());
}

#[composables::test]
fn nothing_is_visible() {
    let found = use_intersection_observer(|| -> Element { unreachable!("there is no page") });
    assert_eq!((found.is_visible.get(), found.ratio.get()), (false, 0.0));
}

#[composables::test]
#[should_panic(expected = "must be from 0 to 1, not 50")]
fn a_threshold_in_percent_is_refused() {
    let options = IntersectionObserverOptions::new().threshold(50.0);
    _ = use_intersection_observer_with(signal(None::<Element>), options);
}

#[composables::test]
fn geolocation_says_that_it_is_unsupported() {
    let here = use_geolocation();
    here.resume();
    assert_eq!(here.error.get(), Some(GeolocationError::Unsupported));
    assert_eq!((here.position.get(), here.active.get()), (None, false));
}

#[composables::test]
fn geolocation_answers_inside_the_batch_that_resumes_it() {
    let here = use_geolocation_with(GeolocationOptions::new().immediate(false));
    batch(|| {
        here.resume();
        assert!(!here.active.get());
        here.pause();
    });
    assert_eq!(here.error.get(), Some(GeolocationError::Unsupported));
}
