//! A response that is handed over as it arrives.

use std::error::Error;

use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::js_sys::{Function, Promise};

use super::{Response, left_compressed, next_chunk};
use crate::hooks::http::coding;
use crate::hooks::{HttpResponse, HttpSink};

/// The most that is handed over in one task of the page.
const PIECE: usize = 4096;

#[wasm_bindgen]
extern "C" {
    type MessageChannel;
    #[wasm_bindgen(constructor)]
    fn new() -> MessageChannel;
    #[wasm_bindgen(method, getter)]
    fn port1(this: &MessageChannel) -> MessagePort;
    #[wasm_bindgen(method, getter)]
    fn port2(this: &MessageChannel) -> MessagePort;

    type MessagePort;
    #[wasm_bindgen(method, setter)]
    fn set_onmessage(this: &MessagePort, listener: &Function);
    #[wasm_bindgen(method, js_name = postMessage)]
    fn post(this: &MessagePort, message: u8);
    #[wasm_bindgen(method, js_name = close)]
    fn shut(this: &MessagePort);
}

pub(super) async fn forward(
    incoming: &Response,
    head: &HttpResponse,
    sink: &HttpSink,
) -> Result<(), Box<dyn Error>> {
    if let Some(names) = left_compressed(&head.headers) {
        return Err(coding::unsupported(&names).into());
    }
    sink.start(head);
    let Some(reader) = incoming.body().map(|body| body.reader()) else {
        return Ok(());
    };
    let tasks = Tasks(MessageChannel::new());
    while let Some(chunk) = next_chunk(&reader).await? {
        for piece in chunk.chunks(PIECE) {
            sink.write(piece).await;
            tasks.next().await;
        }
    }
    Ok(())
}

/// A read of bytes that are waiting ends in a microtask, so under a flood the page would never get
/// a turn. A message gives it one, and unlike a timer is not slowed in a hidden tab.
struct Tasks(MessageChannel);

impl Tasks {
    async fn next(&self) {
        let arrival = Promise::new(&mut |resolve, _| self.0.port1().set_onmessage(&resolve));
        self.0.port2().post(0);
        _ = JsFuture::from(arrival).await;
    }
}

impl Drop for Tasks {
    fn drop(&mut self) {
        self.0.port1().shut();
    }
}
