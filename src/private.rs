//! What the macros' expansions call. None of it is public API.
//!
//! Results name a parameter, never an associated type: with one in the result, an unmet bound is
//! reported twice.

use crate::{Reactive, ReadSignal, Signal};
use composables_runtime::__private::Setup;
use std::cell::RefCell;
use std::fmt::{self, Debug, Formatter};
use std::ops::Deref;
use std::pin::Pin;

pub use composables_runtime::__private::{Action, Identity, enter, missing, store, store_of_view};
pub use place::{Field, Place, Split};
pub use std::boxed::Box;
pub use std::option::Option::Some;
pub use std::rc::Rc;

#[path = "private/async_entry.rs"]
pub mod async_entry;
#[path = "private/place.rs"]
mod place;

pub type BoxFuture<'a, T> = Pin<Box<dyn Future<Output = T> + 'a>>;

#[diagnostic::on_unimplemented(
    message = "a plain `{Self}` cannot be exposed as a live value: it would never update",
    label = "not a `Signal` or a `ReadSignal`",
    note = "make it with `signal(..)` or `computed(..)`",
    note = "or expose a nested view or a `Copy` constant with `let name: Type`",
    note = "anything else goes through `stored(..)`: `let name: Stored<Type> = stored(value)`"
)]
pub trait Live {
    type Value;

    fn into_readonly(self) -> ReadSignal<Self::Value>;
}

#[diagnostic::do_not_recommend]
impl<T: 'static> Live for Signal<T> {
    type Value = T;

    fn into_readonly(self) -> ReadSignal<T> {
        self.readonly()
    }
}

#[diagnostic::do_not_recommend]
impl<T> Live for ReadSignal<T> {
    type Value = T;

    fn into_readonly(self) -> Self {
        self
    }
}

/// The value of a `name: T` entry.
pub fn readonly<S: Live<Value = T>, T>(value: S) -> ReadSignal<T> {
    value.into_readonly()
}

#[diagnostic::on_unimplemented(
    message = "a `mut` entry needs a `Signal`, and `{Self}` cannot be written to",
    label = "not a `Signal`",
    note = "make it with `signal(..)`, or remove `mut` to expose a `ReadSignal`",
    note = "a reactive struct is exposed whole: `let state: ReactiveState`"
)]
pub trait Writable {
    type Value;

    fn into_signal(self) -> Signal<Self::Value>;
}

#[diagnostic::do_not_recommend]
impl<T> Writable for Signal<T> {
    type Value = T;

    fn into_signal(self) -> Self {
        self
    }
}

/// The value of a `mut name: T` entry.
pub fn writable<S: Writable<Value = T>, T>(value: S) -> Signal<T> {
    value.into_signal()
}

/// The value of a `let name: V` entry whose type is generic.
pub fn copy<V: Copy>(value: V) -> V {
    value
}

/// The value of an `impl Into<T>` option, as the body declared it.
pub fn impl_into<T>(value: T) -> impl Into<T> {
    value
}

/// What `#[default]` gives an `impl Into<Self>`. `How` only keeps the implementations apart.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no default value",
    label = "needs `Default`",
    note = "write one: `#[default(value)]`"
)]
pub trait Blank<How> {
    #[track_caller]
    fn blank() -> Self;
}

#[diagnostic::do_not_recommend]
impl<T: Default> Blank<()> for T {
    fn blank() -> T {
        T::default()
    }
}

#[diagnostic::do_not_recommend]
impl<T: Default + 'static> Blank<Signal<T>> for ReadSignal<T> {
    fn blank() -> Self {
        crate::signal(T::default()).readonly()
    }
}

#[track_caller]
pub fn blank<T: Blank<How>, How>() -> T {
    T::blank()
}

/// An option's field in a builder whose setter has only a shared reference.
pub struct Slot<T>(RefCell<Option<T>>);

impl<T> Slot<T> {
    pub fn new(value: Option<T>) -> Self {
        Self(RefCell::new(value))
    }

    pub fn put(&self, value: Option<T>) {
        self.0.replace(value);
    }

    pub fn take(&self) -> Option<T> {
        self.0.take()
    }
}

impl<T: Debug> Debug for Slot<T> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        self.0.borrow().fmt(formatter)
    }
}

/// `T`, spelled so that a field of this type counts as a use of `Params`.
pub type Using<T, Params> = <T as Beside<Params>>::Itself;

pub trait Beside<Params> {
    type Itself;
}

impl<T, Params> Beside<Params> for T {
    type Itself = T;
}

#[diagnostic::on_unimplemented(
    message = "a view is returned alone, in an `Option` or in a `Result`, but not in `{Self}`",
    note = "a type whose name ends in `Result` is taken for an alias of `Result`"
)]
pub trait Wrapper {
    type Inner;

    fn inner(&self) -> Option<&Self::Inner>;
}

#[diagnostic::do_not_recommend]
impl<T> Wrapper for Option<T> {
    type Inner = T;

    fn inner(&self) -> Option<&T> {
        self.as_ref()
    }
}

#[diagnostic::do_not_recommend]
impl<T, E> Wrapper for Result<T, E> {
    type Inner = T;

    fn inner(&self) -> Option<&T> {
        self.as_ref().ok()
    }
}

/// One step from a function's result towards its view.
pub fn inside<W: Wrapper<Inner = T>, T>(wrapper: Option<&W>) -> Option<&T> {
    wrapper?.inner()
}

/// Calls `body` as an `FnOnce`, so that its result may borrow what it captures.
pub fn run<R>(body: impl FnOnce() -> R) -> R {
    body()
}

/// Ends a composable that may return no view, and disposes its scope if it did not.
pub fn settle<R>(call: Setup, result: R, has_view: fn(&R) -> bool) -> R {
    if !has_view(&result) {
        call.abandon();
    }
    result
}

/// Implemented for the view of each store.
pub trait Replaceable: Sized {
    /// The view with every entry optional.
    type Entries: Entries<Self>;

    const NO_ENTRIES: Self::Entries;
}

/// Stands in front of [`Replaceable`], or the error would list every store in the program.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not the view of a store, so it cannot have a stand-in",
    label = "not declared by `expose!` in a `#[store]`",
    note = "to declare a new view, remove `stand_in`"
)]
pub trait StoreView {
    type Entries;

    const NO_ENTRIES: Self::Entries;
}

#[diagnostic::do_not_recommend]
impl<V: Replaceable> StoreView for V {
    type Entries = V::Entries;

    const NO_ENTRIES: V::Entries = V::NO_ENTRIES;
}

pub trait Entries<View> {
    /// Puts a placeholder for each entry that is not given.
    fn into_view(self) -> View;
}

pub fn no_entries<V: StoreView<Entries = E>, E>() -> E {
    V::NO_ENTRIES
}

/// What a `let` entry of type `T` holds when a stand-in leaves it out.
#[derive(Debug)]
pub struct LetEntry<T>(pub Option<T>);

impl<T: 'static> LetEntry<crate::Stored<T>> {
    #[track_caller]
    pub fn placeholder(self, view: &'static str, entry: &'static str) -> crate::Stored<T> {
        composables_runtime::__private::missing_stored(view, entry)
    }
}

/// Method lookup comes here for every type that has no placeholder above.
pub trait NoPlaceholder<T>: Sized {
    #[track_caller]
    fn placeholder(self, view: &str, entry: &str) -> T {
        left_out(view, entry)
    }
}

impl<T> NoPlaceholder<T> for LetEntry<T> {}

/// Generic where it could return `!`, so that no code after it is reported as unreachable.
#[track_caller]
pub fn left_out<T>(view: &str, entry: &str) -> T {
    panic!("the stand-in for `{view}` leaves out `{entry}`; add it to the stand-in's `expose!`")
}

/// Checks a `#[reactive(nested)]` field.
pub const fn nested<T: Reactive>() {}

/// Those of a reactive struct's own fields, with a type even if there are none.
pub fn identities<const N: usize>(fields: [Identity; N]) -> [Identity; N] {
    fields
}

/// `get` on a reactive struct, which exists when all its fields are `Clone`.
pub trait Snapshot<Handles> {
    #[track_caller]
    fn snapshot(handles: &Handles) -> Self;
}

/// `set` on a reactive struct, which exists when all its fields are `PartialEq`.
pub trait Assign<Handles> {
    fn assign(handles: &Handles, value: Self);
}

/// `Show(&field).or_opaque()` is the field if it is known to be `Debug`. Otherwise the method is
/// found one dereference later, on [`Opaque`].
#[derive(Debug)]
pub struct Show<'a, T>(pub &'a T);

impl<'a, T: Debug> Show<'a, T> {
    pub fn or_opaque(&self) -> &'a dyn Debug {
        self.0
    }
}

impl<T> Deref for Show<'_, T> {
    type Target = Opaque;

    fn deref(&self) -> &Opaque {
        &Opaque
    }
}

pub struct Opaque;

impl Opaque {
    pub fn or_opaque(&self) -> &'static dyn Debug {
        &Self
    }
}

impl Debug for Opaque {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        formatter.write_str("_")
    }
}

pub fn debug_struct(
    formatter: &mut Formatter<'_>,
    name: &str,
    fields: &[(&str, &dyn Debug)],
) -> fmt::Result {
    let mut output = formatter.debug_struct(name);
    for (name, value) in fields {
        output.field(name, value);
    }
    output.finish_non_exhaustive()
}
