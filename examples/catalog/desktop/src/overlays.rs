use catalog_logic::{Dialog, Toasts};
use eframe::egui::{Align, Align2, Area, Button, Id, Key, Layout, Modal, Order, RichText, Ui};

use crate::page::text_box;

pub fn dialog(ui: &Ui, dialog: Dialog) {
    let modal = Modal::new(Id::unique(dialog.title));
    let is_new = !ui.memory(|it| it.areas().visible_last_frame(&modal.area.layer()));
    modal.show(ui, |ui| {
        ui.set_width(310.0);
        ui.heading(dialog.title);
        ui.weak(dialog.note);
        for (at, input) in dialog.inputs.get().into_iter().enumerate() {
            let label = ui.label(input.label);
            // An error that appears above must not change which widget has the focus.
            let id = Id::unique((dialog.title, input.label));
            let add = |text: &mut String| ui.add(text_box(text).id(id).password(input.is_secret));
            let text_box = input.field.value.edit(add).labelled_by(label.id);
            if at == 0 && (is_new || ui.is_sizing_pass()) {
                text_box.request_focus();
            } else if text_box.lost_focus() && ui.input(|it| it.key_pressed(Key::Enter)) {
                dialog.submit();
                text_box.request_focus();
            } else if text_box.lost_focus() && ui.input(|it| it.key_pressed(Key::Tab)) {
                // Not on a click: the error would move the button from under the pointer.
                input.field.touch();
            }
            problem(ui, input.field.error.get());
        }
        problem(ui, dialog.error.get());
        ui.horizontal(|ui| {
            let submit = Button::new(dialog.title).selected(true);
            let submit = ui.add_enabled(!dialog.submitting.get(), submit);
            if submit.clicked() {
                dialog.submit();
            }
            if ui.button("Cancel").clicked() {
                dialog.close();
            }
        });
    });
}

fn problem(ui: &mut Ui, error: Option<String>) {
    if let Some(error) = error {
        ui.colored_label(ui.visuals().error_fg_color, RichText::new(error).small());
    }
}

pub fn toasts(ui: &Ui, toasts: Toasts) {
    let area = Area::new(Id::unique("toasts")).order(Order::Tooltip);
    let area = area.anchor(Align2::RIGHT_BOTTOM, [-12.0, -12.0]);
    area.show(ui, |ui| {
        ui.set_width(320.0);
        ui.with_layout(Layout::top_down(Align::Max), |ui| {
            for toast in toasts.shown.get() {
                let fill = match toast.notice.is_problem {
                    true => ui.visuals().error_fg_color,
                    false => ui.visuals().hyperlink_color,
                };
                let text = RichText::new(toast.notice.text).color(ui.visuals().window_fill);
                if ui.add(Button::new(text).fill(fill).wrap()).clicked() {
                    toasts.dismiss(toast.id);
                }
            }
        });
    });
}
