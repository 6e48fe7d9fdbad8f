use std::rc::Rc;

use composables::hooks::{Field, HotkeyOptions, use_field, use_form, use_hotkey_with};
use composables::prelude::*;

/// One text box of a [`Dialog`].
#[derive(Clone, Copy, Debug)]
pub struct Input {
    /// What it asks for.
    pub label: &'static str,
    /// Whether to hide what is typed.
    pub is_secret: bool,
    /// Its text and its error.
    pub field: Field<String>,
}

#[composable]
pub(crate) fn use_input<T>(
    label: &'static str,
    parse: impl Fn(&str) -> Result<T, String> + 'static,
) -> Input {
    Input {
        label,
        is_secret: false,
        field: use_field(String::new(), move |text| parse(text).map(drop)),
    }
}

/// A form over the page, which closes once `send` has succeeded. Each front end draws any dialog
/// with the same code.
#[composable(eq)]
pub fn use_dialog(
    title: &'static str,
    note: &'static str,
    inputs: Vec<Input>,
    send: impl AsyncFn() -> Result<(), String> + 'static,
) -> Dialog {
    let form = use_form(inputs.iter().map(|input| input.field).collect::<Vec<_>>());
    let (is_open, closings) = (signal(false), stored(0_u32));
    let close = move || {
        is_open.set(false);
        closings.update(|n| *n += 1);
        form.reset();
    };
    use_hotkey_with("escape", close, HotkeyOptions::new().enabled(is_open));
    let send = Rc::new(send);
    let submit = move || {
        let send = send.clone();
        form.submit(async move || {
            let before = closings.get();
            let sent = send().await;
            let is_still_open = closings.get() == before;
            match &sent {
                Ok(()) if is_still_open => batch(close),
                // It was closed meanwhile, and has nowhere to show this.
                Err(error) if !is_still_open => crate::Notice::problem(error).emit(),
                _ => {}
            }
            sent
        });
    };

    expose! {
        /// Its heading, which also labels the button that submits it.
        let title: &'static str,
        /// A line under the heading.
        let note: &'static str,
        /// Its text boxes.
        inputs: Vec<Input> = signal(inputs),
        /// Whether to show it.
        is_open: bool,
        /// Whether the server has yet to answer.
        submitting: bool = form.submitting,
        /// Why the server refused.
        error: Option<String> = form.error,
        /// Shows it, empty.
        fn open() = move || {
            form.reset();
            is_open.set(true);
        },
        /// Hides it, and forgets what was typed.
        fn close(),
        /// Sends it, or shows what is wrong with it.
        fn submit(),
    }
}
