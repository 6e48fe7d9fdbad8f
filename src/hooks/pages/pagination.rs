use std::ops::Range;

use crate::prelude::*;

/// Splits `total` items into pages of `per_page`, and keeps a page number within them.
///
/// There is always at least one page, and a `per_page` of 0 is taken as 1. When the pages become
/// too few, `page` moves to the last, and stays there if they grow again. A page that is set before
/// there have been any items, as from a link while the total is loading, takes effect when they come.
/// After that a `total` of 0 turns back to page 1, so keep the last total while a page loads.
///
/// ```
/// use composables::{hooks::use_pagination, prelude::*};
///
/// App::new().run(|| {
///     let total = signal(25);
///     let pager = use_pagination(total, 10);
///     pager.page.set(99);
///     assert_eq!((pager.page.get(), pager.range.get()), (3, 20..25));
///
///     total.set(12);
///     assert_eq!((pager.page.get(), pager.range.get()), (2, 10..12));
/// });
/// ```
#[composable(eq)]
pub fn use_pagination(
    total: impl Into<ReadSignal<usize>>,
    per_page: impl Into<ReadSignal<usize>>,
) -> Pagination {
    let (total, per_page) = (total.into(), per_page.into());
    let size = move || per_page.get().max(1);
    let pages = computed(move || total.get().div_ceil(size()).max(1));

    let mut has_had_items = false;
    let limit = computed(move || {
        has_had_items |= total.get() > 0;
        if has_had_items {
            pages.get()
        } else {
            usize::MAX
        }
    });
    let wanted = signal(1);
    watch(limit, move |&limit, _| wanted.set(wanted.get().min(limit))).feeds(wanted);
    let page = writable(
        move || wanted.get().min(pages.get()),
        move |page: usize| wanted.set(page.clamp(1, limit.get())),
    );
    let range = computed(move || {
        let start = (page.get() - 1) * size();
        start..start.saturating_add(size()).min(total.get())
    });

    expose! {
        //! A page number and its bounds. Made by [`use_pagination`].

        /// The present page, from 1. A number out of bounds is taken as the nearest page.
        mut page: usize,
        /// How many pages there are.
        pages: usize,
        /// The indices of the page's items, from 0.
        range: Range<usize>,
        /// Goes to the next page, if there is one.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*};
        /// # App::new().run(|| {
        /// let pager = use_pagination(15, 10);
        /// pager.next();
        /// pager.next();
        /// assert_eq!(pager.page.get(), 2);
        /// # });
        /// ```
        fn next() = move || {
            if page.get() < pages.get() {
                page.set(page.get() + 1);
            }
        },
        /// Goes to the page before, if there is one.
        ///
        /// ```
        /// # use composables::{hooks::*, prelude::*};
        /// # App::new().run(|| {
        /// let pager = use_pagination(30, 10);
        /// pager.page.set(3);
        /// pager.previous();
        /// assert_eq!(pager.page.get(), 2);
        /// # });
        /// ```
        fn previous() = move || {
            if page.get() > 1 {
                page.set(page.get() - 1);
            }
        },
    }
}
