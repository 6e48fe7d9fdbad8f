//! When the network comes back, reads start again and writes do not.

use composables::{hooks::*, prelude::*};

use crate::pass;
use crate::reads::{Kind, Server, for_each};

const READS: [Kind; 4] = [Kind::Cached, Kind::Resource, Kind::Infinite, Kind::Search];

fn drop_out(millis: u64) {
    HostWindow::current().set_online(false);
    pass(millis);
    HostWindow::current().set_online(true);
}

#[test]
fn a_read_that_hangs_starts_again_and_uses_up_no_retry() {
    for_each(&READS, |kind| {
        let server = Server::new(u64::MAX, false);
        let read = kind.start(server, 0);
        drop_out(4_000);
        server.latency.set(50);
        pass(50);
        assert_eq!((read.data.get(), server.asked()), (Some(0), vec![0, 4_000]));
    });
}

#[test]
fn a_read_that_waits_to_retry_stops_waiting() {
    for_each(&[Kind::Cached, Kind::Resource, Kind::Infinite], |kind| {
        let server = Server::new(0, true);
        let read = kind.start(server, 9);
        drop_out(8_000);
        server.is_down.set(false);
        pass(0);
        assert_eq!(server.asked(), [0, 1_000, 3_000, 7_000, 8_000]);
        assert_eq!(read.data.get(), Some(0));
    });
}

#[test]
fn a_report_that_changes_nothing_restarts_nothing() {
    for_each(&READS, |kind| {
        let server = Server::new(1_000, false);
        kind.start(server, 0);
        for _ in 0..100 {
            HostWindow::current().set_online(true);
            pass(16);
        }
        assert_eq!(server.asked(), [0]);
    });
}

#[composables::test]
fn a_run_of_a_request_is_neither_sent_again_nor_hurried() {
    let (hanging, failing) = (Server::new(u64::MAX, false), Server::new(0, true));
    Kind::Request.start(hanging, 9);
    Kind::Request.start(failing, 9);
    drop_out(4_000);
    pass(2_000);
    assert_eq!(
        (hanging.asked(), failing.asked()),
        (vec![0], vec![0, 1_000, 3_000])
    );
}

#[test]
fn a_network_that_flaps_neither_starves_a_read_nor_floods_its_server() {
    for period in [50, 700, 1_500] {
        for_each(&READS, |kind| {
            let (slow, failing) = (Server::new(5_000, false), Server::new(10, true));
            let read = kind.start(slow, 0);
            kind.start(failing, u32::MAX);
            let mut loads_until_data = None;
            for _ in 0..60_000 / period {
                drop_out(period / 2);
                pass(period / 2);
                loads_until_data = loads_until_data.or(read.data.get().map(|_| slow.asked().len()));
            }
            assert!(loads_until_data.is_some_and(|loads| loads <= 5));
            assert!(failing.asked().len() <= 45, "{:?}", failing.asked());
        });
    }
}

#[test]
fn the_last_return_of_a_network_that_flapped_is_not_lost() {
    for_each(&READS, |kind| {
        let server = Server::new(u64::MAX, false);
        let read = kind.start(server, 0);
        (0..50).for_each(|_| (drop_out(50), pass(50)).1);
        server.latency.set(50);
        pass(15_000);
        assert_eq!(read.data.get(), Some(0));
    });
}

#[composables::test]
fn a_read_that_is_not_ready_starts_again_only_once_it_is() {
    let (server, ready) = (Server::new(u64::MAX, false), signal(true));
    let options = ResourceOptions::new().ready(ready);
    let resource = use_resource_with((), async move |()| server.answer().await, options);
    pass(0);
    ready.set(false);
    drop_out(1_000);
    pass(1_000);
    assert!(!resource.loading.get());
    ready.set(true);
    pass(0);
    assert_eq!(server.asked(), [0, 2_000]);
}

#[cfg(feature = "http")]
#[test]
fn only_a_method_that_reads_is_sent_again_whichever_hook_sent_it() {
    for method in ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE"] {
        for_each(&[Kind::Resource], |_| {
            let server = Server::new(u64::MAX, false);
            provide(HttpClient::from_fn(async move |_| {
                _ = server.answer().await;
                Ok(HttpResponse::new(200, ""))
            }));
            let (url, client) = ("https://shop.test/orders", HttpClient::current());
            let headers = HttpHeaders::new().with("Idempotency-Key", "1");
            use_fetch_text_with(url, FetchOptions::new().method(method).headers(headers));
            let load = async move |()| client.send(HttpRequest::new(method, url)).await;
            use_cached(use_cache(load), ());
            drop_out(1_000);
            pass(0);
            let again = server.asked().len() - 2;
            assert_eq!(
                again,
                if matches!(method, "GET" | "HEAD") {
                    2
                } else {
                    0
                }
            );
        });
    }
}

#[cfg(feature = "http")]
#[test]
fn neither_the_network_nor_a_loop_cuts_a_servers_retry_after_short() {
    for retry in [0, 1] {
        for_each(&[Kind::Resource], |_| {
            let server = Server::new(0, false);
            provide(HttpClient::from_fn(async move |_| {
                _ = server.answer().await;
                let mut response = HttpResponse::new(503, "");
                response.headers.set("Retry-After", "20");
                Ok(response)
            }));
            let page = use_fetch_text_with("https://shop.test/", FetchOptions::new().retry(retry));
            whenever(
                move || page.error.with(Option::is_some),
                move || page.refresh(),
            );
            drop_out(5_000);
            pass(40_000);
            assert_eq!(server.asked(), [0, 20_000, 40_000]);
        });
    }
}
