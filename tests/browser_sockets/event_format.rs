//! The rules of `text/event-stream`, wherever the network splits it.

use composables::hooks::*;
use wasm_bindgen_test::wasm_bindgen_test;

use crate::page::{self, until};
use crate::sample::{self, ENDINGS, HEARD};
use crate::server::{EVENTS, Server};
use crate::stage::{Stage, reaches};

#[wasm_bindgen_test]
async fn each_line_ending_is_read_with_a_split_at_each_byte() {
    let (stage, server) = (Stage::new(), Server::start().await);
    for ending in ENDINGS {
        let (_, heard) = stage.source(server.url("http", "/"), EventSourceOptions::new());
        let line = server.answer(EVENTS).await;
        let writes = sample::writes(ending);
        for (copies, write) in writes.iter().enumerate() {
            line.say(write).await;
            until(|| heard.with(Vec::len) >= copies * HEARD.len()).await;
        }
        assert_eq!(heard.get(), HEARD.repeat(writes.len() - 1), "{ending:?}");
    }
}

#[wasm_bindgen_test]
async fn a_byte_order_mark_is_skipped_wherever_it_is_split() {
    let (stage, server) = (Stage::new(), Server::start().await);
    for at in 0..=3 {
        let (source, heard) = stage.source(server.url("http", "/"), EventSourceOptions::new());
        let (start, rest) = "\u{FEFF}data: a\n\n".as_bytes().split_at(at);
        let line = server.answer([EVENTS.as_bytes(), start].concat()).await;
        reaches(source.status, ConnectionStatus::Open).await;
        line.say(rest).await;
        until(|| heard.get() == ["message||a"]).await;
        source.unmount();
    }
}

#[wasm_bindgen_test]
async fn the_browsers_own_event_source_reads_the_sample_alike() {
    let server = Server::start().await;
    for ending in ENDINGS {
        let url = server.url("http", "/");
        page::eval(&format!(
            "globalThis.heard = new Promise(resolve => {{
                const [source, heard] = [new EventSource('{url}'), []];
                const note = event => heard.push([event.type, event.lastEventId, event.data].join('|'));
                for (const name of ['message', 'x', 'lost']) source.addEventListener(name, note);
                source.onerror = () => (source.close(), resolve(heard.join()));
            }}), null"
        ))
        .await;
        let answer = [EVENTS.as_bytes(), &sample::stream(ending)].concat();
        server.answer(answer).await.cut().await;
        assert_eq!(page::eval("heard").await, HEARD.join(","));
    }
}
