//! A view on the page, and a log of what ran.

use std::any::Any;
use std::cell::RefCell;
use std::rc::Rc;

use composables::{App, Counts};
use composables_leptos::{Handle, provide_app};
use leptos::prelude::*;
use leptos::web_sys::HtmlElement;
use wasm_bindgen::JsCast;

use crate::browser;

pub struct Page {
    pub root: HtmlElement,
    mounted: Box<dyn Any>,
}

impl Page {
    /// Mounts `view` in an element of its own.
    pub fn show<V: IntoView + 'static>(view: impl FnOnce() -> V + 'static) -> Self {
        Self::attach(|root| mount_to(root, view))
    }

    pub fn attach<M: 'static>(mount: impl FnOnce(HtmlElement) -> M) -> Self {
        drop(LOG.take());
        let root: HtmlElement = document().create_element("div").unwrap().unchecked_into();
        document().body().unwrap().append_child(&root).unwrap();
        let mounted = Box::new(mount(root.clone()));
        Self { root, mounted }
    }

    pub fn text(&self) -> String {
        self.root.text_content().unwrap()
    }

    pub fn find(&self, selector: &str) -> HtmlElement {
        let found = self.root.query_selector(selector).unwrap();
        found.expect(selector).unchecked_into()
    }

    pub async fn close(self) {
        drop(self.mounted);
        self.root.remove();
        settle().await;
    }
}

/// An app that outlasts the view, so that a test can write to it and look into it.
#[derive(Clone)]
pub struct Stage(Rc<App>);

impl Stage {
    pub fn new() -> Self {
        Self(Rc::new(App::new()))
    }

    pub fn make<V: Copy>(&self, make: impl FnOnce() -> V) -> Handle<V> {
        Handle::new(self.0.run(make))
    }

    pub fn signal<T: 'static>(&self, value: T) -> Handle<composables::Signal<T>> {
        self.make(|| composables::signal(value))
    }

    pub async fn show<V: IntoView + 'static>(&self, view: impl FnOnce() -> V + 'static) -> Page {
        let app = self.0.clone();
        let page = Page::show(|| {
            provide_app(app);
            view()
        });
        settle().await;
        page
    }

    pub fn counts(&self) -> Counts {
        self.0.inspect().counts()
    }
}

/// Returns when no microtask is left, and Leptos has nothing but those.
pub async fn settle() {
    let next_task = "new Promise(done => {
        const { port1, port2 } = new MessageChannel();
        port1.onmessage = done;
        port2.postMessage(0);
    })";
    browser::eval(next_task).await;
}

thread_local!(static LOG: RefCell<Vec<String>> = RefCell::default());

pub fn note(event: impl ToString) {
    LOG.with_borrow_mut(|log| log.push(event.to_string()));
}

/// Notes `event`, and gives `value`.
pub fn noted<T>(event: &str, value: T) -> T {
    note(event);
    value
}

/// What has been noted since the last call, once the page has settled.
pub async fn log() -> String {
    settle().await;
    LOG.take().join(", ")
}
