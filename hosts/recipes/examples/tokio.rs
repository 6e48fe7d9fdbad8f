//! An app under tokio.

use composables::{hooks::use_resource, prelude::*};
use std::time::Duration;

#[tokio::main(flavor = "current_thread")]
async fn main() {
    let app = App::new();
    let answer = app.mount(|| {
        use_resource(
            || 21,
            async |n| {
                tokio::time::sleep(Duration::from_millis(10)).await;
                Ok::<_, String>(n * 2)
            },
        )
    });
    tokio::select! {
        () = app.drive() => {}
        () = answer.settled() => assert_eq!(answer.data.get(), Some(42)),
    }
}

#[cfg(test)]
#[test]
fn the_answer_arrives() {
    main();
}
