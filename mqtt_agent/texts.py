"""The bytes of a payload as text, and a bare one as a value."""

import codecs
import re
from typing import Any

from led_sign.model import InvalidInput
from led_sign.typeset import ksx1001

_PLAIN_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,14})(\.[0-9]{1,17})?")
# Java writes 60 as 6E+1 or 6.0E1. But 12E4 may be a number plate.
_WITH_EXPONENT = re.compile(r"-?[0-9]{1,15}(\.[0-9]{1,17}[eE][+-]?|[eE][+-])[0-9]{1,2}")
_ENDINGS = "\r\n\0"  # of a line, and of a C string
# What Windows and browsers mean by these names.
_WIDER = {"euc_kr": "cp949", "iso8859-1": "cp1252", "utf-8": "utf-8-sig"}


def _guessed(payload: bytes, warnings: list[str]) -> str:
    if payload.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        # Nearly any bytes pass as UTF-16, so take it only where it reads as a sign's text.
        whole = payload.removesuffix(b"\0") if len(payload) % 2 else payload
        text = whole.decode("utf-16")
        if text and all(ksx1001(char) or char in "\r\n\t" for char in text.rstrip(_ENDINGS)):
            return text
    try:
        return payload.decode().removeprefix("\ufeff")
    except UnicodeDecodeError:
        text = payload.decode("cp949")
    warnings.append("the payload is not UTF-8; read it as CP949")
    return text


def _declared(payload: bytes, charset: str) -> str:
    try:
        name = codecs.lookup(
            charset.replace("x-windows-", "cp").replace("windows-949", "cp949")
        ).name
        if "escape" in name or name in ("idna", "punycode", "utf-7", "undefined"):
            raise LookupError
        return payload.decode(_WIDER.get(name, name))
    except UnicodeError:
        raise InvalidInput(None, f"the payload is not in its charset, {charset[:40]}") from None
    except (LookupError, ValueError):
        raise InvalidInput(None, f"the charset {charset[:40]!r} is not known") from None


def decoded(payload: bytes, warnings: list[str], charset: str | None = None) -> str:
    """Raises InvalidInput."""
    # Many programs declare UTF-8 or ASCII whatever they send.
    is_telling = charset and charset.lower() not in ("utf-8", "utf8", "us-ascii", "ascii")
    try:
        text = (
            _declared(payload, charset.lower())
            if charset and is_telling
            else _guessed(payload, warnings)
        )
    except UnicodeDecodeError:
        raise InvalidInput(None, "the payload is neither UTF-8 nor CP949 text") from None
    return text.rstrip(_ENDINGS)


def bare_value(text: str) -> Any:
    """Text, unless it is plainly a number, or nothing."""
    if text in ("", "null"):
        return None
    if _WITH_EXPONENT.fullmatch(text):
        return float(text)
    if not _PLAIN_NUMBER.fullmatch(text):
        return text
    return float(text) if "." in text else int(text)
