//! When connections open and close, and how they fail.

use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::mpsc;
use std::time::Duration;

use composables::hooks::*;
use composables::prelude::*;
use composables::testing::{advance, until};

use crate::server::{Server, closed_port, fails_with, ok, outcome, reply};

const HALF_A_BODY: &[u8] = b"HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\n1";

fn redirect(status: u16, to: &str) -> Vec<u8> {
    reply(status, &[&format!("Location: {to}")], "")
}

#[composables::test]
async fn a_url_that_changes_mid_flight_drops_the_first_request() {
    let server = Server::new(|target| if target == "/slow" { vec![] } else { ok("2") });
    let url = signal(server.url("/slow"));
    let number = use_fetch::<u32>(url);
    until(|| server.requests().len() == 1).await;

    url.set(server.url("/fast"));
    assert_eq!(outcome(number).await, Ok(2));
    until(|| server.closed() == 1).await;
}

#[composables::test]
async fn an_unmount_closes_the_connection_before_the_head_or_within_the_body() {
    for answer in [b"", HALF_A_BODY] {
        let server = Server::always(answer.to_vec());
        let page = mount(|| use_fetch::<u32>(server.url("/")));
        until(|| server.requests().len() == 1).await;
        assert_eq!(server.closed(), 0);
        page.unmount();
        until(|| server.closed() == 1).await;
    }
}

#[composables::test]
async fn a_server_that_never_finishes_times_out_on_the_apps_clock() {
    for answer in [b"", HALF_A_BODY] {
        let server = Server::always(answer.to_vec());
        let number = use_fetch::<u32>(server.url("/"));
        until(|| server.requests().len() == 1).await;

        advance(Duration::from_millis(29_999));
        assert!(number.loading.get());
        advance(Duration::from_millis(1));
        fails_with(number, "timed out after 30s (the option `timeout`)").await;
        until(|| server.closed() == 1).await;
    }
}

#[composables::test]
async fn the_timeout_can_be_changed_or_turned_off() {
    let server = Server::always(vec![]);
    let [short, endless] = [Some(Duration::from_secs(2)), None]
        .map(|limit| use_fetch_text_with(server.url("/"), FetchOptions::new().timeout(limit)));
    advance(Duration::from_secs(86_400));
    fails_with(short, "after 2s").await;
    assert!(endless.loading.get());
}

#[composables::test]
async fn a_refused_or_dropped_connection_names_the_cause() {
    let (_socket, url) = closed_port();
    let error = fails_with(use_fetch_text(url.as_str()), "refused").await;
    assert!(error.is_transient() && error.to_string().contains(&url));

    let server = Server::always(b"HTTP/1.1 200 OK\r\nConnection: close\r\n".to_vec());
    fails_with(use_fetch_text(server.url("/")), "connection closed").await;
}

#[composables::test]
async fn redirects_are_followed_and_a_loop_is_an_error() {
    let server = Server::new(|target| match target {
        "/301" => redirect(301, "/302"),
        "/302" => redirect(302, "end"),
        "/303" => redirect(303, "/end"),
        "/file" => redirect(302, "file:///no/such/file"),
        "/307" => redirect(307, "/end"),
        "/loop" => redirect(302, "/loop"),
        _ => ok("1"),
    });
    assert_eq!(outcome(use_fetch(server.url("/301"))).await, Ok(1));

    for (method, target, then, has_body) in [
        ("POST", "/302", "GET", false),
        ("PUT", "/302", "PUT", true),
        ("PUT", "/303", "GET", false),
        ("POST", "/307", "POST", true),
    ] {
        let options = FetchOptions::new()
            .method(method)
            .body(HttpBody::text("body"))
            .headers(HttpHeaders::new().with("Authorization", "same origin"));
        assert_eq!(
            outcome(use_fetch_with(server.url(target), options)).await,
            Ok(1)
        );
        let last = server.requests().pop().unwrap();
        assert!(last.starts_with(&format!("{then} /end ")) && last.contains("same origin"));
        assert_eq!(
            (last.ends_with("body"), last.contains("content-type")),
            (has_body, has_body)
        );
    }

    fails_with(
        use_fetch_text(server.url("/file")),
        "not an http or https URL",
    )
    .await;
    fails_with(use_fetch_text(server.url("/loop")), "too many redirects").await;
}

#[composables::test]
async fn credentials_do_not_follow_a_redirect_to_another_origin() {
    let other = Server::new(|target| match target {
        "/first" => redirect(302, "/second"),
        _ => ok("1"),
    });
    let server = Server::always(redirect(302, &other.url("/first")));
    let headers = HttpHeaders::from_iter(
        ["Authorization", "Cookie", "X-Api-Key"].map(|name| (name, "s3cret")),
    );
    let fetch = use_fetch_with(server.url("/?s3cret"), FetchOptions::new().headers(headers));
    assert_eq!(outcome(fetch).await, Ok(1));
    assert_eq!(server.requests()[0].matches("s3cret").count(), 4);
    assert_eq!(other.requests().len(), 2);
    assert!(!other.requests().concat().contains("s3cret"));
}

/// What a second origin is sent after a redirect with `status`, for a PUT with these headers.
async fn redirected(status: u16, names: &[&str]) -> String {
    let other = Server::always(ok(""));
    let mut request = HttpRequest::new(
        "PUT",
        Server::always(redirect(status, &other.url("/"))).url("/"),
    );
    request.headers = names.iter().map(|name| (name, "mine")).collect();
    request.body = HttpBody::text("body");
    HttpClient::current().send(request).await.unwrap();
    other.requests().remove(0)
}

#[composables::test]
async fn preconditions_survive_a_redirect_to_another_origin() {
    let names = [
        "If-Match",
        "If-None-Match",
        "If-Modified-Since",
        "If-Unmodified-Since",
        "If-Range",
        "Idempotency-Key",
        "Cache-Control",
    ];
    for status in [301, 302, 303, 307, 308] {
        let sent = redirected(status, &names).await;
        assert_eq!(sent.matches(": mine").count(), names.len(), "{sent}");
    }
}

#[composables::test]
async fn the_headers_of_a_body_go_where_it_goes() {
    let names = [
        "Content-Encoding",
        "Content-Language",
        "Content-Location",
        "Content-Range",
        "Content-Type",
    ];
    let with_body = redirected(307, &names).await;
    assert_eq!(with_body.matches(": mine").count(), names.len());
    let without = redirected(303, &names).await;
    assert!(!without.contains("content-"), "{without}");
}

#[composables::test]
async fn retries_are_for_transient_failures_only() {
    let attempts = AtomicUsize::new(0);
    let server = Server::new(move |_| reply([503, 404][attempts.fetch_add(1, SeqCst)], &[], ""));
    let fetch = use_fetch_text_with(server.url("/"), FetchOptions::new().retry(5).timeout(None));
    until(|| {
        advance(Duration::from_secs(1));
        !fetch.loading.get()
    })
    .await;
    assert_eq!(fetch.error.get().unwrap().status(), Some(404));
    assert_eq!(server.requests().len(), 2);
}

#[composables::test]
async fn an_apps_hooks_share_connections_and_its_end_closes_them() {
    let server = Server::always(ok("1"));
    let app = App::new();
    for _ in 0..10 {
        let page = app.mount(|| use_fetch::<u32>(server.url("/")));
        assert_eq!(app.block_on(outcome(*page)), Ok(1));
        page.unmount();
    }
    // A connection goes back to the pool a moment after its response, so a second may open.
    assert!(server.accepted() < 10);
    drop(app);
    until(|| server.closed() == server.accepted()).await;
}

#[test]
fn a_frame_loop_with_no_executor_gets_a_large_body_in_a_few_frames() {
    let server = Server::always(ok(vec![b'x'; 8 << 20]));
    let (app, (wake, woken)) = (App::new(), mpsc::channel());
    app.on_wake(move || _ = wake.send(()));
    let file = app.mount(|| use_fetch_bytes(server.url("/")));
    let mut frames = 0;
    while file.loading.get() {
        woken.recv_timeout(Duration::from_secs(60)).unwrap();
        app.tick();
        frames += 1;
    }
    assert_eq!(file.data.get().unwrap().len(), 8 << 20);
    assert!(frames < 10, "{frames} frames");
}

#[tokio::test]
async fn it_works_under_the_users_own_tokio() {
    let (server, app) = (Server::always(ok("1")), App::new());
    let number = app.mount(|| use_fetch::<u32>(server.url("/")));
    tokio::select! {
        () = app.drive() => unreachable!(),
        result = outcome(*number) => assert_eq!(result, Ok(1)),
    }
}

#[test]
fn it_works_under_a_tokio_that_has_no_io_and_no_timers() {
    let (server, app) = (Server::always(ok("1")), App::new());
    let number = app.mount(|| use_fetch::<u32>(server.url("/")));
    let bare = tokio::runtime::Builder::new_current_thread().build();
    bare.unwrap().block_on(async {
        tokio::select! {
            () = app.drive() => unreachable!(),
            result = outcome(*number) => assert_eq!(result, Ok(1)),
        }
    });
}

#[composables::test]
async fn the_transfer_runs_on_the_runtime_that_the_program_chose(app: &App) {
    let (server, chosen) = (
        Server::always(vec![]),
        tokio::runtime::Runtime::new().unwrap(),
    );
    app.set_tokio_handle(chosen.handle().clone());
    use_fetch_text(server.url("/"));
    until(|| server.requests().len() == 1).await;
    assert!(chosen.metrics().num_alive_tasks() > 0);
    chosen.shutdown_background();
}
