use composables::prelude::*;
use composables::testing::advance;
use std::time::Duration;

const HOUR: Duration = Duration::from_secs(3600);

#[composables::test]
fn a_test_runs_in_its_app_on_a_virtual_clock(app: &App) {
    provide("theme");
    assert_eq!(app.run(inject::<&str>), Some("theme"));
    let start = now();
    advance(HOUR);
    assert_eq!(now() - start, HOUR);
}

#[composables::test]
async fn an_async_test_may_take_the_app_and_return_a_result(app: &App) -> Result<(), Cancelled> {
    let task = app.run(|| spawn(sleep(HOUR)));
    advance(HOUR);
    task.await?;
    Ok(())
}

#[composables::test]
#[should_panic(expected = "after the task")]
async fn attributes_apply_to_the_test() {
    spawn(async {}).await.unwrap();
    panic!("after the task");
}
