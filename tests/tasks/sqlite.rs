//! sqlx, whose connections need a tokio context even to be dropped.

use composables::prelude::*;
use composables::testing::until;
use sqlx::SqlitePool;
use sqlx::sqlite::{SqliteConnectOptions, SqlitePoolOptions};

use crate::hosts::run_frames;

/// With one connection, a query can succeed only if the last gave it back.
async fn open(folder: &tempfile::TempDir) -> SqlitePool {
    let file = SqliteConnectOptions::new().filename(folder.path().join("notes.db"));
    let pool = SqlitePoolOptions::new().max_connections(1);
    let pool = pool
        .connect_with(file.create_if_missing(true))
        .await
        .unwrap();
    sqlx::query("create table notes (text)")
        .execute(&pool)
        .await
        .unwrap();
    pool
}

async fn count(pool: &SqlitePool) -> i64 {
    let query = sqlx::query_scalar("select count(*) from notes");
    query.fetch_one(pool).await.unwrap()
}

/// Inserts a note, says so, and then keeps its transaction busy for ever.
async fn never_commit(pool: SqlitePool, has_inserted: Signal<bool>) {
    let mut transaction = pool.begin().await.unwrap();
    loop {
        let insert = sqlx::query("insert into notes values ('draft')");
        insert.execute(&mut *transaction).await.unwrap();
        has_inserted.set(true);
    }
}

#[test]
fn a_query_is_cancelled_by_an_unmount_between_frames_and_by_the_apps_end() {
    let (folder, app) = (tempfile::tempdir().unwrap(), App::new());
    let pool = app.block_on(open(&folder));
    let start = || {
        let page = app.mount(|| {
            let has_inserted = signal(false);
            spawn(never_commit(pool.clone(), has_inserted));
            has_inserted
        });
        run_frames(&app, || page.get());
        page
    };
    start().unmount();
    assert_eq!(app.block_on(count(&pool)), 0);

    start();
    drop(app);
    assert_eq!(App::new().block_on(count(&pool)), 0);
}

#[tokio::test]
async fn a_query_is_cancelled_by_its_effect_under_a_users_runtime() {
    let (folder, app) = (tempfile::tempdir().unwrap(), App::new());
    let (pool, shared) = (
        open(&folder).await,
        app.run(|| (signal(true), signal(false))),
    );
    let ((is_editing, has_inserted), writer) = (shared, pool.clone());
    let counted = app.run(|| {
        effect(move || {
            if is_editing.get() {
                spawn(never_commit(writer.clone(), has_inserted));
            }
        });
        spawn(async move {
            until(|| has_inserted.get()).await;
            is_editing.set(false);
            count(&pool).await
        })
    });
    tokio::select! { () = app.drive() => unreachable!(), count = counted => assert_eq!(count, Ok(0)) }
}
