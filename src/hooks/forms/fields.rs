//! Fields of different types, as one list.

use super::Field;
use crate::ReadSignal;

/// What [`use_form`](super::use_form) takes: a [`Field`], or a tuple (of up to twelve), an array or
/// a `Vec` of those. They nest, so a form can have any number of fields.
///
/// ```
/// # use composables::{hooks::*, prelude::*};
/// # App::new().run(|| {
/// let name = use_field("Ada", |_| Ok(()));
/// let scores = [1, 2, 3].map(|score| use_field(score, |_| Ok(())));
/// let form = use_form((name, scores));
/// scores[2].value.set(9);
/// assert!(form.dirty.get());
/// # });
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a set of form fields",
    note = "pass what `use_field` returns, alone or in a tuple, an array or a `Vec`"
)]
pub trait Fields: Sealed {}

pub trait Sealed {
    fn list(self, members: &mut Vec<Box<dyn Member>>);
}

/// A field, whatever its value's type.
pub trait Member {
    fn valid(&self) -> ReadSignal<bool>;
    fn dirty(&self) -> ReadSignal<bool>;
    fn touch(&self);
    fn reset(&self);
}

impl<T: 'static> Member for Field<T> {
    fn valid(&self) -> ReadSignal<bool> {
        self.valid
    }

    fn dirty(&self) -> ReadSignal<bool> {
        self.dirty
    }

    fn touch(&self) {
        Field::touch(*self);
    }

    fn reset(&self) {
        Field::reset(*self);
    }
}

impl<T: 'static> Fields for Field<T> {}

impl<T: 'static> Sealed for Field<T> {
    fn list(self, members: &mut Vec<Box<dyn Member>>) {
        members.push(Box::new(self));
    }
}

impl<F: Fields> Fields for Vec<F> {}

impl<F: Fields> Sealed for Vec<F> {
    fn list(self, members: &mut Vec<Box<dyn Member>>) {
        self.into_iter().for_each(|fields| fields.list(members));
    }
}

impl<F: Fields, const N: usize> Fields for [F; N] {}

impl<F: Fields, const N: usize> Sealed for [F; N] {
    fn list(self, members: &mut Vec<Box<dyn Member>>) {
        Vec::from(self).list(members);
    }
}

macro_rules! tuples {
    () => {};
    ($First:ident $first:ident $($Rest:ident $rest:ident)*) => {
        impl<$First: Fields, $($Rest: Fields),*> Fields for ($First, $($Rest,)*) {}

        impl<$First: Fields, $($Rest: Fields),*> Sealed for ($First, $($Rest,)*) {
            fn list(self, members: &mut Vec<Box<dyn Member>>) {
                let ($first, $($rest,)*) = self;
                $first.list(members);
                $($rest.list(members);)*
            }
        }

        tuples!($($Rest $rest)*);
    };
}

tuples!(A a B b C c D d E e F f G g H h I i J j K k L l);
