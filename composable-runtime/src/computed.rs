use std::any::Any;
use std::cell::RefCell;
use std::rc::Rc;

use crate::ReadSignal;
use crate::engine::arena::{Body, kind};
use crate::engine::value::Slot;
use crate::engine::{scalar, tree, with};

/// Derives a value from others.
///
/// It runs when first read, and again only when it is read after something that it read has
/// changed. A result equal to the last one wakes nobody.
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
/// 1,024 computeds have to run inside each other, as in the first read of the end of a long chain.
#[must_use = "a computed does nothing until it is read"]
#[track_caller]
pub fn computed<T: PartialEq + 'static>(f: impl FnMut() -> T + 'static) -> ReadSignal<T> {
    computed_by(f, T::eq)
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
    let body = Computed {
        slot: Slot::new(None),
        f: RefCell::new(f),
        same,
    };
    ReadSignal::from_id(tree::make(
        "computed",
        kind::COMPUTED,
        0,
        Some(Rc::new(body)),
    ))
}

struct Computed<T, F, S> {
    slot: Slot<T>,
    f: RefCell<F>,
    same: S,
}

impl<T: 'static, F, S> Body for Computed<T, F, S>
where
    F: FnMut() -> T + 'static,
    S: Fn(&T, &T) -> bool + 'static,
{
    fn slot(&self) -> &dyn Any {
        &self.slot
    }

    fn run(&self) -> Option<u64> {
        let new = (self.f.borrow_mut())();
        store(&self.slot, new, &self.same)
    }

    #[cfg(debug_assertions)]
    fn type_name(&self) -> Option<&'static str> {
        Some(std::any::type_name::<T>())
    }
}

#[inline]
fn store<T: 'static>(slot: &Slot<T>, new: T, same: impl Fn(&T, &T) -> bool) -> Option<u64> {
    if slot.borrow().as_ref().is_some_and(|old| same(old, &new)) {
        return None;
    }
    let word = scalar::word_of(&new);
    let Ok(mut value) = slot.try_borrow_mut() else {
        changed_while_lent()
    };
    let old = value.replace(new);
    drop(value);
    drop(old);
    Some(word)
}

#[cold]
fn changed_while_lent() -> ! {
    let origin = with(|rt| rt.origins.of(rt.graph.nodes[rt.owner].id()));
    panic!(
        "the computed {origin} had to change inside its own `with`: the closure wrote to one of \
         its inputs and then read it again"
    )
}
