use std::fmt;
use std::future::poll_fn;
use std::pin::Pin;
use std::rc::Rc;
use std::task::{Context, Poll};
use std::time::{Duration, SystemTime};

use super::clock::Timer;
use super::driver::Driver;
use super::platform::{self, Instant};
use crate::engine::{self, AppId};

/// The time on the current app's clock, which in a test is virtual. Outside any app, the system's.
///
/// ```
/// # use composables_runtime::*;
/// # use std::time::Duration;
/// # testing::app().run(|| {
/// let start = now();
/// testing::advance(Duration::from_secs(60));
/// assert_eq!(now() - start, Duration::from_secs(60));
/// # });
/// ```
#[must_use]
pub fn now() -> Instant {
    let driver = AppId::current().and_then(Driver::if_started);
    driver.map_or_else(Instant::now, |driver| driver.clock.now())
}

/// The wall-clock time, which in a test moves with the virtual clock. Unlike `SystemTime::now`, it
/// works in a browser.
///
/// It jumps when the system's clock is set, so measure durations with [`now`].
///
/// ```
/// # use composables_runtime::*;
/// # use std::time::Duration;
/// # testing::app().run(|| {
/// let start = system_time();
/// testing::advance(Duration::from_secs(60));
/// assert_eq!(system_time(), start + Duration::from_secs(60));
/// # });
/// ```
#[must_use]
pub fn system_time() -> SystemTime {
    let driver = AppId::current().and_then(Driver::if_started);
    driver.map_or_else(platform::system_time, |driver| driver.clock.system_time())
}

/// Lets the host and the other tasks run, in the middle of long work. A page gets to draw and take
/// input after about 8 ms of such work.
///
/// A virtual clock waits for 128 rounds of yields in a row. Then it takes the work for endless and
/// moves on, and each [`advance`](crate::testing::advance) allows one more round.
///
/// ```
/// # use composables_runtime::*;
/// let app = App::new();
/// let steps = app.run(|| signal(0));
/// app.run(|| {
///     spawn(async move {
///         loop {
///             steps.update(|n| *n += 1);
///             yield_now().await;
///         }
///     })
/// });
///
/// app.tick();
/// app.tick();
/// assert_eq!(steps.get(), 2);
/// ```
///
/// # Panics
///
/// When it is awaited outside any app.
pub async fn yield_now() {
    let driver = Driver::current().unwrap_or_else(|| engine::no_scope("yield_now"));
    let round = driver.clock.yields.round();
    poll_fn(|cx| {
        if driver.clock.yields.round() != round {
            return Poll::Ready(());
        }
        driver.clock.add_yield(cx.waker());
        Poll::Pending
    })
    .await;
}

/// Waits until `duration` has passed on the app's clock, counted from this call.
///
/// Even a zero duration lets other tasks run first. One too long for the clock waits for ever.
///
/// ```
/// # use composables_runtime::*;
/// # use std::time::Duration;
/// # testing::app().run(|| {
/// let toast = signal(Some("Saved"));
/// spawn(async move {
///     sleep(Duration::from_secs(3)).await;
///     toast.set(None);
/// });
///
/// testing::advance(Duration::from_secs(3));
/// assert_eq!(toast.get(), None);
/// # });
/// ```
///
/// # Panics
///
/// When it is both made and awaited outside any app.
pub fn sleep(duration: Duration) -> Sleep {
    let driver = Driver::current();
    let wait = match &driver {
        Some(driver) => Wait::after(duration, driver),
        None => Wait::For(duration),
    };
    Sleep { driver, wait }
}

/// Waits until the app's clock reaches `deadline`. A loop on this does not drift.
///
/// ```
/// # use composables_runtime::*;
/// # use std::time::Duration;
/// let app = App::new();
/// app.block_on(async {
///     let deadline = now() + Duration::from_millis(1);
///     sleep_until(deadline).await;
///     assert!(now() >= deadline);
/// });
/// ```
///
/// # Panics
///
/// As [`sleep`] does.
pub fn sleep_until(deadline: Instant) -> Sleep {
    Sleep {
        driver: Driver::current(),
        wait: Wait::Until(deadline),
    }
}

/// The future of [`sleep`] and [`sleep_until`]. Dropping it cancels the timer.
#[must_use = "a sleep does nothing unless it is awaited"]
pub struct Sleep {
    driver: Option<Rc<Driver>>,
    wait: Wait,
}

#[derive(Clone, Copy, Debug)]
enum Wait {
    /// Made outside any app, as the argument of `block_on` is: it counts from its first poll.
    For(Duration),
    Until(Instant),
    Set(Timer),
    Forever,
    Over,
}

impl Wait {
    fn after(duration: Duration, driver: &Driver) -> Self {
        driver
            .clock
            .now()
            .checked_add(duration)
            .map_or(Self::Forever, Self::Until)
    }
}

impl Future for Sleep {
    type Output = ();

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<()> {
        let Self { driver, wait } = self.get_mut();
        let driver = driver
            .get_or_insert_with(|| Driver::current().unwrap_or_else(|| engine::no_scope("sleep")));
        if let Wait::For(duration) = *wait {
            *wait = Wait::after(duration, driver);
        }
        match *wait {
            Wait::Until(deadline) => *wait = Wait::Set(driver.clock.add(deadline, cx.waker())),
            Wait::Set(timer) if !driver.clock.still_waits(timer, cx.waker()) => *wait = Wait::Over,
            _ => {}
        }
        if matches!(wait, Wait::Over) {
            Poll::Ready(())
        } else {
            Poll::Pending
        }
    }
}

impl Drop for Sleep {
    fn drop(&mut self) {
        if let (Some(driver), Wait::Set(timer)) = (&self.driver, self.wait) {
            driver.clock.remove(timer);
        }
    }
}

impl fmt::Debug for Sleep {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Sleep").field(&self.wait).finish()
    }
}
