//! Callbacks that reach back into their hook.

use std::panic::{AssertUnwindSafe, catch_unwind};

use composables::hooks::ConnectionStatus::*;
use composables::hooks::*;
use composables::prelude::*;
use composables::testing::advance;

use crate::played::{Peers, SECOND, event_stream, received, settle};

#[composables::test]
fn nothing_is_delivered_after_a_callback_has_closed_moved_or_unmounted_its_socket() {
    let peers = Peers::provide();
    for way in ["close", "move", "unmount"] {
        let (scope, url, calls) = (Scope::new(), signal("ws://a".to_owned()), signal(0));
        let options = WebSocketOptions::new().on_message(move |socket, message| {
            calls.update(|calls| *calls += 1);
            socket.send(message).unwrap();
            match way {
                "close" => socket.close(),
                "move" => url.set("ws://b".into()),
                _ => scope.dispose(),
            }
        });
        let socket = scope.run(|| use_websocket_with(url, options));
        let peer = peers.accept();
        peer.send("one");
        peer.send("two");
        peer.fail("late");
        peer.send("three");
        settle();
        assert_eq!(calls.get(), 1, "{way}");
        assert_eq!(socket.error.try_get().flatten(), None);
        assert_eq!(peers.waiting().is_some(), way == "move");
        scope.dispose();
    }
}

#[composables::test]
fn the_queue_is_kept_when_on_open_closes() {
    let peers = Peers::provide();
    let socket = use_websocket_with("ws://a", WebSocketOptions::new().on_open(WebSocket::close));
    socket.send_text("private").unwrap();
    assert!(received(&peers.accept()).is_empty());
    assert_eq!((socket.status.get(), socket.queued.get()), (Closed, 1));
}

#[composables::test]
fn an_effect_can_renew_the_url_when_the_server_refuses() {
    let (peers, url) = (Peers::provide(), signal("ws://a?old".to_owned()));
    let socket = use_websocket(url);
    watch(socket.error, move |error, _| {
        if matches!(error, Some(ConnectionError::Closed { code: 1008, .. })) {
            url.set("ws://a?new".into());
        }
    });
    peers.accept().close(1008, "expired");
    let peer = peers.accept();
    advance(60 * SECOND);
    assert!(peer.url() == "ws://a?new" && socket.status.get() == Open);
    assert!(peers.waiting().is_none());
}

#[composables::test]
fn retry_if_can_move_the_socket() {
    let (peers, url) = (Peers::provide(), signal("ws://a".to_owned()));
    let options = WebSocketOptions::new().retry_if(move |_| {
        url.set("ws://fallback".into());
        false
    });
    let socket = use_websocket_with(url, options);
    drop(peers.waiting());
    let peer = peers.waiting().unwrap();
    assert_eq!(
        (peer.url(), socket.status.get()),
        ("ws://fallback", Connecting)
    );
}

#[composables::test]
fn a_panic_in_a_callback_reaches_the_host_and_the_connection_goes_on() {
    let peers = Peers::provide();
    let options = WebSocketOptions::new().on_message(|socket, message| {
        assert_ne!(message.as_text(), Some("bad"));
        socket.send(message)
    });
    let socket = use_websocket_with("ws://a", options);
    let peer = peers.accept();
    peer.send("bad");
    assert!(catch_unwind(AssertUnwindSafe(settle)).is_err());
    peer.send("good");
    settle();
    assert!(received(&peer) == ["good"] && socket.status.get() == Open);
}

#[composables::test]
fn an_event_source_that_is_stopped_from_its_callback_resumes_after_that_event() {
    let ids = signal(Vec::new());
    provide(HttpClient::from_fn(async move |request| {
        ids.update(|ids| ids.push(request.headers.get("last-event-id").map(String::from)));
        Ok(event_stream("id: 1\ndata: a\n\nid: 2\ndata: b\n\n"))
    }));
    let (scope, me, calls) = (Scope::new(), stored(None::<EventSource>), signal(0));
    let options = EventSourceOptions::new().on_event(move |_| {
        calls.update(|calls| *calls += 1);
        match calls.get() {
            1 => me.get().unwrap().close(),
            _ => scope.dispose(),
        }
    });
    let source = scope.run(|| use_event_source_with("/", options));
    me.set(Some(source));
    advance(60 * SECOND);
    source.open();
    advance(60 * SECOND);
    assert_eq!((calls.get(), ids.get()), (2, vec![None, Some("1".into())]));
}

#[store]
fn use_feed() -> WebSocket {
    use_websocket("ws://feed")
}

#[composables::test]
fn a_socket_in_a_store_outlives_its_users() {
    let peers = Peers::provide();
    mount(|| use_feed().send_text("hello").unwrap()).unmount();
    let peer = peers.accept();
    assert!(received(&peer) == ["hello"] && use_feed() == use_feed());
}

#[composables::test]
fn what_a_callback_makes_outlasts_its_connection_and_ends_with_the_hook() {
    let (peers, made) = (Peers::provide(), stored(Vec::new()));
    provide(HttpClient::from_fn(async |_| {
        Ok(event_stream("data: a\n\n"))
    }));
    let make = move || made.update(|made| made.push(signal(0)));
    let hooks = mount(|| {
        let options = WebSocketOptions::new()
            .on_open(move |_| make())
            .on_message(move |_, _| make())
            .retry_if(move |_| (make(), true).1);
        let listening = EventSourceOptions::new().on_event(move |_| make());
        let source = use_event_source_with("/", listening);
        (use_websocket_with("ws://a", options), source)
    });
    peers.accept().send("hi");
    settle();
    hooks.0.close();
    hooks.1.close();
    let alive = || made.get().iter().flat_map(|it| it.try_get()).count();
    assert_eq!(alive(), 4);
    hooks.unmount();
    assert_eq!(alive(), 0);
}

#[composables::test]
fn a_transport_that_panics_closes_the_event_source_until_it_is_opened() {
    let is_broken = signal(true);
    provide(HttpClient::from_fn(async move |_| {
        assert!(!is_broken.get());
        Ok(event_stream("data: a\n\n"))
    }));
    let source = use_event_source("/");
    assert!(catch_unwind(AssertUnwindSafe(settle)).is_err());
    assert_eq!(source.status.get(), Closed);
    assert!(source.error.get().unwrap().to_string().contains("panicked"));
    is_broken.set(false);
    source.open();
    settle();
    assert!(source.latest.get().is_some());
}

#[composables::test]
fn a_transport_that_awaits_a_cancelled_call_is_tried_again() {
    let login = Scope::new();
    let renew = login.run(|| async_callback(async |()| sleep(10 * SECOND).await));
    provide(HttpClient::from_fn(async move |_| {
        if !login.is_disposed() {
            renew.call(()).await;
        }
        Ok(event_stream("data: a\n\n"))
    }));
    let source = use_event_source("/");
    settle();
    login.dispose();
    settle();
    assert_eq!(source.status.get(), Reconnecting);
    advance(SECOND);
    assert!(source.latest.get().is_some());
}
