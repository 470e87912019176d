"""Stores `fallback_text` as the board's only page, once for each change of that setting."""

import asyncio
import logging
from typing import Any

from ...model.errors import InvalidInput
from ...model.results import DONE
from ...protocols.driver import Driver, Talk
from .pages import Pages

_LOGGER = logging.getLogger(__name__)
_FIRST_PAUSE, _LONGEST_PAUSE = 2, 3600  # each try may wear the flash


class FallbackPage:
    __slots__ = ("_driver", "_failures", "_pages", "retry_at", "stored")

    def __init__(self, driver: Driver, pages: Pages) -> None:
        self.stored: dict[str, Any] | None = None  # the setting as it was when it was last served
        self.retry_at = 0.0
        self._driver = driver
        self._pages = pages
        self._failures = 0

    @property
    def _wanted(self) -> dict[str, Any] | None:
        text = self._driver.settings.fallback_text
        return text.as_dict() if text else None

    def load(self, stored: dict[str, Any] | None) -> None:
        self.stored = self._wanted if stored == self._wanted else None

    def is_due(self, now: float) -> bool:
        return (
            bool(self._driver.settings.fallback_text) and not self.stored and now >= self.retry_at
        )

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

    async def store(self, talk: Talk) -> None:
        """One write at a time, so that an alert need not wait for the others."""
        settings = self._driver.settings
        assert settings.fallback_text is not None
        try:
            if not (writes := self._pages.plan(((settings.fallback_text,),), force=False)):
                self.stored = self._wanted
                return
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
