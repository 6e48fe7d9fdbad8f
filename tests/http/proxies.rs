use composables::hooks::use_fetch_text;

use crate::child::in_children;
use crate::server::{Server, fails_with, ok, outcome, reply};
use crate::socks::greet_as_socks5;

#[test]
fn loopback_is_reached_directly_and_other_hosts_through_the_proxy() {
    let [proxy, fallback] = ["proxy", "fallback"].map(|name| Server::always(ok(name)).url(""));
    let socks = Server::over(greet_as_socks5, |_| ok("socks")).port;
    let socks = format!("socks5h://127.0.0.1:{socks}");
    let cases: [(&[_], _); 6] = [
        (&[("HTTP_PROXY", &*proxy)], "proxy"),
        (&[("http_proxy", &proxy)], "proxy"),
        (&[("ALL_PROXY", &fallback)], "fallback"),
        (&[("ALL_PROXY", &fallback), ("HTTP_PROXY", &proxy)], "proxy"),
        (
            &[("ALL_PROXY", &fallback), ("HTTPS_PROXY", &proxy)],
            "fallback",
        ),
        (&[("ALL_PROXY", &socks)], "socks"),
    ];
    in_children(&cases, async |proxied| {
        let port = Server::always(ok("direct")).port;
        for (host, answer) in [
            ("127.0.0.1", "direct"),
            ("localhost", "direct"),
            ("books.invalid", &proxied),
        ] {
            let page = use_fetch_text(format!("http://{host}:{port}/"));
            assert_eq!(outcome(page).await.unwrap(), answer, "{host}");
        }
    });
}

#[test]
fn a_proxy_that_wants_a_password_is_a_lasting_failure() {
    let proxy = Server::always(reply(407, &[], "")).url("");
    let cases: [(&[_], _); 1] = [(&[("HTTPS_PROXY", &*proxy)], "authorization required")];
    in_children(&cases, async |cause| {
        let error = fails_with(use_fetch_text("https://books.invalid/"), &cause).await;
        assert!(!error.is_transient());
    });
}

#[test]
#[cfg(target_os = "linux")]
fn a_proxy_variable_that_is_no_url_is_named_by_the_requests_it_would_serve() {
    let cases: [(&[_], _); 9] = [
        (&[("HTTP_PROXY", "htp://me:secret@127.0.0.1")], "HTTP_PROXY"),
        (&[("http_proxy", "http://127.0.0.1 :1")], "http_proxy"),
        (&[("HTTP_PROXY", "http://127.0.0.1:port")], "HTTP_PROXY"),
        (&[("ALL_PROXY", "://")], "ALL_PROXY"),
        (
            &[("HTTP_PROXY", "://"), ("NO_PROXY", "other")],
            "HTTP_PROXY",
        ),
        (&[("HTTP_PROXY", "://"), ("NO_PROXY", "0.0.0.0")], ""),
        (&[("HTTP_PROXY", "://"), ("REQUEST_METHOD", "GET")], ""),
        (&[("HTTPS_PROXY", "://")], ""),
        (&[("HTTP_PROXY", "")], ""),
    ];
    in_children(&cases, async |name| {
        let server = Server::always(ok("direct"));
        // This address leads to the same server, but does not count as loopback.
        let page = use_fetch_text(format!("http://0.0.0.0:{}/", server.port));
        if name.is_empty() {
            return assert_eq!(outcome(page).await.unwrap(), "direct");
        }
        let error = fails_with(page, &format!("{name} is not the URL of a proxy")).await;
        assert!(!error.is_transient() && !error.may_have_arrived());
        assert!(!error.to_string().contains("secret") && server.requests().is_empty());
        let local = use_fetch_text(server.url("/"));
        assert_eq!(outcome(local).await.unwrap(), "direct");
    });
}
