//! A response that is handed over as it arrives.

use std::error::Error;
use std::future::{pending, poll_fn};
use std::task::Poll;

use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::js_sys::{Function, Promise, Uint8Array};

use super::{AbortController, Response, left_compressed, next_chunk};
use crate::hooks::http::channel::Channel;
use crate::hooks::http::coding;
use crate::hooks::shared::race;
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

/// A chunk, the end, or why there is no more.
type Read = Result<Option<Uint8Array>, String>;

/// Unless a response says `no-store`, Chromium reads it as fast as it comes, and keeps out of sight
/// whatever the page has not asked for. So such a one is read at once, into a queue that can be
/// counted, and is given up when the app is `limit` bytes behind.
pub(super) async fn forward(
    incoming: &Response,
    head: &HttpResponse,
    sink: &HttpSink,
    limit: usize,
    abort: &AbortController,
) -> Result<(), Box<dyn Error>> {
    if let Some(names) = left_compressed(&head.headers) {
        return Err(coding::unsupported(&names).into());
    }
    sink.start(head);
    let Some(reader) = incoming.body().map(|body| body.reader()) else {
        return Ok(());
    };
    let can_wait = coding::listed(&head.headers, "cache-control").any(|it| it == "no-store");
    let queue = Channel::new(if can_wait { PIECE } else { limit });
    let reading = async {
        let end = loop {
            let has_room = poll_fn(|cx| match queue.poll_room(cx) {
                Poll::Pending if can_wait => Poll::Pending,
                room => Poll::Ready(room.is_ready()),
            });
            if !has_room.await {
                abort.abort();
                break Err(format!(
                    "the app fell {limit} bytes behind, and a browser holds a server back only if \
                     that sends `Cache-Control: no-store`"
                ));
            }
            match next_chunk(&reader).await {
                Ok(Some(chunk)) => queue.push(Ok(Some(chunk.clone())), chunk.length() as usize),
                end => break end,
            }
        };
        queue.push(end, 0);
        pending().await
    };
    race(reading, hand_over(&queue, sink)).await
}

async fn hand_over(queue: &Channel<Read>, sink: &HttpSink) -> Result<(), Box<dyn Error>> {
    let tasks = Tasks(MessageChannel::new());
    while let Some(chunk) = queue.next().await.unwrap_or(Ok(None))? {
        for piece in chunk.to_vec().chunks(PIECE) {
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
