//! The network goes and comes back.

use composables::hooks::ConnectionStatus::*;
use composables::hooks::*;
use composables::prelude::*;
use composables::testing::{self, advance};

use crate::played::{Peers, SECOND, counting_sockets, event_stream, flicker, received, settle};
use crate::server::{Server, next, reaches};

#[composables::test]
fn a_handshake_that_hangs_starts_again_and_keeps_the_queue() {
    let peers = Peers::provide();
    let socket = use_websocket("ws://a");
    socket.send_text("one").unwrap();
    let hanging = peers.waiting().unwrap();
    advance(10 * SECOND);
    flicker();
    let peer = peers.accept();
    assert!(hanging.is_closed() && received(&peer) == ["one"]);
}

#[composables::test]
fn so_does_the_request_of_an_event_source() {
    let requests = signal(0);
    provide(HttpClient::from_fn(async move |_| {
        requests.update(|n| *n += 1);
        if requests.get() == 1 {
            std::future::pending::<()>().await;
        }
        Ok(event_stream("data: a\n\n"))
    }));
    let source = use_event_source("/");
    advance(10 * SECOND);
    flicker();
    settle();
    assert!(source.latest.get().is_some());
}

#[composables::test]
fn each_return_counts_at_once_while_they_are_minutes_apart() {
    let attempts = counting_sockets(drop);
    use_websocket("ws://a");
    for _ in 0..10 {
        advance(120 * SECOND);
        let before = attempts.get();
        flicker();
        settle();
        assert_eq!(attempts.get(), before + 1);
    }
}

#[test]
fn a_network_that_flaps_makes_no_storm_and_starves_no_slow_handshake() {
    for period in [SECOND / 20, SECOND * 3 / 2, SECOND * 5 / 2] {
        let flap_for = |seconds: u32| {
            let start = now();
            while now() - start < seconds * SECOND {
                flicker();
                advance(period);
            }
        };
        testing::app().run(|| {
            let attempts = counting_sockets(drop);
            use_websocket("ws://a");
            flap_for(300);
            assert!(attempts.get() <= 55, "{period:?}: {}", attempts.get());
        });
        testing::app().run(|| {
            counting_sockets(|peer| {
                spawn(async move {
                    sleep(3 * SECOND).await;
                    peer.accept();
                    peer.receive().await;
                });
            });
            let socket = use_websocket("ws://a");
            flap_for(30);
            assert_eq!(socket.status.get(), Open, "{period:?}");
        });
    }
}

#[composables::test]
fn the_last_return_of_a_burst_is_not_lost() {
    let peers = Peers::provide();
    use_websocket_with("ws://a", WebSocketOptions::new().timeout(None));
    let mut hanging = Vec::new();
    for _ in 0..100 {
        hanging.extend(peers.waiting());
        advance(SECOND / 10);
        flicker();
    }
    advance(60 * SECOND);
    assert!(hanging.iter().all(WebSocketPeer::is_closed) && peers.waiting().is_some());
}

#[composables::test]
fn an_open_socket_is_asked_once_whether_it_still_works() {
    let peers = Peers::provide();
    let socket = use_websocket_with("ws://a", WebSocketOptions::new().heartbeat_message("ping"));
    let peer = peers.accept();
    for _ in 0..19 {
        flicker();
        advance(SECOND);
    }
    assert!(received(&peer) == ["ping"] && socket.status.get() == Open);
    advance(SECOND);
    let error = socket.error.get().unwrap().to_string();
    assert!(error.contains("silent for 20s"), "{error}");
}

#[composables::test]
async fn natively_that_is_a_ping() {
    let server = Server::start();
    let socket = use_websocket(server.url("ws", "/"));
    let mut peer = server.socket().await;
    reaches(socket.status, Open).await;
    flicker();
    assert!(next(&mut peer).await.is_ping());
}

#[test]
fn an_event_stream_that_stays_silent_is_resumed_if_that_loses_nothing() {
    for (first, later, retry, resumes) in [
        ("id: 7\ndata: a\n\n", "", 9, true),
        ("id: 7\ndata: a\n\n", ":\n", 9, false),
        ("id: 7\ndata: a\n\n", "", 0, false),
        ("data: a\n\n", "", 9, false),
    ] {
        testing::app().run(|| {
            let ids = signal(Vec::new());
            provide(HttpClient::from_fn(async move |request| {
                let id = request.headers.get("last-event-id").map(String::from);
                ids.update(|ids| ids.push(id));
                let sink = request.sink.unwrap();
                sink.start(&event_stream(""));
                sink.write(first).await;
                sleep(70 * SECOND).await;
                if !later.is_empty() {
                    sink.write(later).await;
                }
                std::future::pending().await
            }));
            let source = use_event_source_with("/", EventSourceOptions::new().retry(retry));
            advance(60 * SECOND);
            flicker();
            advance(600 * SECOND);
            let again = Vec::from_iter(resumes.then(|| Some("7".to_owned())));
            assert_eq!((&ids.get()[1..], source.status.get()), (&*again, Open));
        });
    }
}
