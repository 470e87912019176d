"""The keys `slide` and `slides`: checked against one sign, and put into its scene."""

import time

from ...model.calendar_words import HOLIDAYS, WORKDAYS
from ...model.causes import Cause
from ...model.commands import Slide
from ...model.errors import InvalidInput
from ...model.results import Outcome, queued_until
from ...model.warnings import Warn
from ...protocols.driver import Driver
from ...scene.entries import Entry
from .composer import Composer


def checked_slide(
    driver: Driver, compose: Composer, slide: Slide, place: str, warnings: list[str]
) -> Entry:
    if slide.during and not driver.settings.country:
        if slide.during.names(HOLIDAYS):
            why = Cause.NO_COUNTRY("holidays needs the sign's setting country, such as KR")
            raise InvalidInput(f"{place}.during.days", why)
        warnings += [Warn.NO_COUNTRY()] * slide.during.names(WORKDAYS)
    entry = compose.slide(slide, warnings, place)
    if (entry.section or 0) >= driver.sections:
        raise InvalidInput(f"{place}.section", f"{driver.title} has no section {entry.section}")
    warnings += [Warn.HAS_ENDED(id=repr(slide.id))] * bool(entry.ended_at)
    return entry


def if_none_is_due(entries: list[Entry]) -> Outcome | None:
    tables = [one.timetable for one in entries if one.timetable and not one.is_active]
    if not entries or len(tables) < len(entries):
        return None
    opens = min(filter(None, (one.spell_at(time.time()).opens for one in tables)), default=None)
    return queued_until(tables[0].calendar.local(opens) if opens else None)
