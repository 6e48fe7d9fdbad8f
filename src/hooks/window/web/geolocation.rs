use std::time::Duration;

use super::position_watch::PositionWatch;
use super::{GeoPosition, GeolocationError};
use crate::prelude::*;

/// Follows the device's position. The browser asks the user first.
///
/// A refusal pauses the hook, and `resume` asks again. After any other failure the browser keeps
/// trying. Outside a browser the error is [`GeolocationError::Unsupported`].
///
/// ```
/// # use composables::{hooks::*, prelude::*};
/// # App::new().run(|| {
/// let here = use_geolocation();
/// let label = computed(move || match (here.position.get(), here.error.get()) {
///     (Some(at), _) => format!("{:.3}, {:.3}", at.latitude, at.longitude),
///     (None, Some(error)) => error.to_string(),
///     (None, None) => "locating".to_owned(),
/// });
/// # assert_eq!(label.get(), "geolocation is not supported here");
/// # });
/// ```
#[composable(eq)]
pub fn use_geolocation(
    /// Whether to start now. If not, the user is first asked at `resume`.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let here = use_geolocation_with(GeolocationOptions::new().immediate(false));
    /// assert_eq!((here.active.get(), here.error.get()), (false, None));
    /// # });
    /// ```
    #[default(true)]
    immediate: bool,
    /// Whether to spend more time and power on a better position.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let runner = use_geolocation_with(GeolocationOptions::new().high_accuracy(true));
    ///
    /// // The device finds itself to within 5 metres.
    /// # return; // In a browser: locate(runner, "enableHighAccuracy === true").await;
    /// assert_eq!(runner.position.get().unwrap().accuracy, 5.0);
    /// # });
    /// ```
    #[default(false)]
    high_accuracy: bool,
    /// How old a position from the browser's cache may be.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # use std::time::Duration;
    /// # App::new().run(|| {
    /// let options = GeolocationOptions::new().maximum_age(Duration::from_secs(600));
    /// let town = use_geolocation_with(options);
    ///
    /// // The browser knows a position that is recent enough.
    /// # return; // In a browser: locate(town, "maximumAge === 600000").await;
    /// assert!(town.position.get().is_some());
    /// # });
    /// ```
    #[default(Duration::ZERO)]
    maximum_age: Duration,
    /// How long to wait for each position, once the user has agreed.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # use std::time::Duration;
    /// # App::new().run(|| {
    /// let options = GeolocationOptions::new().timeout(Duration::from_secs(10));
    /// let here = use_geolocation_with(options);
    ///
    /// // The device answers in time.
    /// # return; // In a browser: locate(here, "timeout === 10000").await;
    /// assert_eq!(here.error.get(), None);
    /// # });
    /// ```
    #[default(Duration::MAX)]
    timeout: Duration,
) -> Geolocation {
    use GeolocationError::{PermissionDenied, Unsupported};

    let (position, error, active) = (signal(None), signal(None), signal(immediate));
    let report = move |outcome: Result<GeoPosition, GeolocationError>| {
        batch(|| {
            match outcome {
                Ok(found) => position.set(Some(found)),
                Err(PermissionDenied | Unsupported) => active.set(false),
                Err(_) => {}
            }
            error.set(outcome.err());
        });
    };
    let watch = PositionWatch {
        high_accuracy,
        maximum_age,
        timeout,
    };
    effect(move || {
        if active.get() {
            watch.start(report);
        }
    })
    .feeds(active)
    .feeds(error)
    .feeds(position);
    expose! {
        //! The device's position, or why there is none. Made by [`use_geolocation`].

        /// The last known position, which a failure or a pause leaves in place.
        position: Option<GeoPosition>,
        /// The last failure, until a position comes.
        error: Option<GeolocationError>,
        /// Whether the position is being followed.
        active: bool,
        /// Stops following, so that the device can rest.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*};
        /// # App::new().run(|| {
        /// let here = use_geolocation();
        /// here.pause();
        /// assert!(!here.active.get());
        /// # });
        /// ```
        fn pause() = move || active.set(false),
        /// Starts following.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*};
        /// # App::new().run(|| {
        /// let here = use_geolocation_with(GeolocationOptions::new().immediate(false));
        /// assert_eq!(here.error.get(), None);
        /// here.resume(); // when the user asks for it
        /// # return; // In a browser: locate(here, "maximumAge === 0").await;
        /// assert!(here.position.get().is_some());
        /// # });
        /// ```
        fn resume() = move || active.set(true),
    }
}
