use std::marker::PhantomData;

use crate::hooks::window::dom;
use crate::prelude::*;

/// What a hook attaches to, where `T` is `web_sys::EventTarget` or `web_sys::Element`.
///
/// | pass | such as | the hook |
/// | --- | --- | --- |
/// | any `web_sys` object that is a `T`, or a reference to one | `&button` | stays on it |
/// | an `Option` of that | `document.body()` | does nothing if it is `None` |
/// | a [`Source`] of either | `signal(None::<HtmlElement>)`, `web_sys::window` | moves when it changes |
///
/// A source is read only in a browser. So code that also runs natively passes `web_sys::window`
/// itself, and not `web_sys::window()`, which panics there.
///
/// `Form` tells the rows apart, and is always inferred. This trait is sealed.
///
/// ```
/// # use composables::{hooks::*, prelude::*};
/// # App::new().run(|| {
/// use web_sys::{Element, EventTarget};
///
/// #[composable]
/// fn use_clicked<Form>(target: impl DomTarget<EventTarget, Form>) -> ReadSignal<bool> {
///     let clicked = signal(false);
///     use_event_listener(target, EventType::CLICK, move |_| clicked.set(true));
///     clicked.readonly()
/// }
///
/// let anywhere = use_clicked(web_sys::window);
/// let on_button = use_clicked(signal(None::<Element>));
/// assert!(!anywhere.get() && !on_button.get());
/// # });
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a target that this hook can attach to",
    note = "pass a `web_sys` object that is a `{T}`, an `Option` of one, or a signal or closure that gives either"
)]
pub trait DomTarget<T, Form>: Sealed<T, Form> {}

#[diagnostic::do_not_recommend]
impl<T, Form, X: Sealed<T, Form>> DomTarget<T, Form> for X {}

pub trait Sealed<T, Form> {
    /// The target at each moment, which is always `None` outside a browser.
    fn follow(self) -> ReadSignal<Option<T>>;

    /// The same as a function, which needs no scope.
    fn reader(self) -> Box<dyn Fn() -> Option<T>>;
}

pub trait Object<T, Form> {
    fn get(&self) -> Option<T>;
}

#[derive(Debug)]
pub struct Plain;
#[derive(Debug)]
pub struct Optional;
#[derive(Debug)]
pub struct Fixed<Form>(PhantomData<Form>);
#[derive(Debug)]
pub struct Live<Form>(PhantomData<Form>);

impl<T: Clone, X: AsRef<T>> Object<T, Plain> for X {
    fn get(&self) -> Option<T> {
        Some(self.as_ref().clone())
    }
}

impl<T: Clone, X: AsRef<T>> Object<T, Optional> for Option<X> {
    fn get(&self) -> Option<T> {
        self.as_ref()?.get()
    }
}

impl<T: Clone + PartialEq + 'static, Form, X: Object<T, Form>> Sealed<T, Fixed<Form>> for X {
    fn follow(self) -> ReadSignal<Option<T>> {
        dom::HAS_JAVASCRIPT.then(|| self.get()).flatten().into()
    }

    fn reader(self) -> Box<dyn Fn() -> Option<T>> {
        let target = dom::HAS_JAVASCRIPT.then(|| self.get()).flatten();
        Box::new(move || target.clone())
    }
}

impl<T: PartialEq + 'static, Form, S> Sealed<T, Live<Form>> for S
where
    S: Source<Value: Object<T, Form>>,
{
    fn follow(self) -> ReadSignal<Option<T>> {
        computed(move || dom::HAS_JAVASCRIPT.then(|| self.value().get())?)
    }

    fn reader(self) -> Box<dyn Fn() -> Option<T>> {
        Box::new(move || dom::HAS_JAVASCRIPT.then(|| self.value().get())?)
    }
}
