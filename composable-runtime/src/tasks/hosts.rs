//! Driving an app from a frame loop or from another executor.

use std::future;
use std::sync::Arc;

use super::driver::Driver;
use crate::app::App;

impl App {
    /// Fires due timers, applies remote writes and polls each ready task once. It never blocks.
    ///
    /// Returns whether any signal has changed since the last tick, in this call or outside it: that
    /// is, whether there is something new to draw.
    ///
    /// ```
    /// # use composables_runtime::*;
    /// let app = App::new();
    /// let status = app.run(|| signal("loading"));
    /// app.run(|| spawn(async move { status.set("ready") }));
    ///
    /// assert!(app.tick());
    /// assert!(!app.tick());
    /// ```
    ///
    /// # Panics
    ///
    /// If a task does. The other ready tasks are polled first, and the app stays usable.
    pub fn tick(&self) -> bool {
        if let Some(driver) = Driver::if_started(self.id) {
            let was_ticking = self.id.set_ticking(true);
            let first = driver.turn();
            self.id.set_ticking(was_ticking);
            first.resume();
        }
        self.id.take_change()
    }

    /// Sets the function that asks the host for a [`tick`](Self::tick), in place of any before.
    ///
    /// It is called when a task is ready, a timer is due, a remote write arrives or a signal
    /// changes outside a tick, and then not again until that tick. It may be called on any thread,
    /// and should only wake the host's loop. A panic in it is printed and goes no further.
    ///
    /// ```
    /// # use composables_runtime::*;
    /// let app = App::new();
    /// let (wake, woken) = std::sync::mpsc::channel();
    /// app.on_wake(move || _ = wake.send(()));
    ///
    /// let task = app.run(|| spawn(sleep(std::time::Duration::from_millis(1))));
    /// while !task.is_finished() {
    ///     woken.recv().unwrap();
    ///     app.tick();
    /// }
    /// ```
    pub fn on_wake(&self, f: impl Fn() + Send + Sync + 'static) {
        self.driver().mailbox.set_on_wake(Arc::new(f));
    }

    /// Runs the app's tasks under another executor, for as long as this is awaited.
    ///
    /// It goes on until the app is dropped, so race it with the program's own work, or give it to
    /// the executor to spawn. It does not keep the app alive, and dropping it loses nothing. Awaited
    /// in a tokio runtime, it polls tasks in that runtime's context.
    ///
    /// ```
    /// # use composables_runtime::*;
    /// # tokio::runtime::Builder::new_current_thread().build().unwrap().block_on(async {
    /// let app = App::new();
    /// let task = app.run(|| spawn(async { "done" }));
    /// tokio::select! {
    ///     () = app.drive() => unreachable!(),
    ///     result = task => assert_eq!(result, Ok("done")),
    /// }
    /// # });
    /// ```
    ///
    /// # Panics
    ///
    /// If a task does.
    pub fn drive(&self) -> impl Future<Output = ()> + use<> {
        let driver = self.driver();
        future::poll_fn(move |cx| driver.reactor.as_guest(|| driver.poll(cx)))
    }

    /// Polls tasks inside this tokio runtime's context, in place of the background runtime's, or
    /// that in which [`drive`](Self::drive) is awaited.
    ///
    /// Something must keep the runtime running, as a multi-threaded one does by itself. Needs the
    /// feature `tokio`.
    ///
    /// ```
    /// # use composables_runtime::*;
    /// let runtime = tokio::runtime::Runtime::new().unwrap();
    /// let app = App::new();
    /// app.set_tokio_handle(runtime.handle().clone());
    /// assert_eq!(app.block_on(async { tokio::spawn(async { 1 }).await.unwrap() }), 1);
    /// ```
    #[cfg(all(
        feature = "tokio",
        not(all(target_family = "wasm", target_os = "unknown"))
    ))]
    pub fn set_tokio_handle(&self, handle: tokio::runtime::Handle) {
        self.driver().reactor.choose(handle);
    }
}
