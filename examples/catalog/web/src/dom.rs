//! Binds elements to signals. Each binding ends with the scope that made it.

use std::hash::Hash;

use composables::hooks::{EventType, use_event_listener, use_keyed};
use composables::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlInputElement};

/// An element. Markup is only ever `'static`, so no title or name can become any.
#[derive(Clone)]
pub struct Tag(pub Element);

impl Tag {
    /// Makes an element, which leaves the page when the current scope ends.
    pub fn new(markup: &'static str) -> Self {
        let document = web_sys::window().and_then(|window| window.document());
        let holder = document.expect("a page").create_element("div").unwrap();
        holder.set_inner_html(markup);
        let element = holder.first_element_child().expect("one element");
        let tag = Self(element.clone());
        on_cleanup(move || element.remove());
        tag
    }

    pub fn find(&self, selector: &str) -> Self {
        let found = self.0.query_selector(selector).unwrap();
        Self(found.unwrap_or_else(|| panic!("the markup has no `{selector}`")))
    }

    fn follow(&self, update: impl Fn(&Element) + 'static) -> &Self {
        let element = self.0.clone();
        effect(move || update(&element));
        self
    }

    pub fn text<T: AsRef<str>>(&self, text: impl Fn() -> T + 'static) -> &Self {
        self.follow(move |element| element.set_text_content(Some(text().as_ref())))
    }

    pub fn attribute(&self, name: &'static str, value: impl Fn() -> String + 'static) -> &Self {
        self.follow(move |element| element.set_attribute(name, &value()).unwrap())
    }

    /// An attribute that is there or not, such as `hidden`.
    pub fn flag(&self, name: &'static str, on: impl Fn() -> bool + 'static) -> &Self {
        self.follow(move |element| _ = element.toggle_attribute_with_force(name, on()))
    }

    pub fn class(&self, name: &'static str, on: impl Fn() -> bool + 'static) -> &Self {
        self.follow(move |element| _ = element.class_list().toggle_with_force(name, on()))
    }

    pub fn click(&self, action: impl Fn() + 'static) -> &Self {
        use_event_listener(&self.0, EventType::CLICK, move |_| action());
        self
    }

    /// Keeps a text box and a signal equal.
    pub fn value(&self, text: Signal<String>) -> &Self {
        let input: HtmlInputElement = self.0.clone().unchecked_into();
        let typed = input.clone();
        use_event_listener(&input, EventType::INPUT, move |_| text.set(typed.value()));
        effect(move || {
            if input.value() != text.get() {
                input.set_value(&text.get());
            }
        });
        self
    }

    /// Keeps one child for each item.
    pub fn each<T: Clone + PartialEq + 'static, K: Eq + Hash + 'static>(
        &self,
        items: ReadSignal<Vec<T>>,
        key: impl Fn(&T) -> K + 'static,
        child: impl Fn(T) -> Tag + 'static,
    ) {
        let children = use_keyed(items, key, move |item| child(item.get()));
        self.follow(move |parent| {
            // A child that is in its place stays untouched, since moving it would drop the focus.
            let mut next = parent.first_element_child();
            for Tag(child) in children.get() {
                if next.as_ref() == Some(&child) {
                    next = child.next_element_sibling();
                } else {
                    parent.insert_before(&child, next.as_deref()).unwrap();
                }
            }
        });
    }
}
