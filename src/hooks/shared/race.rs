use std::future::poll_fn;
use std::pin::pin;
use std::task::Poll;

/// The output of whichever ends first. `first` is always polled first, and so wins a tie.
///
/// An `async fn` has room for an argument twice, so pin or box a large future before it comes here.
pub(crate) async fn race<T>(first: impl Future<Output = T>, second: impl Future<Output = T>) -> T {
    let (mut first, mut second) = (pin!(first), pin!(second));
    poll_fn(|cx| match first.as_mut().poll(cx) {
        Poll::Pending => second.as_mut().poll(cx),
        ready => ready,
    })
    .await
}
