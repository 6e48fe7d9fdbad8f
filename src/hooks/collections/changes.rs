//! Reporting changes by index, for a list that a UI keeps.

use std::hash::Hash;

use super::inbox::{MOVED, Notice, REPLACED, UPDATED};
use super::level::News;
use super::order::Order;
use super::reading::ReadCollection;
use super::slots::Slot;
use crate::hooks::shared::FirstPanic;
use crate::prelude::*;

/// One step that keeps a copy of a collection true. Given by [`ReadCollection::on_change`].
///
/// Each index is a position in the copy, once the steps before this one have been taken. These four
/// can describe any change, so there will be no more.
///
/// ```
/// # use composables::{hooks::*, prelude::*};
/// # App::new().run(|| {
/// let mut copy = vec![1, 2];
/// Change::Move { from: 0, to: 1 }.apply_to(&mut copy);
/// assert_eq!(copy, [2, 1]);
/// # });
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Change<T> {
    /// A row is added.
    Insert {
        /// Where it now is.
        index: usize,
        /// Its item.
        item: T,
    },
    /// A row is removed.
    Remove {
        /// Where it was.
        index: usize,
    },
    /// A row is taken out, and put in again.
    Move {
        /// Where it was.
        from: usize,
        /// Where it now is.
        to: usize,
    },
    /// A row's item is written.
    Update {
        /// Where it is.
        index: usize,
        /// The new item.
        item: T,
    },
}

impl<T> Change<T> {
    /// Takes this step in a `Vec`.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let mut copy = Vec::new();
    /// Change::Insert { index: 0, item: 'a' }.apply_to(&mut copy);
    /// assert_eq!(copy, ['a']);
    /// # });
    /// ```
    ///
    /// # Panics
    ///
    /// If an index is out of its bounds, as it may be if a step was missed.
    pub fn apply_to(self, copy: &mut Vec<T>) {
        match self {
            Self::Insert { index, item } => copy.insert(index, item),
            Self::Remove { index } => drop(copy.remove(index)),
            Self::Move { from, to } if from < to => copy[from..=to].rotate_left(1),
            Self::Move { from, to } => copy[to..=from].rotate_right(1),
            Self::Update { index, item } => copy[index] = item,
        }
    }

    fn fill<U>(self, f: impl FnOnce(T) -> Option<U>) -> Option<Change<U>> {
        Some(match self {
            Self::Insert { index, item } => Change::Insert {
                index,
                item: f(item)?,
            },
            Self::Remove { index } => Change::Remove { index },
            Self::Move { from, to } => Change::Move { from, to },
            Self::Update { index, item } => Change::Update {
                index,
                item: f(item)?,
            },
        })
    }
}

impl<K: Clone + Eq + Hash + 'static, T: Clone + 'static> ReadCollection<K, T> {
    /// Calls `f`, untracked, with each step that keeps a copy of this list true, such as a UI's model.
    ///
    /// The copy starts empty: the rows that are there now are reported at once, as inserts. After
    /// that this is an effect, and reports what a batch came to when the batch ends.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let numbers = use_collection(|n: &u32| *n, [3, 1, 2]);
    /// let copy = stored(Vec::new());
    /// numbers.on_change(move |change| copy.update(|copy| change.apply_to(copy)));
    ///
    /// numbers.move_to(&2, 0);
    /// assert_eq!(copy.get(), [2, 3, 1]);
    /// # });
    /// ```
    #[track_caller]
    pub fn on_change(self, mut f: impl FnMut(Change<T>) + 'static) -> Effect {
        let parts = self.parts_untracked();
        let (news, mut copy) = (News::of(parts.level.clone()), Order::default());
        effect(move || {
            parts.level.follow_all();
            let steps = steps(&mut copy, &parts.level.order(), news.take());
            if parts.level.is_blank() {
                copy = Order::default();
            }
            untrack(|| {
                // `f` may write to the collection, so the items are taken first.
                let item = |slot| parts.items.with(slot, T::clone);
                let changes: Vec<_> = steps.into_iter().filter_map(|it| it.fill(item)).collect();
                let mut first = FirstPanic::default();
                changes.into_iter().for_each(|it| _ = first.catch(|| f(it)));
                first.resume();
            });
        })
    }
}

/// Makes `copy` equal to `order`, and returns how.
fn steps(copy: &mut Order, order: &Order, mut notices: Vec<(Slot, Notice)>) -> Vec<Change<Slot>> {
    let (mut steps, mut gone) = (Vec::new(), notices.clone());
    gone.retain(|&(slot, notice)| notice.has(REPLACED) && copy.contains(slot));
    copy.sort(&mut gone);
    // From the end, which is cheapest for a `Vec`.
    for (slot, _) in gone.into_iter().rev() {
        steps.push(Change::Remove {
            index: copy.index_of(slot),
        });
        copy.remove(slot);
    }

    // From the start, each goes after the row that is to be before it, which has had its turn.
    notices.retain(|it| order.contains(it.0));
    order.sort(&mut notices);
    for (slot, notice) in notices {
        let is_new = !copy.contains(slot);
        if is_new || notice.has(MOVED) && copy.previous(slot) != order.previous(slot) {
            let from = (!is_new).then(|| copy.index_of(slot));
            from.inspect(|_| copy.remove(slot));
            copy.insert(copy.place_after(order.previous(slot)), slot);
            let index = copy.index_of(slot);
            steps.push(match from {
                Some(from) => Change::Move { from, to: index },
                None => Change::Insert { index, item: slot },
            });
        }
        if !is_new && notice.has(UPDATED) {
            let index = copy.index_of(slot);
            steps.push(Change::Update { index, item: slot });
        }
    }
    steps
}
