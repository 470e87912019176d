"""What every request passes: its size, its origin and its user. And what every answer says."""

import asyncio
import hashlib
import logging
import math
from collections.abc import Iterable

from aiohttp import web
from aiohttp.typedefs import Handler

from led_sign.model import InvalidInput, cause_of

from ..config import Role, User
from ..dispatch.rights import Forbidden
from .access import admit, need_of
from .answers import refusal
from .connections import connection_of
from .uploads import read_whole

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
    """The time that it takes to look this up tells nothing of a token."""
    return hashlib.sha256(token.encode(errors="replace")).digest()


async def add_headers(_: web.Request, response: web.StreamResponse) -> None:
    response.headers.update(_HEADERS)
    response.headers.setdefault("Cache-Control", "no-store")


class Guard:
    def __init__(self) -> None:
        self._users: dict[bytes, User] = {}
        self._delay = _FIRST_DELAY
        self._wrong_at = -math.inf

    def follow(self, users: Iterable[User]) -> None:
        self._users = {_digest(user.token): user for user in users}

    @web.middleware
    async def check(self, request: web.Request, handler: Handler) -> web.StreamResponse:
        connection = connection_of(request)
        connection.request_began()
        try:
            await self._check_user(request)
            await read_whole(request)
            await self._check_user(request)  # again, since a reload may have come meanwhile
            connection.request_read()
            return await handler(request)
        except Forbidden as error:
            raise refusal(web.HTTPForbidden, str(error), "forbidden") from None
        except InvalidInput as error:
            raise refusal(web.HTTPBadRequest, str(error), cause_of(error.cause)) from None
        except (web.HTTPException, ConnectionError):
            raise
        except Exception:
            _LOGGER.exception("A request by HTTP has met a defect")
            raise refusal(web.HTTPInternalServerError, "the agent has a defect") from None
        finally:
            connection.request_answered()

    async def _check_user(self, request: web.Request) -> None:
        need = need_of(request.match_info.handler)
        if request.match_info.http_exception:  # there is no such route
            need = Role.VIEW if request.path.startswith(_GUARDED) else "nothing"
        if need is None:
            raise Forbidden("nobody may use this route")
        if need != "nothing":
            admit(request, user := await self._user_of(request))
            connection_of(request).has_token = True
            if user.role < need:
                raise Forbidden(f"this needs the role {need.name.lower()}")

    async def _user_of(self, request: web.Request) -> User:
        # No cookie is ever set, and no other origin is allowed a header, so another site's page
        # has no token to send. Origin is not compared with Host, which a proxy may have changed.
        if request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site"):
            raise refusal(web.HTTPForbidden, "another site's page may not ask")
        scheme, _, token = request.headers.get("Authorization", "").partition(" ")
        if beside := request.headers.get(_CONSOLES_TOKEN):
            scheme, token = "Bearer", beside
        if (user := self._users.get(_digest(token.strip()))) and scheme.lower() == "bearer":
            return user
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
