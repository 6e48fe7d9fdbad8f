//! The one `ResizeObserver`, which lasts from its first user to its last.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::rc::{Rc, Weak};

use wasm_bindgen::prelude::*;
use web_sys::js_sys::{Array, JSON, Map};
use web_sys::{Element, ResizeObserverEntry};

use crate::hooks::window::dom::Users;
use crate::prelude::*;

#[wasm_bindgen]
extern "C" {
    type ResizeObserver;
    #[wasm_bindgen(constructor)]
    fn new(callback: &Closure<dyn Fn(Array)>) -> ResizeObserver;
    #[wasm_bindgen(method)]
    fn observe(this: &ResizeObserver, element: &Element, options: &JsValue);
    #[wasm_bindgen(method)]
    fn unobserve(this: &ResizeObserver, element: &Element);
}

struct Shared {
    observer: ResizeObserver,
    options: JsValue,
    /// Each element's key in `users`, since only JavaScript can hash an element.
    keys: Map,
    next_key: Cell<u64>,
    users: RefCell<HashMap<u64, Rc<Users<ResizeObserverEntry>>>>,
    _callback: Closure<dyn Fn(Array)>,
}

thread_local! {
    static SHARED: RefCell<Weak<Shared>> = const { RefCell::new(Weak::new()) };
}

/// Calls `f` before the next frame is drawn, and whenever the element's border box has changed size,
/// until the current scope ends. All that changed in one frame is one batch.
pub(super) fn on_resize(element: &Element, f: impl Fn(ResizeObserverEntry) + 'static) {
    let shared = SHARED
        .with_borrow(Weak::upgrade)
        .unwrap_or_else(Shared::start);
    let key = shared.key(element).unwrap_or_else(|| {
        let key = shared.next_key.replace(shared.next_key.get() + 1);
        shared.keys.set(element, &(key as f64).into());
        key
    });
    let users = (shared.users.borrow_mut().entry(key))
        .or_insert_with(|| Rc::new(Users::new()))
        .clone();
    let id = users.add(Rc::new(f));
    // Only a new observation gets a first report.
    shared.observer.unobserve(element);
    shared.observer.observe(element, &shared.options);

    let element = element.clone();
    on_cleanup(move || {
        if users.remove(id) {
            shared.observer.unobserve(&element);
            shared.keys.delete(&element);
            shared.users.borrow_mut().remove(&key);
        }
    });
}

impl Shared {
    fn start() -> Rc<Self> {
        Rc::new_cyclic(|this: &Weak<Self>| {
            SHARED.set(this.clone());
            let this = this.clone();
            let callback = Closure::new(move |entries: Array| {
                if let Some(this) = this.upgrade() {
                    batch(|| {
                        entries
                            .iter()
                            .for_each(|it| this.report(&it.unchecked_into()))
                    });
                }
            });
            Self {
                observer: ResizeObserver::new(&callback),
                options: JSON::parse(r#"{"box": "border-box"}"#).expect("this is JSON"),
                keys: Map::new(),
                next_key: Cell::new(0),
                users: RefCell::default(),
                _callback: callback,
            }
        })
    }

    fn key(&self, element: &Element) -> Option<u64> {
        self.keys.get(element).as_f64().map(|key| key as u64)
    }

    fn report(&self, entry: &ResizeObserverEntry) {
        let key = self.key(&entry.target());
        let users = key.and_then(|key| self.users.borrow().get(&key).cloned());
        if let Some(users) = users {
            users.call(entry);
        }
    }
}
