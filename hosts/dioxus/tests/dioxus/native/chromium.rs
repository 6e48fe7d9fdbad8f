//! A page in Chromium as the `Document` of a native `VirtualDom`, as a webview is on the desktop.

use std::cell::{Cell, RefCell};
use std::io::{BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::rc::Rc;
use std::sync::mpsc;
use std::task::{Context, Poll};
use std::time::Duration;

use dioxus_document::{Document, Eval, EvalError, Evaluator};
use futures_channel::mpsc::{UnboundedReceiver, unbounded};
use futures_util::StreamExt;
use generational_box::Owner;
use serde_json::{Value, json};

/// The `dioxus` that an evaluated script is given.
const CHANNEL: &str = "
    const sent = [];
    let wake = () => {};
    globalThis.deliver = (message) => { sent.push(message); wake(); };
    const dioxus = {
        send: (message) => report(JSON.stringify(message)),
        recv: async () => {
            if (!sent.length) await new Promise((done) => (wake = done));
            return sent.shift();
        },
    };";

/// Speaks the DevTools protocol over a pipe.
pub struct Chromium {
    process: RefCell<Child>,
    folder: PathBuf,
    session: RefCell<Value>,
    answers: mpsc::Receiver<Value>,
    reports: Cell<Option<UnboundedReceiver<Value>>>,
}

impl Chromium {
    pub fn start(name: &str) -> Rc<Self> {
        let folder = format!("webview-{}-{name}", std::process::id());
        let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(folder);
        std::fs::create_dir_all(&folder).unwrap();
        // A file is a secure context, which the clipboard needs.
        let page = folder.join("page.html");
        std::fs::write(&page, "<!doctype html><title>Own</title><input>").unwrap();
        let mut process = Command::new("sh")
            .arg("-c")
            .arg(
                r#"exec "$(command -v chromium || command -v chromium-browser || command -v google-chrome)" \
                --headless --no-sandbox --disable-gpu --disable-background-networking \
                --remote-debugging-pipe --user-data-dir="$0" about:blank 3<&0 4>&1 >/dev/null 2>&1"#,
            )
            .arg(&folder)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();

        let output = BufReader::new(process.stdout.take().unwrap());
        let ((answer, answers), (report, reports)) = (mpsc::channel(), unbounded());
        std::thread::spawn(move || {
            for message in output.split(0).map_while(Result::ok) {
                let message: Value = serde_json::from_slice(&message).unwrap();
                if let Some(payload) = message["params"]["payload"].as_str() {
                    _ = report.unbounded_send(serde_json::from_str(payload).unwrap());
                } else if message["id"] == 1 {
                    _ = answer.send(message);
                }
            }
        });
        let it = Self {
            process: process.into(),
            folder,
            session: RefCell::default(),
            answers,
            reports: Some(reports).into(),
        };
        let url = format!("file://{}", page.display());
        let target = it.call("Target.createTarget", json!({"url": url}));
        let attach = json!({"targetId": target["targetId"], "flatten": true});
        (it.session).replace(it.call("Target.attachToTarget", attach)["sessionId"].take());
        while it.js("document.querySelector('input') !== null") != true {}
        it.call("Runtime.enable", json!({}));
        it.call("Runtime.addBinding", json!({"name": "report"}));
        let focus = json!({"enabled": true});
        it.call("Emulation.setFocusEmulationEnabled", focus);
        Rc::new(it)
    }

    pub fn call(&self, method: &str, params: Value) -> Value {
        let mut message = json!({"id": 1, "method": method, "params": params});
        if self.session.borrow().is_string() {
            message["sessionId"] = self.session.borrow().clone();
        }
        let mut process = self.process.borrow_mut();
        _ = write!(process.stdin.as_mut().unwrap(), "{message}\0");
        let answer = self.answers.recv_timeout(Duration::from_secs(120));
        let mut answer = answer.expect("Chromium does not answer. Is it installed?");
        assert!(answer["error"].is_null(), "{method}: {answer}");
        answer["result"].take()
    }

    pub fn js(&self, script: &str) -> Value {
        let params = json!({"expression": script, "returnByValue": true});
        let mut answer = self.call("Runtime.evaluate", params);
        assert!(answer["exceptionDetails"].is_null(), "{answer}");
        answer["result"]["value"].take()
    }
}

impl Drop for Chromium {
    fn drop(&mut self) {
        // It quits when its pipe closes, which `wait` sees to.
        _ = self.process.get_mut().wait();
        _ = std::fs::remove_dir_all(&self.folder);
    }
}

pub struct Webview(pub Rc<Chromium>, pub Owner);

impl Document for Webview {
    /// Only the first script has a channel.
    fn eval(&self, js: String) -> Eval {
        let reports = self.0.reports.take();
        let channel = if reports.is_some() { CHANNEL } else { "" };
        (self.0).js(&format!("void (async () => {{ {channel}\n{js} }})()"));
        Eval::new(self.1.insert(Box::new(Script(self.0.clone(), reports))))
    }
}

struct Script(Rc<Chromium>, Option<UnboundedReceiver<Value>>);

impl Evaluator for Script {
    fn send(&self, data: Value) -> Result<(), EvalError> {
        self.0.js(&format!("deliver({data})"));
        Ok(())
    }

    fn poll_recv(&mut self, cx: &mut Context<'_>) -> Poll<Result<Value, EvalError>> {
        let reports = self.1.as_mut().ok_or(EvalError::Unsupported)?;
        (reports.poll_next_unpin(cx)).map(|report| report.ok_or(EvalError::Finished))
    }

    fn poll_join(&mut self, _: &mut Context<'_>) -> Poll<Result<Value, EvalError>> {
        Poll::Ready(Err(EvalError::Unsupported))
    }
}
