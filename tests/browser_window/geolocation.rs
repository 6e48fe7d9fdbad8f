use std::time::Duration;

use composables::hooks::{
    Geolocation, GeolocationError, GeolocationOptions, use_geolocation, use_geolocation_with,
};
use composables::prelude::*;
use wasm_bindgen_test::wasm_bindgen_test;

use crate::page::{self, devtools};
use crate::stage;

async fn permission(setting: &str) {
    let params = format!(r#"{{"permission": {{"name": "geolocation"}}, "setting": "{setting}"}}"#);
    devtools("Browser.setPermission", &params).await;
}

async fn go_to(latitude: f64) {
    let params = format!(
        r#"{{"latitude": {latitude}, "longitude": -0.5, "accuracy": 25, "altitude": 46, "speed": 2}}"#
    );
    devtools("Emulation.setGeolocationOverride", &params).await;
}

async fn arrives(here: Geolocation, latitude: f64) {
    page::until(|| {
        here.position
            .get()
            .is_some_and(|at| at.latitude == latitude)
    })
    .await;
}

async fn watches() -> usize {
    stage::count("spied.watches.size").await
}

#[wasm_bindgen_test]
async fn a_granted_position_is_followed_until_unmount() {
    let app = stage::open("").await;
    go_to(51.5).await;
    permission("granted").await;
    let here = app.mount(use_geolocation);
    arrives(*here, 51.5).await;

    let at = here.position.get().unwrap();
    assert_eq!((at.longitude, at.accuracy), (-0.5, 25.0));
    assert_eq!(
        (at.altitude, at.speed, at.heading),
        (Some(46.0), Some(2.0), None)
    );
    assert!((js_sys::Date::now() / 1000.0 - at.timestamp.as_secs_f64()).abs() < 3600.0);

    go_to(52.0).await;
    arrives(*here, 52.0).await;
    assert_eq!((here.error.get(), watches().await), (None, 1));

    here.unmount();
    assert_eq!(watches().await, 0);
    go_to(53.0).await;
    stage::assert_no_errors().await;
}

#[wasm_bindgen_test]
async fn a_denial_is_an_error_and_resume_asks_again() {
    let app = stage::open("").await;
    go_to(10.0).await;
    permission("denied").await;
    let here = app.mount(use_geolocation);
    page::until(|| here.error.get() == Some(GeolocationError::PermissionDenied)).await;
    assert_eq!((here.position.get(), here.active.get()), (None, false));
    assert_eq!(watches().await, 0);

    permission("granted").await;
    here.resume();
    arrives(*here, 10.0).await;
    assert_eq!(here.error.get(), None);
    stage::assert_no_errors().await;
}

#[wasm_bindgen_test]
async fn a_pause_ends_the_watch_and_keeps_the_position() {
    let app = stage::open("").await;
    go_to(20.0).await;
    permission("granted").await;
    let here = app.mount(use_geolocation);
    arrives(*here, 20.0).await;

    here.pause();
    go_to(21.0).await;
    page::settle().await;
    assert_eq!(
        (here.position.get().unwrap().latitude, watches().await),
        (20.0, 0)
    );

    here.resume();
    here.resume();
    arrives(*here, 21.0).await;
    assert_eq!(watches().await, 1);
}

#[wasm_bindgen_test]
async fn a_lost_signal_is_an_error_until_the_next_position() {
    let app = stage::open("").await;
    go_to(30.0).await;
    permission("granted").await;
    let here = app.mount(use_geolocation);
    arrives(*here, 30.0).await;

    devtools("Emulation.setGeolocationOverride", "{}").await;
    page::until(|| matches!(here.error.get(), Some(GeolocationError::Unavailable { .. }))).await;
    assert_eq!(here.position.get().unwrap().latitude, 30.0);

    go_to(31.0).await;
    arrives(*here, 31.0).await;
    assert_eq!(here.error.get(), None);
}

#[wasm_bindgen_test]
async fn options_reach_the_browser_and_nothing_is_asked_before_resume() {
    let app = stage::open("").await;
    go_to(40.0).await;
    permission("granted").await;
    let options = GeolocationOptions::new()
        .immediate(false)
        .high_accuracy(true)
        .maximum_age(Duration::from_secs(2))
        .timeout(Duration::from_secs(30));
    let here = app.mount(|| use_geolocation_with(options));
    assert_eq!(watches().await, 0);

    here.resume();
    assert_eq!(
        stage::text("JSON.stringify(...spied.watches.values())").await,
        r#"{"enableHighAccuracy":true,"maximumAge":2000,"timeout":30000}"#
    );
}

#[wasm_bindgen_test]
async fn running_out_of_time_is_an_error() {
    let app = stage::open("").await;
    go_to(50.0).await;
    permission("granted").await;
    // The position that follows clears the error, so record it.
    let errors = app.mount(|| {
        let here = use_geolocation_with(GeolocationOptions::new().timeout(Duration::ZERO));
        let errors = signal(Vec::new());
        watch(here.error, move |error, _| {
            errors.update(|all| all.extend(error.clone()))
        });
        errors
    });
    page::until(|| errors.get().contains(&GeolocationError::Timeout)).await;
}

#[wasm_bindgen_test]
async fn a_second_hook_has_the_position_without_the_device_moving() {
    let app = stage::open("").await;
    go_to(60.0).await;
    permission("granted").await;
    let first = app.mount(use_geolocation);
    arrives(*first, 60.0).await;
    let second = app.mount(use_geolocation);
    arrives(*second, 60.0).await;

    first.unmount();
    second.unmount();
    assert_eq!(app.run(use_geolocation).position.get(), None);
}
