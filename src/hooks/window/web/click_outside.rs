use std::fmt;
use std::rc::Rc;
use std::time::Duration;

use web_sys::{Element, Event, Window};

use super::click_start::ClickStart;
use super::listen::{BUBBLE, INTERCEPT, OBSERVE, listen_shared};
use super::{DomTarget, tree};
use crate::hooks::window::dom;
use crate::prelude::*;

/// Calls [`handler`](ClickOutsideHandler) for each click outside an [element](DomTarget).
///
/// A click does not count if it began or ended inside, if it made the element appear, or if another
/// click caused it, as a label's does. One counts even if its target stops it, and so does focus
/// that moves into an `<iframe>`. With no target, and outside a browser, nothing does.
///
/// The handler runs as an action does, before the handlers of what was clicked. So
/// [`ignore`](ClickOutsideOptions::ignore) a button that toggles the element.
///
/// ```
/// # use composables::{hooks::*, prelude::*};
/// # App::new().run(|| {
/// // Set this while the menu is rendered.
/// let menu = signal(None::<web_sys::Element>);
/// let open = signal(true);
/// use_click_outside(menu, move || open.set(false));
/// assert!(open.get());
///
/// // The user clicks beside the menu.
/// # return; // In a browser: menu.set(add_box(0, 0)); click(300, 300).await;
/// assert!(!open.get());
/// # });
/// ```
pub fn use_click_outside<Form, Arguments>(
    target: impl DomTarget<Element, Form>,
    handler: impl ClickOutsideHandler<Arguments>,
) {
    use_click_outside_with(target, handler, ClickOutsideOptions::new());
}

/// [`use_click_outside`], with [options](ClickOutsideOptions).
///
/// ```
/// # use composables::{hooks::*, prelude::*};
/// # App::new().run(|| {
/// # let [menu, button] = [(); 2].map(|()| signal(None::<web_sys::Element>));
/// let open = signal(true);
/// let options = ClickOutsideOptions::new().ignore(button);
/// use_click_outside_with(menu, move || open.set(false), options);
/// use_event_listener(button, EventType::CLICK, move |_| open.set(!open.get()));
///
/// // A click on the button closes the menu, and does not open it again.
/// # return; // In a browser: menu.set(add_box(0, 0)); button.set(add_box(300, 0)); click(310, 10).await;
/// assert!(!open.get());
/// # });
/// ```
#[composable]
pub fn use_click_outside_with<Form, Arguments>(
    target: impl DomTarget<Element, Form>,
    handler: impl ClickOutsideHandler<Arguments>,
    options: ClickOutsideOptions,
) {
    let (target, options) = (target.follow(), Rc::new(options));
    let handler = callback(move |event| handler.handle(event));
    effect(move || {
        let Some(element) = target.get() else { return };
        let watch = Rc::new(Watch {
            start: ClickStart::new(element.clone()),
            element: element.clone(),
            options: options.clone(),
        });
        // Inside a batch, the target may have changed since this run.
        let report = move |event| {
            if target.with(|now| now.as_ref() == Some(&element)) {
                handler.call(event);
            }
        };
        let (own, ours) = (tree::window_of(&watch.element), dom::window());
        for window in own.iter().chain(ours.iter().filter(|_| own != ours)) {
            watch.clicks(window, report.clone());
        }
        if let Some(window) = own {
            watch.frames(window, report);
        }
    });
}

struct Watch {
    element: Element,
    options: Rc<ClickOutsideOptions>,
    start: ClickStart,
}

impl Watch {
    fn clicks(self: &Rc<Self>, window: &Window, report: impl Fn(Event) + 'static) {
        let [down, up, click] = [(); 3].map(|()| self.clone());
        listen_shared(window, "pointerdown", OBSERVE, move |event| {
            down.start.press(down.misses(&event));
        });
        listen_shared(window, "pointerup", OBSERVE, move |event| {
            up.start.release(up.misses(&event));
        });
        // Not passive, since the handler may prevent the click's default.
        listen_shared(window, "click", INTERCEPT, move |event| {
            if click.start.was_outside(&event) && click.misses(&event) {
                report(event);
            }
        });
    }

    /// A frame keeps its clicks to itself. All that shows is that it takes the focus.
    fn frames(self: Rc<Self>, window: Window, report: impl Fn(Event) + 'static) {
        let asked = window.clone();
        let check = async_callback(async move |event: Event| {
            let frame = || {
                let path = tree::path_of_focus(&asked);
                (path.first()?.local_name() == "iframe").then_some(path)
            };
            // Firefox names the frame only after the event.
            if frame().is_none() {
                sleep(Duration::from_millis(1)).await;
            }
            if frame().is_some_and(|path| !self.covers(&path, |it| path.contains(it))) {
                report(event);
            }
        });
        listen_shared(&window, "blur", BUBBLE, move |event| {
            drop(check.call(event))
        });
    }

    fn misses(&self, event: &Event) -> bool {
        let path = tree::path_of(event);
        !self.covers(&path, |element| tree::reaches(event, &path, element))
    }

    fn covers(&self, path: &[Element], is_hit: impl Fn(&Element) -> bool) -> bool {
        let ClickOutsideOptions { targets, tests } = &*self.options;
        is_hit(&self.element)
            || targets.iter().filter_map(|it| it()).any(|it| is_hit(&it))
            || tests.iter().any(|test| path.iter().any(test))
    }
}

/// What else counts as inside, for [`use_click_outside_with`], which has an example.
#[derive(Default)]
#[must_use]
pub struct ClickOutsideOptions {
    targets: Vec<Box<dyn Fn() -> Option<Element>>>,
    tests: Vec<Test>,
}

type Test = Box<dyn Fn(&Element) -> bool>;

impl ClickOutsideOptions {
    /// Ignores nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Ignores clicks in one more [element](DomTarget).
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// # let [menu, button, submenu] = [(); 3].map(|()| signal(None::<web_sys::Element>));
    /// let open = signal(true);
    /// let options = ClickOutsideOptions::new().ignore(button).ignore(submenu);
    /// use_click_outside_with(menu, move || open.set(false), options);
    ///
    /// // The user clicks in the submenu.
    /// # return; // In a browser: menu.set(add_box(0, 0)); submenu.set(add_box(300, 0)); click(310, 10).await;
    /// assert!(open.get());
    /// # });
    /// ```
    pub fn ignore<Form>(mut self, target: impl DomTarget<Element, Form>) -> Self {
        self.targets.push(target.reader());
        self
    }

    /// Ignores clicks in any element that passes `test`, such as another library's pop-up.
    ///
    /// ```
    /// # use composables::{hooks::*, prelude::*};
    /// # App::new().run(|| {
    /// # let menu = signal(None::<web_sys::Element>);
    /// let open = signal(true);
    /// let options = ClickOutsideOptions::new().ignore_if(|element| element.id() == "calendar");
    /// use_click_outside_with(menu, move || open.set(false), options);
    ///
    /// // The user picks a date.
    /// # return; // In a browser: menu.set(add_box(0, 0)); add_box(300, 0).unwrap().set_id("calendar"); click(310, 10).await;
    /// assert!(open.get());
    /// # });
    /// ```
    pub fn ignore_if(mut self, test: impl Fn(&Element) -> bool + 'static) -> Self {
        self.tests.push(Box::new(test));
        self
    }
}

impl fmt::Debug for ClickOutsideOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ClickOutsideOptions")
            .finish_non_exhaustive()
    }
}

/// What [`use_click_outside`] calls: a closure that takes nothing, or a `web_sys::Event`.
///
/// The event is the `click`, or for a frame the window's `blur`. `Arguments` is always inferred.
/// This trait is sealed.
///
/// ```
/// # use composables::{hooks::*, prelude::*};
/// # App::new().run(|| {
/// # let menu = signal(None::<web_sys::Element>);
/// let cause = signal(String::new());
/// use_click_outside(menu, move |event: web_sys::Event| cause.set(event.type_()));
/// # return; // In a browser: menu.set(add_box(0, 0)); click(300, 300).await;
/// assert_eq!(cause.get(), "click");
/// # });
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot handle a click",
    note = "pass `move || ..`, or `move |event: web_sys::Event| ..`"
)]
pub trait ClickOutsideHandler<Arguments>: Sealed<Arguments> {}

#[diagnostic::do_not_recommend]
impl<Arguments, F: Sealed<Arguments>> ClickOutsideHandler<Arguments> for F {}

pub trait Sealed<Arguments>: 'static {
    fn handle(&self, event: Event);
}

impl<F: Fn() + 'static> Sealed<()> for F {
    fn handle(&self, _: Event) {
        self();
    }
}

impl<F: Fn(Event) + 'static> Sealed<(Event,)> for F {
    fn handle(&self, event: Event) {
        self(event);
    }
}
