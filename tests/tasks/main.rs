//! Tasks, the clock, and every way to drive them.

#![cfg(not(target_family = "wasm"))]

mod actions;
mod clock;
mod finish;
mod hosts;
mod ownership;
#[path = "../runtime/panic_of.rs"]
mod panic_of;
#[path = "../runtime/probes.rs"]
mod probes;
mod remote;
#[cfg(feature = "tokio")]
mod sqlite;
#[cfg(feature = "tokio")]
mod tokio_context;
mod waiting;
mod waking;

const SECOND: std::time::Duration = std::time::Duration::from_secs(1);

/// Lets the other tasks run, and is ready again at once.
async fn yield_now() {
    let mut yielded = false;
    std::future::poll_fn(|cx| {
        if std::mem::replace(&mut yielded, true) {
            return std::task::Poll::Ready(());
        }
        cx.waker().wake_by_ref();
        std::task::Poll::Pending
    })
    .await;
}
