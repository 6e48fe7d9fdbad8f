use crate::prelude::*;

/// A `Vec` with its usual changes. One that changes nothing wakes nobody.
///
/// ```
/// use composables::{hooks::use_list, prelude::*};
///
/// App::new().run(|| {
///     let chores = use_list(vec!["wash", "cook"]);
///     chores.push("shop");
///     chores.remove(0);
///     assert_eq!(chores.items.get(), ["cook", "shop"]);
///     assert_eq!(chores.len.get(), 2);
/// });
/// ```
#[composable(eq)]
pub fn use_list<T: 'static>(initial: Vec<T>) -> List<T> {
    let items = signal(initial);
    let len = computed(move || items.with(Vec::len));

    expose! {
        //! A `Vec` and the ways to change it. Made by [`use_list`].

        /// The items.
        items: Vec<T>,
        /// How many there are.
        len: usize,
        /// Adds an item at the end.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*};
        /// # App::new().run(|| {
        /// let list = use_list(vec![1, 2]);
        /// list.push(3);
        /// assert_eq!(list.items.get(), [1, 2, 3]);
        /// # });
        /// ```
        fn push(item: T) = move |item| items.update(|items| items.push(item)),
        /// Removes the item at `index`. Past the end, as after a second click on the last row, it
        /// does nothing.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*};
        /// # App::new().run(|| {
        /// let list = use_list(vec![1, 2]);
        /// list.remove(0);
        /// list.remove(9);
        /// assert_eq!(list.items.get(), [2]);
        /// # });
        /// ```
        fn remove(index: usize) = move |index| {
            if index < len.get() {
                // Dropped after the update, so that its `Drop` may read the list.
                let mut removed = None;
                items.update(|items| removed = Some(items.remove(index)));
            }
        },
        /// Removes every item.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*};
        /// # App::new().run(|| {
        /// let list = use_list(vec![1, 2]);
        /// list.clear();
        /// assert_eq!(list.len.get(), 0);
        /// # });
        /// ```
        fn clear() = move || {
            if len.get() > 0 {
                let mut removed = Vec::new();
                items.update(|items| std::mem::swap(items, &mut removed));
            }
        },
        pub(self) fn keep_only(keep: &mut dyn FnMut(&T) -> bool) = move |keep| {
            let verdicts: Vec<_> = items.with(|items| items.iter().map(keep).collect());
            if verdicts.contains(&false) {
                let (mut verdicts, mut removed) = (verdicts.into_iter(), Vec::new());
                items.update(|items| {
                    removed.extend(items.extract_if(.., |_| verdicts.next() == Some(false)));
                });
            }
        },
        pub(self) mut writable: Vec<T> = items,
    }
}

impl<T: 'static> List<T> {
    /// Keeps only the items for which `keep` holds.
    ///
    /// Like a list's other changes it is untracked: an effect that calls it does not follow what `keep`
    /// reads. To follow a signal, read it before the call.
    ///
    /// ```
    /// # use composables::{hooks::use_list, prelude::*};
    /// # App::new().run(|| {
    /// let numbers = use_list(vec![1, 2, 3, 4]);
    /// numbers.retain(|n| n % 2 == 0);
    /// assert_eq!(numbers.items.get(), [2, 4]);
    /// # });
    /// ```
    #[track_caller]
    pub fn retain(self, mut keep: impl FnMut(&T) -> bool) {
        self.keep_only(&mut keep);
    }

    /// Makes any other change, in place. It always wakes the readers of `items`.
    ///
    /// ```
    /// # use composables::{hooks::use_list, prelude::*};
    /// # App::new().run(|| {
    /// let numbers = use_list(vec![3, 1, 2]);
    /// numbers.update(|numbers| numbers.sort());
    /// assert_eq!(numbers.items.get(), [1, 2, 3]);
    /// # });
    /// ```
    #[track_caller]
    pub fn update(self, f: impl FnOnce(&mut Vec<T>)) {
        self.writable.update(|items| untrack(|| f(items)));
    }
}
