use std::borrow::Borrow;
use std::hash::Hash;

use super::{Collection, use_collection};
use crate::prelude::*;

/// A set of keys, in which a reader follows one key: selecting a row wakes that row and no other.
///
/// ```
/// use composables::{hooks::use_selection, prelude::*};
///
/// App::new().run(|| {
///     let picked = use_selection::<u32>();
///     let is_highlighted = computed(move || picked.contains(&7));
///
///     picked.select_only(7);
///     assert!(is_highlighted.get());
///     picked.select_only(8);
///     assert!(!is_highlighted.get());
/// });
/// ```
#[composable(eq)]
pub fn use_selection<K: Clone + Eq + Hash + 'static>() -> Selection<K> {
    let keys = use_collection(K::clone, []);

    expose! {
        //! A set of keys, in the order that they were selected. Made by [`use_selection`].

        /// How many are selected.
        len: usize = keys.len,
        pub(self) let keys: Collection<K, K>,
    }
}

impl<K: Clone + Eq + Hash + 'static> Selection<K> {
    /// Whether the key is selected. The reader follows that key alone.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let picked = use_selection::<u32>();
    /// assert!(!picked.contains(&1));
    /// # });
    /// ```
    #[must_use]
    #[track_caller]
    pub fn contains<Q: Eq + Hash + ?Sized>(self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.keys.contains(key)
    }

    /// The selected keys, oldest first.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let picked = use_selection::<u32>();
    /// picked.select_many([2, 1]);
    /// assert_eq!(picked.to_vec(), [2, 1]);
    /// # });
    /// ```
    #[must_use]
    #[track_caller]
    pub fn to_vec(self) -> Vec<K> {
        self.keys.keys()
    }

    /// Adds a key.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let picked = use_selection::<u32>();
    /// picked.select(1);
    /// assert!(picked.contains(&1));
    /// # });
    /// ```
    #[track_caller]
    pub fn select(self, key: K) {
        self.select_many([key]);
    }

    /// Adds these keys, as one batch.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let picked = use_selection::<u32>();
    /// picked.select_many(0..3);
    /// assert_eq!(picked.len.get(), 3);
    /// # });
    /// ```
    #[track_caller]
    pub fn select_many(self, keys: impl IntoIterator<Item = K>) {
        let keys = Vec::from_iter(keys);
        self.keys.write(|store, write| {
            for key in keys {
                if store.keys.slot(&key).is_none() {
                    write.insert(None, key);
                }
            }
        });
    }

    /// Makes this the only key.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let picked = use_selection::<u32>();
    /// picked.select_many(0..3);
    /// picked.select_only(1);
    /// assert_eq!(picked.to_vec(), [1]);
    /// # });
    /// ```
    #[track_caller]
    pub fn select_only(self, key: K) {
        // `replace_all` would cost as much as the largest selection that there has been.
        self.keys.write(|store, write| {
            let kept = store.keys.slot(&key);
            write.remove_where(|slot| Some(slot) != kept);
            if kept.is_none() {
                write.insert(None, key);
            }
        });
    }

    /// Removes a key.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let picked = use_selection::<u32>();
    /// picked.select_many([1, 2]);
    /// picked.deselect(&1);
    /// assert_eq!(picked.to_vec(), [2]);
    /// # });
    /// ```
    #[track_caller]
    pub fn deselect<Q: Eq + Hash + ?Sized>(self, key: &Q)
    where
        K: Borrow<Q>,
    {
        self.keys.remove(key);
    }

    /// Adds a key that is not selected, and removes one that is.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let picked = use_selection::<u32>();
    /// picked.toggle(1);
    /// picked.toggle(1);
    /// assert!(!picked.contains(&1));
    /// # });
    /// ```
    #[track_caller]
    pub fn toggle(self, key: K) {
        self.keys.write(|store, write| match store.keys.slot(&key) {
            Some(slot) => write.remove(&[slot]),
            None => write.insert(None, key),
        });
    }

    /// Keeps only the keys for which `keep` holds, such as those whose rows are still there.
    ///
    /// An effect that calls this follows what `keep` reads, and which keys are selected. So
    /// `effect(move || picked.retain(|id| all.contains(id)))` keeps a selection true to its rows.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let picked = use_selection::<u32>();
    /// picked.select_many(0..4);
    /// picked.retain(|key| key % 2 == 0);
    /// assert_eq!(picked.to_vec(), [0, 2]);
    /// # });
    /// ```
    #[track_caller]
    pub fn retain(self, keep: impl FnMut(&K) -> bool) {
        batch(|| {
            self.keys.retain(keep);
            // Last, so that its own removals do not run the caller again.
            self.keys.follow_keys();
        });
    }

    /// Removes every key.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let picked = use_selection::<u32>();
    /// picked.select(1);
    /// picked.clear();
    /// assert_eq!(picked.len.get(), 0);
    /// # });
    /// ```
    #[track_caller]
    pub fn clear(self) {
        self.keys.clear();
    }
}
