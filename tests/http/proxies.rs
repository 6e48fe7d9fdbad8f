use std::env;
use std::process::Command;

use composables::hooks::use_fetch_text;
use composables::testing;

use crate::server::{Server, ok, outcome};

/// The proxy is set by the environment, so the test runs itself again as a child.
#[test]
fn loopback_is_reached_directly_and_other_hosts_through_the_proxy() {
    if env::var_os("PROXY_TEST_CHILD").is_none() {
        let proxy = Server::always(ok("proxy"));
        let name = "proxies::loopback_is_reached_directly_and_other_hosts_through_the_proxy";
        let mut child = Command::new(env::current_exe().unwrap());
        child.args(["--exact", name]).env("PROXY_TEST_CHILD", "1");
        child.env_remove("NO_PROXY").env_remove("no_proxy");
        child.envs(["HTTP_PROXY", "http_proxy"].map(|name| (name, proxy.url(""))));
        let report = String::from_utf8(child.output().unwrap().stdout).unwrap();
        assert!(report.contains(" 1 passed"), "{report}");
        return;
    }
    let port = Server::always(ok("direct")).port;
    testing::app().block_on(async {
        for (host, answer) in [
            ("127.0.0.1", "direct"),
            ("localhost", "direct"),
            ("books.invalid", "proxy"),
        ] {
            let page = use_fetch_text(format!("http://{host}:{port}/"));
            assert_eq!(outcome(page).await.unwrap(), answer, "{host}");
        }
    });
}
