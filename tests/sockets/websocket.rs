//! An open socket, against tungstenite as the server.

use std::time::Duration;

use composables::hooks::ConnectionStatus::*;
use composables::hooks::*;
use composables::prelude::*;
use composables::testing::{advance, set_time_limit, until};
use futures_util::SinkExt;
use tokio_tungstenite::tungstenite::Message;
use tokio_tungstenite::tungstenite::protocol::CloseFrame;

use crate::played::{SECOND, noting_messages};
use crate::server::{EVENTS, Server, close_code, fails_with, hung_up, next, reaches, say};

#[composables::test]
async fn text_and_bytes_go_both_ways_and_a_ping_is_answered() {
    let (server, (options, heard)) = (Server::start(), noting_messages());
    let socket = use_websocket_with(server.url("ws", "/"), options);
    let sent: [WebSocketMessage; 4] = [
        "é🦀".into(),
        "".into(),
        vec![].into(),
        vec![255; 300_000].into(),
    ];
    sent.iter().for_each(|it| socket.send(it.clone()).unwrap());
    let mut peer = server.socket().await;
    for _ in &sent {
        let message = next(&mut peer).await;
        peer.send(message).await.unwrap();
    }
    // In two fragments that split a character, with a ping between them.
    say(peer.get_mut(), b"\x01\x01\xC3\x89\x02hi\x80\x01\xA9").await;
    assert_eq!(next(&mut peer).await, Message::Pong("hi".into()));
    until(|| heard.get().len() == 5).await;
    assert!(heard.get()[..4] == sent && socket.latest.get() == Some("é".into()));
}

#[composables::test]
async fn it_signs_in_again_and_sends_the_queue_after_a_restart() {
    let mut server = Server::start();
    let options = WebSocketOptions::new().on_open(|socket| socket.send_text("token"));
    let socket = use_websocket_with(server.url("ws", "/feed?key=secret"), options);
    let mut peer = server.socket().await;
    assert_eq!(next(&mut peer).await, "token".into());
    server.stop();
    drop(peer);
    fails_with(socket.error, "/feed failed: it was cut").await;

    socket.send_text("meanwhile").unwrap();
    advance(SECOND);
    until(|| socket.error.get().unwrap().to_string().contains("refused")).await;
    fails_with(socket.error, "ws://127.0.0.1").await;
    server.listen();
    advance(2 * SECOND);
    let mut peer = server.socket().await;
    assert_eq!(next(&mut peer).await, "token".into());
    assert_eq!(next(&mut peer).await, "meanwhile".into());
    assert_eq!((socket.status.get(), socket.error.get()), (Open, None));
}

#[composables::test]
async fn no_part_of_a_message_that_is_cut_is_delivered() {
    let (server, (options, heard)) = (Server::start(), noting_messages());
    let socket = use_websocket_with(server.url("ws", "/"), options);
    for cut in [&b"\x81"[..], b"\x81\x09half", b"\x01\x04half"] {
        let mut peer = server.socket().await;
        say(peer.get_mut(), [b"\x81\x05whole", cut].concat()).await;
        reaches(socket.status, Open).await;
        drop(peer);
        assert!(fails_with(socket.error, "cut").await.is_transient());
        advance(SECOND);
    }
    assert_eq!(heard.get(), vec!["whole".into(); 3]);
}

#[composables::test]
async fn a_close_from_the_server_is_answered_and_reported_after_its_last_message() {
    let server = Server::start();
    for (code, status) in [(1000, Reconnecting), (4001, Reconnecting), (1008, Closed)] {
        let socket = use_websocket(server.url("ws", "/"));
        let mut peer = server.socket().await;
        peer.send("last".into()).await.unwrap();
        let frame = CloseFrame {
            code: code.into(),
            reason: "bye".into(),
        };
        peer.close(Some(frame)).await.unwrap();
        assert_eq!(close_code(&mut peer).await, code);
        fails_with(socket.error, &format!("code {code}: \"bye\"")).await;
        assert_eq!(
            (socket.status.get(), socket.latest.get()),
            (status, Some("last".into()))
        );
    }
}

fn close_frame(code: u16, reason: &str) -> Vec<u8> {
    let head = [0x88, 2 + reason.len() as u8];
    [&head, &code.to_be_bytes(), reason.as_bytes()].concat()
}

#[composables::test]
async fn every_code_that_a_server_may_send_is_reported_with_its_reason() {
    let server = Server::start();
    for code in (1000..=1003)
        .chain(1007..=1014)
        .chain([3000, 3003, 3008, 4999])
    {
        let socket = use_websocket(server.url("ws", "/"));
        let mut peer = server.socket().await;
        say(peer.get_mut(), close_frame(code, "why")).await;
        fails_with(socket.error, &format!("code {code}: \"why\"")).await;
        let answer = if code == 1014 { 1000 } else { code };
        assert_eq!(close_code(&mut peer).await, answer);
    }
}

#[composables::test]
async fn a_code_that_no_server_may_send_is_reported_as_it_came_and_refused() {
    let server = Server::start();
    for code in [0, 1004, 1006, 1015, 2999, 5000] {
        let socket = use_websocket(server.url("ws", "/"));
        let mut peer = server.socket().await;
        say(peer.get_mut(), close_frame(code, "why")).await;
        let error = fails_with(socket.error, "closed").await.to_string();
        assert!(error.ends_with(&format!("code {code}")), "{error}");
        assert_eq!(close_code(&mut peer).await, 1002);
    }
}

#[composables::test]
async fn a_close_is_found_after_frames_of_each_length_and_never_inside_one() {
    let (server, (options, heard)) = (Server::start(), noting_messages());
    let socket = use_websocket_with(server.url("ws", "/"), options);
    let mut peer = server.socket().await;
    let sent = [0, 1, 100, 20_000].map(|times| close_frame(1014, "").repeat(times));
    for bytes in &sent {
        peer.send(bytes.clone().into()).await.unwrap();
    }
    for byte in close_frame(1014, "bad gateway") {
        say(peer.get_mut(), [byte]).await;
        tokio::task::yield_now().await;
    }
    fails_with(socket.error, "code 1014: \"bad gateway\"").await;
    assert!(heard.get() == sent.map(WebSocketMessage::from));
}

#[composables::test]
async fn a_silent_server_is_pinged_and_then_left() {
    let server = Server::start();
    let socket = use_websocket(server.url("ws", "/"));
    let mut peer = server.socket().await;
    reaches(socket.status, Open).await;
    advance(20 * SECOND);
    assert_eq!(next(&mut peer).await, Message::Ping("".into()));
    advance(19 * SECOND);
    assert_eq!(socket.status.get(), Open);
    advance(SECOND);
    fails_with(socket.error, "silent for 40s").await;
    advance(SECOND);
    let _peer = server.socket().await;
    reaches(socket.status, Open).await;
}

#[composables::test]
async fn a_pong_or_a_part_of_a_message_is_a_sign_of_life(app: &App) {
    let server = Server::start();
    let socket = use_websocket(server.url("ws", "/"));
    let mut peer = server.socket().await;
    reaches(socket.status, Open).await;
    let (wake, wakes) = std::sync::mpsc::channel();
    app.on_wake(move || _ = wake.send(()));
    for sign in [&b"\x8A\x00"[..], b"\x81\x09sl", b"ow"] {
        advance(20 * SECOND);
        assert_eq!(socket.status.get(), Open);
        assert_eq!(next(&mut peer).await, Message::Ping("".into()));
        // With the app at rest, only the sign can ask for a tick.
        advance(Duration::ZERO);
        wakes.try_iter().count();
        peer.get_ref().try_write(sign).unwrap();
        wakes.recv_timeout(10 * SECOND).unwrap();
    }
    advance(20 * SECOND);
    assert_eq!(socket.status.get(), Open);
}

#[composables::test]
async fn a_message_over_the_cap_closes_the_socket_before_it_has_all_come() {
    let server = Server::start();
    let huge = b"\x82\x7F\x00\x00\x01\x00\x00\x00\x00\x00";
    for over in [&b"\x81\x0512345"[..], b"\x01\x03123\x00\x0245", huge] {
        let (options, heard) = noting_messages();
        let socket = use_websocket_with(server.url("ws", "/"), options.max_message(4));
        let mut peer = server.socket().await;
        say(
            peer.get_mut(),
            [b"\x8A\x06a pong\x81\x041234", over].concat(),
        )
        .await;
        assert_eq!(close_code(&mut peer).await, 1009);
        fails_with(socket.error, "limit of 4 bytes").await;
        assert_eq!(
            (socket.status.get(), heard.get()),
            (Closed, vec!["1234".into()])
        );
    }
}

#[composables::test]
async fn a_broken_frame_is_named() {
    let server = Server::start();
    for (frame, cause, code) in [
        (&b"\x81\x07secret\xFF"[..], "not UTF-8", 1007),
        (b"\x83\x00", "opcode: 3", 1002),
        (b"\x80\x00", "nothing to continue", 1002),
    ] {
        let socket = use_websocket(server.url("ws", "/"));
        let mut peer = server.socket().await;
        say(peer.get_mut(), frame).await;
        assert_eq!(close_code(&mut peer).await, code);
        assert!(!fails_with(socket.error, cause).await.is_transient());
    }
}

#[composables::test]
async fn a_url_that_changes_while_connecting_drops_that_connection() {
    let (old, new) = (Server::start(), Server::start());
    let url = signal(old.url("ws", "/"));
    let socket = use_websocket(url);
    socket.send_text("hello").unwrap();
    let (unanswered, _) = old.request().await;
    url.set(new.url("ws", "/"));
    hung_up(unanswered).await;
    assert_eq!(next(&mut new.socket().await).await, "hello".into());
}

#[composables::test]
async fn an_unmount_drops_a_handshake() {
    let server = Server::start();
    for said in ["", "HTTP/1.1 101 X\r\nUpgra"] {
        let socket = mount(|| use_websocket(server.url("ws", "/")));
        let (stream, _) = server.answer(said).await;
        socket.unmount();
        hung_up(stream).await;
    }
}

#[composables::test]
async fn an_unmount_between_attempts_is_the_end_of_either_hook() {
    let server = Server::start();
    let socket = mount(|| use_websocket(server.url("ws", "/socket")));
    drop(server.socket().await);
    let source = mount(|| use_event_source(server.url("http", "/source")));
    drop(server.answer(EVENTS).await);
    reaches(socket.status, Reconnecting).await;
    reaches(source.status, Reconnecting).await;
    socket.unmount();
    source.unmount();
    advance(SECOND);
    use_websocket(server.url("ws", "/next"));
    assert!(server.request().await.1.starts_with("GET /next "));
}

#[composables::test]
async fn all_that_was_sent_leaves_before_a_close_or_an_unmount() {
    set_time_limit(120 * SECOND);
    let server = Server::start();
    for unmounts in [false, true] {
        let socket = mount(|| use_websocket(server.url("ws", "/")));
        let mut peer = server.socket().await;
        reaches(socket.status, Open).await;
        // In the middle of a message from the server, and with more than the system buffers.
        say(peer.get_mut(), b"\x81\x09half").await;
        (0..100).for_each(|n| socket.send_bytes(vec![n; 100_000]).unwrap());
        if unmounts {
            socket.unmount();
        } else {
            socket.close();
        }
        for n in 0..100 {
            assert!(next(&mut peer).await == vec![n; 100_000].into());
        }
        assert_eq!(close_code(&mut peer).await, 1000);
        hung_up(peer.into_inner()).await;
    }
}
