"""Hides where a sign is, in frames and messages that go into a bug report.

Received bytes can begin or end in the middle of a frame, and a heartbeat can lie among those of
any protocol. So this goes by patterns, and never needs a frame to be whole.
"""

import os
import re
from collections.abc import Iterable, Iterator
from ipaddress import ip_address

from ..model.settings import Settings

_HIDDEN = "<hidden>"
_MAC = r"(?:[0-9a-f]{2}[:-]){5}[0-9a-f]{2}|\b[0-9a-f]{12}\b"
_IPV4 = r"\d{1,3}(?:\.\d{1,3}){3}"
_ADDRESS = re.compile(f"{_MAC}|{_IPV4}", re.IGNORECASE)
_IPV6_LIKE = re.compile(r"[0-9a-f]*:[0-9a-f:]*[0-9a-f](?:%\w+)?", re.IGNORECASE)

_HEARTBEAT = re.compile(rb"!\[0[01]8[03]([ 0-9A-Fa-f:-]+)")  # 83 is the MAC address when asked for
_ASCII_IDENTITY = re.compile(rb"!\[0[01]81(.*?)(?:!\]|\Z)", re.DOTALL)
_HEX_IDENTITY = re.compile(rb"\x10\x02\x00(..)\x6f\xf1", re.DOTALL)
# An identity's model and firmware come first, and then its size, on the first or second line.
_READABLE = re.compile(rb"(?:[^\n]*\n)??[^\n]*?\d\dx\d{3}[\w-]*|[^\r\n\0]*")
_LABELLED = re.compile(rb"(?i:mac|ip):")
# The text at the very start, or behind what is left of a HEX identity's head.
_LEADING_TEXT = re.compile(rb"(?:(?!\x10\x02).{0,5}\xf1(?=<))?((?:(?!!\[)[ -~\r\n\0])*)", re.S)


def _identities(data: bytes) -> Iterator[tuple[int, int]]:
    for found in _ASCII_IDENTITY.finditer(data):
        yield found.span(1)
    for found in _HEX_IDENTITY.finditer(data):
        length = int.from_bytes(found[1]) & 0x0FFF
        yield found.end(), found.end(1) + length


def _private(data: bytes) -> Iterator[int]:
    """The offsets of the bytes that may be part of a MAC or IP address."""
    for found in _HEARTBEAT.finditer(data):
        yield from range(*found.span(1))
    for start, end in _identities(data):
        readable = _READABLE.match(data, start, end)
        public = readable.end() if readable else start
        if labelled := _LABELLED.search(data, start, public):
            public = labelled.start()
        yield from range(public, end)
    # Text before any frame is the tail of one whose start came while nothing was asked.
    if tail := _LEADING_TEXT.match(data):
        yield from (at for at in range(*tail.span(1)) if data[at] >= 0x20)
    for address in _ADDRESS.finditer(data.decode("ascii", "replace")):
        yield from range(*address.span())


def masked_frame(data: bytes, also: Iterable[int] = ()) -> str:
    """Hex pairs, with XX for the bytes of an address and for those at the offsets in `also`."""
    hidden = {*_private(data), *also}
    return " ".join("XX" if at in hidden else f"{byte:02X}" for at, byte in enumerate(data))


def _hidden_if_ipv6(found: re.Match[str]) -> str:
    try:
        ip_address(found[0])
    except ValueError:
        return found[0]
    return _HIDDEN


def masked_text(text: str, settings: Settings | None) -> str:
    """The text without this sign's URL, host, port's path or peer, or any MAC or IP address."""
    names = set()
    if settings:
        url = settings.url
        names = {url.text, url.host, settings.peer or ""}
        if url.text.startswith("/"):
            names.add(os.path.realpath(url.text))
    for name in sorted(filter(None, names), key=len, reverse=True):
        for spelling in (name, repr(name)[1:-1]):  # an error may quote it, doubling backslashes
            text = re.sub(rf"(?<!\w){re.escape(spelling)}(?!\w)", _HIDDEN, text, flags=re.I)
    return _IPV6_LIKE.sub(_hidden_if_ipv6, _ADDRESS.sub(_HIDDEN, text))
