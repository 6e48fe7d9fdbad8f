use crate::probe::*;
use crate::request::play;
use composables::{hooks::*, prelude::*};

#[composables::test]
fn a_resource_loads_from_the_start_and_the_latest_source_wins() {
    let id = signal(90_u8);
    let resource = use_resource(id, async |id| play((id.into(), Ok(id))).await);
    let seen = Log::of(move || (id.get(), resource.data.get(), resource.loading.get()));
    pass(10);
    id.set(20);
    pass(500);
    id.set(30);
    let expected = [
        (90, None, true),
        (20, None, true),
        (20, Some(20), false),
        (30, Some(20), true),
    ];
    assert_eq!(seen.take(), expected);
}

#[composables::test]
fn only_the_source_is_followed_and_a_batch_is_one_run() {
    let (a, b, other, log) = (signal(1), signal(2), signal(0), Log::new());
    let resource = use_resource((a, move || b.get() % 10), move |(a, b)| async move {
        log.push((a, b, other.get()));
        Ok::<_, ()>(a + b)
    });
    pass(0);
    other.set(1);
    b.set(12);
    pass(0);
    batch(|| (a.set(3), b.set(4)));
    pass(0);
    resource.refresh();
    pass(0);
    assert_eq!(log.take(), [(1, 2, 0), (3, 4, 1), (3, 4, 1)]);
    assert_eq!(resource.data.get(), Some(7));
}

fn logged(id: Signal<u8>, options: ResourceOptions<u8, char>) -> (Resource<u8, char>, Log<u8>) {
    let log = Log::new();
    let fetcher = async move |id| {
        log.push(id);
        play((10, if id == 0 { Err('x') } else { Ok(id) })).await
    };
    (use_resource_with(id, fetcher, options), log)
}

#[composables::test]
fn debounce_and_throttle_hold_back_changes_but_not_the_first_run() {
    let id = signal(1);
    let (_, debounced) = logged(id, ResourceOptions::new().debounce(ms(100)));
    let (_, throttled) = logged(id, ResourceOptions::new().throttle(ms(100)));
    for next in 2..=3 {
        pass(20);
        id.set(next);
    }
    pass(1000);
    assert_eq!(debounced.take_timed(), [(0, 1), (140, 3)]);
    assert_eq!(throttled.take_timed(), [(0, 1), (100, 3)]);
}

#[composables::test]
fn a_resource_that_becomes_ready_loads_once_with_the_current_source() {
    let (id, ready) = (signal(1), signal(false));
    let (resource, log) = logged(id, ResourceOptions::new().ready(ready));
    id.set(2);
    pass(100);
    assert!(!resource.loading.get());
    batch(|| (ready.set(true), id.set(3)));
    pass(100);
    assert_eq!(log.take(), [3]);
}

#[composables::test]
fn a_resource_retries_polls_and_reports() {
    let (id, reports) = (signal(0), Log::new());
    let options = ResourceOptions::new()
        .retry(1)
        .backoff(ms(5))
        .poll(ms(100))
        .on_success(move |&n| reports.push(Ok(n)))
        .on_error(move |&error| reports.push(Err(error)));
    let (resource, _) = logged(id, options);
    pass(50);
    id.set(1);
    pass(150);
    resource.cancel();
    pass(1000);
    assert_eq!(
        reports.take_timed(),
        [(25, Err('x')), (60, Ok(1)), (170, Ok(1))]
    );
}

#[composables::test]
fn a_resource_queues_and_times_out() {
    let id = signal(1);
    let options = ResourceOptions::new()
        .overlap(Overlap::Queue)
        .retry(1)
        .retry_if(|_| false);
    let (resource, log) = logged(id, options.timeout(TimeLimit::new(ms(4), || 't')));
    id.set(2);
    pass(8);
    assert_eq!(log.take_timed(), [(0, 1), (4, 2)]);
    assert_eq!(resource.error.get(), Some('t'));
    resource.reset();
    assert_eq!(resource.error.get(), None);
}

#[composables::test]
fn a_change_and_a_refresh_in_one_batch_are_one_run() {
    let id = signal(1);
    let (resource, log) = logged(id, ResourceOptions::new().overlap(Overlap::Queue));
    batch(|| (id.set(2), resource.refresh()));
    pass(100);
    assert_eq!(log.take(), [1, 2]);
}

#[composables::test]
fn an_async_closures_parameter_takes_its_type_from_the_hook() {
    let name = signal(String::from("Ada"));
    let lengths = [
        use_resource(name, async |name| Ok::<_, ()>(name.len())),
        use_resource(name, |name: String| async move { Ok(name.len()) }),
    ];
    let search = use_search(ms(0), async |query| Ok::<_, ()>(vec![query.len()]));
    search.query.set("Grace".into());
    pass(0);
    assert_eq!(lengths.map(|it| it.data.get()), [Some(3); 2]);
    assert_eq!(search.results.get(), [5]);
}
