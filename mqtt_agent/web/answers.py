"""Answers in JSON."""

import json

from aiohttp import web


def as_json(data: object, status: int = 200) -> web.Response:
    text = json.dumps(data, ensure_ascii=False, separators=(",", ":"))
    body = text.encode(errors="replace")
    return web.Response(body=body, status=status, content_type="application/json", charset="utf-8")


def refusal(kind: type[web.HTTPError], message: str, cause: str | None = None) -> web.HTTPError:
    """It never quotes the request, in which a careless client may have put the token."""
    body = {"message": message} | ({"cause_kind": cause} if cause else {})
    return kind(text=json.dumps(body), content_type="application/json")
