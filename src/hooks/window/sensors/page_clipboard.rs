//! `navigator.clipboard`.

use std::cell::Cell;
use std::future::poll_fn;
use std::rc::Rc;
use std::task::{Poll, Waker};

use wasm_bindgen::prelude::*;
use web_sys::DomException;

use crate::hooks::window::{HostError, dom};

#[wasm_bindgen]
extern "C" {
    type Navigator;
    type Clipboard;
    type Promise;

    #[wasm_bindgen(method, getter)]
    fn clipboard(this: &Navigator) -> Option<Clipboard>;

    #[wasm_bindgen(method, catch, js_name = writeText)]
    fn write_text(this: &Clipboard, text: &str) -> Result<Promise, JsValue>;

    #[wasm_bindgen(method, catch, js_name = readText)]
    fn read_text(this: &Clipboard) -> Result<Promise, JsValue>;

    #[wasm_bindgen(method)]
    fn then(this: &Promise, resolved: &JsValue, rejected: &JsValue);
}

pub(in crate::hooks::window) async fn write_clipboard(text: String) -> Result<(), HostError> {
    answer(clipboard()?.write_text(&text)).await.map(drop)
}

pub(in crate::hooks::window) async fn read_clipboard() -> Result<String, HostError> {
    answer(clipboard()?.read_text()).await
}

fn clipboard() -> Result<Clipboard, HostError> {
    let window = dom::window().ok_or(HostError::Unsupported)?;
    let navigator: Navigator = window.navigator().unchecked_into();
    navigator.clipboard().ok_or(if window.is_secure_context() {
        HostError::Unsupported
    } else {
        HostError::InsecureContext
    })
}

async fn answer(asked: Result<Promise, JsValue>) -> Result<String, HostError> {
    // A call throws only where the method is missing, as `readText` is in an older Firefox.
    let promise = asked.map_err(|_| HostError::Unsupported)?;
    let slot = Rc::new((Cell::new(None::<JsValue>), Cell::new(None::<Waker>)));
    let filled = slot.clone();
    // One closure for both outcomes, since it is freed only by being called.
    let settle = Closure::once_into_js(move |outcome: JsValue| {
        filled.0.set(Some(outcome));
        filled.1.take().inspect(Waker::wake_by_ref);
    });
    promise.then(&settle, &settle);
    let outcome = poll_fn(|cx| {
        slot.1.set(Some(cx.waker().clone()));
        slot.0.take().map_or(Poll::Pending, Poll::Ready)
    })
    .await;

    if !outcome.is_object() {
        return Ok(outcome.as_string().unwrap_or_default());
    }
    Err(match outcome.dyn_ref::<DomException>() {
        Some(error) if error.name() == "NotAllowedError" => HostError::PermissionDenied,
        Some(error) => HostError::Failed(error.message()),
        None => HostError::Failed(format!("{outcome:?}")),
    })
}
