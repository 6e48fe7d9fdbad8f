//! The scenarios that every host goes through.

use std::rc::{Rc, Weak};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use composables::{App, Counts};
use composables_leptos::{Handle, bind, provide_app, use_composable, use_live};
use leptos::prelude::*;
use leptos::web_sys::HtmlInputElement;
use scenarios::{Screen, use_page, use_panel, use_row};
use wasm_bindgen::JsCast;

use crate::browser;
use crate::page::{Page, settle};

static DRAWN: AtomicUsize = AtomicUsize::new(0);

/// A closure for `name: value;` that counts its runs.
macro_rules! line {
    ($name:literal, $value:expr) => {
        move || {
            DRAWN.fetch_add(1, Relaxed);
            format!("{}: {};", $name, $value.get())
        }
    };
}

#[component]
fn Root() -> impl IntoView {
    let page = use_composable(use_page);
    view! {
        {line!("page total", page.total)}
        <button name="toggle" on:click=move |_| page.toggle()/>
        <button name="raise step" on:click=move |_| page.raise_step()/>
        <Show when=move || page.shown.get()>
            <Panel step=Signal::derive(move || page.step.get())/>
        </Show>
    }
}

#[component]
fn Panel(step: Signal<i32>) -> impl IntoView {
    let step = use_live(step);
    let panel = use_composable(|| use_panel(step));
    view! {
        {line!("count", panel.count)}
        {line!("panel total", panel.total)}
        {line!("answer", panel.answer)}
        {line!("status", panel.status)}
        {line!("theme", panel.theme)}
        {line!("shortcuts", panel.shortcuts)}
        {line!("outside", panel.outside)}
        {line!("echo", panel.echo)}
        <input bind:value=bind(panel.text)/>
        <button name="increment" on:click=move |_| panel.increment()/>
        <button name="add" on:click=move |_| panel.add()/>
        <button name="save" on:click=move |_| _ = panel.save()/>
        <For each=move || panel.rows.keys() key=|key| *key let:key>
            <Row panel key/>
        </For>
    }
}

#[component]
fn Row(panel: Handle<scenarios::Panel>, key: u32) -> impl IntoView {
    let row = use_composable(|| use_row(*panel, key));
    view! {
        {line!("row", row.title)}
        <button name=format!("remove {key}") on:click=move |_| panel.remove(key)/>
    }
}

struct Chromium {
    page: Page,
    app: Weak<App>,
}

impl Screen for Chromium {
    async fn open() -> Self {
        let strong = Rc::new(App::new());
        let app = Rc::downgrade(&strong);
        let page = Page::show(|| {
            provide_app(strong);
            Root()
        });
        settle().await;
        Self { page, app }
    }

    async fn close(self) {
        self.page.close().await;
        assert!(self.app.upgrade().is_none());
    }

    fn text(&mut self) -> String {
        self.page.text()
    }

    fn box_text(&mut self) -> String {
        let input: HtmlInputElement = self.page.find("input").unchecked_into();
        input.value()
    }

    async fn click(&mut self, label: &str) {
        self.page.find(&format!("[name='{label}']")).click();
        settle().await;
    }

    async fn type_text(&mut self, text: &str) {
        self.page.find("input").focus().unwrap();
        for letter in text.chars() {
            browser::devtools("Input.insertText", &format!(r#"{{"text": "{letter}"}}"#)).await;
        }
        settle().await;
    }

    async fn press_shortcut(&mut self) {
        for kind in ["rawKeyDown", "keyUp"] {
            let key = r#""key": "k", "code": "KeyK", "windowsVirtualKeyCode": 75, "modifiers": 2"#;
            let event = format!(r#"{{"type": "{kind}", {key}}}"#);
            browser::devtools("Input.dispatchKeyEvent", &event).await;
        }
        settle().await;
    }

    async fn wait(&mut self) {
        let before = DRAWN.load(Relaxed);
        browser::until(|| DRAWN.load(Relaxed) > before).await;
    }

    async fn stays_asleep(&mut self) -> bool {
        let before = DRAWN.load(Relaxed);
        let requests_in_a_moment = "new Promise(done => {
            let requests = 0;
            const names = ['setTimeout', 'setInterval', 'requestAnimationFrame', 'queueMicrotask'];
            const real = names.map(name => window[name]);
            setTimeout(() => {
                names.forEach((name, at) => window[name] = real[at]);
                done(requests);
            }, 200);
            // By then this test's own await has been queued.
            setTimeout(() => names.forEach((name, at) =>
                window[name] = (...all) => (requests++, real[at].apply(window, all))));
        })";
        browser::eval(requests_in_a_moment).await == 0 && DRAWN.load(Relaxed) == before
    }

    fn counts(&mut self) -> Counts {
        self.app.upgrade().unwrap().inspect().counts()
    }
}

macro_rules! in_chromium {
    ($name:ident) => {
        #[wasm_bindgen_test::wasm_bindgen_test]
        async fn $name() {
            scenarios::list::$name::<Chromium>().await;
        }
    };
}

scenarios::scenarios!(in_chromium);
