//! The signal through which each mounted row sees its item.
//!
//! Most rows are never edited, and the signal is all that they have. At its first edit a row gets a
//! *follower*: an effect that feeds the signal. The write itself cannot set the signal, which may be
//! lent, and must not if the edit takes the row out of a filter. A row whose item a `map` made from
//! signals can change with no write, so it has a follower from the start.

use std::cell::RefCell;
use std::rc::Rc;

use composables_runtime::__private::root_scope;

use super::inbox::{Notice, REKEYED, REPLACED, UPDATED};
use super::level::{Level, List, Listener};
use super::slots::{BySlot, Items, Slot};
use crate::prelude::*;
use crate::tracking::Reads;

pub(super) struct RowItems<T> {
    source: Rc<dyn Level>,
    /// Follows all of the source, unless that has ended.
    source_reads: Reads,
    items: Rc<Items<T>>,
    rows: RefCell<BySlot<Option<Row<T>>>>,
    /// The rows that the write under way has touched, and that have to look at their items.
    touched: RefCell<Vec<Slot>>,
}

struct Row<T> {
    scope: Scope,
    item: Signal<T>,
    /// Wakes its follower, if it has one.
    bell: Option<Signal<()>>,
    state: State,
}

/// What the source has said of a row, since its signal was last set.
#[derive(Clone, Copy, PartialEq)]
enum State {
    Same,
    Edited,
    /// It keeps its last item, until it is unmounted.
    Gone,
}

impl<T: Clone + 'static> RowItems<T> {
    pub(super) fn new(source: Rc<dyn Level>, source_reads: Reads, items: Rc<Items<T>>) -> Rc<Self> {
        let this = Rc::new(Self {
            source,
            source_reads,
            items,
            rows: RefCell::default(),
            touched: RefCell::default(),
        });
        let listener = Rc::downgrade(&this);
        this.source.list().add_listener(listener.clone());
        if !std::ptr::eq(this.source.list(), this.source.root().list()) {
            this.source.root().list().add_listener(listener);
        }
        this
    }

    pub(super) fn contains(&self, slot: Slot) -> bool {
        matches!(self.rows.borrow().get(slot), Some(Some(_)))
    }

    /// Makes the signal of the row whose scope is the current one.
    pub(super) fn add(self: &Rc<Self>, slot: Slot) -> Option<ReadSignal<T>> {
        let (scope, item) = (Scope::current(), signal(self.items.with(slot, T::clone)?));
        *self.rows.borrow_mut().at(slot) = Some(Row {
            scope,
            item,
            bell: None,
            state: State::Same,
        });
        if self.source.item_follows_signals(slot) {
            self.wake(slot);
        }
        Some(item.readonly())
    }

    /// Gives the row's scope.
    pub(super) fn remove(&self, slot: Slot) -> Option<Scope> {
        Some(self.rows.borrow_mut().take(slot)?.scope)
    }

    pub(super) fn reserve(&self, end: usize) {
        self.rows.borrow_mut().reserve(end);
    }

    pub(super) fn clear(&self) {
        self.rows.take();
    }

    /// For a row that was mounted while its source was half way through a write's news, and so has
    /// heard of that write only from the source.
    pub(super) fn catch_up(self: &Rc<Self>, slot: Slot) {
        if self.with(slot, |row| row.state == State::Edited && row.bell.is_none()) == Some(true) {
            self.wake(slot);
        }
    }

    fn with<R>(&self, slot: Slot, f: impl FnOnce(&mut Row<T>) -> R) -> Option<R> {
        self.rows.borrow_mut().get_mut(slot)?.as_mut().map(f)
    }

    fn wake(self: &Rc<Self>, slot: Slot) {
        if let Some((scope, item, bell)) = self.with(slot, |row| (row.scope, row.item, row.bell))
            && let Some(bell) = bell.or_else(|| self.add_follower(slot, scope, item))
        {
            bell.update(|()| ());
        }
    }

    fn add_follower(
        self: &Rc<Self>,
        slot: Slot,
        row: Scope,
        item: Signal<T>,
    ) -> Option<Signal<()>> {
        // A scope that is ending can start no effect, yet its cleanups may edit the row and read it.
        let is_visitor = row.is_disposed();
        let scope = match is_visitor {
            false => row,
            true => root_scope().filter(|it| !it.is_disposed())?.run(Scope::new),
        };
        let (this, mut is_new) = (self.clone(), true);
        let bell = scope.run(|| {
            let bell = signal(());
            let follow = move || {
                bell.get();
                if std::mem::take(&mut is_new) {
                    return;
                }
                if !is_visitor || untrack(|| item.try_with(|_| ())).is_some() {
                    this.follow(slot, item);
                }
                if is_visitor {
                    scope.dispose();
                }
            };
            effect(follow).feeds(item);
            bell
        });
        self.with(slot, |row| row.bell = (!is_visitor).then_some(bell));
        Some(bell)
    }

    fn follow(&self, slot: Slot, item: Signal<T>) {
        let source = &*self.source;
        if source.left_behind().is_some() {
            return;
        }
        // Run early from inside `update`, this panics. The end of that write then tries it again.
        if !self.items.can_read() {
            source.root().follow_all();
        }
        source.follow_part(&|| self.source_reads.follow(), &|| {
            if source.item_follows_signals(slot) {
                source.follow_causes(slot);
            }
        });
        let is_due = |row: &mut Row<T>| row.item.id() == item.id() && row.state == State::Edited;
        if self.with(slot, is_due) == Some(true)
            && let Some(mut new) = self.items.with(slot, T::clone)
        {
            item.update(|old| std::mem::swap(old, &mut new));
            self.with(slot, |row| row.state = State::Same);
        }
    }
}

impl<T: Clone + 'static> Listener for RowItems<T> {
    fn hear(&self, list: &List, slots: &[Slot], notice: Notice) {
        let (is_gone, is_edited) = (notice.has(REPLACED | REKEYED), notice.has(UPDATED));
        let is_root = std::ptr::eq(list, self.source.root().list());
        let is_source = std::ptr::eq(list, self.source.list());
        let (mut rows, mut touched) = (self.rows.borrow_mut(), self.touched.borrow_mut());
        for &slot in slots {
            let Some(Some(row)) = rows.get_mut(slot) else {
                continue;
            };
            if row.state == State::Gone {
                continue;
            }
            if is_gone {
                row.state = State::Gone;
                // Or its follower might check what the item was made from, and so run that.
                if is_root && row.bell.is_some() {
                    touched.push(slot);
                }
            } else if is_edited {
                if is_root {
                    touched.push(slot);
                }
                if is_source {
                    row.state = State::Edited;
                }
            }
        }
    }

    fn end_write(self: Rc<Self>) {
        for slot in self.touched.take() {
            self.wake(slot);
        }
    }
}
