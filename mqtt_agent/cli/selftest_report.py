"""The report of `selftest`. All that goes into it is masked here."""

import json
import time
from itertools import count
from pathlib import Path
from typing import Any, TextIO

from led_sign import InvalidInput, Sign
from led_sign.installer import masked_frame, masked_text

from ..version import VERSION

_NAME = "led-sign-selftest"
# Named one by one, so that a new setting cannot carry an address in.
_SETTINGS = (
    *("address", "baudrate", "width", "height", "colors", "relays", "timeout", "gap"),
    *("charset", "user_font", "echo", "checksum", "crc", "map_start"),
)


def new_file(wanted: Path | None) -> TextIO:
    """Opened before the test, so that nobody's answers are lost to a wrong path."""
    for number in count(1):
        path = wanted or Path(f"{_NAME}.json" if number == 1 else f"{_NAME}-{number}.json")
        try:
            return path.open("x", encoding="utf-8")
        except FileExistsError:
            if wanted:
                break
        except OSError as error:
            raise InvalidInput("output", f"cannot write {path}: {error.strerror}") from None
    raise InvalidInput("output", f"{wanted} exists; name another file")


class Report:
    def __init__(self, sign: Sign) -> None:
        self._sign = sign
        self._began = time.monotonic()
        self._steps: list[dict[str, Any]] = []
        self._frames: list[str] = []  # of the step under way

    def begin(self, name: str, command: dict[str, Any]) -> None:
        self._frames = []
        step = {"step": name, "command": command, "result": None, "answer": None}
        self._steps.append(step | {"frames": self._frames})

    def add(self, **facts: Any) -> None:
        """To the step under way."""
        self._steps[-1] |= {key: self._masked(value) for key, value in facts.items()}

    def frame(self, direction: str, data: bytes) -> None:
        seconds = time.monotonic() - self._began
        self._frames.append(f"{seconds:.3f} {direction} {masked_frame(data)}")

    def _masked(self, value: Any) -> Any:
        if isinstance(value, str):
            return masked_text(value, self._sign.settings)
        if isinstance(value, list):
            return [self._masked(item) for item in value]
        if isinstance(value, dict):
            return {key: self._masked(item) for key, item in value.items()}
        return value

    def write(self, file: TextIO, verdict: str) -> None:
        settings, state = self._sign.settings, self._sign.state
        report = {
            "version": VERSION,
            "verdict": verdict,
            "protocol": settings.protocol,
            "link": settings.url.scheme,
            "settings": {key: getattr(settings, key) for key in _SETTINGS},
            "model": self._masked(state.get("model")),
            "firmware": self._masked(state.get("firmware")),
            "steps": self._steps,
        }
        print(json.dumps(report, ensure_ascii=False, indent=2), file=file)
