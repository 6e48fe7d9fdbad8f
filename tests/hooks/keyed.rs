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
