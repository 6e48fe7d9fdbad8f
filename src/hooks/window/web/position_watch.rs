//! The browser's `watchPosition`.
//!
//! It is bound here because web-sys changes these types and signatures under
//! `--cfg web_sys_unstable_apis`, which a user's build may set.

use std::cell::Cell;
use std::rc::{Rc, Weak};
use std::time::Duration;

use wasm_bindgen::prelude::*;
use web_sys::js_sys::Object;

use super::{GeoPosition, GeolocationError};
use crate::hooks::window::dom;
use crate::prelude::*;

#[wasm_bindgen]
extern "C" {
    type Window;
    #[wasm_bindgen(method, getter)]
    fn navigator(this: &Window) -> Navigator;

    type Navigator;
    #[wasm_bindgen(method, getter)]
    fn geolocation(this: &Navigator) -> Option<Locator>;

    type Locator;
    #[wasm_bindgen(method, js_name = watchPosition)]
    fn watch(
        this: &Locator,
        found: &Closure<dyn Fn(Position)>,
        failed: &Closure<dyn Fn(Failure)>,
        options: &Options,
    ) -> i32;
    #[wasm_bindgen(method, js_name = clearWatch)]
    fn clear_watch(this: &Locator, id: i32);

    type Options;
    #[wasm_bindgen(method, setter = enableHighAccuracy)]
    fn set_high_accuracy(this: &Options, on: bool);
    #[wasm_bindgen(method, setter = maximumAge)]
    fn set_maximum_age(this: &Options, milliseconds: f64);
    #[wasm_bindgen(method, setter = timeout)]
    fn set_timeout(this: &Options, milliseconds: f64);

    type Position;
    #[wasm_bindgen(method, getter)]
    fn coords(this: &Position) -> Coordinates;
    #[wasm_bindgen(method, getter)]
    fn timestamp(this: &Position) -> f64;

    type Coordinates;
    #[wasm_bindgen(method, getter)]
    fn latitude(this: &Coordinates) -> f64;
    #[wasm_bindgen(method, getter)]
    fn longitude(this: &Coordinates) -> f64;
    #[wasm_bindgen(method, getter)]
    fn accuracy(this: &Coordinates) -> f64;
    #[wasm_bindgen(method, getter)]
    fn altitude(this: &Coordinates) -> Option<f64>;
    #[wasm_bindgen(method, getter = altitudeAccuracy)]
    fn altitude_accuracy(this: &Coordinates) -> Option<f64>;
    #[wasm_bindgen(method, getter)]
    fn heading(this: &Coordinates) -> Option<f64>;
    #[wasm_bindgen(method, getter)]
    fn speed(this: &Coordinates) -> Option<f64>;

    type Failure;
    #[wasm_bindgen(method, getter)]
    fn code(this: &Failure) -> u16;
    #[wasm_bindgen(method, getter)]
    fn message(this: &Failure) -> String;
}

type Latest = Cell<Option<GeoPosition>>;

/// The position that the app's running watches last heard of, forgotten when the last one ends.
fn latest_position() -> Rc<Latest> {
    let shared = use_model(|| stored(Weak::<Latest>::new()));
    let latest = shared.with(Weak::upgrade).unwrap_or_default();
    shared.set(Rc::downgrade(&latest));
    latest
}

#[derive(Clone, Copy)]
pub(super) struct PositionWatch {
    pub high_accuracy: bool,
    pub maximum_age: Duration,
    pub timeout: Duration,
}

impl PositionWatch {
    /// Reports each position or failure until the current scope ends.
    pub(super) fn start(self, report: impl Fn(Result<GeoPosition, GeolocationError>) + 'static) {
        let window = dom::window().map(JsCast::unchecked_into::<Window>);
        let Some(locator) = window.and_then(|window| window.navigator().geolocation()) else {
            return report(Err(GeolocationError::Unsupported));
        };
        // The browser clamps a time that is too long for it.
        let options: Options = Object::new().unchecked_into();
        options.set_high_accuracy(self.high_accuracy);
        options.set_maximum_age(self.maximum_age.as_millis() as f64);
        options.set_timeout(self.timeout.as_millis() as f64);

        // Chromium tells a watch that joins a running one nothing until the device moves.
        let latest = latest_position();
        if let Some(position) = latest.get() {
            report(Ok(position));
        }

        let report = Rc::new(report);
        let report_failure = report.clone();
        let found = Closure::new(move |position: Position| {
            let position = position.read();
            latest.set(Some(position));
            report(Ok(position));
        });
        let failed = Closure::new(move |failure: Failure| report_failure(Err(failure.read())));
        let id = locator.watch(&found, &failed, &options);
        on_cleanup(move || {
            locator.clear_watch(id);
            drop((found, failed));
        });
    }
}

impl Position {
    fn read(&self) -> GeoPosition {
        let coords = self.coords();
        GeoPosition {
            latitude: coords.latitude(),
            longitude: coords.longitude(),
            accuracy: coords.accuracy(),
            altitude: coords.altitude(),
            altitude_accuracy: coords.altitude_accuracy(),
            // Some browsers give NaN for a device that stands still.
            heading: coords.heading().filter(|degrees| !degrees.is_nan()),
            speed: coords.speed(),
            timestamp: Duration::from_millis(self.timestamp() as u64),
        }
    }
}

impl Failure {
    fn read(&self) -> GeolocationError {
        match self.code() {
            1 => GeolocationError::PermissionDenied,
            3 => GeolocationError::Timeout,
            _ => GeolocationError::Unavailable {
                reason: self.message(),
            },
        }
    }
}
