use std::collections::HashMap;
use std::hash::Hash;
use std::mem::replace;

use crate::hooks::shared::{FirstPanic, rows_effect};
use crate::prelude::*;

/// Mounts `setup` once for each key in `items`, and gives the results in the items' order.
///
/// A row that moves keeps its state, one whose item changes sees that through its signal, and one
/// that is removed is unmounted before its effects can run again. The rows and their items are as
/// fresh as a computed, and follow `items` in time linear in their number. While a new row is set
/// up, the result holds the rows that were kept.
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
    // The table is kept and stamped, since making one anew would miss the cache twice for each row.
    let mut pass = 0_u64;

    let mut reconcile = move |items: Vec<T>| {
        let mut first = FirstPanic::default();
        let keys: Vec<K> = items.iter().map(&key).collect();
        pass += 1;
        positions.reserve(items.len().saturating_sub(positions.len()));
        let mut removed = replace(&mut rows, Vec::with_capacity(items.len()));
        let (mut changed, mut added) = (Vec::new(), Vec::new());
        for (at, (key, item)) in keys.into_iter().zip(items).enumerate() {
            let position = positions.entry(key).or_insert((0, usize::MAX));
            if position.0 == pass {
                first.catch(|| on_duplicate(position.1, at));
                rows.push(None);
                continue;
            }
            let (_, was_at) = replace(position, (pass, at));
            let row = removed.get_mut(was_at).and_then(Option::take);
            match &row {
                Some(row) => changed.push((row.item, item)),
                None => added.push((at, item)),
            }
            rows.push(row);
        }
        positions.retain(|_, position| position.0 == pass);
        positions.shrink_to(4 * positions.len());

        // Cleanups and setups may read the result, so it comes first, with the rows that stay.
        let removed_views = arrange(views, &mut rows, Vec::new());
        for (signal, item) in changed {
            first.catch(|| signal.set(item));
        }
        for row in removed.into_iter().flatten() {
            first.catch(|| row.scope.dispose());
        }
        first.catch(|| drop(removed_views));

        let (mut new_views, kept) = (Vec::new(), views.with(Vec::len));
        let reconciler = Effect::current();
        for (at, item) in added {
            let set_up = || {
                let item = signal(item);
                reconciler.feeds(item);
                (Scope::current(), item, setup(item.readonly()))
            };
            if let Some((scope, item, view)) = first.catch(|| owner.run(|| mount_owned(set_up))) {
                let view_at = kept + new_views.len();
                rows[at] = Some(Row {
                    scope,
                    item,
                    view_at,
                });
                new_views.push(view);
            }
        }
        arrange(views, &mut rows, new_views);
        first.resume();
    };
    rows_effect(move || {
        let items = items.get();
        untrack(|| reconcile(items));
    })
    .feeds(views);
    views.readonly()
}

struct Row<T> {
    scope: Scope,
    item: Signal<T>,
    /// Its position among the present views, or past their end, among the new ones.
    view_at: usize,
}

/// Puts the views in the order of `rows`, and returns those that have no row.
///
/// They are moved, so that they need not be `Clone`, and nobody wakes if none has to move.
fn arrange<T, V: 'static>(
    views: Signal<Vec<V>>,
    rows: &mut [Option<Row<T>>],
    new: Vec<V>,
) -> Vec<Option<V>> {
    let order = rows.iter().flatten().map(|row| row.view_at);
    let mut old = Vec::new();
    if !new.is_empty() || !order.eq(0..views.with(Vec::len)) {
        views.update(|views| {
            old.extend(views.drain(..).chain(new).map(Some));
            for row in rows.iter_mut().flatten() {
                let was = replace(&mut row.view_at, views.len());
                views.extend(old[was].take());
            }
        });
    }
    old
}

/// [`mount`], but the caller gets to own what `setup` returns.
pub(in crate::hooks) fn mount_owned<R>(setup: impl FnOnce() -> R) -> R {
    let mut result = None;
    mount(|| result = Some(setup()));
    result.expect("`mount` runs its setup")
}

fn report_duplicate(first: usize, second: usize) {
    panic!("`use_keyed` found a duplicate key: items {first} and {second} have the same one");
}
