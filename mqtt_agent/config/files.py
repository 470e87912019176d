"""The files that a config names: its state file, and those for TLS."""

import logging
import ssl
import stat
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TypeVar

from led_sign.model import InvalidInput

_LOGGER = logging.getLogger(__name__)


@dataclass(frozen=True, kw_only=True)
class Tls:
    ca_file: Path | None = None
    cert_file: Path | None = None
    key_file: Path | None = None
    written: tuple[int, ...] = ()  # the files' times, so that a reload sees a renewed one

    def context(self) -> ssl.SSLContext:
        """Made once, as the config is checked: the files may be gone when the agent connects."""
        return self._context

    @cached_property
    def _context(self) -> ssl.SSLContext:
        context = self._new_context()
        if self.cert_file:
            # With no password given, OpenSSL would wait at a prompt for an encrypted key.
            context.load_cert_chain(self.cert_file, self.key_file, password="")
        return context

    def _new_context(self) -> ssl.SSLContext:
        context = ssl.create_default_context(cafile=self.ca_file)
        # Python 3.13 sets this, and then refuses a CA without a key usage, as most home-made are.
        context.verify_flags &= ~ssl.VERIFY_X509_STRICT
        return context


class ServerTls(Tls):
    def _new_context(self) -> ssl.SSLContext:
        return ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)


T = TypeVar("T", bound=Tls)


def path_of(key: str, name: str, folder: Path) -> Path:
    try:
        return folder / Path(name).expanduser()
    except RuntimeError:
        raise InvalidInput(key, f"there is no home folder for {Path(name).parts[0]}") from None


def _written(key: str, path: Path) -> int:
    try:
        found = path.stat()
    except FileNotFoundError:
        raise InvalidInput(key, f"there is no file {path}") from None
    except OSError as error:
        raise InvalidInput(key, f"{path}: {error.strerror}") from None
    if not stat.S_ISREG(found.st_mode):
        raise InvalidInput(key, f"{path}: is not a regular file")
    return found.st_mtime_ns


def state_path(name: str, folder: Path) -> Path:
    path = path_of("state_file", name, folder)
    try:
        if not stat.S_ISREG(path.stat().st_mode):
            raise InvalidInput("state_file", f"{path}: is not a regular file")
    except FileNotFoundError:
        pass
    except PermissionError:  # whoever checks the config need not be the agent's user
        _LOGGER.warning("state_file: this user may not read %s", path)
    except OSError as error:
        raise InvalidInput("state_file", f"{path}: {error.strerror}") from None
    return path


def _loaded(kind: type[T], place: str, files: dict[str, str], folder: Path) -> T:
    paths = {key: path_of(f"{place}.{key}", name, folder) for key, name in files.items()}
    written = tuple(_written(f"{place}.{key}", path) for key, path in paths.items())
    if "key_file" in paths and "cert_file" not in paths:
        raise InvalidInput(f"{place}.cert_file", "is required beside key_file")
    tls = kind(**paths, written=written)
    try:
        tls.context()
    except OSError as error:
        cause = f"expected readable PEM files, and a key with no password ({error})"
        raise InvalidInput(place, cause) from None
    return tls


def build_tls(files: dict[str, str], folder: Path) -> Tls:
    return _loaded(Tls, "mqtt.tls", files, folder)


def build_server_tls(files: dict[str, str], folder: Path) -> ServerTls:
    return _loaded(ServerTls, "http.tls", files, folder)
