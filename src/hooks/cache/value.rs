//! A key's loaded value, the drafts' changes over it, and what shows as a result.
//!
//! What shows is worked out when it is read, so that many drafts that end together cost one pass.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;

use crate::hooks::shared::FirstPanic;

/// Drafts are numbered in the order that they are made.
pub(super) type DraftId = u64;
pub(super) type Change<T> = Rc<dyn Fn(&mut T)>;
type Changes<T> = RefCell<BTreeMap<DraftId, Change<T>>>;

/// How many committed changes may pile up behind open ones, before those that can be are folded in.
const MOST_COMMITTED: usize = 32;

pub(super) struct Value<T> {
    loaded: Shared<T>,
    open: Changes<T>,
    /// These keep their turn while others are open, so that a commit alters nothing that shows.
    committed: Changes<T>,
    /// The latest draft that has been ended with the server's value.
    answered: Cell<Option<DraftId>>,
    /// `loaded` with all the changes applied, unless `needs_drawing`.
    shown: Shared<T>,
    needs_drawing: Cell<bool>,
    /// Counts the changes to all this, to notice one that a draft's closure makes.
    edition: Cell<u64>,
}

impl<T> Value<T> {
    pub(super) fn new() -> Self {
        Self {
            loaded: Shared::default(),
            open: RefCell::default(),
            committed: RefCell::default(),
            answered: Cell::new(None),
            shown: Shared::default(),
            needs_drawing: Cell::new(false),
            edition: Cell::new(0),
        }
    }

    pub(super) fn is_some(&self) -> bool {
        self.loaded.get().is_some()
    }

    pub(super) fn loaded(&self) -> Option<Rc<T>> {
        self.loaded.get()
    }

    pub(super) fn is_open(&self, id: DraftId) -> bool {
        self.open.borrow().contains_key(&id)
    }
}

/// A method that takes something out gives it to the caller, to drop once all is in order.
impl<T: Clone + 'static> Value<T> {
    /// A change that panics here is left out from then on. The panic has been printed, and goes no
    /// further: the reader has no part in it.
    pub(super) fn shown(&self) -> Option<Rc<T>> {
        self.draw();
        self.shown.get()
    }

    /// The value with no change that may yet be refused.
    pub(super) fn without_open_drafts(&self) -> Option<Rc<T>> {
        let changes = listed(&self.committed);
        self.apply(self.loaded.get(), changes, &mut FirstPanic::default())
    }

    /// Puts a value under the changes.
    pub(super) fn underlay(&self, value: Rc<T>) -> impl Sized + use<T> {
        (self.loaded.replace(Some(value)), self.touch())
    }

    /// Puts a value in the place of the loaded one and of the committed changes.
    pub(super) fn replace(&self, value: Rc<T>) -> impl Sized + use<T> {
        (self.committed.take(), self.underlay(value))
    }

    pub(super) fn clear(&self) -> impl Sized + use<T> {
        let changes = (self.open.take(), self.committed.take());
        (self.loaded.replace(None), changes, self.touch())
    }

    pub(super) fn open(&self, id: DraftId, change: Change<T>) -> Opened<'_, T> {
        self.open.borrow_mut().insert(id, change.clone());
        self.edition.set(self.edition.get() + 1);
        // Until it is applied. Whoever reads before that draws it along with the others.
        let was_drawn = !self.needs_drawing.replace(true);
        Opened {
            value: self,
            change,
            edition: was_drawn.then(|| self.edition.get()),
        }
    }

    pub(super) fn roll_back(&self, id: DraftId) -> impl Sized + use<T> {
        let change = self.open.borrow_mut().remove(&id);
        (change, self.touch())
    }

    pub(super) fn commit(&self, id: DraftId) {
        let change = self.open.borrow_mut().remove(&id);
        (self.committed.borrow_mut()).extend(change.map(|change| (id, change)));
    }

    /// Whether the server's answer to this draft is its newest so far. The server is taken to get
    /// saves in the order that they were made, so the answer to a later one holds this one's change.
    pub(super) fn note_answer(&self, id: DraftId) -> bool {
        self.answered.set(self.answered.get().max(Some(id)));
        self.answered.get() == Some(id)
    }

    /// Makes committed changes part of the loaded value, where no open one is under them. A change
    /// that panics is left out, and its panic is the caller's once no draft is open.
    pub(super) fn fold(&self) {
        let oldest_open = self.open.borrow().keys().next().copied();
        let Some(oldest_open) = oldest_open else {
            let panic = self.draw();
            if self.open.borrow().is_empty() && !self.needs_drawing.get() {
                let _old = (self.loaded.replace(self.shown.get()), self.open.take());
                self.committed.take();
            }
            return panic.resume();
        };
        if !self.is_some() {
            self.committed.take();
        } else if self.committed.borrow().len() > MOST_COMMITTED {
            let committed = self.committed.borrow();
            let under = committed.range(..oldest_open);
            let under = Vec::from_iter(under.map(|(id, change)| (*id, change.clone())));
            drop(committed);
            let edition = self.edition.get();
            let folded = self.apply(self.loaded.get(), under.clone(), &mut FirstPanic::default());
            if self.edition.get() == edition {
                let _old = self.loaded.replace(folded);
                (under.iter()).for_each(|(id, _)| _ = self.committed.borrow_mut().remove(id));
            }
        }
    }

    /// Notes a change to what shows.
    fn touch(&self) -> Option<Rc<T>> {
        self.edition.set(self.edition.get() + 1);
        let has_changes = !self.open.borrow().is_empty() || !self.committed.borrow().is_empty();
        self.needs_drawing.set(has_changes);
        if has_changes && self.is_some() {
            // It stays for a change that reads its own key while it is applied.
            return None;
        }
        self.shown.replace(self.loaded.get())
    }

    fn draw(&self) -> FirstPanic {
        let mut panic = FirstPanic::default();
        // Again if a change has written to its own key.
        while self.needs_drawing.replace(false) {
            let edition = self.edition.get();
            let mut changes = [listed(&self.open), listed(&self.committed)].concat();
            changes.sort_by_key(|(id, _)| *id);
            let drawn = self.apply(self.loaded.get(), changes, &mut panic);
            if self.edition.get() == edition {
                self.shown.replace(drawn);
            }
        }
        panic
    }

    /// A change that panics is replaced by one that does nothing, and leaves no half-made trace.
    fn apply(
        &self,
        under: Option<Rc<T>>,
        mut changes: Vec<(DraftId, Change<T>)>,
        panic: &mut FirstPanic,
    ) -> Option<Rc<T>> {
        let under = under?;
        loop {
            let mut value = under.clone();
            let mut panics =
                |change: &Change<T>| (panic.catch(|| change(Rc::make_mut(&mut value)))).is_none();
            let Some(at) = changes.iter().position(|(_, change)| panics(change)) else {
                return Some(value);
            };
            let (id, _broken) = changes.remove(at);
            for list in [&self.open, &self.committed] {
                if let Some(change) = list.borrow_mut().get_mut(&id) {
                    *change = Rc::new(|_| ());
                }
            }
        }
    }
}

fn listed<T>(changes: &Changes<T>) -> Vec<(DraftId, Change<T>)> {
    Vec::from_iter((changes.borrow().iter()).map(|(id, change)| (*id, change.clone())))
}

/// A draft's change that has yet to be applied for the first time.
pub(super) struct Opened<'a, T> {
    value: &'a Value<T>,
    change: Change<T>,
    /// The edition at which it can go on top of what shows, with no need to draw the others again.
    edition: Option<u64>,
}

impl<T: Clone> Opened<'_, T> {
    /// A panic here is the caller's, whose draft then rolls back.
    pub(super) fn apply(self) {
        let Self { value, edition, .. } = self;
        let is_on_top = || edition == Some(value.edition.get());
        if is_on_top() && value.needs_drawing.replace(false) {
            let mut drawn = value.shown.get();
            (drawn.iter_mut()).for_each(|drawn| (self.change)(Rc::make_mut(drawn)));
            if is_on_top() {
                value.shown.replace(drawn);
            }
        }
    }
}

/// A place for a value that is never borrowed for longer than it takes to count a reference.
pub(super) struct Shared<T>(RefCell<Option<Rc<T>>>);

impl<T> Default for Shared<T> {
    fn default() -> Self {
        Self(RefCell::new(None))
    }
}

impl<T> Shared<T> {
    pub(super) fn get(&self) -> Option<Rc<T>> {
        self.0.borrow().clone()
    }

    /// Gives the old value, for the caller to drop once all is in order.
    pub(super) fn replace(&self, value: Option<Rc<T>>) -> Option<Rc<T>> {
        self.0.replace(value)
    }
}
