//! The Dioxus front end on the web renderer. `scripts/test-browser` runs it.

#![cfg(target_family = "wasm")]

#[path = "../../web/tests/frameworks/page.rs"]
mod page;

use std::rc::Rc;

use composables::App;
use dioxus::core::VirtualDom;
use futures_util::future::{AbortHandle, abortable};
use web_sys::Element;

struct Rendered(Element, AbortHandle);

impl Drop for Rendered {
    fn drop(&mut self) {
        self.1.abort();
        self.0.remove();
    }
}

fn render(app: Rc<App>) -> Rendered {
    let document = web_sys::window().unwrap().document().unwrap();
    let root = document.create_element("div").unwrap();
    document.body().unwrap().append_child(&root).unwrap();
    let dom = VirtualDom::new(catalog_dioxus::Page).with_root_context(app);
    let config = dioxus_web::Config::new().rootelement(root.clone());
    let (run, renderer) = abortable(dioxus_web::run(dom, config));
    wasm_bindgen_futures::spawn_local(async { _ = run.await });
    Rendered(root, renderer)
}
