//! A socket that is not open yet.

use composables::hooks::ConnectionStatus::*;
use composables::hooks::*;
use wasm_bindgen_test::wasm_bindgen_test;

use crate::server::Server;
use crate::stage::{Stage, fails_with, reaches};

#[wasm_bindgen_test]
async fn the_server_chooses_among_the_subprotocols() {
    let (stage, server) = (Stage::new(), Server::start().await);
    let options = WebSocketOptions::new().protocols(["v2", "v1"]);
    let (socket, _) = stage.socket(server.url("ws", "/"), options);
    let peer = server.request().await;
    assert_eq!(peer.header("sec-websocket-protocol"), Some("v2, v1"));
    peer.ask("upgrade?protocol=v1").await;
    reaches(socket.status, Open).await;
    assert_eq!(socket.protocol.get().unwrap(), "v1");
}

#[wasm_bindgen_test]
async fn a_url_is_read_as_it_is_natively() {
    let (stage, server) = (Stage::new(), Server::start().await);
    for scheme in ["ws", "http"] {
        let (socket, _) = stage.socket(server.url(scheme, "/a b?c=d#e"), WebSocketOptions::new());
        assert_eq!(server.socket().await.target(), "/a%20b?c=d");
        reaches(socket.status, Open).await;
        assert_eq!(socket.protocol.get(), None);
    }
}

#[wasm_bindgen_test]
async fn a_refusal_shows_no_credential_and_is_retried_since_its_status_is_hidden() {
    let (stage, server) = (Stage::new(), Server::start().await);
    let url = server.url("ws", "/?secret").replace("//", "//me:secret@");
    let (socket, _) = stage.socket(url, WebSocketOptions::new().protocols(["secret"]));
    server.answer("HTTP/1.1 403 X\r\n\r\nsecret").await;
    let error = fails_with(socket.error, "could not be opened").await;
    assert_eq!((error.status(), socket.status.get()), (None, Reconnecting));
}

#[wasm_bindgen_test]
async fn a_bad_url_and_headers_are_named_and_not_retried() {
    let (stage, server) = (Stage::new(), Server::start().await);
    let key = HttpHeaders::new().with("X-Key", "secret");
    for (url, headers, cause) in [
        (String::new(), None, "the URL is empty"),
        (server.url("ftp", "/?secret"), None, "is invalid"),
        ("ws://me:secret@127.0.0.1:port/".into(), None, "is invalid"),
        (server.url("ws", "/"), Some(key), "cannot send headers"),
    ] {
        let options = WebSocketOptions::new().headers(headers.unwrap_or_default());
        let (socket, _) = stage.socket(url, options);
        fails_with(socket.error, cause).await;
        assert_eq!(socket.status.get(), Closed);
    }
}

#[wasm_bindgen_test]
async fn a_new_url_a_timeout_a_close_and_an_unmount_drop_a_handshake() {
    let server = Server::start().await;
    for said in ["", "HTTP/1.1 101 X\r\nUpgra"] {
        for way in ["move", "timeout", "close", "unmount"] {
            let stage = Stage::new();
            let url = stage.signal(server.url("ws", "/old"));
            let (socket, _) = stage.socket(url, WebSocketOptions::new());
            socket.send_text("hello").unwrap();
            let unanswered = server.answer(said).await;
            match way {
                "move" => {
                    url.set(server.url("ws", "/new"));
                    let peer = server.socket().await;
                    assert_eq!([peer.target(), &peer.text().await], ["/new", "hello"]);
                }
                "timeout" => {
                    stage.advance(30);
                    fails_with(socket.error, "timed out after 30s").await;
                }
                "close" => socket.close(),
                _ => socket.unmount(),
            }
            unanswered.hung_up().await;
        }
    }
}
