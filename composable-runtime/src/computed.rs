use std::cell::RefCell;
use std::rc::Rc;

use crate::engine::{self, Code, Equal, Kind, Outcome, ValueType};
use crate::read_signal::ReadSignal;
use crate::value;

/// Derives a value from others.
///
/// It runs when first read, and again only when it is read after something that it read has
/// changed. A result equal to the last one wakes nobody.
///
/// What a run makes is disposed before the next. If the result could hold handles to that, even an
/// equal one takes the place of the last, and wakes the readers.
///
/// ```
/// # use composables_runtime::*;
/// # App::new().run(|| {
/// let price = signal(20);
/// let with_tax = computed(move || price.get() * 11 / 10);
/// assert_eq!(with_tax.get(), 22);
///
/// price.set(30);
/// assert_eq!(with_tax.get(), 33);
/// # });
/// ```
///
/// # Panics
///
/// Outside any scope. A read panics if `f` does, if the computed reads itself, or if more than
/// 1,024 computeds have their first run inside each other, as in the first read of the end of a long chain.
#[must_use = "a computed does nothing until it is read"]
#[track_caller]
pub fn computed<T>(f: impl FnMut() -> T + 'static) -> ReadSignal<T>
where
    T: 'static,
    T: PartialEq, // For a view, write `#[composable(eq)]`, `#[store(eq)]` or `#[reactive(eq)]`.
{
    // The compiler quotes the line above when the bound is not met.
    computed_by(f, value::is_same)
}

/// A [`computed`] that decides for itself when two results are the same, and so needs no
/// `PartialEq`.
///
/// When `same(old, new)` holds, the old value stays and nobody wakes. With `|_, _| false`, every
/// run wakes the readers.
///
/// ```
/// # use composables_runtime::*;
/// # App::new().run(|| {
/// struct Report(String);
///
/// let sales = signal(3);
/// let report = computed_by(move || Report(format!("{} sold", sales.get())), |_, _| false);
/// report.with(|report| assert_eq!(report.0, "3 sold"));
/// # });
/// ```
///
/// # Panics
///
/// As [`computed`] does.
#[must_use = "a computed does nothing until it is read"]
#[track_caller]
pub fn computed_by<T: 'static>(
    f: impl FnMut() -> T + 'static,
    same: impl Fn(&T, &T) -> bool + 'static,
) -> ReadSignal<T> {
    let code = Box::new(Computed::new(f, same));
    ReadSignal::from_id(engine::make("computed", Kind::Computed, None, Some(code)))
}

pub(crate) struct Computed<T, F, S> {
    /// The node's value, once there is one.
    cell: Option<Rc<RefCell<T>>>,
    f: F,
    same: S,
}

impl<T, F, S> Computed<T, F, S> {
    pub(crate) fn new(f: F, same: S) -> Self {
        let cell = None;
        Self { cell, f, same }
    }
}

impl<T: 'static, F, S> Code for Computed<T, F, S>
where
    F: FnMut() -> T + 'static,
    S: Fn(&T, &T) -> bool + 'static,
{
    fn run(&mut self, equal: Equal) -> Outcome {
        let new = (self.f)();
        let Some(cell) = &self.cell else {
            return store_first(&mut self.cell, new);
        };
        let outcome = if !(self.same)(&cell.borrow(), &new) {
            Outcome::Changed
        } else if equal == Equal::Renew && ValueType::of::<T>().may_hold_a_handle() {
            Outcome::Renewed
        } else {
            return Outcome::Same;
        };
        store_next(cell, new);
        outcome
    }

    fn value_type(&self) -> Option<ValueType> {
        Some(ValueType::of::<T>())
    }
}

/// A signal of a clone of the shared value that `f` gives. It clones, and wakes its readers, only when
/// that is another allocation, so the value need not compare.
#[must_use]
#[track_caller]
pub fn computed_clone<T: Clone + 'static>(
    f: impl FnMut() -> Option<Rc<T>> + 'static,
) -> ReadSignal<Option<T>> {
    let (cell, shared) = (None, None);
    let code = Box::new(Cloned { cell, shared, f });
    ReadSignal::from_id(engine::make("computed", Kind::Computed, None, Some(code)))
}

struct Cloned<T, F> {
    cell: Option<Rc<RefCell<Option<T>>>>,
    /// What `cell` is a clone of.
    shared: Option<Rc<T>>,
    f: F,
}

impl<T: Clone + 'static, F: FnMut() -> Option<Rc<T>> + 'static> Code for Cloned<T, F> {
    fn run(&mut self, _: Equal) -> Outcome {
        let shared = (self.f)();
        let address = |shared: &Option<Rc<T>>| shared.as_ref().map(Rc::as_ptr);
        if self.cell.is_some() && address(&shared) == address(&self.shared) {
            return Outcome::Same;
        }
        let new = shared.as_deref().cloned();
        let _old = std::mem::replace(&mut self.shared, shared);
        match &self.cell {
            Some(cell) => store_next(cell, new),
            None => _ = store_first(&mut self.cell, new),
        }
        Outcome::Changed
    }

    fn value_type(&self) -> Option<ValueType> {
        Some(ValueType::of::<Option<T>>())
    }
}

/// The old value is dropped once nothing is borrowed.
#[inline(always)]
fn store_next<T>(cell: &RefCell<T>, new: T) {
    let Ok(mut value) = cell.try_borrow_mut() else {
        changed_while_lent()
    };
    let _old = std::mem::replace(&mut *value, new);
    drop(value);
}

#[cold]
fn store_first<T: 'static>(cell: &mut Option<Rc<RefCell<T>>>, value: T) -> Outcome {
    engine::give_first_value(cell.insert(Rc::new(RefCell::new(value))).clone());
    Outcome::Changed
}

#[cold]
fn changed_while_lent() -> ! {
    panic!(
        "the computed {} had to change inside its own `with`: the closure wrote to one of its \
         inputs and then read it again{}",
        engine::running().map(engine::origin).unwrap_or_default(),
        engine::calls_under_way()
    )
}
