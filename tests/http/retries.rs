//! What is sent again, and when.

use std::time::{Duration, SystemTime};

use composables::hooks::*;
use composables::prelude::*;
use composables::testing::{advance, until};

use crate::server::{Server, closed_port, ok, outcome, reply};

const HANG_UP: &[u8] = b"HTTP/1.1 200 OK\r\nConnection: close\r\n";

fn secs(n: u64) -> Duration {
    Duration::from_secs(n)
}

/// The second at which each attempt began, over `seconds` in which the network takes no time.
async fn attempts(url: &str, options: FetchOptions<String>, seconds: u64) -> Vec<u64> {
    let (begun, ended, start) = (stored(Vec::new()), stored(0), now());
    let inner = HttpClient::current();
    let page = mount(|| {
        provide(HttpClient::from_fn(async move |request| {
            begun.update(|begun| begun.push((now() - start).as_secs()));
            let answer = inner.send(request).await;
            ended.update(|n| *n += 1);
            Ok(answer?)
        }));
        use_fetch_text_with(url, options)
    });
    for step in std::iter::once(0).chain((0..seconds).map(|_| 1)) {
        advance(secs(step));
        until(|| begun.with(Vec::len) == ended.get()).await;
    }
    page.unmount();
    begun.get()
}

fn retried(method: &str) -> FetchOptions<String> {
    FetchOptions::new().method(method).retry(2)
}

#[composables::test]
async fn a_request_that_may_have_arrived_is_repeated_only_if_that_is_harmless() {
    let key = |value| HttpHeaders::new().with("Idempotency-Key", value);
    for answer in [HANG_UP.to_vec(), reply(503, &[], ""), reply(429, &[], "")] {
        let table = [
            (retried("POST"), 1),
            (retried("patch"), 1),
            (retried("LOCK"), 1),
            (retried("POST").headers(key(" ")), 1),
            (retried("POST").headers(key("7")), 3),
            (retried("POST").retry_if(FetchError::is_transient), 3),
            (retried("GET"), 3),
            (retried("put"), 3),
            (retried("DELETE"), 3),
        ];
        for (row, (options, expected)) in table.into_iter().enumerate() {
            let server = Server::always(answer.clone());
            attempts(&server.url("/"), options, 10).await;
            assert_eq!(server.requests().len(), expected, "row {row}");
        }
    }
}

#[composables::test]
async fn a_post_is_repeated_if_it_never_left_but_not_after_a_redirect() {
    let (_socket, nowhere) = closed_port();
    assert_eq!(attempts(&nowhere, retried("POST"), 10).await, [0, 1, 3]);

    let server = Server::always(reply(303, &[&format!("Location: {nowhere}")], ""));
    assert_eq!(attempts(&server.url("/"), retried("POST"), 10).await, [0]);
}

#[composables::test]
async fn a_post_that_timed_out_or_failed_in_a_users_transport_is_not_repeated() {
    let server = Server::always(Vec::new());
    let slow = use_fetch_text_with(server.url("/"), retried("POST"));
    until(|| server.requests().len() == 1).await;
    advance(secs(30));
    assert!(matches!(slow.error.get(), Some(FetchError::Timeout { .. })));

    provide(HttpClient::from_fn(async |_| Err("no idea".into())));
    assert_eq!(attempts("/", retried("POST"), 10).await, [0]);
    assert_eq!(attempts("/", retried("GET"), 10).await, [0, 1, 3]);
}

#[composables::test]
async fn a_mutation_has_an_unanswered_get_sent_again_but_never_a_post() {
    for (method, expected) in [("GET", 2), ("POST", 1)] {
        let server = Server::always(ok("theirs"));
        let (inner, url) = (HttpClient::current(), server.url("/"));
        let page = mount(|| {
            provide(HttpClient::from_fn(async move |request| {
                sleep(secs(1)).await;
                Ok(inner.send(request).await?)
            }));
            use_fetch_text_with(url, FetchOptions::new().method(method).timeout(None))
        });
        advance(Duration::ZERO);
        page.mutate(|text| *text = Some("mine".into()));
        until(|| {
            advance(secs(1));
            !page.loading.get()
        })
        .await;
        assert_eq!(outcome(*page).await.unwrap(), "theirs");
        assert_eq!(server.requests().len(), expected);
    }
}

#[composables::test]
async fn a_retry_waits_for_retry_after_up_to_five_minutes() {
    let sent = "Date: Sun, 06 Nov 1994 08:49:30 GMT";
    let table: [(&str, &[u64]); 12] = [
        ("3", &[0, 3, 6]),
        ("0", &[0, 1, 3]),
        ("300", &[0, 300]),
        ("301", &[0]),
        ("99999999999999999999999", &[0]),
        ("Sun, 06 Nov 1994 08:49:37 GMT", &[0, 7, 14]),
        ("Sunday, 06-Nov-94 08:49:37 GMT", &[0, 7, 14]),
        ("Sun Nov  6 08:49:37 1994", &[0, 7, 14]),
        ("Sun, 06 Nov 1994 08:00:00 GMT", &[0, 1, 3]),
        ("-5", &[0, 1, 3]),
        ("soon", &[0, 1, 3]),
        ("", &[0, 1, 3]),
    ];
    for (wait, expected) in table {
        for status in [429, 503] {
            let server =
                Server::always(reply(status, &[&format!("Retry-After: {wait}"), sent], ""));
            let times = attempts(&server.url("/"), retried("GET"), 310).await;
            assert_eq!(times, expected, "{wait}");
        }
    }
}

#[composables::test]
async fn a_poll_and_a_retry_of_ones_own_choice_wait_for_retry_after_too() {
    let asking = |wait| Server::always(reply(429, &[&format!("Retry-After: {wait}")], "")).url("/");
    let polled = || FetchOptions::new().poll(secs(5));
    assert_eq!(attempts(&asking(20), polled(), 45).await, [0, 20, 40]);
    assert_eq!(attempts(&asking(2), polled(), 12).await, [0, 5, 10]);
    assert_eq!(attempts(&asking(9000), polled(), 310).await, [0, 300]);
    let eager = retried("POST").retry_if(|_| true);
    assert_eq!(attempts(&asking(20), eager, 45).await, [0, 20, 40]);
}

#[composables::test]
async fn with_no_date_of_the_servers_retry_after_counts_from_the_systems() {
    let day = secs(86_400);
    let tomorrow = httpdate::fmt_http_date(SystemTime::now() + day);
    let server = Server::always(reply(503, &[&format!("Retry-After: {tomorrow}")], ""));
    let error = outcome(use_fetch_text(server.url("/"))).await.unwrap_err();
    assert!((day / 2..=day).contains(&error.retry_after().unwrap()));
}

#[composables::test]
async fn what_cannot_succeed_is_not_retried() {
    let server = Server::new(|target| match target {
        "/loop" => reply(302, &["Location: /loop"], ""),
        "/ftp" => reply(302, &["Location: ftp://127.0.0.1/"], ""),
        "/long" => reply(302, &[&format!("Location: /{}", "a".repeat(70_000))], ""),
        "/br" => reply(200, &["Content-Encoding: br"], "?"),
        status => reply(status[1..].parse().unwrap(), &[], ""),
    });
    let long = format!("/?{}", "a".repeat(70_000));
    for target in ["/loop", "/ftp", "/long", "/br", "/501", "/505", &long] {
        let times = attempts(&server.url(target), retried("GET"), 5).await;
        assert_eq!(times, [0], "{target:.10}");
    }
    let error = outcome(use_fetch_text(server.url(&long)))
        .await
        .unwrap_err();
    assert!(
        error
            .to_string()
            .contains("the URL is longer than 65534 bytes")
    );
    assert!(!error.may_have_arrived());
}
