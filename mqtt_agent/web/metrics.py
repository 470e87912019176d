"""Counts results and times replies, and tells Prometheus of a user's signs."""

import asyncio
import math
import time
from bisect import bisect_left
from dataclasses import dataclass, field
from importlib import import_module
from importlib.util import find_spec
from typing import NamedTuple

from aiohttp import web

from led_sign import Result, Sign
from led_sign.transport import Frame

from ..config import Role
from ..dispatch.dispatcher import Observer, Order
from ..dispatch.roster import Listener
from .access import needs, user_of
from .answers import refusal
from .site import Site
from .stalls import Stalls

REPLY_SECONDS = (0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5)


@dataclass(slots=True)
class Tally:
    """Of one sign."""

    results: dict[str, int] = field(default_factory=dict)
    replies: list[int] = field(default_factory=lambda: [0] * (len(REPLY_SECONDS) + 1))
    reply_seconds: float = 0
    asked_at: float | None = None

    def count(self, status: str) -> None:
        self.results[status] = self.results.get(status, 0) + 1


class OfASign(NamedTuple):
    name: str
    is_online: bool
    is_disabled: bool
    tally: Tally


@dataclass
class Snapshot:
    signs: list[OfASign]
    ages: list[tuple[str, str, float]]  # by a source's name and owner
    of_the_agent: dict[str, float | None]


class Metrics(Observer, Listener):
    hears_frames = True

    def __init__(self, site: Site, stalls: Stalls) -> None:
        self._site, self._stalls = site, stalls
        self._tallies: dict[str, Tally] = {}

    def table(self) -> list[web.RouteDef]:
        return [web.get("/metrics", self._scrape)]

    def added(self, sign: Sign) -> None:
        self._tallies.setdefault(sign.settings.id, Tally())

    def removed(self, sign: Sign, *, for_good: bool) -> None:
        if for_good:
            del self._tallies[sign.settings.id]

    def answered(self, order: Order, sign: Sign, result: Result) -> None:
        if tally := self._tallies.get(result.sign):
            tally.count(result.status.value)

    def forbidden(self, order: Order, why: str) -> None:
        for sign in order.signs:
            self._tallies[sign.settings.id].count("forbidden")

    def frame(self, sign: Sign, frame: Frame) -> None:
        if (tally := self._tallies.get(sign.settings.id)) is None:
            return
        if frame.direction == "rx" and tally.asked_at is not None:
            seconds = max(0, frame.at - tally.asked_at)
            tally.replies[bisect_left(REPLY_SECONDS, seconds)] += 1
            tally.reply_seconds += seconds
        tally.asked_at = frame.at if frame.direction == "tx" else None

    def _snapshot(self, request: web.Request) -> Snapshot:
        site, user, now = self._site, user_of(request), time.time()
        roster, journal = site.roster, site.journal()
        sources = (one for one in roster.table if one.owner is None or user.has(one.owner))
        return Snapshot(
            [
                OfASign(name, sign.online, name in roster.disabled, self._tallies[name])
                for name, sign in roster.signs.items()
                if user.has(name)
            ],
            [
                (one.name, one.owner or "", math.inf if one.value is None else now - one.fresh_at)
                for one in sources
            ],
            {
                "broker_online": site.has_broker(),
                "state_saved": not site.store.failing,
                "loop_lag_seconds": self._stalls.worst_lag,
                "journal_writable": not journal.writer.failing if journal else None,
                "journal_lost_rows_total": journal.writer.lost if journal else None,
            },
        )

    @needs(Role.VIEW)
    async def _scrape(self, request: web.Request) -> web.Response:
        if find_spec("prometheus_client") is None:  # the extra of release 1.2 did not have it
            raise refusal(
                web.HTTPNotImplemented, "this needs prometheus_client; install the extra web again"
            )
        # It costs memory and takes a while, so it is loaded only now, and not on the loop.
        exposition = await asyncio.to_thread(import_module, ".exposition", __package__)
        text = await exposition.text_of(self._snapshot(request))
        return web.Response(
            body=text, headers={"Content-Type": "text/plain; version=0.0.4; charset=utf-8"}
        )
