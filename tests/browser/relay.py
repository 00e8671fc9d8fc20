"""A TCP relay on loopback, between the browser and the server, that a test can slow or cut."""

import socket
import socketserver
import threading
import time
from contextlib import suppress
from queue import SimpleQueue


class Relay(socketserver.ThreadingTCPServer):
    daemon_threads = True

    def __init__(self, port, delay=0):
        """`delay` is in seconds, each way."""
        super().__init__(("127.0.0.1", 0), None)
        self.target, self.sockets, self.is_cut = port, [], False
        self.delay = delay
        self.url = f"http://127.0.0.1:{self.server_address[1]}"
        threading.Thread(target=self.serve_forever, args=[0.05], daemon=True).start()

    def finish_request(self, browser, _):
        if self.is_cut:
            return
        with suppress(OSError), socket.create_connection(("127.0.0.1", self.target)) as server:
            self.sockets += [browser, server]
            threading.Thread(target=self.copy, args=[server, browser], daemon=True).start()
            self.copy(browser, server)

    def copy(self, source, sink):
        on_the_way = SimpleQueue()
        threading.Thread(target=self.read, args=[source, on_the_way], daemon=True).start()
        with suppress(OSError):
            for due, data in iter(on_the_way.get, None):
                time.sleep(max(0, due - time.monotonic()))
                if not self.is_cut:
                    sink.sendall(data)
        if not self.is_cut:
            with suppress(OSError):
                sink.shutdown(socket.SHUT_RDWR)

    def read(self, source, on_the_way):
        with suppress(OSError):
            while data := source.recv(1 << 20):
                on_the_way.put((time.monotonic() + self.delay, data))
        on_the_way.put(None)

    def cut(self):
        """Like a closed lid: nothing passes, and neither side is told."""
        self.is_cut = True

    def mend(self):
        """Like a laptop that wakes: its old connections are dead, and new ones work."""
        for each in self.sockets:
            with suppress(OSError):
                each.shutdown(socket.SHUT_RDWR)
        self.sockets, self.is_cut = [], False

    def __exit__(self, *_):
        self.mend()
        self.shutdown()
        self.server_close()
