"""Stores `fallback_text` as the board's only page, and clears it when the setting is taken out."""

import asyncio
import logging
from typing import Any

from ...model import schema
from ...model.errors import InvalidInput
from ...model.results import DONE
from ...model.values import validate
from ...protocols.driver import Driver, Feature, Talk
from .pages import Pages, Write

_LOGGER = logging.getLogger(__name__)
_FIRST_PAUSE, _LONGEST_PAUSE = 2, 3600  # each try may wear the flash
_UNFINISHED = {"unfinished": True}  # in place of a setting whose page is still being written


class FallbackPage:
    __slots__ = ("_driver", "_failures", "_pages", "_wanted", "retry_at", "stored")

    def __init__(self, driver: Driver, pages: Pages) -> None:
        self.stored: dict[str, Any] | None = None  # the setting as it was when it was last served
        self.retry_at = 0.0
        self._driver = driver
        self._pages = pages
        self._failures = 0
        text = driver.settings.fallback_text
        self._wanted = text.as_dict() if text else None

    def load(self, stored: dict[str, Any] | None) -> None:
        self.stored = stored if Feature.PAGES in self._driver.features else None

    def is_due(self, now: float) -> bool:
        return now >= self.retry_at and self.stored != self._wanted

    def overruled(self) -> None:
        """By pages that were asked for since."""
        self.stored = self._wanted

    def tell_if_no_page_is_known(self) -> None:
        settings = self._driver.settings
        if settings.fallback_after and not self._pages.count and not self.is_due(0):
            _LOGGER.warning(
                "%s: when it falls back, it shows whatever pages its board has, or else white "
                "diagonals; fallback_text stores one of yours",
                settings.name,
            )

    def _writes(self) -> list[Write]:
        if text := self._driver.settings.fallback_text:
            return self._pages.plan(((text,),), force=False)
        if self.stored != _UNFINISHED and self._pages.count is not None:
            ours = ((validate(schema.message, self.stored),),)
            if self._pages.plan(ours, force=False):
                return []  # a `pages` command has replaced it, and those pages stay
        return self._pages.plan((), force=False)

    async def store(self, talk: Talk) -> None:
        """One write at a time, so that an alert need not wait for the others."""
        settings = self._driver.settings
        try:
            if not (writes := self._writes()):
                self.stored = self._wanted
                return
            self.stored = _UNFINISHED
            outcome = await self._pages.write(writes[0], talk)
            failure = None if outcome.status in DONE else outcome.message
        except InvalidInput as error:
            failure = str(error)
        if failure:
            if not self._failures:
                _LOGGER.warning("%s: fallback_text is not stored yet: %s", settings.name, failure)
            pause = min(_FIRST_PAUSE * 4 ** min(self._failures, 10), _LONGEST_PAUSE)
            self.retry_at = asyncio.get_running_loop().time() + pause
            self._failures += 1
