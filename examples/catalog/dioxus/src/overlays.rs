use catalog_logic::{Catalog, Dialog, Input, Toast};
use composables_dioxus::Handle;
use dioxus::core::use_drop;
use dioxus::prelude::*;
use dioxus_web::WebEventExt;
use wasm_bindgen::JsCast;
use web_sys::HtmlDialogElement;

#[component]
pub fn Modal(dialog: Dialog) -> Element {
    let mut element = use_signal(|| None::<HtmlDialogElement>);
    // Closing it before it is removed gives the focus back.
    use_drop(move || _ = element.take().inspect(HtmlDialogElement::close));
    rsx! {
        dialog {
            aria_labelledby: "title",
            onmounted: move |event| {
                let modal: HtmlDialogElement = event.as_web_event().unchecked_into();
                modal.show_modal().unwrap();
                element.set(Some(modal));
            },
            oncancel: move |_| dialog.close(),
            form {
                onsubmit: move |event| {
                    event.prevent_default();
                    dialog.submit();
                },
                h2 { id: "title", {dialog.title} }
                p { {dialog.note} }
                div { class: "inputs", {dialog.inputs.get().into_iter().map(labelled)} }
                p { class: "problem", role: "alert", {dialog.error.get()} }
                footer {
                    button { class: "selected", disabled: dialog.submitting.get(), {dialog.title} }
                    button { r#type: "button", onclick: move |_| dialog.close(), "Cancel" }
                }
            }
        }
    }
}

fn labelled(input: Input) -> Element {
    let field = input.field;
    rsx! {
        label {
            span { {input.label} }
            input {
                r#type: if input.is_secret { "password" } else { "text" },
                aria_invalid: field.error.with(Option::is_some),
                value: field.value.get(),
                oninput: move |event| field.value.set(event.value()),
                // Not on `blur`: after a press on Cancel, the error would move it from under the pointer.
                onkeydown: move |event| if event.key() == Key::Tab { field.touch() },
            }
            small { class: "problem", {field.error.get()} }
        }
    }
}

#[component]
pub fn Toasts(catalog: Handle<Catalog>) -> Element {
    rsx! {
        div { class: "toasts", aria_live: "polite",
            for Toast { id, notice } in catalog.toasts.shown.get() {
                button {
                    key: "{id}",
                    class: if notice.is_problem { "problem" },
                    onclick: move |_| catalog.toasts.dismiss(id),
                    {notice.text}
                }
            }
        }
    }
}
