"""What the browser tests fetch. Every route allows any origin, method and header.

/status/CODE       that status
/gzip              200, compressed
/cut               200, with the connection closed one byte short
    These three take `?body=TEXT` or `?hex=BYTES`, and `?type=CONTENT-TYPE` (JSON by default).
    `/status` also takes `?encoding=CONTENT-ENCODING` and `?retry_after=VALUE`.

/redirect?to=ROUTE a 302, or `&status=CODE`, to a route such as `/echo`
/echo              {"method", "query", "headers" (names in lower case), "body"} of the request
/large/BYTES       a JSON string that many bytes long, streamed; `?gzip` compresses it
/never/NAME        no answer; with `?headers`, the headers and no body
/counted/NAME/...  the route that follows the name, counting the request
/count/NAME        that count, as JSON
/connection/NAME   "unseen", "open" or "closed", as JSON: the state of `/never/NAME`

/server/..., /line/...  WebSockets and event streams: see streams.py
"""

import gzip
from collections import Counter
from contextlib import suppress

import streams

connections = {}
counts = Counter()


def serve(request):
    query = request.query
    body = bytes.fromhex(query["hex"]) if "hex" in query else query.get("body", "").encode()
    content_type = query.get("type", "application/json")
    match request.segments:
        case ["status", code]:
            names = {"encoding": "Content-Encoding", "retry_after": "Retry-After"}
            headers = {name: query[key] for key, name in names.items() if key in query}
            request.reply(int(code), body, content_type, headers)
        case ["gzip"]:
            request.reply(200, gzip.compress(body), content_type, {"Content-Encoding": "gzip"})
        case ["cut"]:
            request.reply(200, body, content_type, {"Content-Length": len(body) + 1})
        case ["redirect"]:
            location = request.server.url + query["to"]
            request.reply(int(query.get("status", 302)), headers={"Location": location})
        case ["echo"]:
            echo(request)
        case ["large", size]:
            large(request, int(size))
        case ["never", name]:
            never(request, name)
        case ["counted", name, *rest]:
            counts[name] += 1
            request.segments = rest
            serve(request)
        case ["count", name]:
            request.reply_json(counts[name])
        case ["connection", name]:
            request.reply_json(connections.get(name, "unseen"))
        case ["server" | "line", *_]:
            streams.serve(request)
        case _:
            request.reply(404, b"no such route", "text/plain")


def echo(request):
    request.reply_json(
        {
            "method": request.command,
            "query": request.query,
            "headers": {name.lower(): value for name, value in request.headers.items()},
            "body": request.body.decode(errors="replace"),
        }
    )


def large(request, size):
    body = b'"' + b"a" * (size - 2) + b'"'
    if "gzip" in request.query:
        request.reply(200, gzip.compress(body), headers={"Content-Encoding": "gzip"})
    else:
        # With no length declared, a client has to count.
        request.begin(200, "application/json", {})
        request.wfile.write(body)


def never(request, name):
    connections[name] = "open"
    with suppress(ConnectionError):
        if "headers" in request.query:
            request.begin(200, "application/json", {})
        request.rfile.read()
    connections[name] = "closed"
