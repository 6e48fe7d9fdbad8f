//! If the server answers, data shows within a few loads.

use composables::{hooks::*, prelude::*};

use crate::reads::{Kind, Server, for_each};
use crate::{ms, pass};

#[test]
fn a_read_that_is_refreshed_faster_than_it_loads_gets_data_and_ends_on_the_last_change() {
    for_each(&Kind::ALL, |kind| {
        let server = Server::new(2_500, false);
        let (read, shown) = (kind.start(server, 0), stored(Vec::new()));
        watch(read.data, move |data, _| {
            shown.update(|it| it.extend(*data))
        });
        for _ in 0..16 {
            pass(1_000);
            server.change();
            read.refresh();
        }
        assert_eq!(shown.get(), [3, 8, 13]);
        pass(5_000);
        assert_eq!((read.data.get(), read.is_busy.get()), (Some(16), false));
    });
}

#[test]
fn no_outdated_answer_lands_until_three_loads_are_lost() {
    for_each(&Kind::ALL, |kind| {
        let server = Server::new(2_500, false);
        let (read, shown) = (kind.start(server, 0), stored(Vec::new()));
        watch(read.data, move |data, _| {
            shown.update(|it| it.extend(*data))
        });
        for _ in 0..2 {
            for _ in 0..3 {
                pass(1_000);
                server.change();
                // Only a load that has gone out can be lost.
                (0..10).for_each(|_| read.refresh());
            }
            pass(5_000);
            read.refresh();
        }
        assert_eq!(shown.get(), [3, 6]);
    });
}

#[test]
fn a_load_that_is_left_to_finish_and_hangs_is_dropped_after_all() {
    for_each(&Kind::ALL, |kind| {
        let server = Server::new(u64::MAX, false);
        let read = kind.start(server, 0);
        for _ in 0..4 {
            pass(1_000);
            read.refresh();
        }
        server.latency.set(50);
        pass(10_000);
        assert_eq!(server.asked(), [0, 1_000, 2_000, 3_000, 13_000]);
        assert_eq!(read.data.get(), Some(0));
    });
}

#[test]
fn the_slowest_server_gets_to_answer() {
    for_each(&Kind::ALL, |kind| {
        let server = Server::new(35_000, false);
        let read = kind.start(server, 0);
        use_interval(ms(1_000), move || read.refresh());
        pass(68_000);
        assert_eq!(server.asked()[3..6], [3_000, 13_000, 33_000]);
        assert_eq!(read.data.get(), Some(0));
    });
}

#[test]
fn a_resource_gets_data_under_endless_refreshes_whatever_its_options() {
    let options = || ResourceOptions::<u32, ()>::new();
    let mixes: [&dyn Fn() -> ResourceOptions<u32, ()>; 5] = [
        &|| options().debounce(ms(300)),
        &|| options().throttle(ms(300)),
        &|| options().poll(ms(300)).retry(2),
        &|| options().overlap(Overlap::Ignore),
        &|| options().overlap(Overlap::Queue),
    ];
    for mix in mixes {
        for_each(&[Kind::Resource], |_| {
            let server = Server::new(1_000, false);
            let resource = use_resource_with((), async move |()| server.answer().await, mix());
            use_interval(ms(100), move || resource.refresh());
            pass(7_000);
            assert_eq!(resource.data.get(), Some(0));
        });
    }
}

#[composables::test]
fn a_source_that_keeps_changing_never_shows_the_answer_for_an_old_value() {
    let (server, id) = (Server::new(2_500, false), signal(0));
    let user = use_resource(id, async move |id| server.answer().await.map(|_| id));
    for next in 1..=10 {
        // It is starving by the time that the source changes.
        (0..4).for_each(|_| (pass(500), user.refresh()).1);
        id.set(next);
        assert_eq!(user.data.get(), None);
    }
    pass(2_500);
    assert_eq!(user.data.get(), Some(10));
}

#[composables::test]
fn mutations_that_never_pause_keep_out_no_first_answer_but_stay_once_there_is_one() {
    let (server, id) = (Server::new(1_000, false), signal(1));
    let likes = use_resource(id, async move |id| server.answer().await.map(|_| (id, 0)));
    use_interval(ms(300), move || {
        likes.mutate(|it| it.iter_mut().for_each(|it| it.1 += 1))
    });
    for value in [1, 2] {
        id.set(value);
        pass(4_000);
        assert_eq!(likes.data.get(), Some((value, 0)));
        pass(8_000);
        assert_eq!(likes.data.get(), Some((value, 27)));
    }
}

#[composables::test]
fn a_polled_request_with_no_data_gets_some_under_mutations_that_never_pause() {
    let server = Server::new(1_000, false);
    let options = RequestOptions::new().poll(ms(100));
    let request = use_request_with(async move |()| server.answer().await, options);
    request.run(());
    use_interval(ms(300), move || {
        request.mutate(|it| it.iter_mut().for_each(|n| *n += 1))
    });
    pass(4_400);
    assert_eq!(request.data.get(), Some(0));
}

#[composables::test]
fn a_mutation_of_a_starving_list_with_no_page_is_kept_and_no_page_comes_twice() {
    let server = Server::new(2_500, false);
    let page = async move |(), _: Option<u32>| Ok::<_, ()>((vec![server.answer().await?], None));
    let list = use_infinite((), page);
    (0..4).for_each(|_| (pass(1_000), list.refresh()).1);
    list.mutate(|items| items.push(99));
    pass(10_000);
    assert_eq!((list.items.get(), list.loading.get()), (vec![99, 0], false));
}
