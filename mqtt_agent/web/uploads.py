"""A request's body: whole, unpacked, and within its limit."""

import json
import zlib

from aiohttp import web

from ..dispatch.payload import MAX_PAYLOAD
from .answers import refusal

_BODY = "led-sign body"
_GZIP_OR_ZLIB = 32 + zlib.MAX_WBITS


def _too_large() -> web.HTTPError:
    text = json.dumps({"message": "the body is longer than 64 KiB"})
    error = web.HTTPRequestEntityTooLarge(
        MAX_PAYLOAD, 0, text=text, content_type="application/json"
    )
    error.force_close()
    return error


def _unpacked(body: bytes, encoding: str) -> bytes:
    if not body or encoding not in ("gzip", "x-gzip", "deflate"):  # some put their charset there
        return body
    unpacker = zlib.decompressobj(_GZIP_OR_ZLIB)
    try:
        whole = unpacker.decompress(body, MAX_PAYLOAD + 1)
        if len(whole) > MAX_PAYLOAD or (unpacker.eof and not unpacker.unused_data):
            return whole
    except zlib.error:
        pass
    raise refusal(web.HTTPBadRequest, "the body is not packed as its Content-Encoding says")


async def read_whole(request: web.Request) -> None:
    if (request.content_length or 0) > MAX_PAYLOAD:
        raise _too_large()
    encoding = request.headers.get("Content-Encoding", "").strip().lower()
    if encoding in ("br", "zstd", "compress"):
        raise refusal(web.HTTPUnsupportedMediaType, "send the body as it is, or with gzip")
    body = b""
    try:
        while len(body) <= MAX_PAYLOAD and (more := await request.content.read(MAX_PAYLOAD + 1)):
            body += more
    except web.RequestPayloadError:
        raise refusal(web.HTTPBadRequest, "the body is not valid HTTP") from None
    if len(body) > MAX_PAYLOAD or len(body := _unpacked(body, encoding)) > MAX_PAYLOAD:
        raise _too_large()
    request[_BODY] = body


def body_of(request: web.Request) -> bytes:
    body: bytes = request[_BODY]
    return body
