//! The Leptos front end. `scripts/test-browser` runs it.

#![cfg(target_family = "wasm")]

#[path = "../../web/tests/frameworks/page.rs"]
mod page;

use std::any::Any;
use std::rc::Rc;

use leptos::prelude::{document, mount_to};

fn render(app: Rc<composables::App>) -> impl Any {
    mount_to(document().body().unwrap(), || {
        composables_leptos::provide_app(app);
        catalog_leptos::Page()
    })
}
