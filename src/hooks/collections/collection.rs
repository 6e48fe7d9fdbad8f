use std::borrow::Borrow;
use std::cell::RefCell;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::rc::Rc;

use super::level::{Aspect, Level};
use super::reading::{Parts, ReadCollection};
use super::slots::Slot;
use super::store::{Binding, Store, Write};
use crate::is_same;
use crate::prelude::*;

/// An ordered list of items with unique keys, in which a change costs what it changes.
///
/// Readers follow single keys, and derived views work out only the rows that changed. Among `items`
/// that share a key, the last wins, in the place of the first.
///
/// ```
/// use composables::{hooks::use_collection, prelude::*};
///
/// #[derive(Clone)]
/// struct Todo {
///     id: u32,
///     done: bool,
/// }
///
/// App::new().run(|| {
///     let todos = use_collection(|todo: &Todo| todo.id, (0..1000).map(|id| Todo { id, done: false }));
///     let left = todos.filter(|todo| !todo.done);
///
///     todos.update(&0, |todo| todo.done = true); // the filter looks at this row alone
///     assert_eq!(left.len.get(), 999);
///     assert_eq!(left.slice(..1)[0].id, 1);
/// });
/// ```
#[composable]
pub fn use_collection<K: Clone + Eq + Hash + 'static, T: 'static>(
    key: impl Fn(&T) -> K + 'static,
    items: impl IntoIterator<Item = T>,
) -> Collection<K, T> {
    let store = Store::new(Box::new(key));
    store.write(|write| items.into_iter().for_each(|item| write.insert(None, item)));
    let (root, keys, items) = (
        store.keys.root.clone(),
        store.keys.clone(),
        store.items.clone(),
    );
    let len = root.len.readonly();
    Collection {
        len,
        read: ReadCollection::new(
            Parts {
                keys,
                items,
                level: root,
            },
            len,
        ),
        store: stored(Rc::new(store)),
    }
}

/// A keyed list. Made by [`use_collection`], and read as the [`ReadCollection`] that it derefs to.
///
/// It is `Copy`, and equals only its copies. Each write is a batch. One to a key that is not there
/// does nothing, and so does any once the scope has ended.
///
/// ```
/// # use composables::{hooks::*, prelude::*};
/// # App::new().run(|| {
/// let numbers = use_collection(|n: &u32| *n, [3, 1, 2]);
/// numbers.insert(4);
/// assert_eq!(numbers.len.get(), 4);
/// # });
/// ```
pub struct Collection<K, T> {
    /// How many rows there are.
    pub len: ReadSignal<usize>,
    read: ReadCollection<K, T>,
    store: Stored<Rc<Store<K, T>>>,
}

impl<K, T> Collection<K, T> {
    /// A handle to the same rows that cannot write them.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let numbers = use_collection(|n: &u32| *n, [3, 1, 2]);
    /// let view = numbers.readonly();
    /// numbers.clear();
    /// assert_eq!(view.len.get(), 0);
    /// # });
    /// ```
    #[must_use]
    pub fn readonly(self) -> ReadCollection<K, T> {
        self.read
    }
}

impl<K: Clone + Eq + Hash + 'static, T: 'static> Collection<K, T> {
    #[track_caller]
    pub(super) fn write(self, f: impl FnOnce(&Store<K, T>, &mut Write<'_, K, T>)) {
        if let Some(store) = self.store.try_get() {
            store.write(|write| f(&store, write));
        }
    }

    #[track_caller]
    fn write_row<Q: Eq + Hash + ?Sized>(self, key: &Q, f: impl FnOnce(&mut Write<'_, K, T>, Slot))
    where
        K: Borrow<Q>,
    {
        self.write(|store, write| _ = store.keys.slot(key).map(|slot| f(write, slot)));
    }

    /// Adds an item at the end, or replaces the one with its key where that stands.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let stock = use_collection(|it: &(&str, u32)| it.0, [("pear", 3), ("fig", 8)]);
    /// stock.insert(("pear", 4));
    /// stock.insert(("plum", 1));
    /// assert_eq!(stock.to_vec(), [("pear", 4), ("fig", 8), ("plum", 1)]);
    /// # });
    /// ```
    #[track_caller]
    pub fn insert(self, item: T) {
        self.write(|_, write| write.insert(None, item));
    }

    /// Adds an item, or replaces and moves the one with its key, so that it is at `index` or else last.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let numbers = use_collection(|n: &u32| *n, [3, 1, 2]);
    /// numbers.insert_at(1, 9);
    /// assert_eq!(numbers.to_vec(), [3, 9, 1, 2]);
    /// # });
    /// ```
    #[track_caller]
    pub fn insert_at(self, index: usize, item: T) {
        self.write(|_, write| write.insert(Some(index), item));
    }

    /// Changes an item in place, and always wakes its readers.
    ///
    /// If that changes its key, the row keeps its place, and any other row with the new key is removed.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let stock = use_collection(|it: &(&str, u32)| it.0, [("pear", 3), ("fig", 8)]);
    /// stock.update("pear", |it| it.1 += 1);
    /// assert_eq!(stock.get("pear"), Some(("pear", 4)));
    /// # });
    /// ```
    ///
    /// # Panics
    ///
    /// If `f` reads any of the collection's items, even through a view, or writes to it.
    #[track_caller]
    pub fn update<Q: Eq + Hash + ?Sized>(self, key: &Q, f: impl FnOnce(&mut T))
    where
        K: Borrow<Q>,
    {
        self.write_row(key, |write, slot| write.update(slot, f));
    }

    /// Removes a row, and drops its item.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let numbers = use_collection(|n: &u32| *n, [3, 1, 2]);
    /// numbers.remove(&1);
    /// assert_eq!(numbers.to_vec(), [3, 2]);
    /// # });
    /// ```
    #[track_caller]
    pub fn remove<Q: Eq + Hash + ?Sized>(self, key: &Q)
    where
        K: Borrow<Q>,
    {
        self.write_row(key, |write, slot| write.remove(&[slot]));
    }

    /// Moves a row so that it is at `index`, or else last.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let numbers = use_collection(|n: &u32| *n, [3, 1, 2]);
    /// numbers.move_to(&3, 2);
    /// assert_eq!(numbers.to_vec(), [1, 2, 3]);
    /// # });
    /// ```
    #[track_caller]
    pub fn move_to<Q: Eq + Hash + ?Sized>(self, key: &Q, index: usize)
    where
        K: Borrow<Q>,
    {
        self.write_row(key, |write, slot| write.move_to(slot, index));
    }

    /// Keeps only the items for which `keep` holds. If that panics, none is removed.
    ///
    /// An effect that calls this follows what `keep` reads. It does not follow the rows, so one that is
    /// added later is not looked at until the effect next runs.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let numbers = use_collection(|n: &u32| *n, [3, 1, 2]);
    /// numbers.retain(|n| *n > 1);
    /// assert_eq!(numbers.to_vec(), [3, 2]);
    /// # });
    /// ```
    #[track_caller]
    pub fn retain(self, keep: impl FnMut(&T) -> bool) {
        if let Some(store) = self.store.try_get() {
            store.retain(keep);
        }
    }

    /// Follows the keys and their order, unless the scope has ended.
    pub(super) fn follow_keys(self) {
        if let Some(store) = self.store.try_get() {
            store.keys.root.follow_order();
        }
    }

    /// Removes every row, and frees their room.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let numbers = use_collection(|n: &u32| *n, [3, 1, 2]);
    /// numbers.clear();
    /// assert_eq!(numbers.len.get(), 0);
    /// # });
    /// ```
    #[track_caller]
    pub fn clear(self) {
        self.write(|_, write| write.remove_where(|_| true));
    }

    /// Makes these the items, matching them to the rows by key, and wakes only what differs.
    ///
    /// Among items that share a key, the last wins, in the place of the first.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let stock = use_collection(|it: &(&str, u32)| it.0, [("pear", 3), ("fig", 8)]);
    /// stock.replace_all([("plum", 1), ("pear", 3)]); // a reader of "pear" sleeps on
    /// assert_eq!(stock.keys(), ["plum", "pear"]);
    /// # });
    /// ```
    #[track_caller]
    pub fn replace_all(self, items: impl IntoIterator<Item = T>)
    where
        T: PartialEq,
    {
        let items = Vec::from_iter(items);
        self.write(|_, write| write.replace_all(items));
    }

    /// A signal that reads and writes one row, to bind to a widget.
    ///
    /// It is the same each time, needs no scope, and lasts as long as the row does, even if a write
    /// changes its key. A caller that is tracked follows whether the key is there.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let stock = use_collection(|it: &(&str, u32)| it.0, [("pear", 3), ("fig", 8)]);
    /// let figs = stock.signal("fig").unwrap();
    /// figs.edit(|it| it.1 = 0);
    /// assert_eq!(stock.get("fig"), Some(("fig", 0)));
    ///
    /// stock.remove("fig");
    /// assert_eq!(figs.try_get(), None);
    /// # });
    /// ```
    #[must_use]
    #[track_caller]
    pub fn signal<Q: Eq + Hash + ?Sized>(self, key: &Q) -> Option<Signal<T>>
    where
        K: Borrow<Q>,
        T: Clone + PartialEq,
    {
        let store = self.store.try_get()?;
        let slot = self.read.parts().follow(key, Aspect::Presence)?;
        let mut bindings = store.bindings.borrow_mut();
        let binding = bindings
            .entry(slot)
            .or_insert_with(|| self.bind(&store, slot));
        Some(binding.signal)
    }

    fn bind(self, store: &Store<K, T>, slot: Slot) -> Binding<T>
    where
        T: Clone + PartialEq,
    {
        let (root, items) = (store.keys.root.clone(), store.items.clone());
        let (scope, last) = (root.home.run(Scope::new), Rc::new(RefCell::new(None::<T>)));
        let removed = last.clone();
        let get = move || {
            RefCell::borrow(&removed).clone().unwrap_or_else(|| {
                root.follow_hash(root.hash_of(slot), Aspect::Item);
                items
                    .with(slot, T::clone)
                    .expect("a row's slot has its item")
            })
        };
        let set = move |new: T| {
            self.write(|store, write| {
                let differs = store.items.with(slot, |old| is_same(old, &new)) == Some(false);
                if differs && !scope.is_disposed() {
                    write.set(slot, new);
                }
            });
        };
        let signal = scope.run(|| writable(get, set));
        Binding {
            signal,
            scope,
            last,
        }
    }
}

impl<K, T> Deref for Collection<K, T> {
    type Target = ReadCollection<K, T>;

    fn deref(&self) -> &ReadCollection<K, T> {
        &self.read
    }
}

impl<K, T> From<Collection<K, T>> for ReadCollection<K, T> {
    fn from(collection: Collection<K, T>) -> Self {
        collection.read
    }
}

impl<K, T> Clone for Collection<K, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<K, T> Copy for Collection<K, T> {}

impl<K, T> PartialEq for Collection<K, T> {
    fn eq(&self, other: &Self) -> bool {
        self.read == other.read
    }
}

impl<K, T> Eq for Collection<K, T> {}

impl<K, T> Hash for Collection<K, T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.read.hash(state);
    }
}

impl<K, T> fmt::Debug for Collection<K, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Collection");
        fields.field("len", &self.len).finish_non_exhaustive()
    }
}
