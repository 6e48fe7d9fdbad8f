//! A UI that asks for a connection again whenever it sees that there is none.

use std::time::Duration;

use composables::hooks::ConnectionStatus::*;
use composables::hooks::*;
use composables::prelude::*;
use composables::testing::{self, advance};

use crate::played::{
    Peers, SECOND, bearer, counting_requests, counting_sockets, event_stream, settle,
};

const FRAME: Duration = Duration::from_millis(16);

/// Waits that double from 1 s to 30 s, less their jitter, allow so many attempts in five minutes.
const BACKOFF_ALLOWS: u32 = 25;

/// Each thing that a UI can do about a socket that it finds down.
const CURES: [&str; 4] = ["open", "reopen", "token", "url"];

fn socket_with_cure(cure: &'static str) -> (WebSocket, impl Fn() + Copy) {
    let token = signal(0);
    let counts = |is_so: bool| move || if is_so { token.get() } else { 0 };
    let (in_header, in_url) = (counts(cure == "token"), counts(cure == "url"));
    let options = WebSocketOptions::new().headers(computed(move || bearer(in_header())));
    let socket = use_websocket_with(computed(move || format!("ws://a?{}", in_url())), options);
    let apply = move || match cure {
        "open" => socket.open(),
        "reopen" => _ = (socket.close(), socket.open()),
        _ => token.update(|token| *token += 1),
    };
    (socket, apply)
}

const FAILURES: [fn(WebSocketPeer); 3] = [
    drop,
    |peer| peer.close(1008, "expired"),
    |peer| {
        peer.accept();
        peer.send("too busy");
    },
];

fn is_down(socket: WebSocket) -> bool {
    matches!(socket.status.get(), Closed | Reconnecting)
}

/// Gives the most attempts in five minutes, of any cure under any failure.
fn most_attempts(ui: impl Fn(WebSocket, Box<dyn Fn()>)) -> u32 {
    let count = |cure, failure| {
        testing::app().run(|| {
            let attempts = counting_sockets(failure);
            let (socket, apply) = socket_with_cure(cure);
            ui(socket, Box::new(apply));
            advance(300 * SECOND);
            assert!(attempts.get() >= 10, "{cure} gave up: {}", attempts.get());
            attempts.get()
        })
    };
    let counts = CURES.map(|cure| FAILURES.map(|failure| count(cure, failure)));
    counts.concat().into_iter().max().unwrap()
}

#[test]
fn an_effect_on_the_status_or_the_error_is_held_to_the_backoff() {
    let signs: [fn(WebSocket) -> bool; 2] = [is_down, |socket| socket.error.get().is_some()];
    for sign in signs {
        let most = most_attempts(|socket, apply| {
            effect(move || {
                if sign(socket) {
                    untrack(&apply);
                }
            });
        });
        assert!(most <= BACKOFF_ALLOWS + 4, "{most}");
    }
}

#[test]
fn so_is_a_task_that_an_effect_starts() {
    let most = most_attempts(|socket, apply| {
        let renew = async_callback(async move |()| {
            sleep(SECOND / 5).await;
            apply();
        });
        watch(socket.error, move |error, _| {
            if error.is_some() {
                renew.call(());
            }
        });
    });
    assert!(most <= BACKOFF_ALLOWS + 4, "{most}");
}

#[test]
fn so_is_a_request_for_a_new_token() {
    let most = most_attempts(|socket, apply| {
        let count = stored(0);
        let token = use_resource(
            || (),
            async move |()| {
                sleep(SECOND / 20).await;
                count.update(|count| *count += 1);
                Ok::<_, String>(count.get())
            },
        );
        watch(token.data, move |_, _| apply());
        watch(socket.error, move |error, _| {
            if error.is_some() {
                token.refresh();
            }
        });
    });
    // The request is held back too, and each token that it brings starts the retries anew.
    assert!(most <= 4 * BACKOFF_ALLOWS, "{most}");
}

#[composables::test]
fn so_is_a_frame_loop_and_its_slow_handshake_is_left_to_finish() {
    for cure in CURES {
        let is_up = signal(false);
        let attempts = counting_sockets(move |peer| {
            if is_up.get() {
                spawn(async move {
                    sleep(2 * SECOND).await;
                    peer.accept();
                    peer.receive().await;
                });
            }
        });
        let (socket, apply) = socket_with_cure(cure);
        let frames = |count| {
            for _ in 0..count {
                let wants = is_down(socket) || cure == "open" && socket.status.get() != Open;
                wants.then(apply);
                advance(FRAME);
            }
        };
        frames(3000);
        assert!(attempts.get() <= 30, "{cure}: {}", attempts.get());
        is_up.set(true);
        frames(2100);
        assert_eq!(socket.status.get(), Open, "{cure}");
        socket.close();
    }
}

#[test]
fn so_is_an_effect_that_leaves_each_connection_as_it_opens() {
    for cure in &CURES[1..] {
        testing::app().run(|| {
            let kept = stored(None);
            let attempts = counting_sockets(move |peer| {
                peer.accept();
                kept.set(Some(peer));
            });
            let (socket, apply) = socket_with_cure(cure);
            watch(socket.status, move |&status, _| {
                _ = (status == Open).then(apply)
            });
            advance(60 * SECOND);
            assert!(attempts.get() <= 124, "{cure}: {}", attempts.get());
        });
    }
}

#[composables::test]
fn an_event_source_that_is_opened_whenever_it_ends_is_held_too() {
    let mut busy = HttpResponse::new(503, "");
    busy.headers.set("Retry-After", "100");
    for (response, most) in [
        (HttpResponse::new(204, ""), BACKOFF_ALLOWS),
        (HttpResponse::new(401, ""), BACKOFF_ALLOWS),
        (event_stream(""), BACKOFF_ALLOWS),
        (event_stream("data: a\n\n"), 604),
        (busy, 4),
    ] {
        let attempts = counting_requests(response);
        let page = mount(|| {
            let source = use_event_source("/");
            effect(move || {
                if source.status.get() != Open {
                    source.open();
                }
            });
        });
        advance(300 * SECOND);
        assert!((4..=most).contains(&attempts.get()), "{}", attempts.get());
        page.unmount();
    }
}

#[composables::test]
fn a_page_that_is_made_anew_at_each_failure_is_held_too() {
    let (attempts, page) = (counting_sockets(drop), signal(0));
    watch_immediate(page, move |_, _| {
        let socket = use_websocket("ws://a");
        watch(socket.error, move |_, _| page.update(|page| *page += 1));
    });
    advance(300 * SECOND);
    assert!(attempts.get() <= BACKOFF_ALLOWS + 21, "{}", attempts.get());
}

#[composables::test]
fn a_person_is_never_held_even_beside_a_loop() {
    let attempts = counting_sockets(drop);
    let (socket, renew) = socket_with_cure("token");
    effect(move || _ = is_down(socket).then(|| socket.open()));
    settle();
    assert_eq!(attempts.get(), 1);
    for click in 0..100 {
        advance(SECOND / 4);
        let before = attempts.get();
        match click % 2 {
            0 => socket.open(),
            _ => renew(),
        }
        settle();
        assert_eq!(attempts.get(), before + 1);
    }
}

#[composables::test]
fn a_close_ends_an_attempt_that_is_held() {
    let peers = Peers::provide();
    let socket = use_websocket("ws://a");
    watch(socket.error, move |_, _| socket.open());
    drop(peers.waiting());
    assert!(peers.waiting().is_none());
    socket.close();
    advance(600 * SECOND);
    assert!(peers.waiting().is_none() && socket.status.get() == Closed);
}

#[composables::test]
fn an_effect_that_reads_the_token_it_renews_settles() {
    let (attempts, token) = (counting_sockets(drop), signal(0));
    let socket = use_websocket(computed(move || format!("ws://a?{}", token.get())));
    effect(move || {
        if socket.error.get().is_some() {
            token.set(token.get() + 1);
        }
    });
    advance(300 * SECOND);
    assert_eq!(token.get(), attempts.get());
    assert!(attempts.get() <= BACKOFF_ALLOWS + 4, "{}", attempts.get());
}

#[test]
fn a_hook_that_is_made_and_read_in_one_effect_gets_a_warning_with_its_line() {
    let reads: [fn(); 4] = [
        || _ = use_websocket("ws://a").status.get(),
        || _ = use_websocket("ws://a").error.get(),
        || _ = use_websocket("ws://a").latest.get(),
        || _ = use_event_source("/").latest.get(),
    ];
    for read in reads {
        let app = testing::app();
        let line = app.run(|| {
            counting_sockets(FAILURES[2]);
            counting_requests(event_stream("data: a\n\n"));
            (effect(read), line!()).1
        });
        app.tick();
        let warnings = format!("{:?}", app.inspect().warnings());
        assert!(
            warnings.contains(&format!("loops.rs:{line}:")),
            "{warnings}"
        );
    }
}

#[composables::test]
fn a_server_with_no_news_is_polled_at_its_retry_unless_that_is_below_the_backoff() {
    for (body, expected) in [
        ("retry: 3000\n\n", 100..=101),
        ("retry: 10\n\n", 10..=BACKOFF_ALLOWS),
    ] {
        testing::app().run(|| {
            let requests = counting_requests(event_stream(body));
            use_event_source("/");
            advance(300 * SECOND);
            assert!(expected.contains(&requests.get()), "{}", requests.get());
        });
    }
}
