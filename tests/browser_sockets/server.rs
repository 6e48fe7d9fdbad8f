//! A server of `scripts/browser/streams.py`, of which a test works each connection by hand.

use serde_json::Value;

use crate::page;

/// With no length, so the body ends where the connection does.
pub const EVENTS: &str = "HTTP/1.1 200 X\r\nAccess-Control-Allow-Origin: *\r\n\
    Cache-Control: no-cache\r\nContent-Type: text/event-stream\r\n\r\n";

const TEXT: u8 = 1;
const CLOSE: u8 = 8;

async fn ask(route: &str, body: &[u8]) -> Value {
    let hex: String = body.iter().map(|byte| format!("{byte:02x}")).collect();
    let url = page::url(route);
    let script =
        format!("fetch('{url}', {{ method: 'POST', body: '{hex}' }}).then(it => it.text())");
    let answer = page::eval(&script).await.as_string().unwrap();
    serde_json::from_str(&answer).expect(&answer)
}

pub struct Server(Value);

impl Server {
    pub async fn start() -> Self {
        Self(ask("/server", b"").await)
    }

    async fn ask(&self, order: &str) -> Value {
        ask(&format!("/server/{}/{order}", self.0), b"").await
    }

    pub async fn stop(&self) {
        self.ask("stop").await;
    }

    pub async fn listen(&self) {
        self.ask("listen").await;
    }

    pub fn url(&self, scheme: &str, target: &str) -> String {
        format!("{scheme}://127.0.0.1:{}{target}", self.0)
    }

    pub async fn request(&self) -> Line {
        Line(self.ask("request").await)
    }

    pub async fn answer(&self, answer: impl AsRef<[u8]>) -> Line {
        let line = self.request().await;
        line.say(answer).await;
        line
    }

    pub async fn socket(&self) -> Line {
        let line = self.request().await;
        line.ask("upgrade").await;
        line
    }
}

/// One connection, whose request has come.
pub struct Line(Value);

#[derive(Debug, serde::Deserialize)]
pub struct Message {
    pub opcode: u8,
    pub length: usize,
    pub start: Vec<u8>,
}

impl Line {
    fn route(&self, order: &str) -> String {
        format!("/line/{}/{order}", self.0["line"].as_str().unwrap())
    }

    pub async fn ask(&self, order: &str) -> Value {
        ask(&self.route(order), b"").await
    }

    pub fn target(&self) -> &str {
        self.0["target"].as_str().unwrap()
    }

    pub fn header(&self, name: &str) -> Option<&str> {
        self.0["headers"][name].as_str()
    }

    pub async fn say(&self, bytes: impl AsRef<[u8]>) {
        ask(&self.route("say"), bytes.as_ref()).await;
    }

    pub async fn cut(self) {
        self.ask("cut").await;
    }

    /// Waits for the browser to close the connection, with nothing more said.
    pub async fn hung_up(self) {
        assert_eq!(self.ask("hung-up").await, Value::Array(Vec::new()));
    }

    pub async fn message(&self) -> Message {
        serde_json::from_value(self.ask("message").await).unwrap()
    }

    pub async fn text(&self) -> String {
        let message = self.message().await;
        assert_eq!(message.opcode, TEXT, "{message:?}");
        String::from_utf8(message.start).unwrap()
    }

    pub async fn close_code(&self) -> u16 {
        let message = self.message().await;
        assert_eq!(message.opcode, CLOSE, "{message:?}");
        u16::from_be_bytes([message.start[0], message.start[1]])
    }
}
