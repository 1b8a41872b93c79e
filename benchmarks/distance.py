"""A relay on loopback that makes a server seem far away.

Chromium's own throttling only sets a least time for a request, which hides the server's work.
"""

import contextlib
import socket
import socketserver
import threading
import time
from collections.abc import Iterator


@contextlib.contextmanager
def far_away(port: int, seconds: float) -> Iterator[str]:
    """The address at which the server on `port` takes `seconds` longer over every request."""

    class Relay(socketserver.BaseRequestHandler):
        def handle(self) -> None:
            with socket.create_connection(("127.0.0.1", port)) as server:
                replied = threading.Event()
                replied.set()
                threading.Thread(target=self._back, args=(server, replied), daemon=True).start()
                for piece in _pieces(self.request, server):
                    if replied.is_set():  # so this piece starts a new request
                        replied.clear()
                        time.sleep(seconds)
                    server.sendall(piece)

        def _back(self, server: socket.socket, replied: threading.Event) -> None:
            with contextlib.suppress(OSError):
                for piece in _pieces(server, self.request):
                    replied.set()
                    self.request.sendall(piece)
                self.request.shutdown(socket.SHUT_RDWR)

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Relay) as relay:
        relay.daemon_threads = True
        threading.Thread(target=relay.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{relay.server_address[1]}/"
        finally:
            relay.shutdown()


def _pieces(source: socket.socket, target: socket.socket) -> Iterator[bytes]:
    target.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    with contextlib.suppress(OSError):
        while piece := source.recv(1 << 16):
            yield piece
