//! The scenarios' app.

use std::cell::RefCell;

use composables_dioxus::{Handle, use_composable, use_live};
use dioxus::prelude::*;
use scenarios::{use_page, use_panel, use_row};

thread_local! {
    static LOG: RefCell<Vec<String>> = RefCell::default();
}

pub fn log(event: impl ToString) {
    LOG.with_borrow_mut(|log| log.push(event.to_string()));
}

/// What has been logged since the last call.
pub fn logged() -> Vec<String> {
    LOG.take()
}

pub fn Page() -> Element {
    log("page");
    let page = use_composable(use_page);
    rsx! {
        p { "page total: {page.total.get()};" }
        Button { label: "toggle", onclick: move |_| page.toggle() }
        Button { label: "raise step", onclick: move |_| page.raise_step() }
        if page.shown.get() {
            Panel { step: page.step.get() }
        }
    }
}

#[component]
fn Panel(step: i32) -> Element {
    log("panel");
    let step = use_live(step);
    let panel = use_composable(|| use_panel(step));
    rsx! {
        p { "count: {panel.count.get()};" }
        p { "panel total: {panel.total.get()};" }
        p { "answer: {panel.answer.get()};" }
        p { "status: {panel.status.get()};" }
        p { "theme: {panel.theme.get()};" }
        p { "shortcuts: {panel.shortcuts.get()};" }
        p { "outside: {panel.outside.get()};" }
        p { "echo: {panel.echo.get()};" }
        input { value: panel.text.get(), oninput: move |event| panel.text.set(event.value()) }
        Button { label: "increment", onclick: move |_| panel.increment() }
        Button { label: "add", onclick: move |_| panel.add() }
        Button { label: "save", onclick: move |_| panel.save() }
        Rows { panel }
    }
}

#[component]
fn Rows(panel: Handle<scenarios::Panel>) -> Element {
    log("rows");
    rsx! {
        for id in panel.rows.keys() {
            Row { key: "{id}", panel, id }
        }
    }
}

#[component]
fn Row(panel: Handle<scenarios::Panel>, id: u32) -> Element {
    log("row");
    let row = use_composable(|| use_row(*panel, id));
    rsx! {
        p { "row: {row.title.get()};" }
        Button { label: "remove {id}", onclick: move |_| panel.remove(id) }
    }
}

/// A test finds it by its `name`.
#[component]
pub fn Button(label: String, onclick: EventHandler<MouseEvent>) -> Element {
    rsx! {
        button { name: label, onclick }
    }
}
