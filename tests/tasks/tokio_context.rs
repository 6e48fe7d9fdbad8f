use composables::prelude::*;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};

use crate::hosts::run_frames;
use crate::probes::*;

async fn echo() -> u8 {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let mut client = TcpStream::connect(listener.local_addr().unwrap())
        .await
        .unwrap();
    tokio::spawn(async move {
        tokio::time::sleep(std::time::Duration::from_millis(1)).await;
        listener
            .accept()
            .await
            .unwrap()
            .0
            .write_u8(42)
            .await
            .unwrap();
    });
    client.read_u8().await.unwrap()
}

#[test]
fn a_tokio_socket_works_under_plain_ticks() {
    let app = App::new();
    let received = app.run(|| signal(0));
    app.run(|| spawn(async move { received.set(echo().await) }));
    run_frames(&app, || received.get() != 0);
    assert_eq!(received.get(), 42);
}

#[test]
fn a_tokio_socket_works_under_block_on() {
    assert_eq!(App::new().block_on(echo()), 42);
}

#[test]
fn tasks_use_the_runtime_that_the_user_supplies() {
    let runtime = tokio::runtime::Builder::new_multi_thread()
        .thread_name("theirs")
        .build()
        .unwrap();
    let app = App::new();
    app.set_tokio_handle(runtime.handle().clone());
    let name = || std::thread::current().name().map(str::to_owned);
    let task = app.run(|| spawn(async move { tokio::spawn(async move { name() }).await.unwrap() }));
    assert_eq!(app.block_on(task).unwrap().as_deref(), Some("theirs"));
}

#[tokio::test]
async fn a_tick_inside_a_tokio_task_is_outside_its_budget() {
    let app = App::new();
    let (sender, mut receiver) = tokio::sync::mpsc::unbounded_channel();
    (0..1000).for_each(|i| sender.send(i).unwrap());
    drop(sender);
    let task = app.run(|| spawn(async move { while receiver.recv().await.is_some() {} }));
    app.tick();
    assert!(task.is_finished());
}

#[test]
fn a_cancelled_task_is_dropped_inside_the_tokio_context() {
    /// As sqlx's `PoolConnection` does.
    struct Pooled;
    impl Drop for Pooled {
        fn drop(&mut self) {
            tokio::spawn(async {});
            log("returned");
        }
    }
    let app = App::new();
    let hold = || {
        spawn(async {
            let _held = Pooled;
            std::future::pending::<()>().await
        })
    };
    let (task, page) = (app.run(hold), app.mount(hold));
    let unclaimed = app.run(|| (hold(), spawn(async { Pooled }), stored(Pooled)));
    app.tick();
    task.cancel();
    page.unmount();
    drop(unclaimed);
    drop(app);
    assert_eq!(logged(), "returned returned returned returned returned");
}

#[tokio::test(flavor = "multi_thread", worker_threads = 1)]
async fn drive_keeps_the_hosts_tokio_runtime() {
    let flavor = || tokio::runtime::Handle::current().runtime_flavor();
    let app = App::new();
    let task = app.run(|| spawn(async move { flavor() }));
    tokio::select! { () = app.drive() => {}, inside = task => assert_eq!(inside.unwrap(), flavor()) }
}

/// A task that always has another message, until it has had so many that it must have held its host.
fn read_a_flood(app: &App) -> Task<()> {
    let (sender, mut receiver) = tokio::sync::mpsc::unbounded_channel();
    app.run(|| {
        spawn(async move {
            for _ in 0..50_000_000 {
                sender.send(()).unwrap();
                receiver.recv().await;
            }
        })
    })
}

#[test]
fn a_busy_channel_does_not_hold_up_tick() {
    let app = App::new();
    let reader = read_a_flood(&app);
    app.tick();
    app.tick();
    assert!(!reader.is_finished());
}

#[tokio::test]
async fn a_busy_channel_does_not_hold_up_drive() {
    let app = App::new();
    let reader = read_a_flood(&app);
    let host = async {
        for _ in 0..3 {
            tokio::task::yield_now().await;
        }
    };
    tokio::select! { biased; () = app.drive() => {}, () = host => {} }
    assert!(!reader.is_finished());
}
