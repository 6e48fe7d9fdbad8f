use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::hash::Hash;
use std::mem::take;

use super::first_panic::FirstPanic;
use crate::prelude::*;

/// Mounts `setup` once for each key in `items`, and gives the results in the items' order.
///
/// A row that moves keeps its state, one whose item changes sees that through its signal, and one
/// that is removed is unmounted before its effects can run again. The rows follow `items` when
/// effects run, so not within a batch, and in time linear in their number.
///
/// ```
/// use composables::{hooks::*, prelude::*};
///
/// App::new().run(|| {
///     let todos = signal(vec![(1, "wash"), (2, "cook")]);
///     let done = use_keyed(todos, |todo| todo.0, |_todo| use_toggle(false));
///     done.get()[0].toggle();
///
///     todos.update(|todos| todos.reverse());
///     assert!(done.get()[1].value.get());
/// });
/// ```
///
/// # Panics
///
/// By default, when two items have the same key. The other rows are brought up to date first.
#[composable]
pub fn use_keyed<T: Clone + PartialEq + 'static, K: Eq + Hash + 'static, V: 'static>(
    items: impl Into<ReadSignal<Vec<T>>>,
    key: impl Fn(&T) -> K + 'static,
    mut setup: impl FnMut(ReadSignal<T>) -> V + 'static,
    /// Called with the positions of two items that have the same key. The second gets no row.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let clash = signal(None);
    /// let options = KeyedOptions::new().on_duplicate(move |a, b| clash.set(Some((a, b))));
    /// let rows = use_keyed_with(signal(vec![7, 8, 7]), |id| *id, |id| id.get(), options);
    /// assert_eq!((rows.get(), clash.get()), (vec![7, 8], Some((0, 2))));
    /// # });
    /// ```
    #[default(report_duplicate)]
    on_duplicate: impl Fn(usize, usize) + 'static,
) -> ReadSignal<Vec<V>> {
    let (items, views, owner) = (items.into(), signal(Vec::new()), Scope::current());
    // `positions` indexes `rows`, which has a gap for a duplicate or for a setup that panicked.
    let (mut positions, mut rows) = (HashMap::new(), Vec::<Option<Row<T>>>::new());

    let mut reconcile = move |items: Vec<T>| {
        let mut first = FirstPanic::default();
        let mut new_positions = HashMap::with_capacity(items.len());
        let keys: Vec<K> = items.iter().map(&key).collect();
        let mut wanted = Vec::with_capacity(items.len());
        for (at, (key, item)) in keys.into_iter().zip(items).enumerate() {
            match new_positions.entry(key) {
                Entry::Occupied(taken) => _ = first.catch(|| on_duplicate(*taken.get(), at)),
                Entry::Vacant(free) => {
                    let row = (positions.get(free.key())).and_then(|&at: &usize| rows[at].take());
                    wanted.push((*free.insert(at), item, row));
                }
            }
        }
        positions = new_positions;
        for removed in rows.drain(..).flatten() {
            first.catch(|| removed.scope.dispose());
        }

        let mut order = Vec::with_capacity(wanted.len());
        for (at, item, row) in wanted {
            rows.resize_with(at + 1, || None);
            let (scope, item, view) = if let Some(row) = row {
                first.catch(|| row.item.set(item));
                (row.scope, row.item, View::Kept(row.view_at))
            } else {
                let set_up = || {
                    let item = signal(item);
                    (Scope::current(), item, setup(item.readonly()))
                };
                let Some(row) = first.catch(|| owner.run(|| mount_owned(set_up))) else {
                    continue;
                };
                (row.0, row.1, View::New(row.2))
            };
            let view_at = order.len();
            rows[at] = Some(Row {
                scope,
                item,
                view_at,
            });
            order.push(view);
        }
        arrange(views, order);
        first.resume();
    };
    // Older than every row's effects, so it runs before them.
    effect(move || {
        let items = items.get();
        untrack(|| reconcile(items));
    });
    views.readonly()
}

struct Row<T> {
    scope: Scope,
    item: Signal<T>,
    view_at: usize,
}

enum View<V> {
    /// The one that was at this position.
    Kept(usize),
    New(V),
}

/// Moves the views, so that they need not be `Clone`, and wakes nobody if none has to move.
fn arrange<V: 'static>(views: Signal<Vec<V>>, order: Vec<View<V>>) {
    let stays = |(at, view): (usize, &View<V>)| matches!(view, View::Kept(was) if *was == at);
    if order.len() == views.with(Vec::len) && order.iter().enumerate().all(stays) {
        return;
    }
    let mut old = Vec::new();
    views.update(|views| {
        old.extend(take(views).into_iter().map(Some));
        views.extend(order.into_iter().filter_map(|view| match view {
            View::Kept(was) => old[was].take(),
            View::New(view) => Some(view),
        }));
    });
}

/// [`mount`], but the caller gets to own what `setup` returns.
fn mount_owned<R>(setup: impl FnOnce() -> R) -> R {
    let mut result = None;
    mount(|| result = Some(setup()));
    result.expect("`mount` runs its setup")
}

fn report_duplicate(first: usize, second: usize) {
    panic!("`use_keyed` found a duplicate key: items {first} and {second} have the same one");
}
