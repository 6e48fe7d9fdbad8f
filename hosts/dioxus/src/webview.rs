//! Feeds `HostWindow` from a webview that Rust runs outside of, as on the desktop.
//!
//! The script is a constant. All else crosses as JSON.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::rc::{Rc, Weak};

use composables::hooks::{HostError, HostWindow, Keystroke};
use composables::{App, batch, store};
use dioxus_document::{Document, Eval};
use futures_channel::oneshot;
use serde_json::{Value, json};

/// The window that an app's hooks describe: of several, the last to have had the focus.
type Front = Rc<RefCell<Weak<Webview>>>;

#[store]
fn use_dioxus_front_window() -> Front {
    Rc::default()
}

/// Does nothing where there is no document, or on a server, which never polls this task.
pub(crate) fn connect(app: &Rc<App>) {
    let Some(document) = dioxus_core::try_consume_context::<Rc<dyn Document>>() else {
        return;
    };
    let app = Rc::downgrade(app);
    dioxus_core::spawn(async move {
        let stores = |app: Rc<App>| (HostWindow::of(&app), app.run(use_dioxus_front_window));
        let Some((window, front)) = app.upgrade().map(stores) else {
            return;
        };
        let mut script = document.eval(include_str!("webview.js").to_owned());
        let webview = Rc::new(Webview {
            window,
            document,
            script,
            last_request: Cell::new(0),
            requests: RefCell::default(),
        });
        while let Ok(report) = script.recv::<Value>().await {
            webview.hear(&report, &front);
        }
    });
}

type Answer = Result<String, HostError>;

struct Webview {
    window: HostWindow,
    document: Rc<dyn Document>,
    script: Eval,
    last_request: Cell<u64>,
    requests: RefCell<BTreeMap<u64, oneshot::Sender<Answer>>>,
}

impl Webview {
    fn hear(self: &Rc<Self>, report: &Value, front: &Front) {
        let window = self.window;
        let is = |name| report[name] == true;
        let text = |name| report[name].as_str().unwrap_or_default();
        // `HostWindow` passes over what is not finite.
        let number = |name| report[name].as_f64().unwrap_or(f64::NAN);
        let key = || {
            Keystroke::new(text("key"))
                .code(text("code"))
                .ctrl(is("ctrl"))
                .alt(is("alt"))
                .shift(is("shift"))
                .meta(is("meta"))
                .alt_graph(is("altGraph"))
                .repeat(is("repeat"))
        };
        match text("kind") {
            "state" => batch(|| {
                let is_front = front.borrow().upgrade().map(|it| Rc::ptr_eq(&it, self));
                match is_front {
                    Some(true) => {}
                    Some(false) if !is("focused") => return,
                    _ => {
                        front.replace(Rc::downgrade(self));
                        self.offer_title(text("title").to_owned());
                        offer_clipboard(window, front);
                    }
                }
                window.set_size(number("width"), number("height"));
                window.set_dark(is("dark"));
                window.set_visible(is("visible"));
                window.set_online(is("online"));
                window.set_focused(is("focused"));
                window.set_mac_keys(is("mac"));
            }),
            "pointer" => window.set_pointer(number("x"), number("y")),
            "down" => {
                window.set_typing(is("typing"));
                window.key_down(key());
            }
            "up" => window.key_up(key()),
            "lost" => window.release_keys(),
            "clipboard" => {
                let id = report["id"].as_u64();
                let answer = match text("error") {
                    "" => Ok(text("text").to_owned()),
                    "Unsupported" => Err(HostError::Unsupported),
                    "Insecure" => Err(HostError::InsecureContext),
                    "NotAllowedError" => Err(HostError::PermissionDenied),
                    _ => Err(HostError::Failed(text("text").to_owned())),
                };
                if let Some(asker) = id.and_then(|id| self.requests.borrow_mut().remove(&id)) {
                    _ = asker.send(answer);
                }
            }
            _ => {}
        }
    }

    /// The app may outlast the window, so it is given no strong reference.
    fn offer_title(&self, own_title: String) {
        let document = Rc::downgrade(&self.document);
        self.window.on_title(move |title| {
            if let Some(document) = document.upgrade() {
                document.set_title(title.unwrap_or(&own_title).to_owned());
            }
        });
    }
}

/// Leaves the app's own reader or writer in place, since a webview may refuse what they can do.
fn offer_clipboard(window: HostWindow, front: &Front) {
    let (reader, writer) = (front.clone(), front.clone());
    if !window.has_clipboard_reader() {
        window.on_clipboard_read(async move || ask(&reader, None).await);
    }
    if !window.has_clipboard_writer() {
        window.on_clipboard_write(async move |text| ask(&writer, Some(text)).await.map(drop));
    }
}

/// Writes `text` to the clipboard, or for `None` reads it.
async fn ask(front: &Front, text: Option<String>) -> Answer {
    let (asker, answer) = oneshot::channel();
    let webview = front.borrow().upgrade();
    let sent = webview.and_then(|webview| {
        let id = webview.last_request.get() + 1;
        webview.last_request.set(id);
        webview.script.send(json!({"id": id, "text": text})).ok()?;
        webview.requests.borrow_mut().insert(id, asker);
        Some(())
    });
    match (sent, answer.await) {
        (Some(()), Ok(answer)) => answer,
        _ => Err(HostError::Failed("the window has closed".to_owned())),
    }
}

impl Drop for Webview {
    fn drop(&mut self) {
        _ = self.script.send(Value::Null);
    }
}
