//! What joins a UI framework that has reactivity of its own, such as Dioxus or Leptos.
//!
//! With a [`Framework`] attached, a plain `count.get()` in the framework's markup, effect or memo
//! subscribes it. Each such *reader* has a [`Watcher`], which hears that something *may* have
//! changed and evaluates nothing. The framework asks later, in its own order, whether anything
//! really has. So a row that it is about to remove is never computed.
//!
//! Application code has no need of this. Here is a framework with one component:
//!
//! ```
//! # use composables_runtime::{*, host::*};
//! use std::cell::RefCell;
//! use std::sync::mpsc;
//!
//! thread_local!(static DRAWING: RefCell<Option<Watcher>> = RefCell::default());
//!
//! struct Tiny;
//!
//! impl Framework for Tiny {
//!     fn reader() -> Option<u64> {
//!         DRAWING.with_borrow(|drawing| drawing.is_some().then_some(1))
//!     }
//!
//!     fn watcher() -> Option<Watcher> {
//!         DRAWING.with_borrow(Clone::clone)
//!     }
//! }
//!
//! attach::<Tiny>();
//! let app = App::new();
//! let count = app.run(|| signal(1));
//! let is_big = app.run(|| computed(move || count.get() > 9));
//!
//! let (wake, woken) = mpsc::channel();
//! let watcher = Watcher::new(move || wake.send(()).unwrap());
//! let draw = || {
//!     watcher.restart();
//!     DRAWING.set(Some(watcher.clone()));
//!     let text = format!("big: {}", is_big.get());
//!     DRAWING.set(None);
//!     text
//! };
//! assert_eq!(draw(), "big: false");
//!
//! count.set(2);
//! assert!(woken.try_recv().is_ok() && !watcher.has_changed());
//! count.set(10);
//! assert!(woken.try_recv().is_ok() && watcher.has_changed());
//! assert_eq!(draw(), "big: true");
//! ```
//!
//! [`App::defer_on_mounted`](crate::App::defer_on_mounted) is the other half of such a bridge.

use std::any::TypeId;
use std::fmt;
use std::rc::Rc;

use crate::engine;

/// A UI framework whose readers follow signals and computeds. [The module](self) has an example.
///
/// A read is the framework's unless it is made in one of this crate's effects or computeds, or in
/// untracked code that began after the reader became current. So an action that a component calls
/// subscribes nothing, and a framework's memo that an action reads still does.
pub trait Framework: 'static {
    /// A number for the component, effect or memo that is tracking reads now, if any is. Readers
    /// that run inside each other must have different numbers.
    ///
    /// This is called often. It must only look, and must not call into this crate.
    fn reader() -> Option<u64>;

    /// The watcher of that reader, asked for at each of its reads. `None` follows nothing.
    fn watcher() -> Option<Watcher>;
}

/// Has `F` follow the reads that it makes on this thread, of any app. A second call does nothing.
///
/// [The module](self) has an example.
pub fn attach<F: Framework>() {
    engine::attach(engine::Framework {
        name: TypeId::of::<F>(),
        reader: F::reader,
        watcher: || F::watcher().map(|watcher| watcher.0),
    });
}

/// What one of a framework's readers has read. [The module](self) has an example.
///
/// Keep it for as long as the reader lives, across its runs. It belongs to no scope, and ends with
/// its last clone.
///
/// A framework removes its readers some time after the state that they showed has ended, and may
/// run one meanwhile. So the signals, computeds and getters of a scope that a watcher has read stay
/// readable for the framework's readers, until that watcher ends or has had a run without them.
#[derive(Clone)]
pub struct Watcher(Rc<engine::Watcher>);

impl Watcher {
    /// Makes a watcher that has read nothing.
    ///
    /// `wake` is called when something that it has read may have changed, once the write's effects
    /// have run. It is not called again until [`restart`](Self::restart), or until
    /// [`has_changed`](Self::has_changed) has given false.
    #[must_use]
    pub fn new(wake: impl Fn() + 'static) -> Self {
        Self(Rc::new(engine::Watcher::new(Rc::new(wake))))
    }

    /// Forgets what was read. Call it before each run of the reader.
    pub fn restart(&self) {
        self.0.restart();
    }

    /// Whether something that was read now differs.
    ///
    /// This runs stale computeds in the order they were read, and stops at the first change. One
    /// that panics has changed, and panics again when it is read.
    #[must_use]
    pub fn has_changed(&self) -> bool {
        self.0.has_changed()
    }

    /// Whether a change is known without running anything, as it is after a write to a signal that
    /// was read directly. If not, only [`has_changed`](Self::has_changed) can tell.
    ///
    /// ```
    /// # use composables_runtime::{*, host::*};
    /// # thread_local!(static WATCHER: Watcher = Watcher::new(|| ()));
    /// # struct Always;
    /// # impl Framework for Always {
    /// #     fn reader() -> Option<u64> { Some(1) }
    /// #     fn watcher() -> Option<Watcher> { Some(WATCHER.with(Clone::clone)) }
    /// # }
    /// # let (app, watcher) = (App::new(), WATCHER.with(Clone::clone));
    /// # attach::<Always>();
    /// let count = app.run(|| signal(1));
    /// let double = app.run(|| computed(move || count.get() * 2));
    ///
    /// // The watcher's reader reads the computed.
    /// double.get();
    /// count.set(2);
    /// assert!(!watcher.is_dirty() && watcher.has_changed());
    ///
    /// // In its next run it reads the signal.
    /// watcher.restart();
    /// count.get();
    /// count.set(3);
    /// assert!(watcher.is_dirty());
    /// ```
    #[must_use]
    pub fn is_dirty(&self) -> bool {
        self.0.is_dirty()
    }
}

impl fmt::Debug for Watcher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Watcher").finish_non_exhaustive()
    }
}
