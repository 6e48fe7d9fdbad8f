//! Waiting for a moment outside a browser: on a timer thread, or where there are no threads, as on
//! `wasm32-wasip1`, on the only one.

use std::cell::RefCell;
use std::pin::Pin;
use std::sync::LazyLock;
use std::task::{Context, Poll, Waker};
use std::thread;
use std::time::{Duration, Instant};

fn has_threads() -> bool {
    static CAN_SPAWN: LazyLock<bool> =
        LazyLock::new(|| thread::Builder::new().spawn(|| {}).is_ok());
    !cfg!(target_family = "wasm") || *CAN_SPAWN
}

thread_local! {
    /// With no threads, the alarms that [`park`] is to ring. `None` while nothing will call that.
    static WAITING: RefCell<Option<Vec<(Instant, Waker)>>> = const { RefCell::new(None) };
}

pub(crate) enum Alarm {
    OnThread(futures_timer::Delay),
    At(Instant),
}

pub(crate) fn alarm(after: Duration) -> Alarm {
    if has_threads() {
        Alarm::OnThread(futures_timer::Delay::new(after))
    } else {
        Alarm::At(Instant::now() + after)
    }
}

impl Future for Alarm {
    type Output = ();

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<()> {
        let deadline = match self.get_mut() {
            Self::OnThread(delay) => return Pin::new(delay).poll(cx),
            Self::At(deadline) if *deadline <= Instant::now() => return Poll::Ready(()),
            Self::At(deadline) => *deadline,
        };
        let will_ring = WAITING.with_borrow_mut(|waiting| {
            let waiting = waiting.as_mut()?;
            waiting.retain(|(_, other)| !other.will_wake(cx.waker()));
            waiting.push((deadline, cx.waker().clone()));
            Some(())
        });
        if will_ring.is_none() {
            // Nothing could wake the host later, so it is asked for one turn after another.
            cx.waker().wake_by_ref();
        }
        Poll::Pending
    }
}

/// While this lives, the thread calls [`park`] whenever it has nothing to do.
pub(super) struct Blocking {
    is_outermost: bool,
}

impl Blocking {
    pub(super) fn start() -> Self {
        let is_outermost = !has_threads() && WAITING.with_borrow(Option::is_none);
        if is_outermost {
            WAITING.set(Some(Vec::new()));
        }
        Self { is_outermost }
    }
}

impl Drop for Blocking {
    fn drop(&mut self) {
        if self.is_outermost {
            ring(WAITING.take());
        }
    }
}

/// Blocks until the thread is woken, or for `limit`. It may return early.
pub(super) fn park(limit: Option<Duration>) {
    if has_threads() {
        return limit.map_or_else(thread::park, thread::park_timeout);
    }
    let waiting = WAITING.replace(Some(Vec::new()));
    let left = |(deadline, _): &(Instant, _)| deadline.saturating_duration_since(Instant::now());
    let wait = waiting.iter().flatten().map(left).chain(limit).min();
    let wait = wait.expect(
        "`block_on` would wait for ever: no timer is set, and this platform has no other thread \
         that could wake its future",
    );
    // Some runtimes round down to a millisecond, and the rest would be spent spinning.
    thread::sleep(wait.saturating_add(Duration::from_millis(1)));
    ring(waiting);
}

/// An alarm that is not due yet is polled again, and waits on.
fn ring(waiting: Option<Vec<(Instant, Waker)>>) {
    for (_, waker) in waiting.into_iter().flatten() {
        waker.wake();
    }
}
