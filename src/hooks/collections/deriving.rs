//! Filtering, sorting and mapping.

use std::cmp::Ordering;
use std::hash::Hash;
use std::rc::Rc;

use super::derived::{Decides, Derived};
use super::reading::{Parts, ReadCollection};
use super::slots::{BySlot, Items};
use super::stages::{ByKey, ByPairs, Filter, Map};
use super::upkeep::{Stage, Upkeep};
use crate::prelude::*;

/// Each view belongs to the scope that made it, and is always what starting afresh would give.
///
/// Its closure is called for a row that has changed, or for which it read a signal that has. It
/// should only read: to make state for each row, use [`rows`](Self::rows). If it panics, so do the
/// write that caused that and the view's readers, and the next read or change tries again.
impl<K: Clone + Eq + Hash + 'static, T: 'static> ReadCollection<K, T> {
    #[track_caller]
    fn derive<U: 'static>(
        self,
        decides: Decides,
        items: Rc<Items<U>>,
        stage: impl Stage + 'static,
    ) -> ReadCollection<K, U> {
        let source = self.parts_untracked();
        let level = Derived::new(source.level.clone(), decides);
        let mut upkeep = Upkeep::new(level.clone(), Box::new(stage));
        let len = level.start(computed(move || upkeep.run()));
        let keys = source.keys.clone();
        ReadCollection::new(Parts { keys, items, level }, len)
    }

    /// The rows for which `keep` holds, in their order.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let numbers = use_collection(|n: &u32| *n, [3, 1, 2]);
    /// let least = signal(2);
    /// let big = numbers.filter(move |n| *n >= least.get());
    /// assert_eq!(big.to_vec(), [3, 2]);
    ///
    /// least.set(3);
    /// assert_eq!(big.to_vec(), [3]);
    /// # });
    /// ```
    #[must_use]
    #[track_caller]
    pub fn filter(self, keep: impl Fn(&T) -> bool + 'static) -> Self {
        let items = self.parts_untracked().items.clone();
        self.derive(Decides::Presence, items.clone(), Filter(items, keep))
    }

    /// The rows in the order of what `key` gives, which is kept for each. Ties keep their order.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let stock = use_collection(|it: &(&str, u32)| it.0, [("pear", 3), ("fig", 8)]);
    /// let by_count = stock.sorted_by_key(|it| std::cmp::Reverse(it.1));
    /// assert_eq!(by_count.keys(), ["fig", "pear"]);
    /// # });
    /// ```
    #[must_use]
    #[track_caller]
    pub fn sorted_by_key<S: Ord + 'static>(self, key: impl Fn(&T) -> S + 'static) -> Self {
        let (source, keys) = (self.parts_untracked().items.clone(), BySlot::default());
        self.derive(
            Decides::Place,
            source.clone(),
            ByKey {
                source,
                keys,
                f: key,
            },
        )
    }

    /// The rows in the order of `compare`, which must be a total one. Ties keep their order.
    ///
    /// A changed row is compared with a few others. A change to any signal that `compare` reads sorts
    /// all rows again, so for a signal in each row use [`sorted_by_key`](Self::sorted_by_key).
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let stock = use_collection(|it: &(&str, u32)| it.0, [("pear", 3), ("fig", 8)]);
    /// let by_name = stock.sorted_by(|a, b| a.0.cmp(b.0));
    /// assert_eq!(by_name.keys(), ["fig", "pear"]);
    /// # });
    /// ```
    #[must_use]
    #[track_caller]
    pub fn sorted_by(self, compare: impl Fn(&T, &T) -> Ordering + 'static) -> Self {
        let items = self.parts_untracked().items.clone();
        self.derive(Decides::Place, items.clone(), ByPairs(items, compare))
    }

    /// What `f` gives for each row, under the same keys.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let stock = use_collection(|it: &(&str, u32)| it.0, [("pear", 3), ("fig", 8)]);
    /// let labels = stock.map(|it| format!("{} {}s", it.1, it.0));
    /// assert_eq!(labels.get("fig").unwrap(), "8 figs");
    /// # });
    /// ```
    #[must_use]
    #[track_caller]
    pub fn map<U: 'static>(self, f: impl Fn(&T) -> U + 'static) -> ReadCollection<K, U> {
        let (source, results) = (self.parts_untracked().items.clone(), Rc::new(Items::new()));
        self.derive(Decides::Item, results.clone(), Map { source, results, f })
    }
}
