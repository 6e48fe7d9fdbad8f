//! A hook made of a fetch hook and a counter.

use composables::hooks::{CounterOptions, Resource, use_counter_with, use_resource};
use composables::{prelude::*, testing::advance};
use std::time::Duration;

const LATENCY: Duration = Duration::from_millis(200);

#[composable]
fn use_post(id: ReadSignal<i64>) -> Resource<String, String> {
    use_resource(id, async |id| {
        sleep(LATENCY).await;
        if id <= 3 {
            Ok(format!("Post {id}"))
        } else {
            Err(format!("no post {id}"))
        }
    })
}

#[composable]
fn use_reader() -> Reader {
    let page = use_counter_with(1, CounterOptions::new().min(1));
    expose! {
        page: i64 = page.count,
        let post: Resource<String, String> = use_post(page.count),
        fn next() = move || page.increment(),
        fn previous() = move || page.decrement(),
    }
}

#[composables::test]
fn the_post_follows_the_page() {
    let reader = mount(use_reader);
    advance(LATENCY);
    assert_eq!(reader.post.data.get().as_deref(), Some("Post 1"));

    reader.previous();
    assert!(!reader.post.loading.get());

    reader.next();
    advance(LATENCY / 2);
    reader.next();
    advance(LATENCY / 2);
    assert_eq!(reader.post.data.get().as_deref(), Some("Post 1"));
    advance(LATENCY / 2);
    assert_eq!(reader.post.data.get().as_deref(), Some("Post 3"));

    reader.next();
    advance(LATENCY);
    assert_eq!(reader.page.get(), 4);
    assert_eq!(reader.post.error.get().as_deref(), Some("no post 4"));
}
