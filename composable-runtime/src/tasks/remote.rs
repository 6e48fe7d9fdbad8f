use std::fmt;
use std::marker::PhantomData;
use std::panic::Location;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::driver::Driver;
use super::mailbox::Mailbox;
use crate::engine::{self, Id, Place};
use crate::signal::Signal;

impl<T: 'static> Signal<T> {
    /// A handle that other threads can write this signal through.
    ///
    /// ```
    /// # use composables_runtime::*;
    /// let app = App::new();
    /// let progress = app.run(|| signal(0));
    ///
    /// let remote = progress.remote();
    /// std::thread::spawn(move || remote.set(100)).join().unwrap();
    /// app.tick();
    /// assert_eq!(progress.get(), 100);
    /// ```
    #[must_use]
    #[track_caller]
    pub fn remote(self) -> Remote<T> {
        Remote {
            id: self.id,
            line: line(self.id, Location::caller()),
            value: PhantomData,
        }
    }
}

/// Writes a signal from any thread. Made by [`Signal::remote`].
///
/// Writes wait in a queue without bound, wake the host, and are applied in order on the app's
/// thread when it is next driven. Once the signal has been disposed they are dropped.
pub struct Remote<T> {
    id: Id,
    line: Option<Arc<Line>>,
    value: PhantomData<fn(T) -> T>,
}

impl<T: 'static> Remote<T> {
    /// Queues a [`Signal::set`].
    ///
    /// ```
    /// # use composables_runtime::*;
    /// # let app = App::new();
    /// let done = app.run(|| signal(false));
    /// done.remote().set(true);
    /// assert!(!done.get());
    /// app.tick();
    /// assert!(done.get());
    /// ```
    pub fn set(&self, value: T)
    where
        T: PartialEq + Send,
    {
        self.send(move |signal| signal.set(value));
    }

    /// Queues a [`Signal::update`].
    ///
    /// ```
    /// # use composables_runtime::*;
    /// # let app = App::new();
    /// let lines = app.run(|| signal(Vec::new()));
    /// lines.remote().update(|lines| lines.push("built"));
    /// app.tick();
    /// assert_eq!(lines.get(), ["built"]);
    /// ```
    pub fn update(&self, f: impl FnOnce(&mut T) + Send + 'static) {
        self.send(move |signal| signal.update(f));
    }

    /// Whether the signal has been disposed, so that a worker can stop.
    ///
    /// ```
    /// # use composables_runtime::*;
    /// let app = App::new();
    /// let remote = app.run(|| signal(0).remote());
    /// drop(app);
    /// assert!(remote.is_closed());
    /// ```
    #[must_use]
    pub fn is_closed(&self) -> bool {
        self.line
            .as_ref()
            .is_none_or(|line| line.closed.load(Ordering::Acquire))
    }

    fn send(&self, write: impl FnOnce(Signal<T>) + Send + 'static) {
        let id = self.id;
        if let Some(line) = self.line.as_ref().filter(|_| !self.is_closed()) {
            line.mailbox
                .send(Box::new(move || write(Signal::from_id(id))));
        }
    }
}

impl<T> Clone for Remote<T> {
    fn clone(&self) -> Self {
        Self {
            id: self.id,
            line: self.line.clone(),
            value: PhantomData,
        }
    }
}

impl<T> fmt::Debug for Remote<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Remote").finish_non_exhaustive()
    }
}

struct Line {
    closed: AtomicBool,
    mailbox: Arc<Mailbox>,
}

/// The signal's only child, which all its remotes share and which is dropped with it.
struct Closer(Arc<Line>);

impl Drop for Closer {
    fn drop(&mut self) {
        self.0.closed.store(true, Ordering::Release);
    }
}

fn line(signal: Id, place: Place) -> Option<Arc<Line>> {
    // A computed's children would go at its next run.
    let holder = engine::setter_of(signal).unwrap_or(signal);
    let closer = engine::attachment(holder, place, |app| {
        let (closed, mailbox) = (AtomicBool::new(false), Driver::of(app).mailbox.clone());
        Rc::new(Closer(Arc::new(Line { closed, mailbox })))
    })?;
    Some(closer.downcast_ref::<Closer>()?.0.clone())
}
