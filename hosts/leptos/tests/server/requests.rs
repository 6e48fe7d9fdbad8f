//! Real requests to leptos_axum, on tokio's multi-threaded runtime.

use std::net::SocketAddr;
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use axum::body::Body;
use axum::extract::Path;
use axum::http::Request;
use axum::routing::get;
use axum::{Router, middleware};
use composables::{signal, store, stored};
use composables_leptos::{pin_request, provide_composables, use_composable};
use futures::{StreamExt, future, stream};
use leptos::prelude::*;
use leptos_axum::{generate_route_list, render_app_async, render_app_to_stream};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};
use tokio::runtime::Runtime;
use tokio::sync::{Barrier, mpsc};

use crate::greeting::{Greeting, SENT};

/// Lists the routes as a server's `main` does, which also sets up Leptos's executor. Meanwhile no
/// resource in the whole process loads, so this comes before any test's requests.
static ROUTES: LazyLock<usize> = LazyLock::new(|| {
    let main = || {
        Runtime::new()
            .unwrap()
            .block_on(async { generate_route_list(Greeting).len() })
    };
    std::thread::spawn(main).join().unwrap()
});

async fn serve(router: Router) -> SocketAddr {
    LazyLock::force(&ROUTES);
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let address = listener.local_addr().unwrap();
    tokio::spawn(axum::serve(listener, router).into_future());
    address
}

async fn serve_pinned(router: Router) -> SocketAddr {
    serve(router.layer(middleware::from_fn(pin_request))).await
}

/// Only there so that a hang is a failure.
async fn in_time<T>(work: impl Future<Output = T>) -> T {
    let limit = Duration::from_secs(60);
    tokio::time::timeout(limit, work).await.expect("it hangs")
}

/// With `version` 1.0, a streamed body comes with no chunk headers.
async fn ask(server: SocketAddr, path: &str, version: &str) -> TcpStream {
    let mut stream = TcpStream::connect(server).await.unwrap();
    let request = format!("GET {path} HTTP/{version}\r\nHost: test\r\nConnection: close\r\n\r\n");
    stream.write_all(request.as_bytes()).await.unwrap();
    stream
}

async fn read_all(mut stream: TcpStream) -> String {
    let mut text = String::new();
    _ = in_time(stream.read_to_string(&mut text)).await;
    text
}

async fn read_until(stream: &mut TcpStream, part: &str) {
    let mut bytes = Vec::new();
    while !String::from_utf8_lossy(&bytes).contains(part) {
        assert_ne!(in_time(stream.read_buf(&mut bytes)).await.unwrap(), 0);
    }
}

#[store]
fn use_visitors() -> composables::Signal<Vec<u32>> {
    signal(Vec::new())
}

/// A page that is suspended until `all_here` opens. Its app holds `alive` until it has ended.
fn visit(id: u32, all_here: Arc<Barrier>, alive: mpsc::Sender<()>) -> impl IntoView {
    provide_composables();
    use_composable(|| stored(alive));
    let visitors = use_composable(use_visitors);
    visitors.update(|all| all.push(id));
    let count = Resource::new(
        move || visitors.with(Vec::len),
        move |count| {
            let all_here = all_here.clone();
            async move { (all_here.wait().await, count).1 }
        },
    );
    let late = move || {
        Suspend::new(async move {
            let count = count.await;
            let again = use_composable(use_visitors);
            move || format!("{count} visitor: {:?}", again.get())
        })
    };
    view! { <Suspense fallback=|| "waiting">{late}</Suspense> }
}

/// The receiver closes when every app has ended. `stream` is whether the head goes out first.
fn visits(at_once: usize, requests: usize, stream: bool) -> (Router, mpsc::Receiver<()>) {
    let (all_here, (alive, ended)) = (Arc::new(Barrier::new(at_once)), mpsc::channel(1));
    let tokens = Arc::new(std::sync::Mutex::new(vec![alive; requests]));
    let handler = move |Path(id), request: Request<Body>| {
        let (all_here, tokens) = (all_here.clone(), tokens.clone());
        let page = move || visit(id, all_here.clone(), tokens.lock().unwrap().pop().unwrap());
        if stream {
            render_app_to_stream(page)(request)
        } else {
            render_app_async(page)(request)
        }
    };
    (Router::new().route("/{id}", get(handler)), ended)
}

#[tokio::test(flavor = "multi_thread", worker_threads = 4)]
async fn two_hundred_suspended_requests_share_and_leak_nothing() {
    for stream in [true, false] {
        let (router, mut ended) = visits(200, 200, stream);
        let server = serve_pinned(router).await;
        let visit = async |id| read_all(ask(server, &format!("/{id}"), "1.0").await).await;
        for (id, page) in future::join_all((0..200).map(visit))
            .await
            .iter()
            .enumerate()
        {
            assert!(page.contains(&format!("1 visitor: [{id}]")), "{page}");
        }
        assert_eq!(in_time(ended.recv()).await, None);
    }
}

#[tokio::test]
async fn a_current_thread_runtime_needs_no_pinning() {
    let (router, mut ended) = visits(1, 1, true);
    let page = read_all(ask(serve(router).await, "/7", "1.0").await).await;
    assert!(page.contains("1 visitor: [7]"), "{page}");
    assert_eq!(in_time(ended.recv()).await, None);
}

#[tokio::test(flavor = "multi_thread")]
async fn the_fallback_is_streamed_first_and_a_client_that_leaves_ends_its_app() {
    let (router, mut ended) = visits(2, 1, true);
    let mut stream = ask(serve_pinned(router).await, "/1", "1.1").await;
    read_until(&mut stream, "waiting").await;
    drop(stream);
    assert_eq!(in_time(ended.recv()).await, None);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_client_that_leaves_before_the_head_ends_its_app() {
    let (router, mut ended) = visits(2, 1, false);
    let (tell, mut asked) = mpsc::channel(1);
    let announce = middleware::map_request(move |request: Request<Body>| {
        tell.try_send(()).unwrap();
        future::ready(request)
    });
    let stream = ask(serve_pinned(router.layer(announce)).await, "/1", "1.1").await;
    in_time(asked.recv()).await;
    drop(stream);
    assert_eq!(in_time(ended.recv()).await, None);
}

#[tokio::test(flavor = "multi_thread")]
async fn routes_are_listed_in_main_but_an_unpinned_request_fails_at_once() {
    assert_eq!(*ROUTES, 1);
    let request = render_app_to_stream(Greeting)(Request::default());
    let failure = tokio::spawn(request).await.unwrap_err().into_panic();
    let message = failure.downcast_ref::<&str>().unwrap();
    assert!(message.contains("from_fn(composables_leptos::pin_request)"));
}

#[tokio::test(flavor = "multi_thread")]
async fn other_responses_pass_through_and_a_panic_never_looks_like_an_end() {
    let (go_on, goes_on) = tokio::sync::watch::channel(false);
    let half = move || {
        let mut goes_on = goes_on.clone();
        let rest = async move {
            _ = goes_on.wait_for(|it| *it).await;
            panic!("in the body")
        };
        let parts = stream::iter([Ok::<_, String>("half")]).chain(stream::once(rest));
        future::ready(Body::from_stream(parts))
    };
    let router = Router::new()
        .route("/plain", get("plain"))
        .route("/panic", get(async || -> () { panic!("in the handler") }))
        .route("/half", get(half));
    let server = serve_pinned(router).await;

    assert_eq!(read_all(ask(server, "/panic", "1.1").await).await, "");
    let mut stream = ask(server, "/half", "1.1").await;
    read_until(&mut stream, "half\r\n").await;
    go_on.send(true).unwrap();
    assert_eq!(read_all(stream).await, "", "the last chunk was sent");
    let plain = read_all(ask(server, "/plain", "1.1").await).await;
    assert!(plain.contains("content-length: 5\r\n") && plain.ends_with("plain"));
}

#[tokio::test(flavor = "multi_thread")]
async fn the_page_that_the_browser_s_test_hydrates_is_what_a_server_sends() {
    let server = serve_pinned(Router::new().route("/", get(render_app_async(Greeting)))).await;
    let response = read_all(ask(server, "/", "1.0").await).await;
    let page = response.split_once("\r\n\r\n").unwrap().1;
    let nonce = page
        .split_once(" nonce=")
        .unwrap()
        .1
        .split_once('>')
        .unwrap()
        .0;
    assert_eq!(page.replace(&format!(" nonce={nonce}"), ""), SENT);
}
