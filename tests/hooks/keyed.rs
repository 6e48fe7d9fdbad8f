use crate::probe::*;
use composables::{hooks::*, prelude::*};

#[composables::test]
fn rows_are_mounted_updated_moved_and_unmounted_by_key() {
    let (items, log) = (signal(vec![(1, 'a'), (2, 'b')]), Log::new());
    let setup = move |item: ReadSignal<(u8, char)>| {
        let id = item.get().0;
        on_mounted(move || log.push(format!("+{id}")));
        on_unmounted(move || log.push(format!("-{id}")));
        watch(item, move |new, _| log.push(format!("{id}={}", new.1)));
        id
    };
    let rows = use_keyed(items, |item| item.0, setup);
    assert_eq!(log.take(), ["+1", "+2"]);

    items.set(vec![(3, 'c'), (2, 'x')]);
    assert_eq!(log.take(), ["-1", "+3", "2=x"]);
    items.set(vec![(2, 'x'), (3, 'c')]);
    assert!(log.take().is_empty());
    assert_eq!(rows.get(), [2, 3]);
}

#[composables::test]
fn a_changed_item_does_not_wake_the_readers_of_the_rows() {
    struct NotClone(ReadSignal<(u8, char)>);
    let list = use_list(vec![(1, 'a')]);
    let rows = use_keyed(list.items, |item| item.0, NotClone);
    let wakes = Log::of(move || rows.with(Vec::len));
    list.update(|items| items[0].1 = 'b');
    assert_eq!(rows.with(|rows| rows[0].0.get()), (1, 'b'));
    assert_eq!(wakes.take(), [1]);
}

#[composables::test]
fn a_removed_row_never_sees_the_list_without_it() {
    let (items, tick, log) = (signal(vec![1, 2]), signal(0), Log::new());
    use_keyed(items, i32::clone, move |item| {
        effect(move || log.push((tick.get(), items.get().contains(&item.get()))));
    });
    log.take();
    batch(|| {
        tick.set(1);
        items.set(vec![2]);
    });
    assert_eq!(log.take(), [(1, true)]);
}

#[composables::test]
fn a_row_can_remove_itself() {
    let list = use_list(vec![1, 2, 3]);
    let rows = use_keyed(list.items, i32::clone, move |item| {
        let id = item.get();
        if id == 3 {
            list.retain(|&other| other != id);
        }
        use_timeout(ms(10) * id.unsigned_abs(), move || {
            list.retain(|&other| other != id)
        });
        id
    });
    assert_eq!(rows.get(), [1, 2]);
    pass(10);
    assert_eq!(rows.get(), [2]);
}

#[composables::test]
fn duplicate_keys_are_reported_and_the_list_goes_on() {
    let items = signal(vec!['a']);
    let rows = use_keyed(items, char::clone, |item| item.get());
    let message = panic_of(|| items.set(vec!['b', 'a', 'b', 'c']));
    assert!(
        message.contains("duplicate key: items 0 and 2"),
        "{message}"
    );
    assert_eq!(rows.get(), ['b', 'a', 'c']);
    items.set(vec!['c', 'b']);
    assert_eq!(rows.get(), ['c', 'b']);
}

#[composables::test]
fn duplicate_keys_can_go_to_a_callback() {
    let log = Log::new();
    let options = KeyedOptions::new().on_duplicate(move |a, b| log.push((a, b)));
    let rows = use_keyed_with(vec![7, 8, 7], u8::clone, |item| item.get(), options);
    assert_eq!((rows.get(), log.take()), (vec![7, 8], vec![(0, 2)]));
}

#[composables::test]
fn a_row_whose_setup_panics_is_left_out_until_the_next_change() {
    let (items, broken) = (signal(vec![1]), stored(true));
    let rows = use_keyed(items, u8::clone, move |item| {
        assert!(item.get() != 2 || !broken.get(), "bad row");
        item.get()
    });
    assert_eq!(panic_of(|| items.set(vec![2, 3, 1])), "bad row");
    assert_eq!(rows.get(), [3, 1]);
    broken.set(false);
    items.set(vec![1, 2, 3]);
    assert_eq!(rows.get(), [1, 2, 3]);
}

#[composables::test]
fn random_edits_keep_each_rows_state_and_leak_nothing(app: &App) {
    let mut rng = fastrand::Rng::with_seed(2);
    let (items, round) = (signal(Vec::<(u8, u8)>::new()), stored(0));
    let rows = use_keyed(items, |item| item.0, move |item| (item, round.get()));
    let empty = app.inspect().counts();
    let mut born = std::collections::HashMap::new();
    for now in 0..300 {
        let mut next: Vec<_> = (0..12).map(|key| (key, rng.u8(..3))).collect();
        rng.shuffle(&mut next);
        next.truncate(rng.usize(..=12));
        born.retain(|key, _| next.iter().any(|item| item.0 == *key));
        let expected: Vec<_> = (next
            .iter()
            .map(|&it| (it, *born.entry(it.0).or_insert(now))))
        .collect();
        round.set(now);
        items.set(next);
        let found: Vec<_> = rows.get().iter().map(|row| (row.0.get(), row.1)).collect();
        assert_eq!(found, expected);
    }
    items.set(Vec::new());
    assert_eq!(app.inspect().counts(), empty);
}

#[test]
fn total_over_keyed_rows_is_fresh_inside_an_action() {
    App::new().run(|| {
        let prices = signal(vec![(1, 10), (2, 20)]);
        let rows = use_keyed(prices, |p| p.0, |p| computed(move || p.get().1));
        let total = computed(move || rows.get().iter().map(|p| p.get()).sum::<i32>());
        let seen = batch(|| {
            prices.update(|p| _ = p.pop());
            total.get()
        });
        assert_eq!(seen, 10);
    });
}

#[test]
fn first_user_of_a_store_does_not_see_removed_rows() {
    #[store]
    fn use_people() -> People {
        let names = signal(std::collections::BTreeMap::from([(1, "a"), (2, "b")]));
        let ids = computed(move || names.with(|m| m.keys().copied().collect::<Vec<i32>>()));
        let rows = use_keyed(
            ids,
            |id| *id,
            move |id: ReadSignal<i32>| computed(move || names.with(|m| m[&id.get()])),
        );
        expose! {
            joined: String = computed(move || rows.get().iter().map(|name| name.get()).collect()),
            fn remove(id: i32) = move |id| names.update(|m| _ = m.remove(&id)),
        }
    }
    App::new().run(|| {
        let shown = signal(String::new());
        effect(move || shown.set(use_people().joined.get()));
        use_people().remove(2);
        assert_eq!(shown.get(), "a");
    });
}

#[test]
fn footer_runs_once_when_every_row_answers_one_write() {
    App::new().run(|| {
        let (ids, select_all, runs) = (signal(Vec::new()), signal(false), signal(0));
        let rows = use_keyed(
            ids,
            |id: &u32| *id,
            move |_| {
                let checked = signal(false);
                watch(select_all, move |all, _| checked.set(*all));
                checked
            },
        );
        effect(move || {
            rows.with(|rows| rows.iter().filter(|row| row.get()).count());
            runs.update(|n| *n += 1);
        });
        ids.set((0..2_000).collect());
        runs.set(0);
        select_all.set(true);
        assert!(runs.get() <= 2, "the footer ran {} times", runs.get());
    });
}

#[composables::test]
fn a_rows_item_is_fresh_inside_a_batch_and_to_an_older_effect() {
    let (items, row) = (
        signal(vec![(1, 'a')]),
        signal(None::<ReadSignal<(u8, char)>>),
    );
    let seen = Log::of(move || (items.get()[0].1, row.get().map(|row| row.get().1)));
    let rows = use_keyed(items, |item| item.0, |item| item);
    let first = rows.get()[0];
    row.update(|row| *row = Some(first));
    seen.take();

    items.set(vec![(1, 'b')]);
    assert_eq!(seen.take(), [('b', Some('b'))]);
    batch(|| {
        items.set(vec![(1, 'c')]);
        assert_eq!(first.get().1, 'c');
    });
}

#[composables::test]
fn a_new_row_never_sees_a_removed_one_and_follows_a_total_over_all() {
    let (items, log) = (signal(Vec::new()), Log::new());
    let all = stored(None::<ReadSignal<Vec<ReadSignal<u32>>>>);
    let total = computed(move || {
        all.get()
            .unwrap()
            .get()
            .iter()
            .map(|n| n.get())
            .sum::<u32>()
    });
    let rows = use_keyed(
        items,
        |n: &u32| *n,
        move |n| {
            log.push(
                all.get()
                    .unwrap()
                    .get()
                    .iter()
                    .map(|n| n.get())
                    .collect::<Vec<_>>(),
            );
            n
        },
    );
    all.set(Some(rows));
    let shares = use_keyed(
        items,
        |n| *n,
        move |n| computed(move || n.get() * 100 / total.get()),
    );
    let shown = Log::of(move || shares.get().iter().map(|n| n.get()).collect::<Vec<_>>());
    items.set(vec![1, 3]);
    items.set(vec![3, 7]);
    assert_eq!(log.take(), [vec![], vec![], vec![3]]);
    assert_eq!(shown.take(), [vec![], vec![25, 75], vec![30, 70]]);
}

#[composables::test]
fn rows_of_rows_are_fresh_inside_a_batch() {
    let groups = signal(vec![(1, vec![1, 2]), (2, vec![3])]);
    let rows = use_keyed(
        groups,
        |group| group.0,
        |group: ReadSignal<(u8, Vec<u8>)>| {
            use_keyed(computed(move || group.get().1), |n| *n, |n| n)
        },
    );
    let flat =
        || (rows.get().iter().flat_map(|row| row.get()).map(|n| n.get())).collect::<Vec<_>>();
    batch(|| {
        groups.set(vec![(2, vec![4, 3]), (3, vec![5])]);
        assert_eq!(flat(), [4, 3, 5]);
        groups.update(|groups| groups[0].1.clear());
        assert_eq!(flat(), [5]);
    });
}
