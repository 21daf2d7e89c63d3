"""What can stand between a browser and a test's server: a line that is cut, or a proxy."""

import re
import socket
import threading
from contextlib import suppress


class Relay:
    """Passes TCP from a port of its own to `port`, both on loopback.

    Attributes:
        swallowing: directions, "up" or "down", in which data vanishes and nothing is closed.
        rewrite: changes the head of each HTTP request, as a reverse proxy does.
        passed: how many bytes have gone "up" and "down".
        swallowed: the data that has vanished, in either direction.
        refused: how many connections have been refused.
    """

    def __init__(self, port, rewrite=None):
        self.port, self.rewrite = port, rewrite
        self.swallowing, self.refusing = set(), False
        self.swallowed, self.refused = bytearray(), 0
        self.passed, self._counting = {"up": 0, "down": 0}, threading.Lock()
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.url = f"http://127.0.0.1:{self._listener.getsockname()[1]}/"
        self._sockets = []
        threading.Thread(target=self._accept, daemon=True).start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.cut()
        _close(self._listener)

    def cut(self):
        """Close every connection, and refuse new ones."""
        self.refusing = True
        while self._sockets:
            _close(self._sockets.pop())

    def mend(self):
        """Let new connections through. One that has lost data stays silent."""
        self.swallowing, self.refusing = set(), False

    def _accept(self):
        with suppress(OSError):
            while True:
                near = self._listener.accept()[0]
                far = socket.socket()
                if self.refusing or far.connect_ex(("127.0.0.1", self.port)):
                    self.refused += 1
                    _close(near, far)
                    continue
                self._sockets += near, far
                for ends in (near, far, "up"), (far, near, "down"):
                    ends[0].setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    threading.Thread(target=self._pump, args=ends, daemon=True).start()

    def _pump(self, source, sink, direction):
        broken = False
        with suppress(OSError):
            while data := source.recv(1 << 16):
                broken = broken or direction in self.swallowing
                if self.rewrite and re.match(rb"(GET|HEAD|POST) /", data):
                    data = self.rewrite(data)
                if broken:
                    self.swallowed.extend(data)
                else:
                    with self._counting:
                        self.passed[direction] += len(data)
                    sink.sendall(data)
        if not broken:
            _close(source, sink)


def _close(*sockets):
    for each in sockets:
        with suppress(OSError):
            each.shutdown(socket.SHUT_RDWR)
        each.close()
