//! Seeded runs in which input never pauses, with four properties checked at every step: attempts
//! are bounded, there is progress, nothing is lost or repeated, and memory does not grow.
//!
//! The server is down and up by turns. Meanwhile the app sends, the network may flap, and an effect
//! may fight each failure. While the server is up, a person also renews the token and reconnects.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;
use std::time::Duration;

use composables::Instant;
use composables::hooks::ConnectionStatus::*;
use composables::hooks::*;
use composables::prelude::*;
use composables::testing::{self, advance};
use fastrand::Rng;

use crate::played::{SECOND, bearer, event_stream, flicker};

const STEP: Duration = Duration::from_millis(200);

/// How long the server is down, and then up.
const PHASE: Duration = Duration::from_secs(150);

/// The longest that a server which is up may go unheard: an attempt that hangs until its timeout,
/// the longest backoff, and a slow handshake.
const PATIENCE: Duration = Duration::from_secs(65);

/// What the server and the checks share.
struct World {
    seed: u64,
    random: Rng,
    is_up: bool,
    attempts: u32,
    /// When something last got through, or the server came up.
    progress_at: Instant,
    /// The messages that a send accepted and the server has not read, the oldest first.
    owed: VecDeque<u32>,
    last_event: u32,
}

type Shared = Rc<RefCell<World>>;

struct Hook {
    status: ReadSignal<ConnectionStatus>,
    open: Rc<dyn Fn()>,
    close: Rc<dyn Fn()>,
    /// What the app and the server do at each step.
    step: Box<dyn FnMut()>,
}

fn socket(shared: &Shared, headers: ReadSignal<HttpHeaders>) -> Hook {
    // Each connection, with the steps until its handshake is answered.
    let peers = Rc::new(RefCell::new(Vec::new()));
    let (world, arrived) = (shared.clone(), peers.clone());
    provide(WebSocketClient::from_fn(move |peer| {
        let world = &mut *world.borrow_mut();
        world.attempts += 1;
        let hangs = !world.is_up && world.random.u8(..8) == 0;
        let delay = if hangs {
            u32::MAX
        } else {
            world.random.u32(1..15)
        };
        arrived.borrow_mut().push((peer, delay));
    }));
    let options = WebSocketOptions::new().headers(headers).max_queue(32);
    let socket = use_websocket_with("ws://a", options);
    let (world, mut count) = (shared.clone(), 0);
    let step = move || {
        count += 1;
        let is_accepted = socket.send_text(count.to_string()).is_ok();
        let (world, peers) = (&mut *world.borrow_mut(), &mut *peers.borrow_mut());
        world.owed.extend(is_accepted.then_some(count));
        world.random.shuffle(peers);
        peers.retain_mut(|(peer, delay)| serve_socket(world, peer, delay));
    };
    Hook {
        status: socket.status,
        open: Rc::new(move || socket.open()),
        close: Rc::new(move || socket.close()),
        step: Box::new(step),
    }
}

/// Gives whether the server keeps the connection.
fn serve_socket(world: &mut World, peer: &WebSocketPeer, delay: &mut u32) -> bool {
    if *delay > 0 {
        *delay -= 1;
        if *delay == 0 && (world.is_up || world.random.bool()) {
            peer.accept();
            peer.send("hello");
            return true;
        }
        return *delay > 0 && !peer.is_closed();
    }
    // It is often behind.
    let most = [0, 0, 0, 1, 12][world.random.usize(..5)];
    for message in std::iter::from_fn(|| peer.try_receive()).take(most) {
        let number = message.as_text().unwrap().parse().ok();
        assert_eq!(number, world.owed.pop_front(), "seed {}", world.seed);
        world.progress_at = now();
    }
    if !world.is_up {
        peer.close([1000, 1011, 1013][world.random.usize(..3)], "");
    }
    world.is_up && !(peer.is_closed() && world.random.u8(..10) == 0)
}

fn event_source(shared: &Shared, headers: ReadSignal<HttpHeaders>) -> Hook {
    let world = shared.clone();
    provide(HttpClient::from_fn(async move |request| {
        world.borrow_mut().attempts += 1;
        // What a transport makes must not pile up.
        let last = stored(request.headers.get("last-event-id").map(String::from));
        let mut id = last.get().map_or(0, |id| id.parse::<u32>().unwrap());
        let (sink, mut random) = (request.sink.unwrap(), world.borrow_mut().random.fork());
        sleep(STEP * random.u32(..15)).await;
        if !world.borrow().is_up {
            return match random.u8(..8) {
                0 => std::future::pending().await,
                1..3 => Err("refused".into()),
                3..5 => Ok(HttpResponse::new(503, "")),
                _ => Ok(event_stream("retry: 0\n: busy\n\n")),
            };
        }
        sink.start(&event_stream(""));
        while world.borrow().is_up && random.u8(..100) > 0 {
            id += 1;
            let event = format!("id: {id}\ndata: {id}\n\n");
            let (head, tail) = event.split_at(random.usize(..event.len()));
            sink.write(head).await;
            sleep(STEP).await;
            sink.write(tail).await;
        }
        sink.write("id: 0\ndata: half").await;
        Ok(event_stream(""))
    }));
    let world = shared.clone();
    let hear = move |event: ServerEvent| {
        let world = &mut *world.borrow_mut();
        (world.last_event, world.progress_at) = (world.last_event + 1, now());
        let expected = world.last_event.to_string();
        assert_eq!(event.data, expected, "seed {}", world.seed);
    };
    let options = EventSourceOptions::new().headers(headers).on_event(hear);
    let source = use_event_source_with("/", options);
    Hook {
        status: source.status,
        open: Rc::new(move || source.open()),
        close: Rc::new(move || source.close()),
        step: Box::new(|| ()),
    }
}

type Make = fn(&Shared, ReadSignal<HttpHeaders>) -> Hook;

/// Gives a function that runs one outage and one recovery.
fn play(seed: u64, make: Make) -> impl FnMut() {
    let world = Rc::new(RefCell::new(World {
        seed,
        random: Rng::with_seed(seed),
        is_up: false,
        attempts: 0,
        progress_at: now(),
        owed: VecDeque::with_capacity(256),
        last_event: 0,
    }));
    let (token, mut random) = (signal(0), Rng::with_seed(!seed));
    let mut hook = make(&world, computed(move || bearer(token.get())));
    let renew = move || token.update(|token| *token += 1);
    let (open, close) = (hook.open.clone(), hook.close.clone());
    watch(hook.status, move |&status, _| match seed % 4 {
        _ if status != Reconnecting => {}
        0 => {}
        1 => open(),
        2 => _ = (close(), open()),
        _ => renew(),
    });
    // One step in so many has a return of the network.
    let calm = [1, 10, u32::MAX][seed as usize % 3];

    move || {
        for is_up in [false, true] {
            let start = now();
            let mut state = world.borrow_mut();
            (state.is_up, state.attempts, state.progress_at) = (is_up, 0, start);
            drop(state);
            while now() - start < PHASE {
                (hook.step)();
                (random.u32(..calm) == 0).then(flicker);
                match random.u8(..150) {
                    0 if is_up => renew(),
                    1 if is_up => _ = ((hook.close)(), (hook.open)()),
                    _ => {}
                }
                advance(STEP);
                check(&world.borrow(), now() - start, calm < u32::MAX);
            }
        }
    }
}

fn check(world: &World, elapsed: Duration, flaps: bool) {
    let World { seed, attempts, .. } = *world;
    if world.is_up {
        assert!(now() - world.progress_at <= PATIENCE, "seed {seed} starves");
        return;
    }
    // A few go out at once. After those come the waits, less all their jitter.
    let (mut most, mut waited, mut wait) = (6, Duration::ZERO, SECOND / 2);
    while waited + wait <= elapsed {
        (most, waited, wait) = (most + 1, waited + wait, (wait * 2).min(15 * SECOND));
    }
    // The returns of the network have a backoff of their own.
    let most = if flaps { 2 * most } else { most };
    assert!(attempts <= most, "seed {seed}: {attempts} in {elapsed:?}");
}

#[test]
fn a_socket_is_bounded_makes_progress_and_keeps_every_message_in_order() {
    for seed in 0..12 {
        testing::app().run(|| {
            let mut cycle = play(seed, socket);
            (0..2).for_each(|_| cycle());
        });
    }
}

#[test]
fn an_event_source_is_bounded_makes_progress_and_delivers_each_event_once() {
    for seed in 0..12 {
        testing::app().run(|| {
            let mut cycle = play(seed, event_source);
            (0..2).for_each(|_| cycle());
        });
    }
}

#[test]
fn a_long_run_keeps_no_more_memory_than_a_short_one() {
    for (make, seed) in [
        (socket as Make, 3),
        (socket, 10),
        (event_source, 3),
        (event_source, 8),
    ] {
        testing::app().run(|| {
            let mut cycle = play(seed, make);
            (0..2).for_each(|_| cycle());
            let growth = allocation_counter::measure(|| (0..20).for_each(|_| cycle()));
            // The two ends differ by what is on its way. Hundreds of connections lie between them.
            assert!(growth.bytes_current < 12 * 1024, "seed {seed}: {growth:?}");
        });
    }
}
