"""What the console shows of each sign. It is worked out when asked for, and kept until a change."""

import asyncio
import secrets
from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from led_sign import Sign
from led_sign.model import cause_of
from led_sign.transport import Frame

from ..config import User
from ..dispatch.roster import Listener
from ..sources.table import Table

_KEPT_FRAMES = 40
_SLICE = 25  # signs in one turn of the loop, so that no frame waits for a console
_SHOWN = ("showing", "values", "screen", "brightness", "auto_brightness", "model", "last_reply")


@dataclass(slots=True)
class _Tile:
    sign: Sign
    changed_at: int
    frames: deque[Frame] = field(default_factory=lambda: deque(maxlen=_KEPT_FRAMES))
    state: dict[str, Any] | None = None
    svg: str | None = None


class Wall(Listener):
    hears_frames = True

    def __init__(self, table: Table) -> None:
        self.table = table
        self._tiles: dict[str, _Tile] = {}
        self._clock = 0  # rises with each change
        self._epoch = secrets.token_hex(4)  # differs once a sign has gone, or the agent restarted

    def added(self, sign: Sign) -> None:
        self._clock += 1
        self._tiles[sign.settings.id] = _Tile(sign, self._clock)

    def removed(self, sign: Sign, *, for_good: bool) -> None:
        del self._tiles[sign.settings.id]
        self.begin_anew()

    def begin_anew(self) -> None:
        """Every console gets all of its signs again."""
        self._epoch = secrets.token_hex(4)

    def changed(self, sign: Sign) -> None:
        if tile := self._tiles.get(sign.settings.id):
            self._clock += 1
            tile.changed_at, tile.state, tile.svg = self._clock, None, None

    def frame(self, sign: Sign, frame: Frame) -> None:
        if tile := self._tiles.get(sign.settings.id):
            tile.frames.append(frame)

    def frames(self, sign: Sign) -> Iterable[Frame]:
        tile = self._tiles.get(sign.settings.id)
        return tile.frames if tile else ()

    def _tile(self, sign: Sign) -> _Tile:
        """A reload may have taken the sign away since it was asked for."""
        return self._tiles.get(sign.settings.id) or _Tile(sign, 0)

    async def states(self, signs: list[Sign]) -> list[dict[str, Any]]:
        states, worked = [], 0
        for sign in signs:
            tile = self._tile(sign)
            if (state := tile.state) is None:
                state = tile.state = _state_of(sign, self.table)
                if (worked := worked + 1) % _SLICE == 0:
                    await asyncio.sleep(0)
            states.append(state)
        return states

    def picture(self, sign: Sign) -> str:
        tile = self._tile(sign)
        tile.svg = tile.svg or sign.preview()
        return tile.svg

    async def since(self, mark: str, user: User) -> dict[str, Any]:
        """The signs that have changed since an earlier answer's `mark`, or else all."""
        epoch, _, clock = mark.partition("-")
        is_whole = epoch != self._epoch or not (clock.isascii() and clock.isdigit())
        seen, now = 0 if is_whole else int(clock[:18]), f"{self._epoch}-{self._clock}"
        signs = [
            tile.sign
            for tile in self._tiles.values()
            if tile.changed_at > seen and user.has(tile.sign.settings.id)
        ]
        rows = [row_of(*pair) for pair in zip(signs, await self.states(signs), strict=True)]
        return {"mark": now, "whole": is_whole, "signs": rows}


def _state_of(sign: Sign, table: Table) -> dict[str, Any]:
    state, listing = table.state_of(sign), sign.views.listing()
    in_words = {"caption": listing.showing(), "notices": listing.notices()}
    return {key: state[key] for key in _SHOWN} | in_words


def failure_of(sign: Sign) -> dict[str, str | None]:
    failure = "" if sign.online else sign.failure
    return {"failure": failure, "failure_kind": cause_of(failure)}


def row_of(sign: Sign, state: dict[str, Any]) -> dict[str, Any]:
    settings = sign.settings
    return {
        "id": settings.id,
        "name": settings.name,
        "groups": settings.groups,
        "online": sign.online,
        **failure_of(sign),
        "showing": state["caption"][:200],
        "alert": any(notice["kind"] == "alert" for notice in state["notices"]),
        "dark": state["screen"] == "OFF",
    }
