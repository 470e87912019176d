"""A network for one test. The search's ports are fixed, so each test has an address of its own."""

import os
import socket
from contextlib import AsyncExitStack

from mqtt_agent.simulator import SearchResponder

PASSWORD = "hunter2-secret"
WIFI = ("office-wifi", PASSWORD)
_CLAIM_PORT = 5106


class Network(AsyncExitStack):
    async def __aenter__(self):
        # Whoever holds this port at an address owns the address, across processes too.
        claim = self.enter_context(socket.socket(type=socket.SOCK_DGRAM))
        for _ in range(10):
            self.address = "127." + ".".join(str(1 + byte % 254) for byte in os.urandom(3))
            try:
                claim.bind((self.address, _CLAIM_PORT))
            except OSError:
                continue
            return self
        raise OSError("no loopback address is free")

    async def add(self, **keys):
        """There is room for one board with `wifi`, and one without."""
        responder = SearchResponder(**keys)
        await responder.serve(self.address)
        self.push_async_callback(responder.close)
        return responder

    def occupy(self, port):
        udp = self.enter_context(socket.socket(type=socket.SOCK_DGRAM))
        udp.setblocking(False)
        udp.bind((self.address, port))
        return udp
