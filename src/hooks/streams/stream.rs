use std::future::poll_fn;
use std::mem;
use std::ops::ControlFlow;
use std::pin::pin;
use std::time::Duration;

use futures_core::Stream;

use crate::hooks::shared::{FirstPanic, warn_if_its_maker_reads};
use crate::prelude::*;
use crate::yield_now;

/// The host gets its thread back after this many items, or this much time spent on them.
const BURST: u32 = 1024;
const SLICE: Duration = Duration::from_millis(4);

/// Reads the stream that `open` makes from the value of `source`, and keeps its latest item.
///
/// When the source changes, the stream is dropped, both fields start afresh, and `open` is called
/// again. What `open` made or spawned ends then too. To open one stream for good, pass `|| ()`.
///
/// Effects see every item. A stream that is always ready is read in short bursts, with a
/// [`yield_now`] between them, so it holds up neither the host nor a test's clock.
///
/// ```
/// use composables::{hooks::use_stream, prelude::*};
/// use futures_util::stream;
///
/// App::new().block_on(async {
///     let last = signal(3);
///     let count = use_stream(last, |last| stream::iter(1..=last));
///     wait_for(count.done).await;
///     assert_eq!(count.latest.get(), Some(3));
///
///     last.set(5);
///     assert_eq!(count.latest.get(), None);
///     wait_for(count.done).await;
///     assert_eq!(count.latest.get(), Some(5));
/// });
/// ```
#[composable(eq)]
#[track_caller]
pub fn use_stream<S: Source<Value: Clone>, T: 'static, I: Stream<Item = T> + 'static>(
    source: S,
    mut open: impl FnMut(S::Value) -> I + 'static,
    /// Called with each item, before it becomes `latest`. The two are one batch.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # use futures_util::stream;
    /// # App::new().block_on(async {
    /// let sum = signal(0);
    /// let options = StreamOptions::new().on_item(move |n: &u32| sum.update(|sum| *sum += n));
    /// let count = use_stream_with(|| (), |()| stream::iter(1..=4), options);
    /// wait_for(count.done).await;
    /// assert_eq!(sum.get(), 10);
    /// # });
    /// ```
    #[default(|_| {})]
    on_item: impl Fn(&T) + 'static,
) -> StreamState<T> {
    let (owner, on_item) = (Scope::current(), stored(on_item));
    let (latest, done, starts) = (signal(None), signal(false), signal(0_u64));
    // The old item is dropped after the update, so that its `Drop` may read the new one.
    let show = move |mut item| latest.update(|latest| mem::swap(latest, &mut item));
    // A watch of its own, so that the source can change while `latest` is borrowed.
    watch(starts, move |_, _| {
        if latest.with(Option::is_some) {
            show(None);
        }
    })
    .feeds(latest);

    watch_immediate(source, move |params, _| {
        starts.update(|n| *n += 1);
        done.set(false);
        let scope = Scope::new();
        // Reading `done` first runs this watch, if the source has changed in this batch.
        let is_current = move || done.try_get().is_some() && !scope.is_disposed();
        let take = move |item| {
            batch(|| {
                // The stream itself, the callback and the effects may each end this reading.
                if is_current() {
                    owner.run(|| on_item.with(|on_item| on_item(&item)));
                }
                if is_current() {
                    warn_if_its_maker_reads(owner, latest.readonly());
                    show(Some(item));
                }
            });
            match is_current() {
                true => ControlFlow::Continue(()),
                false => ControlFlow::Break(()),
            }
        };
        let end = move || {
            if is_current() {
                warn_if_its_maker_reads(owner, done.readonly());
                done.set(true);
            }
        };
        scope.run(|| {
            let mut panic = FirstPanic::default();
            let Some(stream) = panic.catch(|| open(params.clone())) else {
                done.set(true);
                return panic.resume();
            };
            let reader = spawn(async move {
                read(stream, take).await;
                end();
            });
            // A panic ends the stream too.
            spawn(async move { reader.await.unwrap_or_else(|Cancelled| end()) });
        });
    })
    .feeds(starts)
    .feeds(done);

    expose! {
        //! How far a stream has come. Made by [`use_stream`].

        /// The present stream's last item.
        latest: Option<T>,
        /// Whether the present stream has ended.
        done: bool,
    }
}

async fn read<T>(stream: impl Stream<Item = T>, take: impl Fn(T) -> ControlFlow<()>) {
    let mut stream = pin!(stream);
    // The counts run on across waits, since a stream that wakes itself never really waits.
    let (mut items, mut spent) = (0, Duration::ZERO);
    loop {
        let (start, item) = poll_fn(|cx| {
            let start = now();
            stream.as_mut().poll_next(cx).map(|item| (start, item))
        })
        .await;
        if item.is_none_or(|item| take(item).is_break()) {
            return;
        }
        (items, spent) = (items + 1, spent + (now() - start));
        if items == BURST || spent >= SLICE {
            (items, spent) = (0, Duration::ZERO);
            yield_now().await;
        }
    }
}
