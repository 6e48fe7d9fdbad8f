//! `use_fetch`, on a browser's `fetch`.

#![cfg(all(feature = "http", target_family = "wasm"))]

#[path = "browser/page.rs"]
mod page;

use std::time::Duration;

use composables::hooks::*;
use composables::prelude::*;
use serde_json::Value;
use wasm_bindgen_test::{wasm_bindgen_test, wasm_bindgen_test_configure};

wasm_bindgen_test_configure!(run_in_browser);

/// Mounts a fetch in an app that the browser alone drives.
async fn outcome<T: Clone + 'static>(
    hook: impl FnOnce() -> Resource<T, FetchError>,
) -> Result<T, FetchError> {
    let app = App::new();
    let fetch = app.mount(hook);
    page::until(|| !fetch.loading.get()).await;
    fetch
        .error
        .get()
        .map_or_else(|| Ok(fetch.data.get().unwrap()), Err)
}

async fn json(route: &str) -> Result<Value, FetchError> {
    outcome(|| use_fetch(page::url(route))).await
}

#[track_caller]
fn says<T: std::fmt::Debug>(result: Result<T, FetchError>, cause: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(cause), "{message}");
}

#[wasm_bindgen_test]
async fn the_method_query_headers_and_body_arrive_through_a_redirect() {
    let text = "1+1 & é#";
    let echo = json(&Query::new().with("q", text).append_to("/echo"))
        .await
        .unwrap();
    assert_eq!(echo["query"]["q"], text);
    assert_eq!(echo["headers"]["accept"], "application/json");

    let options = FetchOptions::<Value>::new()
        .method("patch")
        .headers(HttpHeaders::new().with("X-Token", "7"))
        .body(HttpBody::json(text));
    let url = page::url("/redirect?to=/echo&status=307");
    let echo = outcome(|| use_fetch_with(url, options)).await.unwrap();
    assert_eq!(echo["method"], "PATCH");
    assert_eq!(echo["headers"]["x-token"], "7");
    assert_eq!(echo["headers"]["content-type"], "application/json");
    assert_eq!(echo["body"], format!("\"{text}\""));
}

#[wasm_bindgen_test]
async fn bodies_decode_as_they_do_natively() {
    assert_eq!(json("/gzip?body=12").await.unwrap(), 12);
    assert_eq!(json("/status/204").await, Ok(Value::Null));
    assert_eq!(json("/status/200").await, Ok(Value::Null));
    for query in [
        "hex=efbbbf22c3a922",
        "hex=fffe2200e9002200",
        "hex=22e922&type=a/b%3Bcharset%3Dlatin1",
        "hex=22c3a922&type=a/b%3Bcharset%3Dutf8mb4",
    ] {
        assert_eq!(json(&format!("/status/200?{query}")).await.unwrap(), "é");
    }
    says(
        json("/status/200?hex=93&type=a/b%3Bcharset%3Dsjis").await,
        "not valid sjis",
    );
    says(
        outcome(|| use_fetch::<Vec<u8>>(page::url("/gzip?body=[1,-1]"))).await,
        "at `[1]`",
    );
    let bytes = outcome(|| use_fetch_bytes(page::url("/status/200?hex=ff00"))).await;
    assert_eq!(bytes.unwrap(), [0xFF, 0]);
}

#[wasm_bindgen_test]
async fn a_failing_status_keeps_its_body_and_a_short_body_fails() {
    let error = json("/status/404?body=gone").await.unwrap_err();
    assert_eq!(error.status(), Some(404));
    assert_eq!(error.response().unwrap().text().unwrap(), "gone");
    says(json("/cut?body=12").await, "cut short");
}

#[wasm_bindgen_test]
async fn the_cap_counts_decompressed_bytes() {
    let capped = |route| {
        outcome(move || {
            use_fetch_bytes_with(page::url(route), FetchOptions::new().max_body(300_000))
        })
    };
    assert_eq!(capped("/large/300000").await.unwrap().len(), 300_000);
    says(capped("/large/300001").await, "max_body");
    says(capped("/large/3000000?gzip").await, "max_body");
}

#[wasm_bindgen_test]
async fn a_new_url_and_an_unmount_close_the_connection() {
    let app = App::new();
    let url = app.run(|| signal(page::url("/never/overtaken")));
    let fetch = app.mount(|| use_fetch_text(url));
    page::until_connection("overtaken", "open").await;

    url.set(page::url("/never/unmounted?headers"));
    page::until_connection("overtaken", "closed").await;
    page::until_connection("unmounted", "open").await;
    assert_eq!((fetch.loading.get(), fetch.error.get()), (true, None));

    fetch.unmount();
    page::until_connection("unmounted", "closed").await;
}

#[wasm_bindgen_test]
async fn a_server_that_never_answers_times_out() {
    let options = FetchOptions::new().timeout(Duration::from_millis(50));
    let result = outcome(|| use_fetch_text_with(page::url("/never/late"), options)).await;
    says(result, "timed out after 50ms");
}

#[wasm_bindgen_test]
async fn a_url_may_be_relative_to_the_page() {
    let html = outcome(|| use_fetch_text("./")).await.unwrap();
    assert!(html.contains("<script"), "{html}");
}

#[wasm_bindgen_test]
async fn failures_name_their_cause_and_no_credentials() {
    let url = page::url("/echo?s3cret");
    let with_user = url.replace("//", "//ada:s3cret@");
    let header = HttpHeaders::new().with("X-Key", "s3cret\r\nX-Admin: 1");
    let table = [
        (with_user, FetchOptions::new(), "user or password"),
        (
            url.clone(),
            FetchOptions::new().headers(header),
            "line break",
        ),
        (url.clone(), FetchOptions::new().method("TRACE"), "TRACE"),
        (
            url.replace("http:", "ftp:"),
            FetchOptions::new(),
            "network failure",
        ),
    ];
    for (url, options, cause) in table {
        let result = outcome(|| use_fetch_text_with(url, options)).await;
        assert!(!format!("{result:?}").contains("s3cret"), "{result:?}");
        says(result, cause);
    }
}

#[wasm_bindgen_test]
async fn a_body_is_never_handed_over_still_compressed() {
    let sent_as = |status: u16, encoding: &str| {
        let hi = "1f8b0800000000000003cbc80400ac2a93d802000000";
        let url = page::url(&format!("/status/{status}?hex={hi}&encoding={encoding}"));
        outcome(|| use_fetch_bytes(url))
    };
    for encoding in ["GZIP", "x-gzip"] {
        assert_eq!(sent_as(200, encoding).await.unwrap(), b"hi");
    }
    for encoding in ["compress", "identity,gzip", "gzip,utf-8", "gzip,"] {
        says(sent_as(200, encoding).await, "it is compressed with `");
        let failure = sent_as(500, encoding).await.unwrap_err();
        assert_eq!(failure.response().unwrap().body, b"");
    }
    assert_eq!(json("/status/200?body=1&encoding=utf-8").await.unwrap(), 1);
}

#[wasm_bindgen_test]
async fn json_that_is_utf8_ignores_the_charset() {
    let route = "/status/200?hex=22c3a922&type=application/json%3Bcharset%3DISO-8859-1";
    assert_eq!(json(route).await.unwrap(), "é");
}

#[wasm_bindgen_test]
async fn only_what_is_harmless_and_may_succeed_is_sent_again() {
    let retried = |method| {
        let options = FetchOptions::new().method(method).retry(2);
        options.backoff(Duration::from_millis(1))
    };
    let key = HttpHeaders::new().with("Idempotency-Key", "7");
    let table = [
        (retried("GET"), "cut?body=1", 3),
        (retried("POST"), "cut?body=1", 1),
        (retried("POST"), "status/503", 1),
        (retried("POST").headers(key), "status/503", 3),
        (retried("POST").retry_if(|_| true), "status/503", 3),
        (retried("GET"), "status/501", 1),
        (retried("GET"), "status/429?retry_after=301", 1),
    ];
    for (row, (options, route, expected)) in table.into_iter().enumerate() {
        let url = page::url(&format!("/counted/row{row}/{route}"));
        outcome(|| use_fetch_text_with(url, options))
            .await
            .unwrap_err();
        let count = json(&format!("/count/row{row}")).await.unwrap();
        assert_eq!(count, expected, "row {row}");
    }
    let ftp = page::url("/echo").replace("http:", "ftp:");
    assert!(
        !outcome(|| use_fetch_text(ftp))
            .await
            .unwrap_err()
            .is_transient()
    );
}

#[wasm_bindgen_test]
async fn retry_after_is_read_as_seconds_or_as_a_date() {
    let wait = async |value: &str| {
        let route = Query::new()
            .with("retry_after", value)
            .append_to("/status/503");
        json(&route).await.unwrap_err().retry_after()
    };
    assert_eq!(wait("7").await, Some(Duration::from_secs(7)));
    assert_eq!(
        wait("Sun, 06 Nov 1994 08:49:37 GMT").await,
        Some(Duration::ZERO)
    );

    // With no `Date`, as where CORS hides it, the browser's clock serves.
    let day = Duration::from_secs(86_400);
    let tomorrow = js_sys::Date::new(&(js_sys::Date::now() + 86_400_000.0).into());
    let undated = outcome(|| {
        provide(HttpClient::from_fn(async move |_| {
            let mut response = HttpResponse::new(503, "");
            response
                .headers
                .set("Retry-After", tomorrow.to_utc_string());
            Ok(response)
        }));
        use_fetch_text("/")
    });
    assert!((day / 2..=day).contains(&undated.await.unwrap_err().retry_after().unwrap()));
}

/// The names of those of `names` that reach the server, through `route`.
async fn arriving(route: &str, names: &[&'static str]) -> Vec<&'static str> {
    let headers = HttpHeaders::from_iter(names.iter().map(|name| (name, "mine")));
    let options = FetchOptions::<Value>::new().method("PUT").headers(headers);
    let options = options.body(HttpBody::text("body"));
    let echo = outcome(|| use_fetch_with(page::url(route), options)).await;
    let seen = &echo.unwrap()["headers"];
    let has_arrived = |name: &&str| seen[*name] == "mine";
    names.iter().copied().filter(has_arrived).collect()
}

#[wasm_bindgen_test]
async fn a_redirect_keeps_preconditions_and_drops_a_dropped_bodys_headers() {
    let names = ["if-match", "content-encoding", "content-language"];
    assert_eq!(
        arriving("/redirect?to=/echo&status=307", &names).await,
        names
    );
    assert_eq!(
        arriving("/redirect?to=/echo&status=303", &names).await,
        ["if-match"]
    );
}

#[wasm_bindgen_test]
async fn the_browser_drops_the_headers_that_the_manual_lists() {
    let manual = include_str!("../docs/http.md");
    let list = manual.split("A browser drops these request headers").nth(1);
    let list = list
        .unwrap()
        .split("\n\n")
        .next()
        .unwrap()
        .to_lowercase()
        .leak();
    let mut names: Vec<&str> = list.split('`').skip(1).step_by(2).collect();
    assert!(names.len() > 15);
    names.extend(["proxy-authorization", "sec-anything", "x-kept"]);
    assert_eq!(arriving("/echo", &names).await, ["x-kept"]);
}
