"""Asks the running agent of a config by HTTP."""

import hashlib
import re
import ssl
from typing import Any

import aiohttp

from led_sign import InvalidInput
from led_sign.model import hint

from ..config import Http, User

_LOOPBACK = {"0.0.0.0": "127.0.0.1", "::": "::1"}
_PATIENCE = aiohttp.ClientTimeout(total=60, connect=5)
_CERTIFICATE = re.compile(r"-----BEGIN CERTIFICATE-----.*?-----END CERTIFICATE-----", re.DOTALL)


def user_of(http: Http, name: str | None) -> User:
    """Unless one is named, the first of those who may do the most."""
    by_name = {user.name: user for user in http.users}
    if name is None:
        return max(http.users, key=lambda user: (user.signs is None, user.role, user.relays))
    if name not in by_name:
        raise InvalidInput("--user", f"{name!r} is not in the config; {hint(name, by_name)}")
    return by_name[name]


def _trust(http: Http) -> aiohttp.Fingerprint | bool:
    """Just the config's own certificate, whatever name it is for."""
    found = (
        http.tls
        and http.tls.cert_file
        and _CERTIFICATE.search(http.tls.cert_file.read_text("latin-1"))
    )
    if not found:
        return True
    return aiohttp.Fingerprint(hashlib.sha256(ssl.PEM_cert_to_DER_cert(found[0])).digest())


async def ask(http: Http, user: User, path: str, command: dict[str, Any] | None = None) -> Any:
    """Raises OSError, with the agent's words if it has refused."""
    url = http.url_at(_LOOPBACK.get(http.host, http.host))
    how = {"Authorization": f"Bearer {user.token}"}
    try:
        async with (
            aiohttp.ClientSession(headers=how, timeout=_PATIENCE) as session,
            session.request(
                "POST" if command else "GET",
                f"{url}api/{path}",
                json=command,
                ssl=_trust(http),
                allow_redirects=False,
            ) as response,
        ):
            answer = await response.json()
    except aiohttp.ClientConnectorError as error:
        raise OSError(f"no agent answers at {url}: {error.strerror or error}") from None
    except (aiohttp.ClientError, TimeoutError, ValueError) as error:
        raise OSError(
            f"the answer from {url} is lost, so it may have acted: {type(error).__name__}"
        ) from None
    if isinstance(answer, dict) and "status" not in answer:
        raise OSError(f"the agent refuses: {answer.get('message')}")
    return answer
