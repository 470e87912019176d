"""What every request passes: its size, its token and its origin. And what every answer says."""

import asyncio
import hashlib
import hmac
import json
import logging
import math

from aiohttp import web
from aiohttp.typedefs import Handler

from led_sign.model import InvalidInput, cause_of

from ..dispatch.payload import MAX_PAYLOAD
from .answers import refusal
from .connections import connection_of

_LOGGER = logging.getLogger(__name__)
_GUARDED = ("/api/", "/console/")
_FIRST_DELAY, _LONGEST_DELAY = 0.25, 2.0  # seconds, for a wrong token
_FORGIVEN_AFTER = 60
_CONSOLES_TOKEN = "X-LED-Sign-Token"  # since a proxy's Basic auth takes Authorization
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
        "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
        "require-trusted-types-for 'script'"
    ),
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "Server": "led-sign",
}


def _digest(token: str) -> bytes:
    """Of one length, so that the comparison does not tell the token's."""
    return hashlib.sha256(token.encode(errors="replace")).digest()


async def add_headers(_: web.Request, response: web.StreamResponse) -> None:
    response.headers.update(_HEADERS)
    response.headers.setdefault("Cache-Control", "no-store")


class Guard:
    def __init__(self, token: str) -> None:
        self.token = token
        self._delay = _FIRST_DELAY
        self._wrong_at = -math.inf

    @web.middleware
    async def check(self, request: web.Request, handler: Handler) -> web.StreamResponse:
        connection = connection_of(request)
        connection.request_began()
        try:
            if request.path.startswith(_GUARDED):
                await self._check_token(request)
                connection.has_token = True
            await _read(request)
            connection.request_read()
            return await handler(request)
        except InvalidInput as error:
            raise refusal(web.HTTPBadRequest, str(error), cause_of(error.cause)) from None
        except (web.HTTPException, ConnectionError):
            raise
        except Exception:
            _LOGGER.exception("A request by HTTP has met a defect")
            raise refusal(web.HTTPInternalServerError, "the agent has a defect") from None
        finally:
            connection.request_answered()

    async def _check_token(self, request: web.Request) -> None:
        # No cookie is ever set, and no other origin is allowed a header, so another site's page
        # has no token to send. Origin is not compared with Host, which a proxy may have changed.
        if request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site"):
            raise refusal(web.HTTPForbidden, "another site's page may not ask")
        scheme, _, token = request.headers.get("Authorization", "").partition(" ")
        if beside := request.headers.get(_CONSOLES_TOKEN):
            scheme, token = "Bearer", beside
        is_right = hmac.compare_digest(_digest(token.strip()), _digest(self.token))
        if is_right and scheme.lower() == "bearer":
            return
        if scheme:
            await asyncio.sleep(self._next_delay(request.remote))
        error = refusal(
            web.HTTPUnauthorized, "the token in Authorization: Bearer is missing or wrong"
        )
        error.headers["WWW-Authenticate"] = "Bearer"
        error.force_close()
        raise error

    def _next_delay(self, client: str | None) -> float:
        """For all clients together, since behind a proxy they have one address."""
        now = asyncio.get_running_loop().time()
        if now - self._wrong_at > _FORGIVEN_AFTER:
            _LOGGER.warning("A request from %s had a wrong token", client)
            self._delay = _FIRST_DELAY
        else:
            self._delay = min(2 * self._delay, _LONGEST_DELAY)
        self._wrong_at = now
        return self._delay


async def _read(request: web.Request) -> None:
    try:
        if (request.content_length or 0) <= MAX_PAYLOAD:
            await request.read()
            return
    except web.HTTPRequestEntityTooLarge:  # in chunks, with no length told
        pass
    except web.RequestPayloadError:
        raise refusal(web.HTTPBadRequest, "the body is not valid HTTP") from None
    text = json.dumps({"message": "the body is longer than 64 KiB"})
    error = web.HTTPRequestEntityTooLarge(
        MAX_PAYLOAD, 0, text=text, content_type="application/json"
    )
    error.force_close()
    raise error
