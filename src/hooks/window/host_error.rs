use std::{error, fmt};

/// Why the host did not do what a hook asked of it.
///
/// ```
/// # use composables::{hooks::*, prelude::*};
/// # App::new().run(|| {
/// let clipboard = use_clipboard();
/// clipboard.copy("no host is listening");
/// assert_eq!(clipboard.error.get(), Some(HostError::Unsupported));
/// # });
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum HostError {
    /// This host has no way to.
    Unsupported,
    /// A browser allows it only to pages from `https` or `localhost`.
    InsecureContext,
    /// The user or the system refused. A browser may also do so outside a click or a key press.
    PermissionDenied,
    /// It failed, for this reason.
    Failed(String),
}

impl fmt::Display for HostError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unsupported => f.write_str("the host does not support this"),
            Self::InsecureContext => {
                f.write_str("the browser allows this only to pages from https or localhost")
            }
            Self::PermissionDenied => f.write_str("permission was denied"),
            Self::Failed(reason) => write!(f, "the host failed: {reason}"),
        }
    }
}

impl error::Error for HostError {}
