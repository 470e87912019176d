"""The part of a DABIT board that answers the UDP search."""

import asyncio
from dataclasses import dataclass, field
from typing import Any


def _ip(address: str) -> str:
    return ".".join(octet.zfill(3) for octet in address.split("."))


def _padded(text: str) -> bytes:
    return text.encode("cp949")[:20].ljust(20)


@dataclass(kw_only=True, eq=False)
class SearchResponder(asyncio.DatagramProtocol):
    mac: str = "54-FF-82-00-00-01"
    ip: str = "127.0.0.1"
    port: int = 5000
    name: str = "Simulated sign"
    server: tuple[str, int] | None = None  # with one, the board dials out
    wifi: tuple[str, str] | None = field(default=None, repr=False)  # name and password
    searches: int = field(default=0, init=False)
    others: int = field(default=0, init=False)  # datagrams that were not the search
    _transport: asyncio.DatagramTransport | None = field(default=None, init=False, repr=False)

    async def serve(self, host: str) -> None:
        self._transport, _ = await asyncio.get_running_loop().create_datagram_endpoint(
            lambda: self, local_addr=(host, 5107 if self.wifi else 5108)
        )

    async def close(self) -> None:
        transport, self._transport = self._transport, None
        if transport:
            transport.abort()
            await asyncio.sleep(0)

    def datagram_received(self, data: bytes, addr: Any) -> None:
        if data != b"SEARCHING DIBD  U\r\n":
            self.others += 1
            return
        self.searches += 1
        # A real one answered 11 of 20. This one misses the first, and every second one after it.
        if self._transport and self.searches % 2 == 0:
            self._transport.sendto(self._reply(), (addr[0], 5109))

    def _reply(self) -> bytes:
        server_ip, server_port = self.server or ("0.0.0.0", 0)
        settings = [
            "DIBD",
            self.mac,
            _ip(self.ip),
            _ip("255.0.0.0"),  # mask
            _ip("0.0.0.0"),  # gateway
            f"{self.port:05}",
            "30",  # a fixed address
            _ip(server_ip),
            f"{server_port:05}",
            "30" if self.server else "31",
        ]
        lines = [setting.encode() for setting in settings]
        lines += [_padded(self.name), b"", b""]  # what lines 11 and 12 hold is not known
        lines += [_padded(text) for text in self.wifi or ()]
        return b"".join(line + b"\r\n" for line in lines)
