"""The console's own files. They hold no secret, and need no token."""

from collections.abc import Mapping
from functools import partial
from hashlib import sha256
from pathlib import Path

from aiohttp import web

from .access import needs

CONSOLE = Path(__file__).parent / "console"
_TYPES = {".html": "text/html", ".js": "text/javascript", ".css": "text/css"}


def files_in(folder: Path, under: str = "/") -> dict[str, Path]:
    """By their paths in a URL."""
    return {under + path.name: path for path in folder.iterdir() if path.suffix in _TYPES}


def console_files() -> dict[str, Path]:
    files = files_in(CONSOLE) | files_in(CONSOLE / "composer", "/composer/")
    files["/"] = files.pop("/index.html")
    return files


async def _serve(body: bytes, content_type: str, request: web.Request) -> web.Response:
    # A browser must ask each time, or it would keep a module past an upgrade.
    tag = sha256(body).hexdigest()[:16]
    headers = {"ETag": f'"{tag}"', "Cache-Control": "no-cache"}
    if any(one.value in (tag, "*") for one in request.if_none_match or ()):  # a weak one too
        return web.Response(status=304, headers=headers)
    return web.Response(body=body, content_type=content_type, charset="utf-8", headers=headers)


def file_routes(files: Mapping[str, Path]) -> list[web.RouteDef]:
    """Read now, so that no request waits for the disk, and none names a file."""
    return [
        web.get(url, needs("nothing")(partial(_serve, path.read_bytes(), _TYPES[path.suffix])))
        for url, path in files.items()
    ]
