//! An open socket.

use composables::hooks::ConnectionStatus::*;
use composables::hooks::*;
use wasm_bindgen_test::wasm_bindgen_test;

use crate::page::until;
use crate::server::Server;
use crate::stage::{SECOND, Stage, fails_with, reaches};

#[wasm_bindgen_test]
async fn text_and_bytes_go_both_ways() {
    let (stage, server) = (Stage::new(), Server::start().await);
    let (socket, heard) = stage.socket(server.url("ws", "/"), WebSocketOptions::new());
    let sent: [WebSocketMessage; 4] = [
        "\u{FEFF}é🦀\0".into(),
        "".into(),
        vec![].into(),
        vec![255; 300_000].into(),
    ];
    sent.iter().for_each(|it| socket.send(it.clone()).unwrap());
    let peer = server.socket().await;
    for _ in &sent {
        peer.ask("echo").await;
    }
    // In two fragments that split a character.
    peer.say(b"\x01\x01\xC3\x80\x01\xA9").await;
    until(|| heard.get().len() == 5).await;
    assert!(heard.get()[..4] == sent && socket.latest.get() == Some("é".into()));
}

#[wasm_bindgen_test]
async fn it_signs_in_again_and_sends_the_queue_after_a_restart() {
    let (stage, server) = (Stage::new(), Server::start().await);
    let failures = stage.signal(0);
    let options = WebSocketOptions::new()
        .on_open(|socket| socket.send_text("token"))
        .retry_if(move |error| {
            failures.update(|failures| *failures += 1);
            error.is_transient()
        });
    let (socket, _) = stage.socket(server.url("ws", "/feed?key=secret"), options);
    let peer = server.socket().await;
    assert_eq!(peer.text().await, "token");
    server.stop().await;
    peer.cut().await;
    fails_with(socket.error, "/feed failed: it was cut").await;

    socket.send_text("meanwhile").unwrap();
    stage.advance(1);
    until(|| failures.get() == 2).await;
    fails_with(socket.error, "/feed failed: it could not be opened").await;
    server.listen().await;
    stage.advance(2);
    let peer = server.socket().await;
    assert_eq!(
        [peer.text().await, peer.text().await],
        ["token", "meanwhile"]
    );
    assert_eq!((socket.status.get(), socket.error.get()), (Open, None));
}

#[wasm_bindgen_test]
async fn it_reconnects_on_the_pages_own_timers() {
    let (stage, server) = (Stage(composables::App::new()), Server::start().await);
    let options = WebSocketOptions::new().backoff(SECOND / 50);
    let (socket, _) = stage.socket(server.url("ws", "/"), options);
    server.request().await.cut().await;
    let _peer = server.socket().await;
    reaches(socket.status, Open).await;
}

#[wasm_bindgen_test]
async fn no_part_of_a_message_that_is_cut_is_delivered() {
    let (stage, server) = (Stage::new(), Server::start().await);
    let (socket, heard) = stage.socket(server.url("ws", "/"), WebSocketOptions::new());
    for (cut, count) in [
        (&b"\x81"[..], 1),
        (b"\x81\x09half", 2),
        (b"\x01\x04half", 3),
    ] {
        let peer = server.socket().await;
        peer.say([b"\x81\x05whole", cut].concat()).await;
        until(|| heard.get().len() == count).await;
        peer.cut().await;
        assert!(fails_with(socket.error, "cut").await.is_transient());
        stage.advance(1);
    }
    assert_eq!(heard.get(), vec!["whole".into(); 3]);
}

#[wasm_bindgen_test]
async fn a_close_from_the_server_is_reported_after_its_last_message() {
    let (stage, server) = (Stage::new(), Server::start().await);
    for (code, status) in [(1000, Reconnecting), (4001, Reconnecting), (1008, Closed)] {
        let (socket, heard) = stage.socket(server.url("ws", "/"), WebSocketOptions::new());
        let peer = server.socket().await;
        let close = [&b"\x88\x05"[..], &u16::to_be_bytes(code), b"bye"].concat();
        peer.say([&b"\x81\x04last"[..], &close].concat()).await;
        assert_eq!(peer.close_code().await, code);
        peer.cut().await;
        fails_with(socket.error, &format!("code {code}: \"bye\"")).await;
        assert!(socket.status.get() == status && heard.get() == ["last".into()]);
    }
}

#[wasm_bindgen_test]
async fn a_message_that_is_sent_while_the_server_closes_waits_for_the_next_connection() {
    let (stage, server) = (Stage::new(), Server::start().await);
    let (socket, _) = stage.socket(server.url("ws", "/"), WebSocketOptions::new());
    let peer = server.socket().await;
    peer.say(b"\x88\x00").await;
    // The browser has answered, and tells the page once the connection has ended.
    peer.message().await;
    crate::page::settle().await;
    socket.send_text("late").unwrap();
    peer.cut().await;
    fails_with(socket.error, "code 1005").await;
    stage.advance(1);
    assert_eq!(server.socket().await.text().await, "late");
}

#[wasm_bindgen_test]
async fn a_server_that_leaves_a_heartbeat_unanswered_is_left() {
    let (stage, server) = (Stage::new(), Server::start().await);
    let options = WebSocketOptions::new().heartbeat_message("ping");
    let (socket, heard) = stage.socket(server.url("ws", "/"), options);
    let peer = server.socket().await;
    reaches(socket.status, Open).await;
    stage.advance(20);
    peer.ask("echo").await;
    until(|| heard.get() == ["ping".into()]).await;
    stage.advance(39);
    assert!(peer.text().await == "ping" && socket.status.get() == Open);

    stage.advance(1);
    fails_with(socket.error, "silent for 40s").await;
    assert_eq!(peer.close_code().await, 1000);
    // The old connection's close is still unanswered.
    stage.advance(1);
    let _peer = server.socket().await;
    reaches(socket.status, Open).await;
}

#[wasm_bindgen_test]
async fn with_no_heartbeat_message_only_an_idle_timeout_ends_a_silence() {
    let (stage, server) = (Stage::new(), Server::start().await);
    let options = WebSocketOptions::new().idle_timeout(3600 * SECOND);
    let (socket, _) = stage.socket(server.url("ws", "/"), options);
    let peer = server.socket().await;
    reaches(socket.status, Open).await;
    stage.advance(3599);
    assert_eq!(socket.status.get(), Open);
    stage.advance(1);
    fails_with(socket.error, "silent for 3600s").await;
    assert_eq!(peer.close_code().await, 1000);
}

#[wasm_bindgen_test]
async fn a_message_over_the_cap_closes_the_socket() {
    let (stage, server) = (Stage::new(), Server::start().await);
    // The last is three characters, and the cap is on bytes.
    for over in [
        &b"\x81\x0512345"[..],
        b"\x02\x03123\x80\x0245",
        b"\x81\x05\xC3\xA9\xC3\xA9a",
    ] {
        let options = WebSocketOptions::new().max_message(4);
        let (socket, heard) = stage.socket(server.url("ws", "/"), options);
        let peer = server.socket().await;
        peer.say([b"\x81\x041234", over, b"\x81\x01a"].concat())
            .await;
        fails_with(socket.error, "limit of 4 bytes").await;
        assert_eq!(peer.close_code().await, 1000);
        assert!(socket.status.get() == Closed && heard.get() == ["1234".into()]);
    }
}

#[wasm_bindgen_test]
async fn all_that_was_sent_leaves_before_a_close_an_unmount_or_the_end_of_the_app() {
    let server = Server::start().await;
    for way in ["close", "unmount", "end"] {
        let stage = Stage::new();
        let (socket, _) = stage.socket(server.url("ws", "/"), WebSocketOptions::new());
        let peer = server.socket().await;
        reaches(socket.status, Open).await;
        // In the middle of a message from the server, and with more than the browser is given.
        peer.say(b"\x81\x09half").await;
        (0..8).for_each(|n| socket.send_bytes(vec![n; 500_000]).unwrap());
        match way {
            "close" => socket.close(),
            "unmount" => socket.unmount(),
            _ => drop(stage),
        }
        for n in 0..8 {
            let message = peer.message().await;
            assert_eq!((message.start[0], message.length), (n, 500_000), "{way}");
        }
        assert_eq!(peer.close_code().await, 1000);
    }
}

#[wasm_bindgen_test]
async fn an_unmount_from_a_callback_or_between_attempts_is_the_end() {
    let (stage, server) = (Stage::new(), Server::start().await);
    let (scope, calls) = (stage.0.run(composables::Scope::new), stage.signal(0));
    let options = WebSocketOptions::new().on_message(move |socket, message| {
        calls.update(|calls| *calls += 1);
        socket.send(message).unwrap();
        scope.dispose();
    });
    scope.run(|| use_websocket_with(server.url("ws", "/callback"), options));
    let peer = server.socket().await;
    peer.say(b"\x81\x03one\x81\x03two").await;
    assert_eq!(peer.text().await, "one");
    assert_eq!((peer.close_code().await, calls.get()), (1000, 1));

    let (socket, _) = stage.socket(server.url("ws", "/waiting"), WebSocketOptions::new());
    server.socket().await.cut().await;
    reaches(socket.status, Reconnecting).await;
    socket.unmount();
    stage.advance(60);
    stage.socket(server.url("ws", "/next"), WebSocketOptions::new());
    assert_eq!(server.socket().await.target(), "/next");
}

#[wasm_bindgen_test]
async fn every_code_that_a_server_may_send_is_reported_with_its_reason() {
    let (stage, server) = (Stage::new(), Server::start().await);
    for code in (1000..=1003).chain(1007..=1014).chain([3000, 4999]) {
        let (socket, _) = stage.socket(server.url("ws", "/"), WebSocketOptions::new());
        let peer = server.socket().await;
        let close = [&b"\x88\x05"[..], &u16::to_be_bytes(code), b"why"].concat();
        peer.say(close).await;
        peer.close_code().await;
        peer.cut().await;
        fails_with(socket.error, &format!("code {code}: \"why\"")).await;
    }
}

#[wasm_bindgen_test]
async fn the_server_has_read_the_last_connection_before_it_gets_the_next() {
    let (stage, server) = (Stage::new(), Server::start().await);
    let url = stage.signal(server.url("ws", "/?token=1"));
    let (socket, _) = stage.socket(url, WebSocketOptions::new());
    let old = server.socket().await;
    reaches(socket.status, Open).await;
    socket.send_text("one").unwrap();
    url.set(server.url("ws", "/?token=2"));
    socket.send_text("two").unwrap();
    assert!(old.text().await == "one" && old.close_code().await == 1000);

    // A request that starts later arrives first, so the socket has made none.
    stage.socket(server.url("ws", "/other"), WebSocketOptions::new());
    assert_eq!(server.socket().await.target(), "/other");
    old.say(b"\x88\x00").await;
    old.cut().await;
    assert_eq!(server.socket().await.text().await, "two");
}

#[wasm_bindgen_test]
async fn the_pages_online_event_cuts_a_wait_short() {
    let (stage, server) = (Stage::new(), Server::start().await);
    let (socket, _) = stage.socket(server.url("ws", "/"), WebSocketOptions::new());
    server.socket().await.cut().await;
    reaches(socket.status, Reconnecting).await;
    crate::page::eval("dispatchEvent(new Event('online'))").await;
    let _peer = server.socket().await;
    reaches(socket.status, Open).await;
}
