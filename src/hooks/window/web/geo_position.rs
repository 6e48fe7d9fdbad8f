use std::error::Error;
use std::fmt;
use std::time::Duration;

/// A place on Earth, as [`use_geolocation`](super::use_geolocation) gives it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct GeoPosition {
    /// Degrees north of the equator.
    pub latitude: f64,
    /// Degrees east of Greenwich.
    pub longitude: f64,
    /// How far off those two may be, in metres.
    pub accuracy: f64,
    /// Metres above the WGS 84 ellipsoid.
    pub altitude: Option<f64>,
    /// How far off the altitude may be, in metres.
    pub altitude_accuracy: Option<f64>,
    /// The direction of travel, in degrees clockwise from true north.
    pub heading: Option<f64>,
    /// The speed over the ground, in metres a second.
    pub speed: Option<f64>,
    /// When the position was taken, since the Unix epoch.
    pub timestamp: Duration,
}

/// Why [`use_geolocation`](super::use_geolocation) has no fresh position.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GeolocationError {
    /// The user or the page's policy refused, or the page is not served securely.
    PermissionDenied,
    /// The device could not tell where it is.
    #[non_exhaustive]
    Unavailable {
        /// The browser's own words, which may be none.
        reason: String,
    },
    /// No position came within the option `timeout`.
    Timeout,
    /// This is not a browser's page, or the browser has no geolocation.
    Unsupported,
}

impl fmt::Display for GeolocationError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::PermissionDenied => f.write_str("permission to read the position was denied"),
            Self::Unavailable { reason } if reason.is_empty() => {
                f.write_str("the position is unavailable")
            }
            Self::Unavailable { reason } => write!(f, "the position is unavailable: {reason}"),
            Self::Timeout => f.write_str("no position came before the timeout"),
            Self::Unsupported => f.write_str("geolocation is not supported here"),
        }
    }
}

impl Error for GeolocationError {}
