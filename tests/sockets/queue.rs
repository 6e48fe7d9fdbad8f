use composables::hooks::*;
use composables::prelude::*;
use composables::testing::advance;

use crate::played::{Peers, SECOND, received, settle};

#[composables::test]
fn the_greeting_goes_first_then_the_queue_then_what_effects_send() {
    let peers = Peers::provide();
    let options = WebSocketOptions::new().on_open(|socket| socket.send_text("token"));
    let socket = use_websocket_with("ws://a", options.max_queue(2));
    effect(move || {
        if socket.status.get() == ConnectionStatus::Open {
            socket.send_text("effect").unwrap();
        }
    });
    socket.send_text("one").unwrap();
    socket.send_text(String::from("two")).unwrap();
    assert_eq!(received(&peers.accept()), ["token", "one", "two", "effect"]);
    assert_eq!(socket.queued.get(), 0);
}

#[composables::test]
fn a_full_queue_gives_the_message_back_and_keeps_the_others() {
    let peers = Peers::provide();
    let socket = use_websocket("ws://a");
    let sent: Vec<_> = (0..1024).map(|n| n.to_string()).collect();
    sent.iter().for_each(|text| socket.send_text(text).unwrap());

    let error = socket.send_text("secret").unwrap_err();
    assert!(!format!("{error} {error:?} {socket:?}").contains("secret"));
    assert_eq!(error, WebSocketSendError::QueueFull("secret".into()));
    assert!(matches!(
        socket.error.get(),
        Some(ConnectionError::QueueFull { .. })
    ));
    assert_eq!(received(&peers.accept()), sent);
    assert_eq!(socket.error.get(), None);
}

#[composables::test]
fn a_full_queue_does_not_hide_why_there_is_no_connection() {
    let peers = Peers::provide();
    let socket = use_websocket_with("ws://a", WebSocketOptions::new().max_queue(1));
    peers.accept().close(1008, "expired");
    settle();
    assert!(socket.send_text("one").is_ok() && socket.send_text("two").is_err());
    socket.take_queued();
    socket.send_text("three").unwrap();
    assert!(socket.error.get().unwrap().to_string().contains("expired"));
}

#[composables::test]
fn an_open_connection_takes_a_burst_but_not_without_end() {
    let peers = Peers::provide();
    let socket = use_websocket_with("ws://a", WebSocketOptions::new().max_queue(0));
    let peer = peers.accept();
    let taken = (0..20_000).take_while(|_| socket.send_bytes([0; 960]).is_ok());
    assert_eq!(taken.count(), 16 * 1024);
    assert!(socket.error.get().is_some());

    assert!(peer.try_receive().is_some());
    assert_eq!(
        (socket.send_bytes(b"more"), socket.error.get()),
        (Ok(()), None)
    );
}

#[composables::test]
fn what_a_broken_connection_never_took_goes_to_the_next_but_its_greeting_does_not() {
    let (peers, mut greetings) = (Peers::provide(), 0);
    let options = WebSocketOptions::new().on_open(move |socket| {
        greetings += 1;
        socket.send_text(format!("token {greetings}"))
    });
    let socket = use_websocket_with("ws://a", options);
    let first = peers.accept();
    socket.send_text("one").unwrap();
    drop(first);
    socket.send_text("two").unwrap();
    settle();
    socket.send_text("three").unwrap();
    assert_eq!(socket.queued.get(), 3);

    advance(SECOND);
    let second = peers.accept();
    assert_eq!(received(&second), ["token 2", "one", "two", "three"]);

    // The hook has not yet heard of this end.
    drop(second);
    socket.send_text("four").unwrap();
    socket.close();
    assert_eq!(socket.take_queued(), ["four".into()]);
}

#[composables::test]
fn a_cleanup_can_say_goodbye_and_after_that_a_send_is_refused() {
    let peers = Peers::provide();
    let leave = |outcome: Signal<Option<bool>>| {
        let socket = use_websocket("ws://a");
        on_cleanup(move || {
            outcome.set(Some(socket.send_text("bye").is_ok()));
            socket.close();
            socket.open();
        });
        socket
    };
    let outcome = signal(None);
    let mounted = mount(|| leave(outcome));
    let (socket, peer) = (*mounted, peers.accept());
    // A reader outside keeps the scope's signals, and must not keep its connection.
    let status = computed(move || socket.status.try_get());
    assert!(status.get().is_some());
    mounted.unmount();
    assert!(peer.is_closed() && outcome.get() == Some(true));
    assert_eq!(received(&peer), ["bye"]);

    let unmounted = WebSocketSendError::Unmounted("late".into());
    assert_eq!(socket.send_text("late"), Err(unmounted));
    assert!(socket.take_queued().is_empty());
    socket.open();

    mount(|| leave(outcome)).unmount();
    assert!(outcome.get() == Some(false) && peers.waiting().is_none());
}

#[composables::test]
fn an_effect_that_sends_follows_nothing_of_the_socket() {
    let (peers, text) = (Peers::provide(), signal("one"));
    let socket = use_websocket("ws://a");
    effect(move || socket.send_text(text.get()).unwrap());
    let peer = peers.accept();
    text.set("two");
    assert_eq!(received(&peer), ["one", "two"]);
}
