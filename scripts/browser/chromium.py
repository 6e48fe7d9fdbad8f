"""One headless Chromium at a time, driven through chromedriver."""

import json
import os
import re
import shutil
import subprocess
import sys
import threading
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urljoin

ARGUMENTS = [
    "--headless",
    "--disable-dev-shm-usage",
    "--disable-gpu",
    "--no-first-run",
    # The tests need no network, and a closed one makes each of these stall.
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--disable-sync",
]


class DriverError(Exception):
    """What chromedriver said of a command that failed."""


class Chromium:
    def __enter__(self):
        self.session = None
        # The session has one current tab, which `in_second_page` changes for a while.
        self.lock = threading.RLock()
        self.driver = subprocess.Popen(["chromedriver", "--port=0"], stdout=subprocess.PIPE, text=True)
        for line in self.driver.stdout:
            if started := re.search(r"started successfully on port (\d+)", line):
                self.port = int(started[1])
                return self
        sys.exit("test-browser: chromedriver did not start")

    def __exit__(self, *_):
        try:
            self.quit()
        finally:
            self.driver.terminate()
            self.driver.wait()

    def send(self, method, path, request=None):
        with closing(HTTPConnection("127.0.0.1", self.port, timeout=120)) as connection:
            connection.request(method, path, None if request is None else json.dumps(request))
            response = connection.getresponse()
            value = json.load(response)["value"]
        if response.status != 200:
            raise DriverError(value["message"])
        return value

    def open(self, page_globals):
        """Starts a browser with a new profile, in which every page first runs `page_globals`."""
        names = ["chromium", "chromium-browser", "google-chrome"]
        options = {
            "binary": next(filter(None, map(shutil.which, names))),
            # Chromium refuses to start as root with its sandbox on.
            "args": ARGUMENTS + (["--no-sandbox"] if os.geteuid() == 0 else []),
        }
        with self.lock:
            self.quit()
            request = {"capabilities": {"alwaysMatch": {"goog:chromeOptions": options}}}
            self.session = self.send("POST", "/session", request)["sessionId"]
            self.devtools("Page.addScriptToEvaluateOnNewDocument", {"source": page_globals})
            return self.session

    def quit(self):
        with self.lock:
            session, self.session = self.session, None
            if session:
                self.send("DELETE", f"/session/{session}")

    def relay(self, method, path, request=None):
        with self.lock:
            return self.send(method, "/".join([f"/session/{self.session}", *path]), request)

    def devtools(self, method, params):
        return self.relay("POST", ["goog", "cdp", "execute"], {"cmd": method, "params": params})

    def in_second_page(self, script):
        with self.lock:
            first = self.relay("GET", ["window"])
            # Any document of the origin will do but `/`, which would run the tests again.
            url = urljoin(self.relay("GET", ["url"]), "/run.js")
            second = self.relay("POST", ["window", "new"], {"type": "tab"})["handle"]
            self.relay("POST", ["window"], {"handle": second})
            try:
                self.relay("POST", ["url"], {"url": url})
                return self.relay("POST", ["execute", "sync"], {"script": script, "args": []})
            finally:
                self.relay("DELETE", ["window"])
                self.relay("POST", ["window"], {"handle": first})
