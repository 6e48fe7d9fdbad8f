use std::{error, fmt, io};

/// Why a value of [`use_local_storage`](super::use_local_storage) was not read or saved.
///
/// A `place` is the path of a file, or the name of an item in a browser or in memory.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StorageError {
    /// No [`Storage`](super::Storage) was provided. Call `app.run(|| provide(..))` before the first
    /// use, and not inside `mount`. A browser needs none.
    NotProvided,
    /// There is nowhere to keep values: the browser forbids it, or the app has no config folder.
    #[non_exhaustive]
    Unavailable {
        /// The cause.
        reason: String,
    },
    /// The system refused to read what is stored, or the file is larger than
    /// [`max_size`](super::LocalStorageOptions::max_size), which gives
    /// [`io::ErrorKind::FileTooLarge`].
    #[non_exhaustive]
    Read {
        /// Where the value is kept.
        place: String,
        /// The kind of failure.
        kind: io::ErrorKind,
        /// The cause, in the system's words.
        reason: String,
    },
    /// What is stored is not JSON, or not of the value's type. That may be true of only a part: a
    /// flattened option, or any field with [`salvage`](super::LocalStorageOptions::salvage).
    #[non_exhaustive]
    Invalid {
        /// Where the value is kept.
        place: String,
        /// What is wrong, and where in the text.
        reason: String,
    },
    /// JSON cannot carry the value back, as with a NaN. What was stored before is still there.
    #[non_exhaustive]
    Unserializable {
        /// The value's key.
        key: String,
        /// Which part of the value, and why.
        reason: String,
    },
    /// The value is saved, but its type reads that JSON as another value, as when an earlier
    /// variant of an untagged enum accepts it.
    #[non_exhaustive]
    Lossy {
        /// The value's key.
        key: String,
        /// Which part of the value differs.
        reason: String,
    },
    /// The system refused the write. What was stored before is still there.
    #[non_exhaustive]
    Write {
        /// Where the value is kept.
        place: String,
        /// The kind of failure. A browser's quota gives [`io::ErrorKind::QuotaExceeded`].
        kind: io::ErrorKind,
        /// The cause, in the system's words.
        reason: String,
    },
    /// The app has the key open with another type, so this value is not stored.
    #[non_exhaustive]
    TypeConflict {
        /// The key.
        key: String,
        /// The name of the type that it is open with.
        open_as: &'static str,
    },
}

impl fmt::Display for StorageError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotProvided => f.write_str(
                "no `Storage` is provided, so nothing is saved: before the first use, and not \
                 inside `mount`, call `app.run(|| provide(Storage::for_app(name)))`, or the same \
                 with `Storage::at(dir)`",
            ),
            Self::Unavailable { reason } => write!(f, "storage is unavailable: {reason}"),
            Self::Read { place, reason, .. } | Self::Invalid { place, reason } => {
                write!(f, "could not read {place}: {reason}")
            }
            Self::Unserializable { key, reason } => {
                write!(f, "could not save {key:?} as JSON: {reason}")
            }
            Self::Lossy { key, reason } => {
                write!(f, "{key:?} will read back as another value: {reason}")
            }
            Self::Write { place, reason, .. } => write!(f, "could not write {place}: {reason}"),
            Self::TypeConflict { key, open_as } => write!(
                f,
                "the key {key:?} is already open with the type `{open_as}`: use that type, or \
                 another key"
            ),
        }
    }
}

impl error::Error for StorageError {}
