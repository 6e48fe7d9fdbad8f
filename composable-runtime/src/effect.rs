use std::marker::PhantomData;

use crate::engine::{self, Code, Equal, Id, Local, Outcome};
use crate::handle::{handle, identified};
use crate::signal::Signal;

/// Runs `f` now, and again whenever something that it read changes.
///
/// Each run is a batch and a scope: what it makes is disposed before the next run. The effect
/// lasts until its own scope ends or it is [stopped](Effect::stop); dropping the handle does
/// nothing.
///
/// ```
/// # use composables_runtime::*;
/// # App::new().run(|| {
/// let room = signal("lobby");
/// effect(move || {
///     let room = room.get();
///     println!("joined {room}");
///     on_cleanup(move || println!("left {room}"));
/// });
/// room.set("kitchen"); // left lobby, joined kitchen
/// # });
/// ```
///
/// # Panics
///
/// Outside any scope. A panic in a later run comes out of the write that caused it, and so does
/// one for an effect that runs 1,000 times without settling.
#[track_caller]
pub fn effect(f: impl FnMut() + 'static) -> Effect {
    Effect::from_id(engine::start_effect(Box::new(Closure(f))))
}

struct Closure<F>(F);

impl<F: FnMut() + 'static> Code for Closure<F> {
    fn run(&mut self, _: Equal) -> Outcome {
        (self.0)();
        Outcome::Same
    }
}

/// Controls an [`effect`] or a [`watch`](crate::watch).
pub struct Effect {
    id: Id,
    local: Local,
}

handle!(Effect);
identified!(Effect, "effect(|| ())");

impl Effect {
    fn from_id(id: Id) -> Self {
        Self {
            id,
            local: PhantomData,
        }
    }

    /// The effect or watch whose closure is running, even in its first run, before [`effect`] has
    /// returned the handle.
    ///
    /// ```
    /// # use composables_runtime::*;
    /// # App::new().run(|| {
    /// let (tries, seen) = (signal(0), signal(0));
    /// effect(move || {
    ///     seen.set(tries.get());
    ///     if tries.get() == 1 {
    ///         Effect::current().stop();
    ///     }
    /// });
    /// tries.set(1);
    /// tries.set(2);
    /// assert_eq!(seen.get(), 1);
    /// # });
    /// ```
    ///
    /// # Panics
    ///
    /// Outside any effect, and in a computed.
    #[must_use]
    #[track_caller]
    pub fn current() -> Self {
        let id = engine::running_effect();
        Self::from_id(id.expect("`Effect::current` was called outside any effect or watch"))
    }

    /// Declares that the effect keeps `signal` up to date, which makes that as fresh as a computed.
    ///
    /// An effect waits for the batch to end, so what it writes lags behind what it reads. Once it
    /// feeds a signal, any read or write of that signal runs the effect first, if it is due. With
    /// no such read it runs in its turn, as before.
    ///
    /// Prefer a [`computed`](crate::computed) where one will do. This is for derived state that is
    /// changed in place, is written from outside too, or has scopes to mount. An effect may feed
    /// many signals, and a change to what it reads costs a step for each.
    ///
    /// ```
    /// # use composables_runtime::*;
    /// # App::new().run(|| {
    /// let (query, page) = (signal("rust"), signal(3));
    /// watch(query, move |_, _| page.set(1)).feeds(page);
    ///
    /// batch(|| {
    ///     query.set("vue");
    ///     assert_eq!(page.get(), 1);
    /// });
    /// # });
    /// ```
    pub fn feeds<T>(self, signal: Signal<T>) -> Self {
        engine::feed(self.id, signal.id);
        self
    }

    /// Ends the effect for good, and disposes what its last run made.
    ///
    /// ```
    /// # use composables_runtime::*;
    /// # App::new().run(|| {
    /// let (source, copy) = (signal(1), signal(0));
    /// effect(move || copy.set(source.get())).stop();
    /// source.set(2);
    /// assert_eq!(copy.get(), 1);
    /// # });
    /// ```
    pub fn stop(self) {
        engine::stop(self.id);
    }

    /// Keeps the effect from running until it is [resumed](Self::resume).
    ///
    /// ```
    /// # use composables_runtime::*;
    /// # App::new().run(|| {
    /// let (source, copy) = (signal(1), signal(0));
    /// effect(move || copy.set(source.get())).pause();
    /// source.set(2);
    /// assert_eq!(copy.get(), 1);
    /// # });
    /// ```
    pub fn pause(self) {
        engine::pause(self.id);
    }

    /// Ends a pause. If what the effect read has changed meanwhile, it runs once.
    ///
    /// ```
    /// # use composables_runtime::*;
    /// # App::new().run(|| {
    /// let (source, copy) = (signal(1), signal(0));
    /// let sync = effect(move || copy.set(source.get()));
    /// sync.pause();
    /// source.set(2);
    /// sync.resume();
    /// assert_eq!(copy.get(), 2);
    /// # });
    /// ```
    pub fn resume(self) {
        engine::resume(self.id);
    }
}
