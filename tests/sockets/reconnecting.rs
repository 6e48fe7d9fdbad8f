use std::collections::HashSet;
use std::time::Duration;

use composables::hooks::ConnectionStatus::*;
use composables::hooks::*;
use composables::prelude::*;
use composables::testing::{advance, jump};

use crate::played::{
    Peers, SECOND, counting_requests, counting_sockets, event_stream, received, settle,
};

/// Provides a server that does this with each attempt, and gives the waits between attempts.
fn waits(answer: fn(WebSocketPeer)) -> impl Fn() -> Vec<Duration> {
    let times = stored(Vec::new());
    provide(WebSocketClient::from_fn(move |peer| {
        times.update(|times| times.push(now()));
        answer(peer);
    }));
    move || times.with(|times| times.windows(2).map(|two| two[1] - two[0]).collect())
}

#[composables::test]
fn the_wait_doubles_up_to_thirty_seconds_with_jitter_even_if_each_attempt_is_accepted() {
    let answers: [fn(WebSocketPeer); 2] = [drop, |peer| peer.accept()];
    for answer in answers {
        let scope = Scope::new();
        let waits = scope.run(|| (waits(answer), use_websocket("ws://a")).0);
        advance(3000 * SECOND);
        let waits = waits();
        for (wait, most) in waits
            .iter()
            .zip([1, 2, 4, 8, 16].into_iter().chain([30; 95]))
        {
            assert!(
                (most * SECOND / 2..=most * SECOND).contains(wait),
                "{waits:?}"
            );
        }
        assert!(waits.len() >= 100 && HashSet::<_>::from_iter(&waits).len() > 90);
        scope.dispose();
    }
}

#[composables::test]
fn a_connection_that_delivered_or_lasted_starts_the_waits_anew() {
    let peers = Peers::provide();
    use_websocket_with("ws://a", WebSocketOptions::new().timeout(None));
    let serve: [fn(WebSocketPeer); 2] = [|peer| peer.send("hi"), |_peer| advance(5 * SECOND)];
    for serve in serve {
        for _ in 0..6 {
            drop(peers.waiting().unwrap());
            advance(30 * SECOND);
        }
        serve(peers.accept());
        advance(SECOND);
    }
    assert!(peers.waiting().is_some());
}

#[composables::test]
fn a_server_that_says_a_word_each_time_gets_the_shortest_wait_only_twice() {
    let waits = waits(|peer| {
        peer.accept();
        peer.send("too busy");
    });
    use_websocket("ws://a");
    advance(120 * SECOND);
    let waits = waits();
    assert!(
        waits[1] <= SECOND && waits[2] >= SECOND && waits[6] >= 15 * SECOND,
        "{waits:?}"
    );
}

#[composables::test]
fn a_server_that_says_a_word_and_hangs_up_uses_up_the_retries() {
    let endings: [fn(WebSocketPeer); 3] =
        [drop, |it| it.close(1000, ""), |it| it.close(1013, "later")];
    for ending in endings {
        let attempts = counting_sockets(move |peer| {
            peer.accept();
            peer.send("too busy");
            ending(peer);
        });
        let socket = use_websocket_with("ws://a", WebSocketOptions::new().retry(3));
        advance(600 * SECOND);
        assert_eq!((attempts.get(), socket.status.get()), (4, Closed));
    }
}

#[composables::test]
fn so_does_an_event_stream_that_ends_with_no_event() {
    for body in ["", ": hi\n\n", "retry: 0\n", "id: 1\n\n", "data: half"] {
        let attempts = counting_requests(event_stream(body));
        let source = use_event_source_with("/", EventSourceOptions::new().retry(3));
        advance(600 * SECOND);
        assert_eq!((attempts.get(), source.status.get()), (4, Closed), "{body}");
    }
}

#[composables::test]
fn an_event_stream_that_brings_an_event_is_polled_for_ever_but_no_faster_than_the_backoff() {
    for body in ["data: a\n\n", "retry: 0\ndata: a\n\n"] {
        let attempts = counting_requests(event_stream(body));
        let source = use_event_source_with("/", EventSourceOptions::new().retry(3));
        advance(60 * SECOND);
        assert!((60..=121).contains(&attempts.get()), "{}", attempts.get());
        source.close();
    }
}

#[composables::test]
fn a_long_poll_comes_back_as_soon_as_the_server_asks() {
    let polls = signal(0);
    provide(HttpClient::from_fn(async move |_| {
        polls.update(|n| *n += 1);
        sleep(SECOND * 19 / 10).await;
        Ok(event_stream("retry: 100\ndata: a\n\n"))
    }));
    use_event_source("/");
    advance(59 * SECOND);
    assert_eq!(polls.get(), 30);
}

#[composables::test]
fn a_close_and_an_open_during_a_wait_leave_one_connection() {
    let peers = Peers::provide();
    let socket = use_websocket("ws://a");
    drop(peers.waiting());
    settle();
    socket.close();
    socket.open();
    socket.open();
    let peer = peers.accept();
    advance(600 * SECOND);
    assert!(!peer.is_closed() && peers.waiting().is_none());
}

#[composables::test]
fn a_handshake_that_hangs_while_the_host_sleeps_is_given_up_when_it_wakes() {
    let peers = Peers::provide();
    let socket = use_websocket("ws://a");
    let hanging = peers.waiting().unwrap();
    jump(3600 * SECOND);
    advance(SECOND);
    let _peer = peers.accept();
    assert!(hanging.is_closed() && socket.status.get() == Open);
}

#[composables::test]
fn a_close_while_a_heartbeat_is_unanswered_is_retried_once() {
    let peers = Peers::provide();
    let socket = use_websocket_with("ws://a", WebSocketOptions::new().heartbeat_message("ping"));
    let first = peers.accept();
    advance(39 * SECOND);
    first.close(1001, "");
    advance(SECOND);
    let second = peers.accept();
    advance(19 * SECOND);
    assert!(socket.status.get() == Open && received(&second).is_empty());
    assert!(peers.waiting().is_none());
}

#[composables::test]
fn extreme_backoffs_neither_spin_nor_overflow() {
    let waits = waits(drop);
    use_websocket_with("ws://a", WebSocketOptions::new().backoff(Duration::ZERO));
    advance(SECOND);
    assert!((6..=8).contains(&waits().len()), "{:?}", waits());

    let patient = use_websocket_with("ws://a", WebSocketOptions::new().backoff(Duration::MAX));
    advance(60 * SECOND);
    assert_eq!(patient.status.get(), Reconnecting);
}

#[composables::test]
fn it_gives_up_after_its_retries_until_it_is_opened_or_given_another_url() {
    let (waits, url) = (waits(drop), signal("ws://a".to_owned()));
    let socket = use_websocket_with(url, WebSocketOptions::new().retry(2));
    advance(60 * SECOND);
    assert_eq!((socket.status.get(), waits().len() + 1), (Closed, 3));
    assert!(socket.error.get().is_some());

    socket.open();
    assert_eq!(
        (socket.status.get(), socket.error.get()),
        (Connecting, None)
    );
    advance(60 * SECOND);
    url.set("ws://b".into());
    advance(60 * SECOND);
    assert_eq!(waits().len() + 1, 9);
}

#[composables::test]
fn effects_see_each_status_once_and_with_its_error() {
    let (peers, seen) = (Peers::provide(), stored(Vec::new()));
    let socket = use_websocket("ws://a");
    effect(move || {
        let state = (socket.status.get(), socket.error.get().is_some());
        seen.update(|seen| seen.push(state));
    });
    peers.accept().close(1001, "");
    advance(SECOND);
    let _peer = peers.accept();
    socket.open();
    socket.close();
    let expected = [Connecting, Open, Reconnecting, Open, Closed];
    assert_eq!(seen.get(), expected.map(|it| (it, it == Reconnecting)));
    assert!(peers.waiting().is_none());
}

#[composables::test]
fn a_closed_socket_stays_closed_and_opens_on_the_present_url() {
    let (peers, url) = (Peers::provide(), signal("ws://a".to_owned()));
    let socket = use_websocket_with(url, WebSocketOptions::new().start_closed(true));
    url.set("ws://b".into());
    advance(60 * SECOND);
    assert!(peers.waiting().is_none());
    socket.open();
    assert_eq!(peers.waiting().unwrap().url(), "ws://b");

    settle();
    socket.close();
    advance(60 * SECOND);
    assert!(peers.waiting().is_none());
}

#[composables::test]
fn a_new_url_takes_hold_inside_a_batch() {
    let (peers, url) = (Peers::provide(), signal("ws://a".to_owned()));
    let socket = use_websocket(url);
    let first = peers.accept();
    first.send("from a");
    settle();
    first.send("late");
    batch(|| {
        socket.send_text("to a").unwrap();
        url.set("ws://b".into());
        assert_eq!(socket.latest.get(), None);
        url.set("ws://c".into());
        socket.send_text("to c").unwrap();
        assert_eq!(socket.status.get(), Connecting);
    });
    let second = peers.accept();
    assert!(first.is_closed() && second.url() == "ws://c");
    assert_eq!([received(&first), received(&second)], [["to a"], ["to c"]]);
    assert_eq!(socket.latest.get(), None);

    batch(|| (socket.close(), socket.open()));
    assert!(second.is_closed() && peers.waiting().is_some());
}

#[composables::test]
fn open_and_the_return_of_the_network_cut_a_wait_short() {
    let peers = Peers::provide();
    let socket = use_websocket("ws://a");
    drop(peers.waiting());
    assert!(peers.waiting().is_none());
    socket.open();
    drop(peers.waiting().unwrap());
    settle();

    let flicker = || [false, true].map(|is_online| HostWindow::current().set_online(is_online));
    flicker();
    let peer = peers.accept();
    flicker();
    assert!(!peer.is_closed());
    socket.close();
    flicker();
    assert!(peers.waiting().is_none());
}

#[composables::test]
fn connecting_has_a_time_limit_and_a_quiet_connection_has_none() {
    let peers = Peers::provide();
    let socket = use_websocket("ws://a");
    let slow = peers.waiting().unwrap();
    advance(29 * SECOND);
    assert!(!slow.is_closed());
    advance(SECOND);
    assert!(slow.is_closed());
    assert!(
        socket
            .error
            .get()
            .unwrap()
            .to_string()
            .contains("after 30s")
    );

    advance(SECOND);
    let quiet = peers.accept();
    advance(86_400 * SECOND);
    assert!(socket.status.get() == Open && received(&quiet).is_empty());
}

#[composables::test]
fn a_heartbeat_is_sent_only_into_silence_and_a_host_that_slept_blames_nobody() {
    let peers = Peers::provide();
    let socket = use_websocket_with("ws://a", WebSocketOptions::new().heartbeat_message("ping"));
    let peer = peers.accept();
    for _ in 0..5 {
        advance(19 * SECOND);
        peer.send("news");
    }
    assert!(received(&peer).is_empty());

    jump(3600 * SECOND);
    assert_eq!(received(&peer), ["ping"]);
    advance(19 * SECOND);
    peer.send("pong");
    advance(39 * SECOND);
    assert_eq!(socket.status.get(), Open);
    advance(SECOND);
    assert!(matches!(
        socket.error.get(),
        Some(ConnectionError::Silent { .. })
    ));
    assert_eq!(socket.queued.get(), 0, "a heartbeat is not sent again");
}

#[composables::test]
fn an_unmount_at_any_stage_leaves_nothing(app: &App) {
    let peers = Peers::provide();
    mount(|| use_websocket("ws://a")).unmount();
    let before = app.inspect().counts();
    for stage in 0..4 {
        let socket = mount(|| use_websocket("ws://a"));
        let peer = (stage > 0).then(|| peers.waiting().unwrap());
        match (stage, &peer) {
            (2, Some(peer)) => peer.accept(),
            (3, Some(peer)) => peer.fail("refused"),
            _ => {}
        }
        if stage > 0 {
            settle();
        }
        socket.unmount();
        assert!(peer.is_none_or(|peer| peer.is_closed()), "{stage}");
        advance(600 * SECOND);
        assert!(peers.waiting().is_none());
        assert_eq!(app.inspect().counts(), before);
    }
    assert!(app.inspect().warnings().is_empty());
}
