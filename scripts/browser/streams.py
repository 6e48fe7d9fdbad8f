"""Servers for WebSockets and event streams, of which a test works each connection by hand.

/server                 starts one on a port of its own, so that it can restart, and gives the port
/server/PORT/stop       refuses connections, until `/server/PORT/listen`
/server/PORT/request    waits for a request, and gives {"line", "target", "headers" (in lower case)}

/line/LINE/say          writes the body, which is in hex, at one go
/line/LINE/upgrade      accepts the WebSocket handshake; `?protocol=NAME` chooses a subprotocol
/line/LINE/message      waits for a WebSocket message: {"opcode", "length", "start" (64 bytes at most)}
/line/LINE/echo         waits for one, and sends it back
/line/LINE/flood        writes numbered messages of 1,000 bytes, as fast as they are taken
/line/LINE/flooded      how many it has written
/line/LINE/cut          closes the connection
/line/LINE/hung-up      waits for the browser to close it, and gives the bytes that came first

Each answers in JSON, or with 500 and the reason if it has waited in vain.
"""

import base64
import hashlib
import queue
import socket
import threading
from contextlib import suppress
from http.client import parse_headers

PATIENCE = 20
LONGEST_FLOOD = 500_000
# Left to itself, the system grows a buffer to tens of megabytes, by how fast each side runs.
BUFFER = 256 << 10
HANDSHAKE_GUID = "258EAFA5-E914-47DA-95CA-C5AB0DC85B11"
PREFLIGHT = (
    b"HTTP/1.1 204 X\r\nAccess-Control-Allow-Origin: *\r\n"
    b"Access-Control-Allow-Headers: *, authorization\r\nConnection: close\r\n\r\n"
)

servers = {}
lines = {}


def serve(request):
    try:
        answer = obey(request)
    except (OSError, EOFError, queue.Empty) as error:
        request.reply(500, f"{request.segments}: {error!r}".encode(), "text/plain")
    else:
        request.reply_json(answer)


def obey(request):
    match request.segments:
        case ["server"]:
            server = Server()
            servers[str(server.port)] = server
            return server.port
        case ["server", port, "stop"]:
            return servers[port].stop()
        case ["server", port, "listen"]:
            return servers[port].listen()
        case ["server", port, "request"]:
            line = servers[port].requests.get(timeout=PATIENCE)
            lines[str(id(line))] = line
            return {"line": str(id(line)), "target": line.target, "headers": line.headers}
        case ["line", name, "say"]:
            return lines[name].socket.sendall(bytes.fromhex(request.body.decode()))
        case ["line", name, "upgrade"]:
            return lines[name].upgrade(request.query.get("protocol"))
        case ["line", name, "message"]:
            opcode, payload = lines[name].message()
            return {"opcode": opcode, "length": len(payload), "start": list(payload[:64])}
        case ["line", name, "echo"]:
            return lines[name].socket.sendall(frame(*lines[name].message()))
        case ["line", name, "flood"]:
            return in_background(lines[name].flood)
        case ["line", name, "flooded"]:
            return lines[name].flooded
        case ["line", name, "cut"]:
            return lines[name].socket.shutdown(socket.SHUT_RDWR)
        case ["line", name, "hung-up"]:
            with suppress(ConnectionResetError):
                return list(lines[name].reader.read())
            return []
    raise OSError("no such route")


def in_background(work, *arguments):
    def run():
        # The connection or the listener has ended, which is how each of these stops.
        with suppress(OSError):
            work(*arguments)

    threading.Thread(target=run, daemon=True).start()


class Server:
    def __init__(self):
        # Bound throughout, so that the port stays this test's while nothing listens.
        self.claim = socket.socket()
        self.claim.bind(("127.0.0.1", 0))
        self.claim.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        self.claim.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEPORT, 1)
        self.port = self.claim.getsockname()[1]
        self.requests = queue.Queue()
        self.listen()

    def listen(self):
        self.listener = socket.create_server(("127.0.0.1", self.port), reuse_port=True)
        for option in (socket.SO_RCVBUF, socket.SO_SNDBUF):
            self.listener.setsockopt(socket.SOL_SOCKET, option, BUFFER)
        in_background(self.accept, self.listener)

    def stop(self):
        # A close alone would leave it listening for the thread that waits in `accept`.
        with suppress(OSError):
            self.listener.shutdown(socket.SHUT_RDWR)
        self.listener.close()

    def accept(self, listener):
        while True:
            # A browser may open a spare connection, and ask nothing on it.
            in_background(self.admit, Line(listener.accept()[0]))

    def admit(self, line):
        if not (first := line.reader.readline()):
            return
        method, line.target, _ = first.decode().split()
        headers = parse_headers(line.reader).items()
        line.headers = {name.lower(): value.encode("latin-1").decode() for name, value in headers}
        if method == "OPTIONS":
            line.socket.sendall(PREFLIGHT)
        else:
            self.requests.put(line)


class Line:
    def __init__(self, connection):
        connection.settimeout(PATIENCE)
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.socket = connection
        self.reader = connection.makefile("rb")
        self.flooded = 0

    def upgrade(self, protocol):
        digest = hashlib.sha1((self.headers["sec-websocket-key"] + HANDSHAKE_GUID).encode()).digest()
        head = ["HTTP/1.1 101 X", "Upgrade: websocket", "Connection: Upgrade"]
        head.append(f"Sec-WebSocket-Accept: {base64.b64encode(digest).decode()}")
        if protocol:
            head.append(f"Sec-WebSocket-Protocol: {protocol}")
        self.socket.sendall("\r\n".join([*head, "", ""]).encode())

    def read(self, length):
        if len(data := self.reader.read(length)) < length:
            raise EOFError("the browser has closed the connection")
        return data

    def message(self):
        """The opcode and the payload, with its fragments joined (RFC 6455, section 5.2)."""
        opcode, payload, is_last = 0, b"", False
        while not is_last:
            first, second = self.read(2)
            opcode, is_last, length = opcode or first & 0x0F, first & 0x80, second & 0x7F
            if length >= 126:
                length = int.from_bytes(self.read(2 if length == 126 else 8), "big")
            mask = (self.read(4) * (length // 4 + 1))[:length]
            bits = int.from_bytes(self.read(length), "big") ^ int.from_bytes(mask, "big")
            payload += bits.to_bytes(length, "big")
        return opcode, payload

    def flood(self):
        is_socket = "upgrade" in self.headers
        while self.flooded < LONGEST_FLOOD:
            numbers = range(self.flooded, self.flooded + 100)
            if is_socket:
                messages = (frame(1, b"%1000d" % number) for number in numbers)
            else:
                messages = (b"id: %d\ndata: %1000d\n\n" % (number, number) for number in numbers)
            self.socket.sendall(b"".join(messages))
            self.flooded = numbers.stop


def frame(opcode, payload):
    if (length := len(payload)) < 126:
        size = bytes([length])
    elif length < 65_536:
        size = b"\x7e" + length.to_bytes(2, "big")
    else:
        size = b"\x7f" + length.to_bytes(8, "big")
    return bytes([0x80 | opcode]) + size + payload
