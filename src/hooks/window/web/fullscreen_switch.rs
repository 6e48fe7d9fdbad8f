//! One element's way into fullscreen and out, a request at a time.

use std::cell::Cell;
use std::error::Error;
use std::fmt;
use std::rc::Rc;

use wasm_bindgen::prelude::*;
use web_sys::Element;

use super::listen::OBSERVE;
use super::tree;
use crate::hooks::window::dom::SharedListener;

/// Why [`use_fullscreen`](super::use_fullscreen) could not do as it was asked.
///
/// ```
/// # use composables::{hooks::*, prelude::*};
/// # App::new().run(|| {
/// let screen = use_fullscreen(None::<web_sys::Element>);
/// screen.enter();
/// let error = screen.error.get().unwrap();
/// assert!(matches!(error, FullscreenError::NoTarget | FullscreenError::Unsupported));
/// # });
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FullscreenError {
    /// The browser refused, as it does unless the user has just clicked or pressed a key.
    #[non_exhaustive]
    Refused {
        /// The browser's own words.
        reason: String,
    },
    /// The target is `None`.
    NoTarget,
    /// This is not a browser's page, or the browser has no fullscreen for elements.
    Unsupported,
}

impl fmt::Display for FullscreenError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Refused { reason } => write!(f, "the browser refused fullscreen: {reason}"),
            Self::NoTarget => f.write_str("there is no element to show in fullscreen"),
            Self::Unsupported => f.write_str("fullscreen is not supported here"),
        }
    }
}

impl Error for FullscreenError {}

// web-sys drops these promises, and so the reason for a refusal.
#[wasm_bindgen]
extern "C" {
    type Screened;
    #[wasm_bindgen(method, catch, js_name = requestFullscreen)]
    fn request(this: &Screened) -> Result<Answer, JsValue>;
    #[wasm_bindgen(method, getter = ownerDocument)]
    fn page(this: &Screened) -> Page;

    type Page;
    #[wasm_bindgen(method, catch, js_name = exitFullscreen)]
    fn exit(this: &Page) -> Result<Answer, JsValue>;

    type Answer;
    #[wasm_bindgen(method)]
    fn then(this: &Answer, granted: &JsValue, refused: &JsValue);

    type Refusal;
    #[wasm_bindgen(method, getter)]
    fn message(this: &Refusal) -> String;
}

pub(super) struct Switch {
    element: Element,
    /// Whether this switch has asked for fullscreen, and so must end it.
    wanted: Cell<bool>,
    waiting: Cell<bool>,
    /// Holds the switch itself, which may so outlive its hook: see `exit_when_uncovered`.
    covered: Cell<Option<SharedListener>>,
    report: Box<dyn Fn(Option<FullscreenError>)>,
}

impl Switch {
    /// `report` hears the outcome of each request.
    pub(super) fn new(
        element: Element,
        report: impl Fn(Option<FullscreenError>) + 'static,
    ) -> Rc<Self> {
        Rc::new(Self {
            element,
            wanted: Cell::new(false),
            waiting: Cell::new(false),
            covered: Cell::new(None),
            report: Box::new(report),
        })
    }

    pub(super) fn is_on(&self) -> bool {
        let top = tree::root_of(&self.element).fullscreen_element();
        top.as_ref() == Some(&self.element)
    }

    /// How it will be once the browser has answered.
    pub(super) fn will_be_on(&self) -> bool {
        if self.waiting.get() {
            self.wanted.get()
        } else {
            self.is_on()
        }
    }

    pub(super) fn turn(self: &Rc<Self>, on: bool) {
        if self.will_be_on() == on {
            if !on && self.wanted.replace(false) {
                self.exit_when_uncovered();
            }
            return;
        }
        self.covered.set(None);
        self.wanted.set(on);
        if self.waiting.replace(true) {
            return;
        }
        let element = self.element.unchecked_ref::<Screened>();
        let Ok(answer) = (if on {
            element.request()
        } else {
            element.page().exit()
        }) else {
            return self.settle(on, Some(FullscreenError::Unsupported));
        };
        // One closure for both outcomes, since one that is never called is never freed.
        let this = self.clone();
        let settle = Closure::once_into_js(move |refusal: Option<Refusal>| {
            let reason = refusal.map(|refusal| refusal.message());
            this.settle(on, reason.map(|reason| FullscreenError::Refused { reason }));
        });
        answer.then(&settle, &settle);
    }

    fn settle(self: &Rc<Self>, asked: bool, error: Option<FullscreenError>) {
        self.waiting.set(false);
        if self.wanted.get() != asked {
            self.turn(!asked);
        }
        self.sync();
        // An exit fails only if something else has ended fullscreen first.
        (self.report)(error.filter(|_| asked));
    }

    /// Fullscreen elements form a stack, and only the top one can leave it.
    fn exit_when_uncovered(self: &Rc<Self>) {
        let is_stacked = |element: &Element| tree::matches(element, ":fullscreen");
        let Some(window) = tree::window_of(&self.element).filter(|_| is_stacked(&self.element))
        else {
            return;
        };
        let this = self.clone();
        let check = move |event| {
            // An event at the element itself means that someone has asked for it anew.
            if !is_stacked(&this.element) || tree::path_of(&event).first() == Some(&this.element) {
                this.covered.set(None);
            } else {
                this.turn(false);
            }
        };
        self.covered.set(Some(SharedListener::new(
            &window,
            "fullscreenchange",
            OBSERVE,
            check,
        )));
    }

    /// Gives up the claim to an element that has left fullscreen, and is not just under another.
    pub(super) fn sync(&self) {
        if !self.waiting.get() && !tree::matches(&self.element, ":fullscreen") {
            self.wanted.set(false);
        }
    }

    /// Ends what this switch began, even if the browser has yet to grant it.
    pub(super) fn release(self: &Rc<Self>) {
        if self.wanted.get() {
            self.turn(false);
        }
    }
}
