"""Notices a user name or password that YAML read as something else. Never quotes either."""

import logging
import re
from collections.abc import Collection
from typing import Any

from .yaml_file import YamlFile

_LOGGER = logging.getLogger(__name__)
# Nothing or empty quotes; then the end of the line or of the entry, or a comment in words.
_LEFT_EMPTY = re.compile(r"""(""|'')?\s*($|[,}]|#+\s+\S)""")
_NULL = re.compile(r"(~|null|Null|NULL)\s*($|[,}#])")
# An anchor or a tag before the value, or what may be no comment behind it.
_PARTLY_READ = re.compile(r"""&|!(?!!str )|[^'"\s]\S*\s+#\S""")


def check_login(file: YamlFile, known: Collection[str]) -> None:
    """Raises ConfigError. `known` has the keys that `mqtt` may have."""
    mqtt = file.data.get("mqtt") if isinstance(file.data, dict) else None
    if not isinstance(mqtt, dict):
        return
    for key in ("username", "password"):
        if key not in mqtt:
            continue
        field = f"mqtt.{key}"
        typed = file.typed(field)
        if not mqtt[key] and not _meant_empty(mqtt, key, typed):
            cause = "YAML reads this as no value; put it in quotes, or leave the key out"
            raise file.error(field, cause)
        if typed.startswith(f"{mqtt[key]},") and _stray_key_follows(mqtt, key, known):
            raise file.error(field, "YAML ends this at its comma; put it in quotes")
        if mqtt[key] and _PARTLY_READ.match(typed):
            cause = "YAML drops a first word with & or !, and all from a # on; if that is a part"
            _LOGGER.warning("%s", file.error(field, f"{cause} of it, put it in quotes"))


def _meant_empty(mqtt: dict[str, Any], key: str, typed: str) -> bool:
    if not _NULL.match(typed):
        return bool(_LEFT_EMPTY.match(typed))
    # Templates write null for what is not set, which is clear unless it leaves half a login.
    if key == "username":
        return not mqtt.get("password") and not mqtt.get("password_file")
    return not mqtt.get("username") or bool(mqtt.get("password_file"))


def _stray_key_follows(mqtt: dict[str, Any], key: str, known: Collection[str]) -> bool:
    """Between braces, what follows a comma becomes a key with no value."""
    keys = list(mqtt)
    following = keys[keys.index(key) + 1 :][:1]
    return any(name not in known and mqtt[name] is None for name in following)
