use std::borrow::Borrow;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::{Bound, RangeBounds};
use std::rc::Rc;

use super::level::{Aspect, Level, News};
use super::slots::{Items, Slot};
use super::store::Keys;
use crate::prelude::*;
use crate::tracking::is_tracking;

/// A longer slice follows the whole collection, and not each of its rows.
const SCREEN: usize = 500;

/// Is called with a slot's number, and its item if it has one.
type SlotVisitor<'a, T> = &'a mut dyn FnMut(usize, Option<&T>);

/// A [`Collection`](super::Collection) that cannot be written, or a view that is derived from one.
///
/// It is `Copy`, and equals only its copies. Every read is fresh, even inside a batch. Once its scope
/// has ended, reads panic.
///
/// ```
/// # use composables::{hooks::*, prelude::*};
/// # App::new().run(|| {
/// let numbers = use_collection(|n: &u32| *n, [3, 1, 2]);
/// let odd: ReadCollection<u32, u32> = numbers.filter(|n| n % 2 == 1);
/// assert_eq!(odd.len.get(), 2);
/// # });
/// ```
pub struct ReadCollection<K, T> {
    /// How many rows there are.
    pub len: ReadSignal<usize>,
    /// It never changes. A signal outlasts its scope for a reader that is due, as the rows must.
    parts: ReadSignal<Rc<Parts<K, T>>>,
}

pub(super) struct Parts<K, T> {
    pub keys: Rc<Keys<K>>,
    pub items: Rc<Items<T>>,
    pub level: Rc<dyn Level>,
}

impl<K: 'static, T: 'static> ReadCollection<K, T> {
    #[track_caller]
    pub(super) fn new(parts: Parts<K, T>, len: ReadSignal<usize>) -> Self {
        Self {
            len,
            parts: signal(Rc::new(parts)).readonly(),
        }
    }

    #[track_caller]
    pub(super) fn parts(self) -> Rc<Parts<K, T>> {
        self.parts.get().checked()
    }

    #[track_caller]
    pub(super) fn parts_untracked(self) -> Rc<Parts<K, T>> {
        self.parts.peek().checked()
    }

    /// Lends each item in turn, and follows them all.
    pub(in crate::hooks) fn visit_unless_disposed(self, f: &mut dyn FnMut(&T)) {
        self.parts.try_with(|parts| {
            if parts.level.left_behind().is_some() {
                return;
            }
            parts.level.follow_all();
            for slot in parts.slots() {
                parts.items.with(slot, &mut *f);
            }
        });
    }

    /// Gives a function that follows every change. It lends the item, if any, of each slot that has
    /// changed since its last call, and tells whether the collection is still there.
    pub(in crate::hooks) fn changed_slots(self) -> impl FnMut(SlotVisitor<T>) -> bool {
        let mut news = None;
        move |f| {
            let Some(parts) = (self.parts.try_get()).filter(|it| it.level.left_behind().is_none())
            else {
                news = None;
                return false;
            };
            parts.level.follow_all();
            // First, so that no news is lost if an item is being written and this panics.
            let items = parts.items.read();
            let news = news.get_or_insert_with(|| News::of(parts.level.clone()));
            for (slot, _) in news.take() {
                let is_in = parts.level.order().contains(slot);
                let item = items.get(slot).and_then(Option::as_ref);
                f(slot as usize, item.filter(|_| is_in));
            }
            true
        }
    }
}

impl<K, T> Parts<K, T> {
    /// Rather than give the wrong rows, this reads the view that has ended, for the usual panic.
    #[track_caller]
    fn checked(self: Rc<Self>) -> Rc<Self> {
        if let Some(ended) = self.level.left_behind() {
            _ = ended.peek();
        }
        self
    }

    fn slots(&self) -> Vec<Slot> {
        self.level.order().to_vec()
    }

    pub(super) fn follow<Q: Eq + Hash + ?Sized>(&self, key: &Q, aspect: Aspect) -> Option<Slot>
    where
        K: Borrow<Q>,
    {
        let hash = self.keys.hash(key);
        self.level.clone().follow_key(hash, aspect);
        let slot = self.keys.find(hash, key)?;
        self.level.order().contains(slot).then_some(slot)
    }

    #[track_caller]
    fn copies(&self, slots: &[Slot]) -> Vec<T>
    where
        T: Clone,
    {
        let items = self.items.read();
        let mut copies = Vec::with_capacity(slots.len());
        copies.extend(slots.iter().filter_map(|&slot| items.get(slot)?.clone()));
        copies
    }
}

impl<K: Clone + Eq + Hash + 'static, T: 'static> ReadCollection<K, T> {
    /// A copy of the item with this key. The reader follows that key alone, present or not.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let stock = use_collection(|it: &(&str, u32)| it.0, [("pear", 3), ("fig", 8)]);
    /// assert_eq!(stock.get("fig"), Some(("fig", 8)));
    /// assert_eq!(stock.get("plum"), None);
    /// # });
    /// ```
    #[must_use]
    #[track_caller]
    pub fn get<Q: Eq + Hash + ?Sized>(self, key: &Q) -> Option<T>
    where
        K: Borrow<Q>,
        T: Clone,
    {
        self.with(key, T::clone)
    }

    /// Lends the item with this key to `f`, and follows that key as [`get`](Self::get) does.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let stock = use_collection(|it: &(&str, u32)| it.0, [("pear", 3), ("fig", 8)]);
    /// assert_eq!(stock.with("fig", |it| it.1), Some(8));
    /// # });
    /// ```
    ///
    /// # Panics
    ///
    /// If `f` writes to the collection.
    #[track_caller]
    pub fn with<Q: Eq + Hash + ?Sized, R>(self, key: &Q, f: impl FnOnce(&T) -> R) -> Option<R>
    where
        K: Borrow<Q>,
    {
        let parts = self.parts();
        let slot = parts.follow(key, Aspect::Item)?;
        drop(parts.items.read());
        batch(|| parts.items.with(slot, f))
    }

    /// Whether there is a row with this key. The reader wakes only when that row comes or goes.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let stock = use_collection(|it: &(&str, u32)| it.0, [("pear", 3), ("fig", 8)]);
    /// assert!(stock.contains("pear"));
    /// # });
    /// ```
    #[must_use]
    #[track_caller]
    pub fn contains<Q: Eq + Hash + ?Sized>(self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.parts().follow(key, Aspect::Presence).is_some()
    }

    /// The keys, in order. The reader does not wake for an edit that leaves them as they are.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let stock = use_collection(|it: &(&str, u32)| it.0, [("pear", 3), ("fig", 8)]);
    /// assert_eq!(stock.keys(), ["pear", "fig"]);
    /// # });
    /// ```
    #[must_use]
    #[track_caller]
    pub fn keys(self) -> Vec<K> {
        let parts = self.parts();
        parts.level.follow_order();
        let slots = parts.slots().into_iter();
        slots.filter_map(|slot| parts.keys.get(slot)).collect()
    }

    /// Copies of the items in a range, as far as there are any, at a cost of what it returns.
    ///
    /// The reader follows the order and these rows, so an edit off the screen does not wake it. With
    /// more than 500 rows in the range, it follows every change.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let numbers = use_collection(|n: &u32| *n, [3, 1, 2]);
    /// assert_eq!(numbers.slice(1..20), [1, 2]);
    /// # });
    /// ```
    #[must_use]
    #[track_caller]
    pub fn slice(self, range: impl RangeBounds<usize>) -> Vec<T>
    where
        T: Clone,
    {
        let start = match range.start_bound() {
            Bound::Included(&start) => start,
            Bound::Excluded(&before) => before.saturating_add(1),
            Bound::Unbounded => 0,
        };
        let end = match range.end_bound() {
            Bound::Included(&last) => last.saturating_add(1),
            Bound::Excluded(&end) => end,
            Bound::Unbounded => usize::MAX,
        };
        let parts = self.parts();
        let (level, count) = (&parts.level, end.saturating_sub(start));
        level.follow_order();
        let order = level.order();
        let slots: Vec<Slot> = order.iter_from(order.place_at(start)).take(count).collect();
        drop(order);
        if slots.len() > SCREEN {
            level.follow_all();
        } else if is_tracking() {
            for &slot in &slots {
                (level.clone()).follow_key(level.root().hash_of(slot), Aspect::Item);
            }
        }
        parts.copies(&slots)
    }

    /// Copies of all the items. The reader follows every change.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let numbers = use_collection(|n: &u32| *n, [3, 1, 2]);
    /// assert_eq!(numbers.to_vec(), [3, 1, 2]);
    /// # });
    /// ```
    #[must_use]
    #[track_caller]
    pub fn to_vec(self) -> Vec<T>
    where
        T: Clone,
    {
        let parts = self.parts();
        parts.level.follow_all();
        parts.copies(&parts.slots())
    }

    /// Gives `f` a copy of each item in turn. The reader follows every change.
    ///
    /// Nothing is borrowed, so `f` may write to the collection, as a row's Remove button does. A row
    /// that is removed before its turn is skipped, and so is one that is added meanwhile.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let numbers = use_collection(|n: &u32| *n, [3, 1, 2]);
    /// numbers.for_each(|n| {
    ///     if n > 1 {
    ///         numbers.remove(&n);
    ///     }
    /// });
    /// assert_eq!(numbers.to_vec(), [1]);
    /// # });
    /// ```
    #[track_caller]
    pub fn for_each(self, mut f: impl FnMut(T))
    where
        T: Clone,
    {
        self.parts().level.follow_all();
        for key in self.keys() {
            let copy = || self.parts.try_get().and_then(|_| self.get(&key));
            untrack(copy).map(&mut f);
        }
    }
}

impl<K, T> Clone for ReadCollection<K, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<K, T> Copy for ReadCollection<K, T> {}

impl<K, T> PartialEq for ReadCollection<K, T> {
    fn eq(&self, other: &Self) -> bool {
        self.parts.id() == other.parts.id()
    }
}

impl<K, T> Eq for ReadCollection<K, T> {}

impl<K, T> Hash for ReadCollection<K, T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.parts.id().hash(state);
    }
}

impl<K, T> fmt::Debug for ReadCollection<K, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("ReadCollection");
        fields.field("len", &self.len).finish_non_exhaustive()
    }
}
