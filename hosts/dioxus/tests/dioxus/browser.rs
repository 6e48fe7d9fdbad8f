//! The web renderer, with the browser's own input.

use std::cell::Cell;
use std::future::poll_fn;
use std::pin::pin;
use std::rc::Rc;

use composables::hooks::{use_title, use_window_size};
use composables::{App, Counts, on_mounted};
use composables_dioxus::{suspend_while, use_composable};
use dioxus::prelude::*;
use futures_util::future::{AbortHandle, abortable};
use js_sys::Promise;
use scenarios::Screen;
use wasm_bindgen::JsValue;
use wasm_bindgen_futures::{JsFuture, spawn_local};
use wasm_bindgen_test::wasm_bindgen_test;

use crate::page::{Page, log, logged};

wasm_bindgen_test::wasm_bindgen_test_configure!(run_in_browser);

fn js(script: &str) -> JsValue {
    js_sys::eval(script).unwrap()
}

async fn until_done(script: &str) {
    JsFuture::from(Promise::resolve(&js(script))).await.unwrap();
}

/// Dioxus works in microtasks, and the app may give the page a turn between two of its own.
async fn settle() {
    for _ in 0..3 {
        until_done("new Promise(done => scheduler.postTask(done, { priority: 'background' }))")
            .await;
    }
}

struct Tab {
    app: Rc<App>,
    renderer: AbortHandle,
    polls: Rc<Cell<u32>>,
}

impl Tab {
    async fn show(root: fn() -> Element) -> Self {
        js("document.getElementById('main')?.remove();
            document.body.insertAdjacentHTML('afterbegin', '<div id=main></div>')");
        logged();
        let (app, polls) = (Rc::new(App::new()), Rc::new(Cell::new(0)));
        let dom = VirtualDom::new(root).with_root_context(app.clone());
        let count = polls.clone();
        let (run, renderer) = abortable(async move {
            let mut run = pin!(dioxus_web::run(dom, dioxus_web::Config::new()));
            poll_fn(|cx| {
                count.set(count.get() + 1);
                run.as_mut().poll(cx).map(drop)
            })
            .await;
        });
        spawn_local(async { _ = run.await });
        settle().await;
        Self {
            app,
            renderer,
            polls,
        }
    }

    async fn press(key: &str) {
        for kind in ["keyDown", "keyUp"] {
            let event = format!("{{ type: '{kind}', {key} }}");
            until_done(&format!("devtools('Input.dispatchKeyEvent', {event})")).await;
        }
        settle().await;
    }
}

fn text() -> String {
    (js("document.getElementById('main').textContent").as_string()).unwrap()
}

impl Screen for Tab {
    async fn open() -> Self {
        Self::show(Page).await
    }

    async fn close(self) {
        self.renderer.abort();
        settle().await;
    }

    fn text(&mut self) -> String {
        text()
    }

    fn box_text(&mut self) -> String {
        (js("document.querySelector('#main input').value").as_string()).unwrap()
    }

    async fn click(&mut self, label: &str) {
        js(&format!("document.getElementsByName('{label}')[0].click()"));
        settle().await;
    }

    async fn type_text(&mut self, text: &str) {
        js("document.querySelector('#main input').focus()");
        for key in text.chars() {
            Self::press(&format!("key: '{key}', text: '{key}'")).await;
        }
    }

    async fn press_shortcut(&mut self) {
        Self::press("key: 'k', code: 'KeyK', modifiers: 2").await;
    }

    async fn wait(&mut self) {
        let before = self.polls.get();
        settle().await;
        assert_ne!(self.polls.get(), before, "nothing woke the renderer");
    }

    async fn stays_asleep(&mut self) -> bool {
        let before = self.polls.get();
        until_done("new Promise(done => setTimeout(done, 200))").await;
        self.polls.get() == before
    }

    fn counts(&mut self) -> Counts {
        self.app.inspect().counts()
    }
}

macro_rules! test {
    ($name:ident) => {
        #[wasm_bindgen_test]
        async fn $name() {
            scenarios::list::$name::<Tab>().await;
        }
    };
}

scenarios::scenarios!(test);

#[wasm_bindgen_test]
async fn only_what_read_a_changed_value_renders_again() {
    let mut tab = Tab::open().await;
    logged();
    for (button, renders) in [("increment", "panel"), ("remove 2", "rows")] {
        tab.click(button).await;
        assert_eq!(logged(), [renders]);
    }
    tab.close().await;
}

#[wasm_bindgen_test]
async fn on_mounted_finds_its_component_in_the_page() {
    fn Late() -> Element {
        let is_loading = use_composable(|| {
            on_mounted(|| log(text()));
            let is_loading = composables::signal(true);
            composables::spawn(async move {
                settle().await;
                is_loading.set(false);
            });
            is_loading
        });
        suspend_while(*is_loading)?;
        rsx! { "late" }
    }
    let tab = Tab::show(|| {
        use_composable(|| on_mounted(|| log(text())));
        rsx! { "first " SuspenseBoundary { fallback: |_| rsx! { "waiting" }, Late {} } }
    })
    .await;
    settle().await;
    settle().await;
    assert_eq!(logged(), ["first waiting", "first late"]);
    tab.close().await;
}

#[wasm_bindgen_test]
async fn the_page_feeds_the_windows_hooks() {
    let tab = Tab::show(|| {
        use_composable(|| use_title("Shelf"));
        let size = use_composable(use_window_size);
        rsx! { "{size.width.get()}" }
    })
    .await;
    assert_eq!(text().parse().ok(), js("innerWidth").as_f64());
    assert_eq!(js("document.title"), "Shelf");
    tab.close().await;
}
