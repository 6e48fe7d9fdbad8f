use crate::action::Action;
use crate::computed::Computed;
use crate::engine::{self, Code, Equal, Id, Kind, Outcome, ValueType};
use crate::setter::Setter;
use crate::signal::Signal;
use crate::value;

/// A computed that can be written: `get` derives its value, and `set` takes its writes.
///
/// The result is a real [`Signal`], so it can be a `mut` entry or be bound to a widget. Reads are a
/// [`computed`](crate::computed)'s. Each write hands the new value to `set`, which runs as an action
/// does: batched, untracked and in the current scope. [`Signal::edit`] does so only if the value
/// changed. What was written is not kept, so the next read gives whatever `get` then does.
///
/// ```
/// # use composables_runtime::*;
/// # App::new().run(|| {
/// let celsius = signal(100.0);
/// let fahrenheit = writable(
///     move || celsius.get() * 1.8 + 32.0,
///     move |degrees| celsius.set((degrees - 32.0) / 1.8),
/// );
/// assert_eq!(fahrenheit.get(), 212.0);
///
/// fahrenheit.set(32.0);
/// assert_eq!(celsius.get(), 0.0);
/// # });
/// ```
///
/// # Panics
///
/// As [`computed`](crate::computed) does.
#[must_use]
#[track_caller]
pub fn writable<T: Clone + PartialEq + 'static>(
    get: impl FnMut() -> T + 'static,
    set: impl Fn(T) + 'static,
) -> Signal<T> {
    let setter = Setter {
        set: Box::new(set),
        clone: T::clone,
    };
    let code = Box::new(Writable {
        setter: Action::made_by("writable", Box::new(setter)).id,
        getter: Computed::new(get, value::is_same::<T>),
    });
    Signal::from_id(engine::make("writable", Kind::Computed, None, Some(code)))
}

struct Writable<G> {
    getter: G,
    setter: Id,
}

impl<G: Code> Code for Writable<G> {
    fn run(&mut self, equal: Equal) -> Outcome {
        self.getter.run(equal)
    }

    fn value_type(&self) -> Option<ValueType> {
        self.getter.value_type()
    }

    fn setter(&self) -> Option<Id> {
        Some(self.setter)
    }
}
