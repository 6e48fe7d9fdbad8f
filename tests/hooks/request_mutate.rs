//! `mutate`, and the answers that cross it.

use crate::probe::*;
use composables::{hooks::*, prelude::*};

/// Gives, after 10 ms, the rows as they were when it was called.
fn rows_of(server: Stored<Vec<u8>>) -> impl AsyncFn(u8) -> Result<Vec<u8>, ()> {
    async move |least| {
        let rows = server.get().into_iter().filter(|row| *row >= least);
        sleep(ms(10)).await;
        Ok(rows.collect())
    }
}

#[composables::test]
fn a_poll_under_way_does_not_bring_back_a_deleted_row_and_the_next_lands() {
    let (server, reported) = (stored(vec![1, 2]), Log::new());
    let options = ResourceOptions::new().poll(ms(100));
    let options = options.on_success(move |rows: &Vec<u8>| reported.push(rows.clone()));
    let rows = use_resource_with(|| 0, rows_of(server), options);
    pass(115);
    server.set(vec![1, 3]);
    rows.mutate(|rows| *rows = Some(vec![1]));
    pass(10);
    assert_eq!(
        (rows.data.get(), rows.loading.get()),
        (Some(vec![1]), false)
    );
    pass(110);
    assert_eq!(reported.take(), [vec![1, 2], vec![1, 3]]);
}

#[composables::test]
fn a_resource_that_is_owed_an_answer_asks_again_after_a_mutation() {
    let (server, least) = (stored(vec![1, 2]), signal(0));
    let rows = use_resource(least, rows_of(server));
    let seen = Log::of(move || rows.data.get().unwrap_or_default());
    let add = |row| {
        pass(5);
        server.update(|rows| rows.push(row));
        rows.mutate(|rows| rows.get_or_insert_default().push(row));
        pass(100);
    };
    add(3);
    least.set(2);
    add(4);
    let expected: [&[u8]; 5] = [&[], &[3], &[1, 2, 3], &[1, 2, 3, 4], &[2, 3, 4]];
    assert_eq!(seen.take(), expected);
}

#[composables::test]
fn a_placeholder_gives_way_to_the_first_answer_at_no_cost() {
    let rows = use_resource(|| 0, rows_of(stored(vec![1])));
    rows.mutate(|rows| *rows = Some(vec![]));
    pass(10);
    assert_eq!(
        (rows.data.get(), rows.loading.get()),
        (Some(vec![1]), false)
    );
}

#[composables::test]
fn writes_go_on_and_are_reported_but_do_not_undo_a_later_mutation() {
    let saved = Log::new();
    let options = RequestOptions::new().overlap(Overlap::Queue);
    let options = options.on_success(move |n| saved.push(*n));
    let save = use_request_with(async |n: u8| Ok::<_, ()>(n), options);
    save.run(1);
    save.run(2);
    save.mutate(|n| *n = Some(9));
    pass(0);
    assert_eq!((saved.take(), save.data.get()), (vec![1, 2], Some(9)));
    save.mutate(|n| *n = Some(8));
    save.run(3);
    pass(0);
    assert_eq!(save.data.get(), Some(3));
}

#[composables::test]
fn a_refresh_after_a_mutation_lands_even_if_it_joins_a_held_run() {
    let options = RequestOptions::new().debounce(ms(50));
    let rows = use_request_with(rows_of(stored(vec![1])), options);
    rows.run(0);
    rows.mutate(|rows| *rows = Some(vec![]));
    rows.refresh();
    pass(100);
    assert_eq!(rows.data.get(), Some(vec![1]));
}

#[composables::test]
fn mutate_works_in_on_success_and_keeps_no_queued_answer_out() {
    let me = stored(None::<Request<u8, Vec<u8>, ()>>);
    let tidy = move |found: &Vec<u8>| {
        let me = me.get().unwrap();
        me.mutate(|rows| rows.as_mut().unwrap().sort());
        me.mutate(|rows| rows.as_mut().unwrap().push(found[0]));
    };
    let options = RequestOptions::new().overlap(Overlap::Queue);
    let rows = use_request_with(rows_of(stored(vec![3, 1, 2])), options.on_success(tidy));
    me.set(Some(rows));
    let seen = Log::of(move || rows.data.get().unwrap_or_default());
    rows.run(0);
    rows.run(2);
    pass(100);
    assert_eq!(seen.take()[1..], [vec![1, 2, 3, 3], vec![2, 3, 3]]);
}

#[composables::test]
fn a_fetcher_may_show_its_progress() {
    let me = stored(None::<Resource<u8, ()>>);
    let percent = use_resource(
        || (),
        async move |()| {
            me.get().unwrap().mutate(|percent| *percent = Some(50));
            sleep(ms(10)).await;
            Ok(100)
        },
    );
    me.set(Some(percent));
    let seen = Log::of(move || percent.data.get());
    pass(100);
    assert_eq!(seen.take(), [None, Some(50), Some(100)]);
}

#[composables::test]
fn data_that_is_not_clone_can_be_mutated_except_while_on_success_has_it() {
    struct Only(u8);
    fn empty<T: 'static>(resource: Resource<T, ()>) {
        resource.mutate(|data| *data = None);
    }

    let me = stored(None::<Resource<Only, ()>>);
    let options = ResourceOptions::new().on_success(move |_| empty(me.get().unwrap()));
    let resource = use_resource_with(|| (), async |()| Ok(Only(1)), options);
    me.set(Some(resource));
    assert!(panic_of(|| pass(0)).contains("Only` is known to be `Clone`, or change the data"));

    let mut old = None;
    resource.mutate(|data| old = data.replace(Only(2)));
    assert!(matches!(old, Some(Only(1))));
    assert!(resource.data.with(|data| matches!(data, Some(Only(2)))));
}

#[composables::test]
fn mutate_does_nothing_after_an_unmount() {
    let rows = mount(|| use_request(rows_of(stored(vec![]))));
    rows.unmount();
    let mut is_called = false;
    rows.mutate(|_| is_called = true);
    assert!(!is_called);
}

#[composables::test]
fn the_path_form_takes_data_that_is_not_clone() {
    struct Only(u8);
    let request = use_request(async |()| Ok::<_, ()>(Only(1)));
    let resource = use_resource(|| (), async |()| Ok::<_, ()>(Only(1)));
    Request::mutate(request, |data| *data = Some(Only(2)));
    Resource::mutate(resource, |data| *data = Some(Only(2)));
    for data in [request.data, resource.data] {
        assert!(data.with(|data| matches!(data, Some(Only(2)))));
    }
}
