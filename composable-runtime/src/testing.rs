//! A virtual clock, and waits that fail in place of hanging.

use std::future;
use std::panic::Location;
use std::pin::{Pin, pin};
use std::rc::Rc;
use std::task::Poll;
use std::time::{Duration, SystemTime};

use crate::app::App;
use crate::engine;
use crate::tasks::driver::Driver;
use crate::tasks::platform::{self, Instant};

/// Makes an app whose clock moves only by [`advance`], [`jump`] and [`finish`].
///
/// ```
/// # use composables_runtime::*;
/// let app = testing::app();
/// app.run(|| assert_eq!(now(), now()));
/// ```
#[must_use]
#[track_caller]
pub fn app() -> App {
    let app = App::new();
    Driver::start_virtual(app.id);
    app
}

/// Moves the virtual clock on, firing each timer at its own time and running the tasks that become
/// ready. With a zero duration it only runs the ready tasks.
///
/// ```
/// # use composables_runtime::*;
/// # use std::time::Duration;
/// # testing::app().run(|| {
/// let seconds = signal(0);
/// spawn(async move {
///     loop {
///         sleep(Duration::from_secs(1)).await;
///         seconds.update(|n| *n += 1);
///     }
/// });
///
/// testing::advance(Duration::from_secs(90));
/// assert_eq!(seconds.get(), 90);
/// # });
/// ```
///
/// # Panics
///
/// If a task does, if the current app's clock is not virtual, or if tasks stay busy at one instant
/// for longer than the [time limit](set_time_limit).
#[track_caller]
pub fn advance(duration: Duration) {
    let (driver, end) = settle_before("advance", duration);
    while let Some(deadline) = driver
        .clock
        .next_deadline()
        .filter(|&deadline| deadline <= end)
    {
        move_to(&driver, deadline);
    }
    move_to(&driver, end);
}

/// Moves the virtual clock on in one step, as a suspended laptop or a blocked thread sees it: the
/// timers that are passed all fire late, at the new time.
///
/// ```
/// # use composables_runtime::*;
/// # use std::time::Duration;
/// # testing::app().run(|| {
/// let (start, waited) = (now(), signal(Duration::ZERO));
/// spawn(async move {
///     sleep(Duration::from_secs(1)).await;
///     waited.set(now() - start);
/// });
///
/// testing::jump(Duration::from_secs(60));
/// assert_eq!(waited.get(), Duration::from_secs(60));
/// # });
/// ```
///
/// # Panics
///
/// As [`advance`] does.
#[track_caller]
pub fn jump(duration: Duration) {
    let (driver, end) = settle_before("jump", duration);
    move_to(&driver, end);
}

/// Sets the date on the virtual clock, which starts at the real one. As when a system's clock is
/// set, only [`system_time`](crate::system_time) jumps, and no timer is moved.
///
/// ```
/// # use composables_runtime::*;
/// # use std::time::{Duration, UNIX_EPOCH};
/// # testing::app().run(|| {
/// testing::set_system_time(UNIX_EPOCH);
/// testing::advance(Duration::from_secs(5));
/// assert_eq!(system_time(), UNIX_EPOCH + Duration::from_secs(5));
/// # });
/// ```
///
/// # Panics
///
/// If the current app's clock is not virtual.
#[track_caller]
pub fn set_system_time(time: SystemTime) {
    let driver = current("set_system_time");
    let now = virtual_now(&driver, "set_system_time");
    driver.clock.dated.set(Some((now, time)));
}

/// Waits, in real time, until `condition` holds. Use it for real I/O: the virtual clock stays still.
///
/// ```
/// # use composables_runtime::*;
/// testing::app().block_on(async {
///     let loaded = signal(false);
///     let remote = loaded.remote();
///     std::thread::spawn(move || remote.set(true));
///
///     testing::until(|| loaded.get()).await;
/// });
/// ```
///
/// # Panics
///
/// Outside any app, and after the [time limit](set_time_limit).
#[track_caller]
pub fn until(mut condition: impl FnMut() -> bool) -> impl Future<Output = ()> {
    let place = Location::caller();
    let mut waiting = None;
    let mut next_look = None;
    future::poll_fn(move |cx| {
        let (driver, start) = waiting.get_or_insert_with(|| (current("until"), Instant::now()));
        // This wait has its own limit, and a better message than the test's.
        driver.testing.waited.set(Duration::ZERO);
        if condition() {
            return Poll::Ready(());
        }
        if start.elapsed() > driver.testing.limit.get() {
            stalled(
                driver,
                &format!("the condition of `until` at {place} is still false"),
            );
        }
        // The condition may depend on anything, so look again shortly even if nothing wakes.
        let alarm = next_look.insert(platform::alarm(Duration::from_millis(1)));
        if Pin::new(alarm).poll(cx).is_ready() || driver.mailbox.has_work() {
            cx.waker().wake_by_ref();
        }
        Poll::Pending
    })
}

/// Awaits `future`, and moves the virtual clock to the next timer whenever nothing else can run.
///
/// Real I/O does not hold the clock back, so a timeout would beat it: wait for that with [`until`].
///
/// ```
/// # use composables_runtime::*;
/// # use std::time::Duration;
/// testing::app().block_on(async {
///     let start = now();
///     testing::finish(sleep(Duration::from_secs(3600))).await;
///     assert_eq!(now() - start, Duration::from_secs(3600));
/// });
/// ```
///
/// # Panics
///
/// If the current app's clock is not virtual, and if timers keep firing for longer than the
/// [time limit](set_time_limit).
#[track_caller]
pub fn finish<F: IntoFuture>(future: F) -> impl Future<Output = F::Output> {
    let place = Location::caller();
    async move {
        let (driver, start) = (current("finish"), Instant::now());
        virtual_now(&driver, "finish");
        let (mut future, skipper) = (pin!(future.into_future()), driver.skipping.join());
        future::poll_fn(|cx| {
            let state = skipper.poll(future.as_mut(), cx);
            if state.is_pending() {
                if start.elapsed() > driver.testing.limit.get() {
                    let reason =
                        format!("the future given to `finish` at {place} is still waiting");
                    stalled(&driver, &reason);
                }
                driver.skipping.after_turn(&driver.clock, &driver.mailbox);
            }
            state
        })
        .await
    }
}

/// Sets how long, in real time, the current app's test may wait before it fails. The default is ten
/// seconds.
///
/// ```
/// # use composables_runtime::*;
/// # testing::app().run(|| {
/// testing::set_time_limit(std::time::Duration::from_secs(60));
/// # });
/// ```
///
/// # Panics
///
/// Outside any app.
#[track_caller]
pub fn set_time_limit(limit: Duration) {
    current("set_time_limit").testing.limit.set(limit);
}

/// `App::block_on`, but a body that waits for longer than the time limit fails.
#[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
#[doc(hidden)]
pub fn block_on<T>(app: &App, body: impl Future<Output = T>) -> T {
    let driver = app.driver();
    let patience = &driver.testing;
    let mut body = pin!(body);
    let since = std::cell::Cell::new(Instant::now());
    let timed = future::poll_fn(|cx| {
        let state = body.as_mut().poll(cx);
        since.set(Instant::now());
        state
    });
    app.block_on_with(timed, &mut |parker| {
        if !is_busy(&driver) {
            parker.park(
                since
                    .get()
                    .checked_add(patience.limit.get().saturating_sub(patience.waited.get())),
            );
        }
        patience
            .waited
            .set(patience.waited.get() + since.get().elapsed());
        if patience.waited.get() > patience.limit.get() {
            stalled(&driver, "its body is still waiting");
        }
    })
}

#[track_caller]
fn current(what: &str) -> Rc<Driver> {
    match Driver::current() {
        Some(driver) => driver,
        None => engine::no_scope(what),
    }
}

#[track_caller]
fn virtual_now(driver: &Driver, what: &str) -> Instant {
    let Some(now) = driver.clock.frozen_at.get() else {
        panic!("`{what}` needs a virtual clock: use `#[composables::test]` or `testing::app()`")
    };
    now
}

/// Lets ready tasks set their timers before time moves, and returns the time to move to.
#[track_caller]
fn settle_before(what: &str, duration: Duration) -> (Rc<Driver>, Instant) {
    let driver = current(what);
    let now = virtual_now(&driver, what);
    let Some(end) = now.checked_add(duration) else {
        panic!("the clock cannot move on by {duration:?}")
    };
    driver.clock.yields.release();
    move_to(&driver, now);
    (driver, end)
}

fn is_busy(driver: &Driver) -> bool {
    driver.mailbox.has_work()
        || driver
            .clock
            .next_deadline()
            .is_some_and(|next| next <= driver.clock.now())
}

/// Sets the clock, never back, and runs tasks until none is ready.
#[track_caller]
fn move_to(driver: &Driver, time: Instant) {
    driver
        .clock
        .frozen_at
        .set(Some(time.max(driver.clock.now())));
    let (mut start, yields) = (None, &driver.clock.yields);
    while is_busy(driver) || yields.hold_time_back() {
        if start.get_or_insert_with(Instant::now).elapsed() > driver.testing.limit.get() {
            stalled(driver, "a task keeps waking without any time passing");
        }
        if !is_busy(driver) {
            yields.release();
        }
        let was_held = yields.is_held.replace(true);
        let panic = driver.turn();
        yields.is_held.set(was_held);
        panic.resume();
    }
}

#[track_caller]
fn stalled(driver: &Driver, reason: &str) -> ! {
    let clock = &driver.clock;
    let timers = match clock
        .next_deadline()
        .filter(|_| clock.frozen_at.get().is_some())
    {
        Some(next) => format!(
            "Timers waiting on the virtual clock: {}, the next in {:?}. Only `testing::advance` and `testing::finish` move it",
            clock.len(),
            next.saturating_duration_since(clock.now())
        ),
        None => "No timer is waiting on the virtual clock".to_owned(),
    };
    panic!(
        "the test stalled: after {:?} of real time, {reason}. {timers}",
        driver.testing.limit.get()
    )
}
