"""`${NAME}` as a whole value of the config stands for that environment variable."""

import logging
import os
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..errors import ConfigError
from .yaml_file import FOREIGN_TAGS, WAYS_TO_A_SECRET, YamlFile

_LOGGER = logging.getLogger(__name__)
VARIABLE = r"\$\{([A-Za-z_][A-Za-z0-9_]*)\}"
_WHOLE = re.compile(VARIABLE)
_IN_HEADERS = re.compile(r"(^|\.)values\..*\.headers\.")
_PART = re.compile(r"\$\{.+\}")
_QUOTED_TAGS = tuple(f"{tag} " for tag in FOREIGN_TAGS)
# The two ways in which a validator quotes a value, which it may have cut short or escaped.
_QUOTATION = re.compile(r", got .*|^.*(?=is not known; )", re.DOTALL)


class Environment:
    """A file's data with the variables filled in. Nothing that it says quotes their values."""

    def __init__(self, file: YamlFile) -> None:
        self._file = file
        self._used: list[tuple[str, str]] = []  # a field, and the variable in it
        self._warned: set[str] = set()
        self.data = self._filled(file.data, "")

    def error(self, field: str | None, cause: str) -> ConfigError:
        names = {name for place, name in self._used if field and f"{field}.".startswith(place)}
        for name in names:
            cause = _without(_read(name), _QUOTATION.sub("", cause))
            cause += f" (the value is from ${{{name}}})"
        return self._file.error(field, cause)

    def _filled(self, value: Any, place: str) -> Any:
        """A copy, as aliases share their objects. `place` is a field with a dot behind it."""
        if isinstance(value, dict):
            return {key: self._filled(item, f"{place}{key[:100]}.") for key, item in value.items()}
        if isinstance(value, list):
            return [self._filled(item, f"{place}{n}.") for n, item in enumerate(value)]
        if isinstance(value, str) and ("${" in value or value.startswith("!")):
            return self._looked_up(value, place)
        return value

    def _looked_up(self, typed: str, place: str) -> str:
        whole = _WHOLE.fullmatch(typed)
        if whole and whole[1] in os.environ:
            self._used.append((place, whole[1]))
            if re.search("[\ud800-\udfff]", value := _read(whole[1])):
                raise self.error(place[:-1], "is not UTF-8")
            return value
        # Not even the name is quoted: it may be a part of a password that only looks like this.
        # Or all who know its name would have the token.
        if whole and (place.startswith("http.") or _IN_HEADERS.search(place)):
            raise self._file.error(place[:-1], "that environment variable is not set")
        if whole:
            self._warn(typed, place, "that environment variable is not set")
        elif _PART.search(typed):
            self._warn(typed, place, "${NAME} is read only as a whole value")
        elif typed.startswith(_QUOTED_TAGS):
            self._warn(typed, place, WAYS_TO_A_SECRET)
        return typed

    def _warn(self, typed: str, place: str, why: str) -> None:
        if typed not in self._warned:  # an alias may stand in thousands of signs
            self._warned.add(typed)
            _LOGGER.warning("%s", self._file.error(place[:-1], f"is taken as typed; {why}"))


def _read(name: str) -> str:
    value = os.environ[name].rstrip("\r\n")  # one that was filled from a file has its line end
    with suppress(UnicodeError):  # under an ASCII locale, Python leaves UTF-8 undecoded
        value = value.encode(errors="surrogateescape").decode()
    return value


def _without(secret: str, cause: str) -> str:
    """Errors about a file name it as a tidied path, or name the user of its ~."""
    path = Path(secret)
    forms = [secret, str(path)]
    if secret.startswith("~"):
        forms += [str(Path(*path.parts[1:])), path.parts[0]]
    for form in filter(lambda form: form.strip("."), forms):
        cause = re.sub(rf"(?<!\w){re.escape(form)}(?!\w)", "…", cause)
    return cause
