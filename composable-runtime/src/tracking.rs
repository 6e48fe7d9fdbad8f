//! The parts that a reactive data structure is made from, such as a map that follows one key.
//!
//! Application code has no need of these.

use std::fmt;
use std::marker::PhantomData;
use std::panic::Location;
use std::rc::Rc;

use crate::engine::{self, Capture, Dependency, Local};
use crate::read_signal::ReadSignal;

/// Whether a read here would subscribe an effect, a computed or a [framework](crate::host)'s reader.
///
/// If not, a structure can skip making the signal that such a reader would follow.
///
/// ```
/// # use composables_runtime::{*, tracking::is_tracking};
/// # App::new().run(|| {
/// assert!(!is_tracking());
/// assert!(computed(is_tracking).get());
/// assert!(!computed(|| untrack(is_tracking)).get());
/// # });
/// ```
#[must_use]
pub fn is_tracking() -> bool {
    engine::is_tracking()
}

/// Disposes a signal or computed at the end of the first batch after which nothing subscribes to it.
///
/// That may be the present batch, or with none open this very call. So make the value, call this
/// and read it next, all within the run of its first reader. Its value's `Drop` can then tidy up.
///
/// ```
/// # use composables_runtime::{*, tracking::dispose_when_unread};
/// # App::new().run(|| {
/// let wanted = signal(1);
/// let reader = effect(move || _ = wanted.get());
/// dispose_when_unread(wanted.readonly());
/// assert_eq!(wanted.try_get(), Some(1));
///
/// reader.stop();
/// assert_eq!(wanted.try_get(), None);
/// # });
/// ```
pub fn dispose_when_unread<T: 'static>(value: ReadSignal<T>) {
    engine::dispose_when_unread(value.id);
}

/// The signals and computeds that one call read, in order.
///
/// Two are equal if they read the same, so any number of calls can share one effect that follows
/// for them all.
///
/// ```
/// # use composables_runtime::{*, tracking::Reads};
/// # App::new().run(|| {
/// let limit = signal(10);
/// let (is_small, reads) = Reads::of(|| 3 < limit.get());
/// assert!(is_small);
/// assert_eq!(reads, Reads::of(|| 30 < limit.get()).1);
/// # });
/// ```
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Reads(List, Local);

/// A closure that is called for each row mostly reads one signal or none, which takes no room.
#[derive(Clone, PartialEq, Eq, Hash)]
enum List {
    Short(Option<Dependency>),
    Long(Rc<[Dependency]>),
}

impl Default for List {
    fn default() -> Self {
        Self::Short(None)
    }
}

impl List {
    #[inline]
    fn new(reads: Vec<Dependency>) -> Self {
        match reads.len() {
            0 | 1 => Self::Short(reads.first().copied()),
            _ => Self::Long(reads.into()),
        }
    }

    #[inline]
    fn as_slice(&self) -> &[Dependency] {
        match self {
            Self::Short(read) => read.as_slice(),
            Self::Long(reads) => reads,
        }
    }
}

impl Reads {
    /// Calls `f` as one batch, and notes what it reads in place of subscribing the caller to it.
    ///
    /// If `f` panics the caller is subscribed after all, so that a change has it try again.
    ///
    /// ```
    /// # use composables_runtime::{*, tracking::Reads};
    /// # App::new().run(|| {
    /// let n = signal(1);
    /// let first = computed(move || Reads::of(|| n.get()).0);
    /// first.get();
    /// n.set(2);
    /// assert_eq!(first.get(), 1);
    /// # });
    /// ```
    pub fn of<R>(f: impl FnOnce() -> R) -> (R, Self) {
        let mut capture = Capture::start();
        let result = f();
        (result, Self(List::new(capture.end()), PhantomData))
    }

    /// Whether nothing was read, so that nothing can change the result.
    ///
    /// ```
    /// # use composables_runtime::tracking::Reads;
    /// assert!(Reads::of(|| 1 + 1).1.is_empty());
    /// ```
    #[must_use]
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.as_slice().is_empty()
    }

    /// Subscribes the running effect or computed to all of them, but for any that are disposed.
    ///
    /// ```
    /// # use composables_runtime::{*, tracking::Reads};
    /// # App::new().run(|| {
    /// let (n, runs) = (signal(1), stored(0));
    /// let (_, reads) = Reads::of(|| n.get());
    /// effect(move || {
    ///     reads.follow();
    ///     runs.update(|runs| *runs += 1);
    /// });
    /// n.set(2);
    /// assert_eq!(runs.get(), 2);
    /// # });
    /// ```
    ///
    /// # Panics
    ///
    /// If one is a computed that has to run, and panics.
    #[track_caller]
    pub fn follow(&self) {
        for read in self.0.as_slice() {
            read.follow(Location::caller());
        }
    }
}

impl fmt::Debug for Reads {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let count = self.0.as_slice().len();
        f.debug_tuple("Reads").field(&count).finish()
    }
}
