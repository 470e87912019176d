"""Reads YAML as people save it, and remembers the line of each key."""

import codecs
import logging
import re
from pathlib import Path
from typing import Any

import yaml

_LOGGER = logging.getLogger(__name__)
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_MAX_DEPTH = 20
# YAML copied from a web page has no-break spaces in its indentation and after its keys.
_WEB_SPACES = re.compile(r"^[ \xa0]*([\w-]+:[ \xa0]*)?", re.MULTILINE)


class ConfigError(Exception):
    """A file that the agent needs is wrong. The message says where and why."""


def read_text(path: Path) -> str:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise ConfigError(f"{path}: {error.strerror}") from None
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encodings = ["utf-32"]
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings = ["utf-16"]
    elif b"\0" in data[:2]:
        encodings = ["utf-16-be" if data[0] == 0 else "utf-16-le"]
    else:
        encodings = ["utf-8-sig", "cp949"]
    for encoding in encodings:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if encoding == "cp949":
            _LOGGER.warning("%s is not UTF-8; read it as CP949", path)
        return text.lstrip("\ufeff").rstrip("\x1a")
    raise ConfigError(f"{path}: is neither UTF-8, UTF-16 nor CP949; save it as UTF-8")


class YamlFile:
    """Every value stays a string, so a password of 0123 or an id of `no` is what it says."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._lines: dict[str, int] = {}
        text = _WEB_SPACES.sub(lambda run: run[0].replace("\xa0", " "), read_text(path))
        try:
            root = yaml.compose(text, _LOADER)
        except yaml.MarkedYAMLError as error:
            line = error.problem_mark.line + 1 if error.problem_mark else 1
            # The parser quotes what it found, and that may be part of a password.
            problem = re.sub(r" '[^']{2,}'", "", error.problem or "")
            if "\t" in "".join(text.splitlines()[line - 1 : line]):
                problem = "a tab; indent with spaces"
            raise ConfigError(f"{path}, line {line}: not valid YAML: {problem}") from None
        except yaml.YAMLError:
            raise ConfigError(f"{path}: not valid YAML: it has a control character") from None
        self.data = self._value(root, "", 0) if root else None

    def error(self, field: str | None, cause: str) -> ConfigError:
        """An error at the line of a dotted field, or of its nearest parent."""
        place = field or ""
        while place and place not in self._lines:
            place = place.rpartition(".")[0]
        line = f", line {self._lines[place]}" if place else ""
        return ConfigError(f"{self.path}{line}: {f'{field}: ' if field else ''}{cause}")

    def _value(self, node: yaml.Node, field: str, depth: int) -> Any:
        if depth > _MAX_DEPTH:
            raise self.error(None, "is nested too deeply")
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, field, depth)
        if not node.tag.startswith("tag:yaml.org"):
            raise self.error(field, "begins with ! and so must be in quotes")
        if isinstance(node, yaml.SequenceNode):
            return [self._value(item, field, depth + 1) for item in node.value]
        return None if node.tag.endswith(":null") else node.value

    def _mapping(self, node: yaml.MappingNode, field: str, depth: int) -> dict[str, Any]:
        own: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        for key, value in node.value:
            if not isinstance(key, yaml.ScalarNode):
                raise self.error(field, "has a key that is not a name")
            if key.value == "<<":
                bases = self._value(value, field, depth + 1)
                for base in bases if isinstance(bases, list) else [bases]:
                    if not isinstance(base, dict):
                        raise self.error(field, "<< must refer to keys with values")
                    merged = base | merged
                continue
            inner = f"{field}.{key.value}" if field else key.value
            first, self._lines[inner] = self._lines.get(inner), key.start_mark.line + 1
            if key.value in own:
                raise self.error(inner, f"is given twice; the first is on line {first}")
            own[key.value] = self._value(value, inner, depth + 1)
        return merged | own
