//! Messages that are on their way when the app leaves a connection.

use composables::hooks::ConnectionStatus::*;
use composables::hooks::*;
use composables::prelude::*;
use composables::testing::advance;
use futures_util::{SinkExt, StreamExt};
use tokio_tungstenite::tungstenite::Message;

use crate::played::{Peers, SECOND, bearer, received, settle};
use crate::server::{Server, close_code, next, reaches};

#[derive(Clone, Copy, Debug)]
enum Way {
    Header,
    Query,
    Reopen,
}

/// A socket, and a function that has it leave its connection for another to the same server.
fn socket_that_leaves(address: &str, way: Way) -> (WebSocket, impl Fn() + use<>) {
    let (url, headers) = (signal(format!("{address}?token=1")), signal(bearer(1)));
    let socket = use_websocket_with(url, WebSocketOptions::new().headers(headers));
    let leave = move || match way {
        Way::Header => headers.set(bearer(2)),
        Way::Query => url.set(url.get().replace("=1", "=2")),
        Way::Reopen => _ = (socket.close(), socket.open()),
    };
    (socket, leave)
}

/// The connection that it has left has not taken "one" and "two", and "three" was sent after.
fn behind(peers: &Peers, way: Way) -> (WebSocket, WebSocketPeer) {
    let (socket, leave) = socket_that_leaves("ws://a/", way);
    let old = peers.accept();
    socket.send_text("one").unwrap();
    socket.send_text("two").unwrap();
    leave();
    socket.send_text("three").unwrap();
    (socket, old)
}

#[composables::test]
fn the_next_connection_waits_until_the_last_has_taken_its_messages() {
    let peers = Peers::provide();
    for way in [Way::Header, Way::Query, Way::Reopen] {
        let (socket, old) = behind(&peers, way);
        advance(10 * SECOND);
        assert_eq!(old.try_receive(), Some("one".into()));
        assert!(peers.waiting().is_none(), "{way:?}");
        assert_eq!(received(&old), ["two"]);
        assert_eq!(received(&peers.accept()), ["three"]);
        socket.close();
    }
}

#[composables::test]
fn what_the_last_never_takes_goes_first_on_the_next_and_not_twice() {
    let peers = Peers::provide();
    for (way, breaks) in [Way::Header, Way::Reopen]
        .map(|it| [(it, true), (it, false)])
        .concat()
    {
        let (socket, old) = behind(&peers, way);
        assert_eq!(old.try_receive(), Some("one".into()));
        if breaks {
            old.fail("cut");
        } else {
            advance(30 * SECOND);
        }
        assert_eq!(received(&peers.accept()), ["two", "three"], "{way:?}");
        assert!(received(&old).is_empty());
        socket.close();
    }
}

#[composables::test]
fn but_never_goes_to_another_url_nor_after_the_queue_was_taken() {
    let peers = Peers::provide();
    let (socket, old) = behind(&peers, Way::Query);
    drop(old);
    assert_eq!(received(&peers.accept()), ["three"]);
    socket.close();

    let (socket, old) = behind(&peers, Way::Header);
    assert_eq!(socket.take_queued(), ["three".into()]);
    drop(old);
    assert!(received(&peers.accept()).is_empty());
}

#[composables::test]
fn what_a_closed_connection_breaks_without_taking_is_queued() {
    let peers = Peers::provide();
    let socket = use_websocket("ws://a");
    let peer = peers.accept();
    socket.send_text("one").unwrap();
    socket.close();
    socket.send_text("two").unwrap();
    drop(peer);
    settle();
    assert_eq!(socket.queued.get(), 2);
    assert_eq!(socket.take_queued(), ["one".into(), "two".into()]);
}

#[composables::test]
fn a_visit_to_another_server_does_not_end_the_wait_for_the_first() {
    let (peers, url) = (Peers::provide(), signal("ws://a".to_owned()));
    let socket = use_websocket(url);
    let first = peers.accept();
    socket.send_text("one").unwrap();
    url.set("ws://b".into());
    let other = peers.accept();
    socket.send_text("to b").unwrap();
    url.set("ws://a".into());
    socket.send_text("two").unwrap();
    assert!(peers.waiting().is_none());
    drop(first);
    assert_eq!(received(&peers.accept()), ["one", "two"]);
    assert_eq!(received(&other), ["to b"]);
}

#[composables::test]
fn an_unmount_during_the_wait_leaves_nothing_and_takes_nothing_from_the_last(app: &App) {
    let peers = Peers::provide();
    mount(|| use_websocket("ws://a")).unmount();
    let before = app.inspect().counts();
    let page = Scope::new();
    let (_, old) = page.run(|| behind(&peers, Way::Header));
    settle();
    page.dispose();
    advance(60 * SECOND);
    assert!(received(&old) == ["one", "two"] && peers.waiting().is_none());
    assert_eq!(app.inspect().counts(), before);
}

#[composables::test]
async fn a_real_server_has_read_the_last_connection_before_it_gets_the_next() {
    let server = Server::start();
    for way in [Way::Header, Way::Query, Way::Reopen] {
        let (socket, leave) = socket_that_leaves(&server.url("ws", "/"), way);
        let mut old = server.socket().await;
        reaches(socket.status, Open).await;
        socket.send_text("one").unwrap();
        leave();
        socket.send_text("two").unwrap();
        settle();
        assert_eq!(next(&mut old).await, "one".into());
        assert_eq!(close_code(&mut old).await, 1000);

        // A request that starts later arrives first, so the socket has made none.
        let other = use_websocket(server.url("ws", "/other"));
        assert!(server.request().await.1.starts_with("GET /other "));
        other.close();
        // The answer to the close is enough, with the connection still up.
        _ = old.flush().await;
        assert_eq!(next(&mut server.socket().await).await, "two".into());
        socket.close();
    }
}

#[composables::test]
async fn a_server_that_never_answers_the_close_holds_the_next_back_for_a_limited_time() {
    let server = Server::start();
    for (way, seconds) in [(Way::Reopen, 5), (Way::Header, 30)] {
        let (socket, leave) = socket_that_leaves(&server.url("ws", "/"), way);
        let mut dead = server.socket().await;
        reaches(socket.status, Open).await;
        socket.send_text("one").unwrap();
        assert_eq!(next(&mut dead).await, "one".into());
        leave();
        socket.send_text("two").unwrap();
        advance(seconds * SECOND);
        assert_eq!(next(&mut server.socket().await).await, "two".into());
        socket.close();
    }
}

/// The transport's limits are on the real clock, so the server has to be busy on that.
#[composables::test]
async fn all_that_was_sent_before_a_close_or_an_unmount_reaches_a_busy_server() {
    let (server, mut peers) = (Server::with_small_buffer(), Vec::new());
    for unmounts in [false, true] {
        let socket = mount(|| use_websocket(server.url("ws", "/")));
        peers.push(server.socket().await);
        reaches(socket.status, Open).await;
        (0..40).for_each(|n| socket.send_bytes(vec![n; 10_000]).unwrap());
        if unmounts {
            socket.unmount();
        } else {
            socket.close();
        }
    }
    tokio::time::sleep(3 * SECOND).await;
    for mut peer in peers {
        let mut count = 0;
        while let Some(Ok(Message::Binary(_))) = peer.next().await {
            count += 1;
            // The system answers this with a reset if the client has let go of the connection.
            _ = peer.send("ok".into()).await;
        }
        assert_eq!(count, 40);
    }
}
