//! Keeping a request on one thread, from its handler to the end of its body.

use std::num::NonZero;
use std::pin::pin;
use std::sync::LazyLock;
use std::task::{Poll, ready};
use std::{panic, thread};

use axum::body::{Body, HttpBody};
use axum::extract::Request;
use axum::middleware::Next;
use axum::response::Response;
use futures_util::future::{Either, select};
use futures_util::stream::{self, StreamExt};
use http_body_util::{BodyExt, StreamBody};
use tokio::sync::{mpsc, oneshot};
use tokio_util::task::LocalPoolHandle;

/// Each thread has a runtime of its own, so the tasks that Leptos spawns there stay there.
static THREADS: LazyLock<LocalPoolHandle> =
    LazyLock::new(|| LocalPoolHandle::new(thread::available_parallelism().map_or(1, NonZero::get)));

/// An axum middleware that keeps each request on one thread, as composables need.
///
/// Requests are spread over a thread for each core, and each thread serves many at once. A streamed
/// response stays streamed, and a request is dropped when its client leaves. Needs the feature
/// `axum`.
///
/// ```
/// use axum::{Router, middleware, routing::get};
/// use composables_leptos::{pin_request, provide_composables};
///
/// let page = leptos_axum::render_app_to_stream(|| {
///     provide_composables();
///     "Hello"
/// });
/// let router: Router = Router::new()
///     .route("/", get(page))
///     .layer(middleware::from_fn(pin_request));
/// ```
///
/// # Panics
///
/// If the handler does. A panic in a body that has begun ends the response with an error.
pub async fn pin_request(request: Request, next: Next) -> Response {
    let (respond, response) = oneshot::channel();
    let task = THREADS.spawn_pinned(|| serve(request, next, respond));
    match response.await {
        Ok(response) => response,
        Err(_) => {
            let failure = task.await.expect_err("a handler that ends has responded");
            panic::resume_unwind(failure.into_panic())
        }
    }
}

async fn serve(request: Request, next: Next, mut respond: oneshot::Sender<Response>) {
    let Some(response) = unless(respond.closed(), next.run(request)).await else {
        return;
    };
    // Its length is known, so nothing is left to render.
    if response.body().size_hint().exact().is_some() {
        _ = respond.send(response);
        return;
    }

    let (head, mut body) = response.into_parts();
    let (frames, mut received) = mpsc::channel(1);
    let relayed = stream::poll_fn(move |cx| {
        let cut_short = || Some(Err(axum::Error::new("the response's body panicked")));
        Poll::Ready(ready!(received.poll_recv(cx)).unwrap_or_else(cut_short))
    });
    let relayed = Body::new(StreamBody::new(relayed.fuse()));
    _ = respond.send(Response::from_parts(head, relayed));
    while let Some(frame) = unless(frames.closed(), body.frame()).await {
        let is_last = !matches!(frame, Some(Ok(_)));
        if frames.send(frame).await.is_err() || is_last {
            break;
        }
    }
}

/// Does `work`, or drops it if the client has gone first.
async fn unless<T>(gone: impl Future<Output = ()>, work: impl Future<Output = T>) -> Option<T> {
    match select(pin!(gone), pin!(work)).await {
        Either::Left(_) => None,
        Either::Right((done, _)) => Some(done),
    }
}
