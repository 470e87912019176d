"""Finds DABIT boards by their UDP search.

A reply may hold the Wi-Fi password. So only `parse_reply` sees one, and only a `Found` leaves it.
"""

import asyncio
import errno
import re
import socket
from contextlib import suppress
from dataclasses import dataclass
from ipaddress import IPv4Address

from ..model.errors import InvalidInput

_REQUEST = b"SEARCHING DIBD  U\r\n"
_BOARD_PORTS = (5108, 5107)  # Ethernet models, Wi-Fi models
_REPLY_PORT = 5109
# A board answers about half of the searches, so ten miss it once in a thousand times.
_ROUNDS = 10
_PAUSE = 0.3
_MAX_REPLY = 65535

# The lines of a reply that we read. The Wi-Fi name and password come after them.
_HEADER, _MAC, _IP, _PORT, _SERVER_IP, _SERVER_PORT, _MODE, _NAME = 0, 1, 2, 5, 7, 8, 9, 10
_LISTENS, _DIALS_OUT = b"31", b"30"
_NAME_BYTES = 20


class PortInUse(OSError):
    """Another program has the port that boards reply to."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Found:
    mac: str  # in lower case, with colons
    ip: str
    port: int
    name: str = ""  # printable, but chosen by whoever set the board up
    dials_out: bool = False
    server: str | None = None  # the host:port that it dials, if it told us

    def __str__(self) -> str:
        where = f"{self.ip}:{self.port}"
        if self.dials_out:
            where = f"{self.ip} -> {self.server or '?'}"
        return f"{where} ({self.mac}) {self.name}".rstrip()

    def connection(self) -> dict[str, str]:
        """The settings that reach this board."""
        if not self.dials_out:
            return {"url": f"tcp://{self.ip}:{self.port}"}
        # Loopback stands in for an unknown server: which network to open is the user's choice.
        server = self.server or f"127.0.0.1:{self.port}"
        return {"url": f"listen://{server}", "peer": self.ip}


def _ip(line: bytes) -> str | None:
    if not re.fullmatch(rb"\d{1,3}(\.\d{1,3}){3}", line):
        return None
    octets = [int(octet) for octet in line.split(b".")]  # decimal, despite the leading zeros
    if max(octets) > 255 or not any(octets):
        return None
    return ".".join(map(str, octets))


def _port(line: bytes) -> int | None:
    if re.fullmatch(rb"\d{1,5}", line) and 0 < int(line) <= 65535:
        return int(line)
    return None


def _name(line: bytes) -> str:
    text = line[:_NAME_BYTES].decode("cp949", "replace")
    return "".join(char if char.isprintable() else " " for char in text).strip()


def parse_reply(reply: bytes) -> Found | None:
    """None for noise. Never raises, as an exception might quote the reply."""
    whole_lines = reply.split(b"\r\n")[:-1]  # what has no line end may be cut short
    lines = [line.strip() for line in whole_lines[: _NAME + 1]]
    lines += [b""] * (_NAME + 1 - len(lines))
    ip, port = _ip(lines[_IP]), _port(lines[_PORT])
    if lines[_HEADER] != b"DIBD" or ip is None or port is None:
        return None
    if not re.fullmatch(rb"[0-9A-Fa-f]{2}(-[0-9A-Fa-f]{2}){5}", lines[_MAC]):
        return None
    mac = lines[_MAC].decode().lower().replace("-", ":")
    if lines[_MODE] not in (_LISTENS, _DIALS_OUT):
        # Short, or laid out in another way: then the name's line might hold the password.
        return Found(mac=mac, ip=ip, port=port)
    name = _name(lines[_NAME])
    if lines[_MODE] == _LISTENS:
        return Found(mac=mac, ip=ip, port=port, name=name)
    server_ip, server_port = _ip(lines[_SERVER_IP]), _port(lines[_SERVER_PORT])
    server = f"{server_ip}:{server_port}" if server_ip and server_port else None
    return Found(mac=mac, ip=ip, port=port, name=name, dials_out=True, server=server)


def _target(address: str) -> IPv4Address:
    try:
        return IPv4Address(address.strip())
    except ValueError:
        cause = "expected a network's IPv4 broadcast address, such as 192.0.2.255"
        raise InvalidInput("address", cause) from None


def _bind(udp: socket.socket, target: IPv4Address) -> None:
    if target.is_loopback:  # a simulated board: open nothing to the network
        own = str(target)
    else:  # a reply may be a broadcast, which a socket on one address does not hear
        own = ""
        udp.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
    try:
        udp.bind((own, _REPLY_PORT))
    except OSError as error:
        if error.errno != errno.EADDRINUSE:
            raise
        raise PortInUse(
            f"UDP port {_REPLY_PORT}, which boards reply to, is in use; "
            "close the vendor's tool, or wait for another search to end"
        ) from None


async def _collect(udp: socket.socket, found: dict[str, Found]) -> None:
    loop = asyncio.get_running_loop()
    while True:
        with suppress(ConnectionResetError):  # how Windows tells of a closed port
            if board := parse_reply(await loop.sock_recv(udp, _MAX_REPLY)):
                found[board.mac] = board
        await asyncio.sleep(0)  # in a flood, sock_recv never waits


async def search(address: str) -> list[Found]:
    """The boards that answer, by IP address. Only reads. Raises InvalidInput and OSError."""
    target, loop = _target(address), asyncio.get_running_loop()
    found: dict[str, Found] = {}
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as udp:
        udp.setblocking(False)
        _bind(udp, target)
        for _ in range(_ROUNDS):
            for port in _BOARD_PORTS:
                try:
                    await loop.sock_sendto(udp, _REQUEST, (str(target), port))
                except OSError as error:
                    raise OSError(f"cannot send to {target}: {error.strerror}") from None
            with suppress(TimeoutError):
                async with asyncio.timeout(_PAUSE):
                    await _collect(udp, found)
    return sorted(found.values(), key=lambda board: (IPv4Address(board.ip), board.mac))
