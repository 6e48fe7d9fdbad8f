//! Bringing a derived view up to date with its source.
//!
//! Any call of a user's closure may panic. What is left to do stays on record, and the next run
//! carries on from there.

use std::cmp::Ordering;
use std::rc::Rc;

use super::derived::Derived;
use super::inbox::{Inbox, MOVED, NOTHING, Notice, OUTDATED, REKEYED, REPLACED, UPDATED};
use super::level::{Level, News, Version};
use super::order::{Order, Place};
use super::slots::{BySlot, Slot, end_of};
use crate::hooks::shared::row_changes;
use crate::tracking::Reads;

/// What sets one kind of view apart.
pub(super) trait Stage {
    fn sort(&self) -> Sort;

    /// Works out a row that is new, updated or outdated. `None` leaves it out of the view, and
    /// otherwise this is what has happened to it there.
    fn evaluate(&mut self, slot: Slot, notice: Notice) -> Option<Notice>;

    /// Drops what it keeps for rows that have left the source.
    fn evict(&mut self, _: &[Slot]) {}

    /// Makes room for the slots below this.
    fn reserve(&mut self, _: usize) {}

    /// Frees the room that it had for them, once there are none.
    fn clear(&mut self) {}

    fn compare(&self, _: Slot, _: Slot) -> Ordering {
        Ordering::Equal
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sort {
    /// In the source's order.
    Plain,
    /// The same, but a row is set up once for its key, and follows nothing.
    Mounted,
    /// Sorted by what `evaluate` keeps.
    ByKey,
    /// Sorted by a comparison that may read signals. The order holds for as long as it does for
    /// each row and the one before it, so those comparisons are followed.
    ByPairs,
}

pub(super) struct Upkeep {
    level: Rc<Derived>,
    stage: Box<dyn Stage>,
    sort: Sort,
    news: News,
    to_evict: Vec<Slot>,
    to_evaluate: Inbox,
    to_post: Inbox,
    /// Rows that have a new one before them.
    to_pair: Inbox,
    is_wanted: BySlot<bool>,
    /// The order cannot be trusted, and has to be made anew.
    is_tangled: bool,
}

/// How often one run starts again, because what its closure read has changed meanwhile. Past that it
/// is left stale, so a closure that never settles is reported as any such computed is.
const PASS_LIMIT: u32 = 8;

impl Drop for Upkeep {
    fn drop(&mut self) {
        // With news unread it is behind already, and any change is past the first version.
        let version = (self.news.is_empty()).then(|| self.level.root().list().version());
        self.level.ended_at.set(Some(version.unwrap_or_default()));
    }
}

impl Upkeep {
    pub(super) fn new(level: Rc<Derived>, stage: Box<dyn Stage>) -> Self {
        let news = News::of(level.source.clone());
        level.unread.replace(news.watch());
        Self {
            news,
            level,
            sort: stage.sort(),
            stage,
            to_evict: Vec::new(),
            to_evaluate: Inbox::default(),
            to_post: Inbox::default(),
            to_pair: Inbox::default(),
            is_wanted: BySlot::default(),
            is_tangled: false,
        }
    }

    /// The caller follows all that can make this due again.
    pub(super) fn run(&mut self) -> Version {
        if self.level.source.left_behind().is_some() {
            return self.level.list().version();
        }
        let level = self.level.clone();
        level.busy.during(|| {
            level.source_reads.follow();
            if self.is_too_early() {
                return;
            }
            // Reading a row's total may mount inner rows, and so change what another row has read.
            _ = (0..PASS_LIMIT).any(|_| self.pass());
        });
        level.list().version()
    }

    /// Whether a level below has yet to pass on the removal of one of the source's rows. No closure may
    /// be called for that row, and the removal will make this run again.
    fn is_too_early(&self) -> bool {
        let source = &self.level.source;
        source.is_catching_up() && source.is_about_to_lose(&|slot| source.order().contains(slot))
    }

    /// Returns whether that has left nothing outdated.
    fn pass(&mut self) -> bool {
        let level = self.level.clone();
        self.unfollow_removed();
        let outdated = level.tracker.take_outdated();
        if self.sort == Sort::ByPairs {
            self.is_tangled |= !outdated.is_empty();
        } else {
            (outdated.into_iter()).for_each(|slot| self.to_evaluate.add(slot, OUTDATED));
        }
        // What a closure makes must outlast this run.
        if level.home.is_disposed() {
            self.catch_up();
        } else {
            level.home.run(|| self.catch_up());
        }
        level.tracker.alarms.follow();
        !level.tracker.alarms.has_rung()
    }

    /// Asking what is outdated runs the computeds that each row read, and a removed row's own must
    /// not run again.
    fn unfollow_removed(&self) {
        let (tracker, order) = (&self.level.tracker, &self.level.list().order);
        if tracker.is_empty() {
            return;
        }
        let removed = self.news.replaced();
        tracker.forget_all(&removed);
        if self.sort == Sort::ByPairs {
            let is_in = |slot: &Slot| order.borrow().contains(*slot);
            let follower = |slot| order.borrow().next(slot);
            let followers = removed.into_iter().filter(is_in).filter_map(follower);
            followers.for_each(|next| tracker.forget(next));
        }
    }

    fn catch_up(&mut self) {
        let source = self.level.source.clone();
        let may_write = self.sort == Sort::Mounted;
        let is_view = !std::ptr::eq(source.list(), source.root().list());
        self.take_news();
        loop {
            // A row's setup or cleanup may have written to the collection.
            if may_write {
                if is_view {
                    self.level.source_reads.follow();
                }
                if !self.news.is_empty() && self.take_news() {
                    continue;
                }
            }
            let Some((slot, notice)) = self.to_evaluate.first() else {
                break;
            };
            if source.order().contains(slot) {
                self.evaluate(slot, notice);
            }
            self.to_evaluate.pop();
        }
        self.arrange();
        if source.is_blank() {
            (self.to_evaluate, self.to_post, self.to_pair, self.is_wanted) = Default::default();
            self.stage.clear();
            self.level.clear();
        }
    }

    /// Lets go of the rows that have left the source. Returns whether there was any news.
    fn take_news(&mut self) -> bool {
        let mut notices = self.news.take();
        let (has_news, is_mounted) = (!notices.is_empty(), self.sort == Sort::Mounted);
        let ends_row = if is_mounted {
            REPLACED | REKEYED
        } else {
            REPLACED
        };
        let mut gone = Vec::with_capacity(notices.len());
        gone.extend(
            notices
                .iter()
                .filter(|it| it.1.has(ends_row))
                .map(|it| it.0),
        );

        let source = self.level.source.order();
        notices.retain(|it| source.contains(it.0));
        if is_mounted {
            source.sort(&mut notices);
        }
        drop(source);
        let end = end_of(notices.iter().map(|it| it.0));
        self.to_evaluate.reserve(notices.len(), end);
        self.to_post.reserve(notices.len(), end);
        self.is_wanted.reserve(end);
        self.stage.reserve(end);
        (notices.into_iter()).for_each(|(slot, notice)| self.to_evaluate.add(slot, notice));

        if !gone.is_empty() {
            gone.iter().for_each(|&slot| _ = self.is_wanted.take(slot));
            self.level.tracker.forget_all(&gone);
            let present = self.take_out(&gone);
            self.level.post(&present, REPLACED);
            let earlier = std::mem::replace(&mut self.to_evict, gone);
            self.to_evict.extend(earlier);
        }
        if !self.to_evict.is_empty() {
            self.stage.evict(&self.to_evict);
            self.to_evict = Vec::new();
        }
        has_news
    }

    /// Takes these out of the order, and returns those that were in it.
    fn take_out(&mut self, slots: &[Slot]) -> Vec<Slot> {
        let mut order = self.level.list().order.borrow_mut();
        let mut present = slots.to_vec();
        present.retain(|&slot| order.contains(slot));
        if self.sort == Sort::ByPairs {
            let followers = present.iter().filter_map(|&slot| order.next(slot));
            followers.for_each(|next| self.to_pair.add(next, NOTHING));
        }
        order.remove_all(&present);
        present
    }

    fn evaluate(&mut self, slot: Slot, notice: Notice) {
        let mut result = notice & (MOVED | REKEYED);
        if notice.has(REPLACED | UPDATED | OUTDATED) {
            let verdict = if matches!(self.sort, Sort::Plain | Sort::ByKey) {
                self.evaluate_and_follow(slot, notice)
            } else {
                self.stage.evaluate(slot, notice)
            };
            *self.is_wanted.at(slot) = verdict.is_some();
            result = result | verdict.unwrap_or_default();
        }
        self.to_post.add(slot, result);
    }

    /// The closure's reads are followed only once it has returned. If one of them mounted inner rows,
    /// an earlier one may be outdated by then, so it is called again.
    fn evaluate_and_follow(&mut self, slot: Slot, notice: Notice) -> Option<Notice> {
        let (mut so_far, mut passes) = (NOTHING, 0);
        loop {
            let before = row_changes();
            let (verdict, reads) = Reads::of(|| self.stage.evaluate(slot, notice));
            self.level.tracker.set(slot, reads);
            (so_far, passes) = (so_far | verdict.unwrap_or_default(), passes + 1);
            if row_changes() == before || passes == PASS_LIMIT {
                return verdict.map(|_| so_far);
            }
            // A panic in the next call must not lose what this one found.
            self.to_post.add(slot, so_far);
        }
    }

    /// Posts what has been worked out, and puts the rows in their places.
    fn arrange(&mut self) {
        let (mut leaving, mut moving) = (Vec::new(), Vec::new());
        let (mut slots, mut last) = (Vec::new(), NOTHING);
        let order = self.level.list().order.borrow();
        for (slot, notice) in self.to_post.take() {
            let (was_in, is_in) = (order.contains(slot), self.is_wanted.copy(slot));
            let notice = if was_in == is_in { notice } else { REPLACED };
            if notice == NOTHING || !(was_in || is_in) {
                continue;
            }
            // Neighbours with the same notice are posted together.
            if notice != last {
                self.level.post(&slots, last);
                slots.clear();
            }
            last = notice;
            slots.push(slot);
            if !is_in {
                leaving.push(slot);
            } else if notice.has(REPLACED | MOVED) {
                moving.push(slot);
            }
        }
        drop(order);
        self.level.post(&slots, last);
        self.take_out(&leaving);

        let was_tangled = std::mem::replace(&mut self.is_tangled, true);
        if was_tangled || self.level.source.order().is_many(moving.len()) {
            Reads::of(|| self.order_all(was_tangled));
        } else if !moving.is_empty() {
            Reads::of(|| self.place(&moving));
        }
        // A removed row takes its two comparisons along, and they may have been the outdated ones.
        if !self.follow_pairs() {
            Reads::of(|| self.order_all(true));
            self.follow_pairs();
        }
        self.is_tangled = false;
    }

    fn order_all(&mut self, was_tangled: bool) {
        let (source, list) = (self.level.source.order(), self.level.list());
        let mut slots = source.to_vec();
        slots.retain(|&slot| self.is_wanted.copy(slot));
        if matches!(self.sort, Sort::ByKey | Sort::ByPairs) {
            slots.sort_by(|&a, &b| self.stage.compare(a, b));
        }
        if self.sort == Sort::ByPairs {
            slots
                .iter()
                .for_each(|&slot| self.to_pair.add(slot, NOTHING));
        }
        let mut order = list.order.borrow_mut();
        if !order.is(&slots) {
            if was_tangled {
                list.post(&order.displaced_by(&slots), MOVED);
            }
            *order = Order::of(&slots);
            list.note_move();
        }
    }

    fn place(&mut self, moving: &[Slot]) {
        let level = self.level.clone();
        let order = &level.list().order;
        let previous = |&slot: &Slot| {
            let order = order.borrow();
            order.contains(slot).then(|| order.previous(slot))
        };
        let before: Vec<Option<Option<Slot>>> = moving.iter().map(previous).collect();
        self.take_out(moving);
        for &slot in moving {
            let place = self.place_for(slot, &order.borrow());
            order.borrow_mut().insert(place, slot);
            if self.sort == Sort::ByPairs {
                let pairs = order.borrow().next(slot).into_iter().chain([slot]);
                pairs.for_each(|slot| self.to_pair.add(slot, NOTHING));
            }
        }
        if !moving.iter().map(previous).eq(before) {
            level.list().note_move();
        }
    }

    fn place_for(&self, slot: Slot, order: &Order) -> Place {
        let source = self.level.source.order();
        if matches!(self.sort, Sort::Plain | Sort::Mounted)
            && let near @ Some(_) = source.before(slot).take(32).find(|&it| order.contains(it))
        {
            return order.place_after(near);
        }
        order.search(|other| self.precedes(other, slot))
    }

    /// Returns whether each new pair is in order.
    fn follow_pairs(&mut self) -> bool {
        let mut is_sorted = true;
        while let Some((slot, _)) = self.to_pair.pop() {
            let order = self.level.list().order.borrow();
            if order.contains(slot) {
                let precedes = |previous| self.precedes(previous, slot);
                let (holds, reads) = Reads::of(|| order.previous(slot).is_none_or(precedes));
                is_sorted &= holds;
                self.level.tracker.set(slot, reads);
            }
        }
        is_sorted
    }

    fn precedes(&self, a: Slot, b: Slot) -> bool {
        let by_source = || self.level.source.order().compare(a, b);
        self.stage.compare(a, b).then_with(by_source).is_lt()
    }
}
