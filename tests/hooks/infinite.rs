use crate::probe::*;
use composables::{hooks::*, prelude::*};

/// Three pages of one item, each taking 10 ms. Page 2 of topic 1 holds 12.
#[derive(Clone, Copy)]
struct Server {
    topic: Signal<u8>,
    is_down: Signal<bool>,
    asked: Log<u8>,
}

fn feed_with(options: InfiniteOptions<u8, char>) -> (Infinite<u8, char>, Server) {
    let (topic, is_down, asked) = (signal(1), signal(false), Log::new());
    let fetcher = async move |topic, cursor: Option<u8>| {
        let page = cursor.unwrap_or(1);
        asked.push(topic * 10 + page);
        sleep(ms(10)).await;
        let answer = (vec![topic * 10 + page], (page < 3).then_some(page + 1));
        if is_down.get() { Err('x') } else { Ok(answer) }
    };
    let server = Server {
        topic,
        is_down,
        asked,
    };
    (use_infinite_with(topic, fetcher, options), server)
}

fn feed(pages: u8) -> (Infinite<u8, char>, Server) {
    let (list, server) = feed_with(InfiniteOptions::new());
    (0..pages).for_each(|_| more(list));
    server.asked.take();
    (list, server)
}

fn more(list: Infinite<u8, char>) {
    list.load_more();
    pass(10);
}

fn fields(list: Infinite<u8, char>) -> (Vec<u8>, bool, bool, Option<char>) {
    (
        list.items.get(),
        list.has_more.get(),
        list.loading.get(),
        list.error.get(),
    )
}

#[composables::test]
fn a_burst_of_load_more_asks_for_each_page_once_and_the_fields_change_together() {
    let (list, server) = feed(0);
    let seen = Log::of(move || fields(list));
    (0..50).for_each(|_| (list.load_more(), pass(1)).1);
    assert_eq!(server.asked.take(), [11, 12, 13]);
    let expected = [
        (vec![], true, true, None),
        (vec![11], true, false, None),
        (vec![11], true, true, None),
        (vec![11, 12], true, false, None),
        (vec![11, 12], true, true, None),
        (vec![11, 12, 13], false, false, None),
    ];
    assert_eq!(seen.take(), expected);
}

#[composables::test]
fn after_a_failure_load_more_tries_the_same_page() {
    for pages in [0, 1] {
        let (list, server) = feed(pages);
        server.is_down.set(true);
        more(list);
        assert_eq!(list.error.get(), Some('x'));
        server.is_down.set(false);
        list.error.with(|_| list.load_more());
        assert_eq!(list.error.get(), None);
        pass(10);
        assert_eq!(server.asked.take(), [11 + pages; 2]);
        assert_eq!(list.items.get(), [11, 12][..=usize::from(pages)]);
    }
}

#[composables::test]
fn load_more_does_not_disturb_a_refresh_and_a_refresh_drops_a_page_on_its_way() {
    let (list, server) = feed(2);
    list.load_more();
    pass(5);
    list.refresh();
    pass(5);
    list.load_more();
    assert_eq!(fields(list), (vec![11, 12], true, true, None));
    pass(100);
    more(list);
    assert_eq!(server.asked.take(), [13, 11, 12]);
    assert_eq!(list.items.get(), [11, 12]);
}

#[composables::test]
fn a_failed_refresh_keeps_the_items_until_another_succeeds() {
    let (list, server) = feed(3);
    server.is_down.set(true);
    list.refresh();
    pass(10);
    assert_eq!(fields(list), (vec![11, 12, 13], false, false, Some('x')));
    server.is_down.set(false);
    more(list);
    assert_eq!(list.items.get(), [11, 12, 13]);
    list.refresh();
    pass(10);
    assert_eq!(fields(list), (vec![11], true, false, None));
}

#[composables::test]
fn load_more_after_a_failed_refresh_neither_shortens_the_list_nor_undoes_a_mutation() {
    for added in [vec![], vec![99]] {
        let (list, server) = feed(2);
        server.is_down.set(true);
        list.refresh();
        pass(10);
        server.is_down.set(false);
        if !added.is_empty() {
            list.mutate(|items| items.insert(0, 99));
        }
        more(list);
        let items = [added, vec![11, 12, 13]].concat();
        assert_eq!(fields(list), (items, false, false, None));
    }
}

#[composables::test]
fn a_change_in_mid_page_never_mixes_two_lists() {
    let (list, server) = feed(1);
    list.load_more();
    pass(9);
    let seen = Log::of(move || (server.topic.get(), list.items.get()));
    server.topic.set(2);
    pass(100);
    assert_eq!(seen.take(), [(1, vec![11]), (2, vec![]), (2, vec![21])]);
    assert_eq!(server.asked.take(), [12, 21]);
}

#[composables::test]
fn a_change_shows_in_each_field_within_its_batch() {
    let reads: [fn(Infinite<u8, char>) -> bool; 4] = [
        |list| list.items.with(Vec::is_empty),
        |list| list.has_more.get(),
        |list| list.loading.get(),
        |list| list.error.get().is_none(),
    ];
    for is_fresh in reads {
        let (list, server) = feed(3);
        server.is_down.set(true);
        list.refresh();
        pass(10);
        batch(|| (server.topic.set(2), assert!(is_fresh(list))));
    }
}

#[composables::test]
fn the_source_may_change_while_the_items_are_borrowed() {
    let (list, server) = feed(2);
    list.items.with(|_| (server.topic.set(2), list.load_more()));
    pass(100);
    assert_eq!(
        (list.items.get(), server.asked.take()),
        (vec![21], vec![21])
    );
}

#[composables::test]
fn a_mutation_survives_whatever_was_on_its_way() {
    for (pages, refreshes, expected) in [
        (0, false, vec![0, 11, 12]),
        (0, true, vec![0, 11, 12]),
        (1, false, vec![0, 11, 12, 13]),
        (2, true, vec![0, 11, 12, 13]),
        (3, true, vec![0, 11, 12, 13]),
    ] {
        let (list, _) = feed(pages);
        if refreshes {
            list.refresh()
        } else {
            list.load_more()
        }
        pass(5);
        list.mutate(|items| items.insert(0, 0));
        pass(5);
        more(list);
        assert_eq!(list.items.get(), expected);
    }
}

#[composables::test]
fn an_effect_can_load_everything_and_empty_pages_are_not_the_end() {
    let list = use_infinite(
        || (),
        async |(), cursor: Option<u8>| {
            let page = cursor.unwrap_or(0);
            let items = Vec::from_iter((page == 2).then_some(page));
            Ok::<_, ()>((items, (page < 4).then_some(page + 1)))
        },
    );
    let seen = Log::of(move || list.items.get());
    whenever(move || !list.loading.get(), move || list.load_more());
    pass(0);
    assert_eq!(seen.take(), [vec![], vec![2]]);
    assert!(!list.has_more.get());
}

#[composables::test]
fn nothing_is_asked_while_not_ready_and_then_only_the_newest() {
    let ready = signal(false);
    let (list, server) = feed_with(InfiniteOptions::new().ready(ready));
    more(list);
    server.topic.set(2);
    more(list);
    assert_eq!(fields(list), (vec![], true, false, None));
    ready.set(true);
    pass(100);
    assert_eq!(server.asked.take_timed(), [(20, 21)]);
}

#[composables::test]
fn a_page_is_retried_and_only_its_last_failure_is_reported() {
    let errors = Log::new();
    let options = InfiniteOptions::new().retry(1).backoff(ms(5));
    let (list, server) = feed_with(options.on_error(move |error| errors.push(*error)));
    pass(10);
    server.is_down.set(true);
    list.load_more();
    pass(100);
    assert_eq!(server.asked.take(), [11, 12, 12]);
    assert_eq!(errors.take_timed(), [(35, 'x')]);
}

#[composables::test]
fn a_page_whose_cleanup_changes_the_source_does_not_land() {
    let topic = signal(1);
    let list = use_infinite(topic, async move |asked, _: Option<()>| {
        on_cleanup(move || topic.set(2));
        Ok::<_, ()>((vec![asked], None))
    });
    pass(0);
    assert_eq!(list.items.get(), [2]);
}

#[composables::test]
async fn unmounting_drops_the_page_and_later_calls_do_nothing(app: &App) {
    let before = app.inspect().counts();
    let page = mount(|| feed(1).0);
    page.load_more();
    let waiter = spawn(page.settled());
    pass(5);
    page.unmount();
    page.load_more();
    page.refresh();
    page.mutate(|_| unreachable!());
    assert_eq!(waiter.await, Ok(()));
    assert_eq!(app.inspect().counts(), before);
}

#[composables::test]
fn a_page_is_added_in_place_and_neither_items_nor_errors_need_be_clone() {
    struct Plain;
    let list = use_infinite(
        || (),
        async |(), _| Ok::<_, Plain>((vec![(Plain, 0_u8)], Some(()))),
    );
    list.mutate(|items| items.reserve(100));
    let place = list.items.with(Vec::as_ptr);
    (0..100).for_each(|_| (list.load_more(), pass(0)).1);
    assert_eq!(list.items.with(|it| (it.len(), it.as_ptr())), (100, place));
}
