"""Runs a command beside the loopback server that the browser tests talk to.

The server stands between wasm-bindgen's test runner and chromedriver. So it chooses Chromium's
arguments (the runner would always turn the sandbox off), and it knows the session, which lets a
test send commands to the browser that it runs in. Every path starts with a random secret, since
any page on this machine can reach a loopback port.
"""

import json
import os
import secrets
import signal
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import routes
from chromium import Chromium, DriverError

PAGE_GLOBALS = """{
    const server = globalThis.TEST_SERVER = %s;
    const ask = async (path, request) => {
        const response = await fetch(server + path, { method: "POST", body: JSON.stringify(request) });
        if (!response.ok) throw new Error(await response.text());
        return response.json();
    };
    globalThis.devtools = (method, params = {}) => ask("/devtools", { method, params });
    globalThis.inSecondPage = script => ask("/second-page", { script });
}"""


class Handler(BaseHTTPRequestHandler):
    def answer(self):
        url = urlsplit(self.path)
        secret, *self.segments = url.path.split("/")[1:]
        self.query = dict(parse_qsl(url.query, keep_blank_values=True))
        self.body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        try:
            if secret != self.server.secret:
                self.send_error(404)
            elif self.command == "OPTIONS":
                self.reply(204)
            else:
                self.route()
        except DriverError as error:
            self.reply(500, str(error).encode(), "text/plain")
        except ConnectionError:
            pass  # Tests abort requests on purpose.

    do_GET = do_HEAD = do_POST = do_PUT = do_PATCH = do_DELETE = do_OPTIONS = answer

    def route(self):
        chromium = self.server.chromium
        match self.segments:
            case ["session"]:
                session = chromium.open(PAGE_GLOBALS % json.dumps(self.server.url))
                self.reply_json({"sessionId": session})
            case ["session", _, "window"] if self.command == "DELETE":
                self.reply_json({"value": chromium.quit()})
            case ["session", _, *path]:
                request = json.loads(self.body) if self.body else None
                self.reply_json({"value": chromium.relay(self.command, path, request)})
            case ["devtools"]:
                self.reply_json(chromium.devtools(**json.loads(self.body)))
            case ["second-page"]:
                self.reply_json(chromium.in_second_page(**json.loads(self.body)))
            case _:
                routes.serve(self)

    def begin(self, status, content_type, headers):
        self.send_response(status)
        for name in ["Allow-Origin", "Allow-Methods", "Expose-Headers"]:
            self.send_header(f"Access-Control-{name}", "*")
        # A wildcard would leave out `Authorization`.
        if asked := self.headers.get("Access-Control-Request-Headers"):
            self.send_header("Access-Control-Allow-Headers", asked)
        self.send_header("Cache-Control", "no-store")
        self.send_header("Content-Type", content_type)
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()

    def reply(self, status, body=b"", content_type="application/json", headers=None):
        self.begin(status, content_type, {"Content-Length": len(body), **(headers or {})})
        if self.command != "HEAD":
            self.wfile.write(body)

    def reply_json(self, value):
        self.reply(200, json.dumps(value).encode())

    def log_message(self, *_):
        pass


def main(command):
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(143))
    with Chromium() as chromium, ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.chromium = chromium
        server.secret = secrets.token_hex(16)
        server.url = f"http://127.0.0.1:{server.server_port}/{server.secret}"
        threading.Thread(target=server.serve_forever, daemon=True).start()
        return subprocess.call(command, env={**os.environ, "CHROMEDRIVER_REMOTE": server.url})


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
