//! The browser's own `WebSocket`.
//!
//! It cannot be told to stop reading. But the app takes each message in the microtasks that follow
//! its event, so none piles up here.

use std::cell::Cell;
use std::future::poll_fn;
use std::rc::Rc;

use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::{JsFuture, spawn_local};
use web_sys::js_sys::{Array, ArrayBuffer, Function, JsString, Promise, Uint8Array};

use super::Transport;
use crate::hooks::http::redact;
use crate::hooks::{ConnectionError, FetchError, WebSocketMessage, WebSocketPeer};

/// How much the browser is given to hold. Past its own limit it would drop the connection.
const MOST_BUFFERED: f64 = 1024.0 * 1024.0;

const OPEN: u16 = 1;
const CLOSED: u16 = 3;
const NORMAL: u16 = 1000;
const ABNORMAL: u16 = 1006;
const EVENTS: [&str; 3] = ["open", "message", "close"];

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_name = setTimeout)]
    fn set_timeout(handler: &Function, milliseconds: u32);

    #[wasm_bindgen(js_name = WebSocket)]
    #[derive(Clone)]
    type Socket;
    #[wasm_bindgen(constructor, catch, js_class = "WebSocket")]
    fn new(url: &str, protocols: &Array) -> Result<Socket, JsValue>;
    #[wasm_bindgen(method, setter, js_name = binaryType)]
    fn set_binary_type(this: &Socket, name: &str);
    #[wasm_bindgen(method, getter, js_name = readyState)]
    fn ready_state(this: &Socket) -> u16;
    #[wasm_bindgen(method, getter, js_name = bufferedAmount)]
    fn buffered(this: &Socket) -> f64;
    #[wasm_bindgen(method, getter)]
    fn protocol(this: &Socket) -> String;
    #[wasm_bindgen(method)]
    fn send(this: &Socket, data: &JsValue);
    #[wasm_bindgen(method)]
    fn close(this: &Socket, code: u16);
    #[wasm_bindgen(method, js_name = addEventListener)]
    fn listen(this: &Socket, event: &str, listener: &JsValue);
    #[wasm_bindgen(method, js_name = removeEventListener)]
    fn ignore(this: &Socket, event: &str, listener: &JsValue);

    type SocketEvent;
    #[wasm_bindgen(method, getter, js_name = type)]
    fn kind(this: &SocketEvent) -> String;
    #[wasm_bindgen(method, getter)]
    fn data(this: &SocketEvent) -> JsValue;
    #[wasm_bindgen(method, getter)]
    fn code(this: &SocketEvent) -> u16;
    #[wasm_bindgen(method, getter)]
    fn reason(this: &SocketEvent) -> String;
}

impl Transport {
    pub(crate) fn connect(&self, peer: WebSocketPeer) {
        let socket = match make(&peer) {
            Ok(socket) => socket,
            Err(error) => return peer.refuse(error),
        };
        socket.set_binary_type("arraybuffer");
        let peer = Rc::new(peer);
        let listener = Closure::<dyn Fn(SocketEvent)>::new({
            let (socket, peer, has_opened) = (socket.clone(), peer.clone(), Cell::new(false));
            move |event| report(&event, &socket, &peer, &has_opened)
        });
        for event in EVENTS {
            socket.listen(event, listener.as_ref());
        }
        // Not the app's task, so that it can still send what is left when the scope has ended.
        spawn_local(async move {
            write(&socket, &peer).await;
            for event in EVENTS {
                socket.ignore(event, listener.as_ref());
            }
            socket.close(NORMAL);
            // The peer lives until the server has answered, and so has read all that was sent.
            if socket.ready_state() != CLOSED {
                let closed = Promise::new(&mut |resolve, _| socket.listen("close", &resolve));
                _ = JsFuture::from(closed).await;
            }
        });
    }
}

fn make(peer: &WebSocketPeer) -> Result<Socket, FetchError> {
    if peer.headers().iter().next().is_some() {
        return Err(FetchError::invalid(
            "a browser cannot send headers with a WebSocket: sign in from `on_open`",
        ));
    }
    let protocols = peer.protocols().iter().map(JsValue::from).collect();
    // A fragment is never sent, but a browser would refuse it.
    let url = peer.url().split('#').next().unwrap_or_default();
    // The browser's complaint would quote the URL, password and all.
    Socket::new(url, &protocols).map_err(|_| {
        FetchError::invalid(format!(
            "the URL {:?} is invalid, or is ws:// on a secure page",
            redact::url(peer.url())
        ))
    })
}

fn report(event: &SocketEvent, socket: &Socket, peer: &WebSocketPeer, has_opened: &Cell<bool>) {
    match &*event.kind() {
        "open" => {
            has_opened.set(true);
            peer.open(Some(socket.protocol()).filter(|it| !it.is_empty()), false);
        }
        "message" => match message(&event.data(), peer.max_message) {
            Some(message) => peer.send(message),
            None => peer.end(ConnectionError::TooLarge {
                limit: peer.max_message,
            }),
        },
        _ if !has_opened.get() => {
            peer.fail("it could not be opened (the browser's console tells why)");
        }
        _ if event.code() == ABNORMAL => {
            peer.fail("it was cut (the browser's console may tell why)");
        }
        _ => peer.close(event.code(), &event.reason()),
    }
}

/// `None` if it is seen to be too large without a copy. Text has at least as many bytes as units.
fn message(data: &JsValue, limit: usize) -> Option<WebSocketMessage> {
    match data.dyn_ref::<JsString>() {
        Some(text) => (text.length() as usize <= limit).then(|| String::from(text).into()),
        None => (data.unchecked_ref::<ArrayBuffer>().byte_length() as usize <= limit)
            .then(|| Uint8Array::new(data).to_vec().into()),
    }
}

/// Ends when the connection has, or when the hook has hung up and the browser has all it sent.
async fn write(socket: &Socket, peer: &WebSocketPeer) {
    loop {
        poll_fn(|cx| peer.outbox.poll_filled(cx)).await;
        let has_hung_up = peer.inbox.is_closed();
        // A socket that is closing would drop a message in silence, so the hook keeps it.
        if socket.ready_state() != OPEN || (peer.is_closed() && !has_hung_up) {
            return peer.inbox.closed().await;
        }
        let buffered = socket.buffered();
        if buffered > MOST_BUFFERED && !has_hung_up {
            // No event tells when it has drained.
            _ = JsFuture::from(Promise::new(&mut |resolve, _| set_timeout(&resolve, 10))).await;
            // A heartbeat waits behind all this, so on a slow line its answer cannot be the only sign.
            if socket.buffered() < buffered {
                peer.show_life();
            }
            continue;
        }
        match peer.try_receive() {
            Some(WebSocketMessage::Text(text)) => socket.send(&text.into()),
            Some(WebSocketMessage::Bytes(bytes)) => socket.send(&Uint8Array::from(&*bytes)),
            None => return,
        }
    }
}
