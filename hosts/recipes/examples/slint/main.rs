//! The notes under Slint.
#![allow(missing_docs, reason = "`slint!` writes none")]

mod host;

use notes::use_notes;
use slint::SharedString;

slint::slint! {
    import { LineEdit, VerticalBox } from "std-widgets.slint";
    import { Host, HostScope } from "host.slint";
    export { Host }

    export component MainWindow inherits Window {
        in-out property <string> draft;
        in property <string> preview;
        in property <[string]> notes;
        callback edited(string);
        callback add();

        title: Host.title;
        forward-focus: scope;
        scope := HostScope {
            VerticalBox {
                LineEdit {
                    text <=> root.draft;
                    edited(text) => { root.edited(text); }
                    accepted => { root.add(); }
                }
                Text { text: "Preview: " + root.preview; }
                for note in root.notes: Text { text: note; }
            }
        }
    }
}

fn connect(ui: &MainWindow) {
    let notes = use_notes();
    host::bind(ui, move |ui| ui.set_draft(notes.draft.get().into()));
    host::bind(ui, move |ui| ui.set_preview(notes.preview.get().into()));
    ui.set_notes(host::model(notes.all.map(|note| SharedString::from(note))));
    ui.on_edited(move |text| notes.draft.set(text.into()));
    ui.on_add(move || notes.add());
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let ui = MainWindow::new()?;
    let app = host::start(&ui)?;
    app.mount(|| connect(&ui));
    Ok(ui.run()?)
}

#[cfg(test)]
mod tests;
