//! A total that is kept as a tree of partial sums.

use std::hash::Hash;
use std::iter::{Sum, empty};

use super::derived::primed;
use super::level::News;
use super::reading::ReadCollection;
use super::slots::{Items, Slot};
use crate::prelude::*;

/// How many terms make one partial sum.
const WIDTH: usize = 16;

impl<K: Clone + Eq + Hash + 'static, T: 'static> ReadCollection<K, T> {
    /// The sum of what `f` gives for each row. `f` is called as that of [`map`](Self::map) is.
    ///
    /// Nothing is ever subtracted, so a float does not drift, and a NaN goes with its row. The terms
    /// are added in groups, so its last digit can differ from that of a sum from left to right.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// let stock = use_collection(|it: &(&str, u32)| it.0, [("pear", 3), ("fig", 8)]);
    /// let total = stock.sum(|it| it.1);
    /// stock.remove("pear");
    /// assert_eq!(total.get(), 8);
    /// # });
    /// ```
    #[must_use]
    #[track_caller]
    pub fn sum<S>(self, f: impl Fn(&T) -> S + 'static) -> ReadSignal<S>
    where
        S: Sum + Clone + PartialEq + 'static,
    {
        let terms = self.map(f).parts_untracked();
        let news = News::of(terms.level.clone());
        // `outdated` is emptied only once no addition has panicked.
        let (mut tiers, mut outdated) = (Vec::new(), Vec::new());
        primed(computed(move || {
            terms.level.follow_all();
            outdated.extend(news.take().iter().map(|it| it.0 as usize / WIDTH));
            if terms.level.is_blank() {
                tiers = Vec::new();
            } else if !outdated.is_empty() {
                add_up(&terms.items, &mut tiers, outdated.clone());
            }
            outdated = Vec::new();
            (tiers.last()).map_or_else(|| empty::<S>().sum(), |top: &Vec<S>| top[0].clone())
        }))
    }
}

/// Works out these partial sums of the lowest tier again, and those above them.
fn add_up<S: Sum + Clone>(terms: &Items<S>, tiers: &mut Vec<Vec<S>>, mut outdated: Vec<usize>) {
    for tier in 0.. {
        if tier == tiers.len() {
            // All that was summed so far is under the first of a new tier.
            tiers.push(Vec::new());
            outdated.push(0);
        }
        outdated.sort_unstable();
        outdated.dedup();
        for at in &mut outdated {
            let range = *at * WIDTH..(*at + 1) * WIDTH;
            let sum = match tier.checked_sub(1) {
                None => {
                    let terms = terms.read();
                    range
                        .filter_map(|slot| terms.get(slot as Slot)?.clone())
                        .sum()
                }
                Some(lower) => range.filter_map(|at| tiers[lower].get(at).cloned()).sum(),
            };
            if *at >= tiers[tier].len() {
                tiers[tier].resize_with(*at + 1, || empty::<S>().sum());
            }
            tiers[tier][*at] = sum;
            *at /= WIDTH;
        }
        if tiers[tier].len() == 1 {
            return;
        }
    }
}
