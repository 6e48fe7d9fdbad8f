//! Fields of different types, as one list.

use std::rc::Rc;

use super::gauge::Gauge;
use super::members::Members;
use super::rows::{Part, gauge_of};
use super::{Field, Form};
use crate::hooks::{Collection, ReadCollection};
use crate::{ReadSignal, Signal};

/// What [`use_form`](super::use_form) takes: a [`Field`], another [`Form`], a tuple (of up to
/// twelve), an array or a `Vec` of those, a signal of such a `Vec`, or a collection of them. They nest, so a form can have
/// any number of fields.
///
/// A row that is added to a signal or a collection joins the form. It leaves when it is removed, or its scope ends.
/// With a collection that costs the same at any length. A signal's `Vec` is looked through at each write.
///
/// ```
/// # use composables::{hooks::*, prelude::*};
/// # App::new().run(|| {
/// let score = |n: u8| use_field(n, |&n| if n <= 10 { Ok(()) } else { Err("too high".into()) });
/// let name = use_field("Ada", |_| Ok(()));
/// let scores = signal(vec![score(7)]);
/// let form = use_form((name, scores));
///
/// let added = score(11);
/// scores.update(|scores| scores.push(added));
/// assert!(!form.valid.get());
///
/// scores.update(|scores| scores.truncate(1));
/// assert!(form.valid.get());
/// # });
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a set of form fields",
    note = "pass what `use_field` or `use_form` returns, alone or in a tuple, an array, a `Vec`, a signal of a `Vec` or a collection"
)]
pub trait Fields: Sealed {}

pub trait Sealed: 'static {
    /// Adds the fields that there are now. It runs in a computed, which follows what it reads.
    fn list(&self, members: &mut Members);

    /// Gives `add` each field, form and changing list, without looking into them. It reads nothing.
    fn parts(&self, add: &mut dyn FnMut(Part));
}

/// One gauge for all of `fields`.
pub(super) fn gauge(fields: Rc<impl Fields>) -> Gauge {
    gauge_of(move |rows| {
        let mut index = 0;
        fields.parts(&mut |part| {
            rows.set(index, &|add| add(part));
            index += 1;
        });
    })
}

impl<T: 'static> Fields for Field<T> {}

impl<T: 'static> Sealed for Field<T> {
    fn list(&self, members: &mut Members) {
        members.fields.push(self.member);
    }

    fn parts(&self, add: &mut dyn FnMut(Part)) {
        add(Part::Ready(self.gauge));
    }
}

impl Fields for Form {}

impl Sealed for Form {
    fn list(&self, members: &mut Members) {
        self.members.try_with(|inner| {
            members.fields.extend(&inner.fields);
            members.forms.extend(&inner.forms);
        });
    }

    fn parts(&self, add: &mut dyn FnMut(Part)) {
        add(Part::Ready(self.gauge));
    }
}

impl<F: Fields> Fields for Vec<F> {}

impl<F: Fields> Sealed for Vec<F> {
    fn list(&self, members: &mut Members) {
        self.iter().for_each(|fields| fields.list(members));
    }

    fn parts(&self, add: &mut dyn FnMut(Part)) {
        self.iter().for_each(|fields| fields.parts(add));
    }
}

impl<F: Fields, const N: usize> Fields for [F; N] {}

impl<F: Fields, const N: usize> Sealed for [F; N] {
    fn list(&self, members: &mut Members) {
        self.iter().for_each(|fields| fields.list(members));
    }

    fn parts(&self, add: &mut dyn FnMut(Part)) {
        self.iter().for_each(|fields| fields.parts(add));
    }
}

impl<F: Fields> Fields for ReadSignal<Vec<F>> {}

impl<F: Fields> Sealed for ReadSignal<Vec<F>> {
    fn list(&self, members: &mut Members) {
        self.try_with(|rows| rows.list(members));
    }

    fn parts(&self, add: &mut dyn FnMut(Part)) {
        let list = *self;
        let gauge = || {
            gauge_of(move |rows| {
                let len = list.try_with(|list| {
                    for (index, row) in list.iter().enumerate() {
                        rows.set(index, &|add| row.parts(add));
                    }
                    list.len()
                });
                rows.truncate(len.unwrap_or(0));
            })
        };
        add(Part::List(self.id(), &gauge));
    }
}

impl<F: Fields> Fields for Signal<Vec<F>> {}

impl<F: Fields> Sealed for Signal<Vec<F>> {
    fn list(&self, members: &mut Members) {
        self.readonly().list(members);
    }

    fn parts(&self, add: &mut dyn FnMut(Part)) {
        self.readonly().parts(add);
    }
}

impl<K: 'static, F: Fields> Fields for ReadCollection<K, F> {}

impl<K: 'static, F: Fields> Sealed for ReadCollection<K, F> {
    fn list(&self, members: &mut Members) {
        self.visit_unless_disposed(&mut |row| row.list(members));
    }

    fn parts(&self, add: &mut dyn FnMut(Part)) {
        let gauge = || {
            let mut changes = self.changed_slots();
            gauge_of(move |rows| {
                let is_alive = changes(&mut |slot, row| {
                    rows.set(slot, &|add| row.into_iter().for_each(|row| row.parts(add)));
                });
                if !is_alive {
                    rows.truncate(0);
                }
            })
        };
        add(Part::List(self.len.id(), &gauge));
    }
}

impl<K: 'static, F: Fields> Fields for Collection<K, F> {}

impl<K: 'static, F: Fields> Sealed for Collection<K, F> {
    fn list(&self, members: &mut Members) {
        self.readonly().list(members);
    }

    fn parts(&self, add: &mut dyn FnMut(Part)) {
        self.readonly().parts(add);
    }
}

macro_rules! tuples {
    () => {};
    ($First:ident $first:ident $($Rest:ident $rest:ident)*) => {
        impl<$First: Fields, $($Rest: Fields),*> Fields for ($First, $($Rest,)*) {}

        impl<$First: Fields, $($Rest: Fields),*> Sealed for ($First, $($Rest,)*) {
            fn list(&self, members: &mut Members) {
                let ($first, $($rest,)*) = self;
                $first.list(members);
                $($rest.list(members);)*
            }

            fn parts(&self, add: &mut dyn FnMut(Part)) {
                let ($first, $($rest,)*) = self;
                $first.parts(add);
                $($rest.parts(add);)*
            }
        }

        tuples!($($Rest $rest)*);
    };
}

tuples!(A a B b C c D d E e F f G g H h I i J j K k L l);
