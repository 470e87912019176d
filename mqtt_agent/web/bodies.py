"""The command in a request's body, by its type and its charset."""

import re
from typing import Any
from urllib.parse import parse_qsl

from led_sign import InvalidInput
from led_sign.model import sheet_text, table_command

from ..dispatch import payload
from ..texts import decoded

_TABLES = ("text/csv", "text/tab-separated-values")
_FORM = "application/x-www-form-urlencoded"  # curl says so of any body
_PAIRS = re.compile(rb"[\w%.-]+=[^&]*(&[\w%.-]+=[^&]*)*&?")
_LOOKS_LIKE = {
    "XML": re.compile(r"\s*<(\?xml|([\w:]+)[\s>].*</\2>\s*$)", re.DOTALL),
    "a JSON list": re.compile(r"\s*\[\s*\{"),
    "JSON behind a comment": re.compile(r"\s*(//.*\n|/\*.*?\*/)\s*\{", re.DOTALL),
    "multipart": re.compile(r"--\S+\r?\nContent-", re.IGNORECASE),
    "a table without Content-Type text/csv": re.compile(
        r"\W{0,2}(문구|내용|[Tt]ext)\"?[,;\t].*\n."
    ),
}


def _form(body: bytes, charset: str | None, warnings: list[str]) -> dict[str, Any] | None:
    """None unless all of its keys are a command's."""
    if not _PAIRS.fullmatch(body := body.rstrip(b"\r\n")):
        return None
    pairs = parse_qsl(body.decode("latin-1"), keep_blank_values=True, encoding="latin-1")
    if others := [key for key, _ in pairs if key not in payload.KEYS]:
        if len(pairs) > 1:
            warnings.append(
                f"{others[0][:40]} is no key of a command, so the form is shown as text"
            )
        return None
    keys: dict[str, Any] = {}
    for key, value in pairs:
        if key in keys:
            raise InvalidInput(key, "is given twice")
        # An empty one is a field that was not filled in, but for the text.
        keys |= payload.read(value.encode("latin-1"), key, warnings, charset) or {}
    return keys


def read_body(
    body: bytes, content_type: str, charset: str | None, warnings: list[str]
) -> dict[str, Any] | None:
    """Raises InvalidInput."""
    if content_type in _TABLES:
        is_telling = charset and not charset.lower().startswith(("utf", "us-"))
        return table_command(
            decoded(body, warnings, charset) if is_telling else sheet_text(body), warnings
        )
    if content_type.startswith("multipart/") or content_type.endswith("xml"):
        kind = "XML" if content_type.endswith("xml") else "multipart"
        raise InvalidInput(None, f"the body is {kind}; send a text, JSON, a form or a table")
    if content_type == _FORM and (keys := _form(body, charset, warnings)) is not None:
        return keys
    text = payload.text_of(body, None, [], charset)
    kind = next((kind for kind, pattern in _LOOKS_LIKE.items() if pattern.match(text)), "")
    if kind and content_type.endswith("json"):
        raise InvalidInput(None, f"the body is {kind}, and a command is one JSON object")
    if kind and kind != "a JSON list":  # which gets its warning as on MQTT
        warnings.append(f"the body looks like {kind}, and is shown as text")
    return payload.read(body, None, warnings, charset)
