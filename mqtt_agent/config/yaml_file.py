"""Reads YAML as people type it, and remembers the place of each key."""

import re
from pathlib import Path
from typing import Any

import yaml

from led_sign.model import InvalidInput

from ..errors import ConfigError
from .text_file import read_text

MAX_BYTES = 16 * 1024 * 1024
MAX_VALUES = 2_000_000  # keys too; an alias counts as all that it stands for
_LONG = 100  # a value counts once more for each so many characters
_MAX_DEPTH = 20
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_NULLS = ("", "~", "null", "Null", "NULL")
# YAML copied from a web page has no-break spaces in its indentation and after its keys.
_WEB_SPACES = re.compile(r"^(?=.*\xa0)[ \xa0]*([\w-]+:[ \xa0]*)?", re.MULTILINE)
FOREIGN_TAGS = ("!secret", "!env_var", "!ENV", "!include")  # as Home Assistant and others have
WAYS_TO_A_SECRET = (
    "this file has no !secret or the like, but ${NAME} reads an environment variable, "
    "and mqtt.password_file a file"
)


class YamlFile:
    """Every value stays a string, so a password of 0123 or an id of `no` is what it says.

    It is built from the parser's events, so that the limits hold before the work is done: PyYAML's
    own composer has none on size. Aliases share one object, so change none.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self._places: dict[str, tuple[int, int]] = {}  # the line and column where a key ends
        self._anchors: dict[str, tuple[Any, int]] = {}  # a value, and what it counts as
        self._count = 0
        try:
            text = read_text(path, MAX_BYTES)
        except InvalidInput as error:
            raise ConfigError(error.cause) from None
        self._text = _WEB_SPACES.sub(lambda run: run[0].replace("\xa0", " "), text)
        self._events = yaml.parse(self._text, _LOADER)
        try:
            self.data = self._document()
        except yaml.MarkedYAMLError as error:
            raise self._syntax_error(error) from None
        except yaml.YAMLError:
            raise ConfigError(f"{path}: not valid YAML: it has a control character") from None

    def error(self, field: str | None, cause: str) -> ConfigError:
        """An error at the line of a dotted field, or of its nearest parent."""
        place = field or ""
        while place and place not in self._places:
            place = place.rpartition(".")[0]
        line = f", line {self._places[place][0] + 1}" if place else ""
        return ConfigError(f"{self.path}{line}: {f'{field}: ' if field else ''}{cause}")

    def typed(self, field: str) -> str:
        """The rest of the line behind a key and its colon, before YAML made anything of it."""
        if field not in self._places:
            return ""
        line, column = self._places[field]
        return self._line(line)[column:].strip().removeprefix(":").strip()

    def _line(self, index: int) -> str:
        return "".join(self._text.splitlines()[index : index + 1])

    def _syntax_error(self, error: yaml.MarkedYAMLError) -> ConfigError:
        index = error.problem_mark.line if error.problem_mark else 0
        # The parser quotes what it found, and that may be part of a password.
        problem = re.sub(r" '[^']{2,}'", "", error.problem or "")
        # It may notice only on the next line, or at the end for a quote that is never closed.
        suspects = {index, max(index - 1, 0)}
        if error.context_mark:
            suspects.add(error.context_mark.line)
        lines = "\n".join(map(self._line, suspects))
        if "\t" in self._line(index):
            problem = "a tab; indent with spaces"
        elif self._line(index).startswith("```"):
            problem = "a Markdown fence; remove the lines with ```"
        elif re.search(r"""(?<!["'])\$\{""", lines):
            problem += "; between braces or brackets, put ${NAME} in quotes"
        elif login := re.search(r"\b(password|username):", lines):
            problem += f"; if the {login[1]} has punctuation, put it in quotes"
        return ConfigError(f"{self.path}, line {index + 1}: not valid YAML: {problem}")

    def _document(self) -> Any:
        data, seen = None, False
        for event in self._events:
            if isinstance(event, yaml.DocumentStartEvent):
                if seen:
                    raise self.error(None, "has a second document; remove the --- before it")
                data, seen = self._value(next(self._events), "", 0), True
        return data

    def _add(self, count: int) -> None:
        self._count += count
        if self._count > MAX_VALUES:
            cause = f"is over the limit of {MAX_VALUES:,} keys and values, with aliases written out"
            raise self.error(None, cause)

    def _value(self, event: Any, field: str, depth: int) -> Any:
        if depth > _MAX_DEPTH:
            raise self.error(None, "is nested too deeply")
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                cause = "begins with * but names no anchor that ends above it; put it in quotes"
                raise self.error(field, cause)
            value, count = self._anchors[event.anchor]
            self._add(count)
            return value
        before = self._count
        self._add(1)
        if isinstance(event, yaml.MappingStartEvent):
            value = self._mapping(field, depth)
        elif event.tag in FOREIGN_TAGS and getattr(event, "value", None):
            raise self.error(field, WAYS_TO_A_SECRET)
        elif event.tag and event.tag != "!" and not event.tag.startswith("tag:yaml.org"):
            raise self.error(field, "begins with ! and so must be in quotes")
        elif isinstance(event, yaml.SequenceStartEvent):
            value = []
            while not isinstance(item := next(self._events), yaml.SequenceEndEvent):
                value.append(self._value(item, f"{field}.{len(value)}", depth + 1))
        else:
            self._add(len(event.value) // _LONG)
            value = None if _is_null(event) else event.value
        if event.anchor:
            self._anchors[event.anchor] = value, self._count - before
        return value

    def _mapping(self, field: str, depth: int) -> dict[str, Any]:
        own: dict[str, Any] = {}
        bases: list[Any] = []
        while not isinstance(event := next(self._events), yaml.MappingEndEvent):
            key = self._value(event, field, depth + 1)
            if isinstance(event, yaml.ScalarEvent):
                key = event.value  # a sign may be called null
            if not isinstance(key, str):
                raise self.error(field, "has a key that is not a name")
            if key == "<<":
                base = self._value(next(self._events), field, depth + 1)
                bases += base if isinstance(base, list) else [base]
                continue
            inner = f"{field}.{key[:_LONG]}" if field else key[:_LONG]
            first = self._places.get(inner, (0, 0))[0] + 1
            end: Any = event.end_mark  # the stubs allow None, which no parser gives
            self._places[inner] = end.line, end.column
            if key in own:
                raise self.error(inner, f"is given twice; the first is on line {first}")
            own[key] = self._value(next(self._events), inner, depth + 1)
        merged: dict[str, Any] = {}
        for base in reversed(bases):
            if not isinstance(base, dict):
                raise self.error(field, "<< must refer to keys with values")
            merged |= base
        return merged | own


def _is_null(scalar: yaml.ScalarEvent) -> bool:
    if scalar.tag and scalar.tag != "!":
        return scalar.tag.endswith(":null")
    return scalar.implicit[0] and scalar.value in _NULLS
