use catalog_logic::{Dialog, Input, Toast, Toasts};
use composables::hooks::{EventType, use_event_listener};
use composables::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{Event, HtmlDialogElement};

use crate::dom::Tag;

pub fn dialog(page: &Tag, dialog: Dialog) {
    let modal = Tag::new(
        "<dialog aria-labelledby=title><form>
            <h2 id=title></h2><p></p><div class=inputs></div><p class=problem role=alert></p>
            <footer><button class=selected></button><button type=button>Cancel</button></footer>
        </form></dialog>",
    );
    modal.find("h2").text(move || dialog.title);
    modal.find("p").text(move || dialog.note);
    (modal.find("[role=alert]")).text(move || dialog.error.get().unwrap_or_default());
    (modal.find(".selected"))
        .text(move || dialog.title)
        .flag("disabled", move || dialog.submitting.get());
    modal.find("[type=button]").click(move || dialog.close());
    for input in dialog.inputs.get() {
        (modal.find(".inputs").0.append_child(&labelled(input).0)).unwrap();
    }
    use_event_listener(&modal.0, EventType::SUBMIT, move |event| {
        event.prevent_default();
        dialog.submit();
    });
    use_event_listener(&modal.0, "cancel", move |_: Event| dialog.close());

    page.0.append_child(&modal.0).unwrap();
    let modal: HtmlDialogElement = modal.0.unchecked_into();
    modal.show_modal().unwrap();
    // Closing it before it is removed gives the focus back.
    on_cleanup(move || modal.close());
}

fn labelled(input: Input) -> Tag {
    let field = input.field;
    let label = Tag::new("<label><span></span><input><small class=problem></small></label>");
    label.find("span").text(move || input.label);
    (label.find("small")).text(move || field.error.get().unwrap_or_default());

    let kind = if input.is_secret { "password" } else { "text" };
    let text_box = label.find("input");
    text_box
        .value(field.value)
        .attribute("type", move || kind.into())
        .attribute("aria-invalid", move || {
            field.error.get().is_some().to_string()
        });
    // Not on `blur`: after a press on Cancel, the error would move it from under the pointer.
    use_event_listener(&text_box.0, EventType::KEY_DOWN, move |event| {
        if event.key() == "Tab" {
            field.touch();
        }
    });
    label
}

pub fn toasts(parent: &Tag, toasts: Toasts) {
    let child = move |Toast { id, notice }| {
        let toast = Tag::new("<button></button>");
        toast
            .class("problem", move || notice.is_problem)
            .text(move || notice.text.clone())
            .click(move || toasts.dismiss(id));
        toast
    };
    parent.each(toasts.shown, |toast| toast.id, child);
}
