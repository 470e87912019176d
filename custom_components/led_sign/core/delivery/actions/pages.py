"""Pages in the sign's flash: what they hold, and how often they were written."""

import time
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from ...model import schema
from ...model.commands import MAX_PAGES, Message
from ...model.errors import InvalidInput, LimitReached
from ...model.message_schema import style_defaults
from ...model.results import DONE, REFUSED, Outcome
from ...model.values import validate
from ...protocols.driver import Driver, Feature, Talk
from ...typeset.layout import Layout
from ...typeset.together import all_beside
from ..saves import Saves

DAILY_WRITES = 25  # 100,000 writes then last ten years
_DAY = 86400
_COUNT = 0  # the stored page count wears like a page

Book = tuple[tuple[Message, ...], ...]


@dataclass(frozen=True)
class Write:
    page: int  # _COUNT for the page count
    value: Message | int  # a message; else the count, or the section to switch off
    wears: tuple[int, ...]
    section: int = 0  # of a message
    parts: tuple[Message, ...] = ()  # all of its page, to which it is fitted


def _stored_message(keys: Mapping[str, Any]) -> Message:
    """It was stored over the sign's defaults, whose section and area rows do not have."""
    if "rows" not in keys:
        return validate(schema.message, keys)
    place = {key: keys[key] for key in ("section", "area") if key in keys}
    rest = validate(schema.message, {key: keys[key] for key in keys.keys() - place.keys()})
    return rest.over(validate(style_defaults, place))


class Pages:
    def __init__(self, driver: Driver, saves: Saves, cycle_cut: Callable[[], None]) -> None:
        self._count: int | None = None
        # By page and section. None: written, but never confirmed.
        self._stored: dict[tuple[int, int], Message | None] = {}
        self._writes: dict[int, list[float]] = {}  # by page, the times of the last day's writes
        self._limited_until = 0.0  # when a write that was refused for wear becomes possible
        self._restored: Collection[float] = ()  # those of the times that came from storage
        self.revision = 0
        self._driver, self._saves, self._cycle_cut = driver, saves, cycle_cut

    def correct_times(self, step: float) -> None:
        for times in self._writes.values():
            times[:] = [at if at in self._restored else at + step for at in times]
        self._limited_until += step if self._limited_until else 0

    def plan(self, book: Book, *, force: bool) -> list[Write]:
        """The writes that make the flash hold this book. Raises LimitReached."""
        writes = []
        if force or self._count != len(book):
            worn = (_COUNT,) if book else tuple(range(MAX_PAGES + 1))
            writes.append(Write(_COUNT, len(book), worn))
        for page, parts in enumerate(book, 1):
            styled = tuple(part.over(self._driver.settings.defaults) for part in parts)
            writes += [
                Write(page, change, () if n else (page,), at, styled)
                for n, (at, change) in enumerate(self._changes(page, styled, force=force).items())
            ]
        self._check_wear(writes)
        return writes

    def _changes(
        self, page: int, parts: tuple[Message, ...], *, force: bool
    ) -> dict[int, Message | int]:
        """By section. One whose message stays may still have to make room for a new neighbour."""
        wanted = {one.section: part for part in parts for one in self._driver.picture(part)}
        stored = {at: part for (number, at), part in self._stored.items() if number == page}
        layouts, before = self.lay_out(parts), self._as_stored(page)
        is_known = not force and before.keys() == {at for at, part in stored.items() if part}
        changes: dict[int, Message | int] = {
            at: part
            for at, part in wanted.items()
            if not (is_known and stored.get(at) == part and before[at] == layouts[at])
        }
        return changes | {at: at for at in stored if at not in wanted}

    def lay_out(self, parts: Iterable[Message]) -> dict[int, Layout]:
        """One page, by section. Raises InvalidInput."""
        layouts = {one.section: one for part in parts for one in self._driver.picture(part)}
        if any(layout.screenful for layout in layouts.values()):
            raise InvalidInput("rows", "are more than one page holds; spread them over several")
        lit = all_beside([one for one in layouts.values() if one.rows], is_counted=False)
        return layouts | {layout.section: layout for layout in lit}

    def _as_stored(self, page: int) -> dict[int, Layout]:
        with suppress(InvalidInput):  # the settings may have changed since
            return self.lay_out(p for (at, _), p in self._stored.items() if p and at == page)
        return {}

    def _check_wear(self, writes: list[Write]) -> None:
        since = time.time() - _DAY
        self._writes = {page: [t for t in ts if t > since] for page, ts in self._writes.items()}
        worn = [p for w in writes for p in w.wears if len(self._writes.get(p, ())) >= DAILY_WRITES]
        if writes:
            self._limited_until = max((self._writes[page][0] + _DAY for page in worn), default=0)
        if worn:
            what = f"page {max(worn)}" if max(worn) else "the page count"
            raise LimitReached(
                "pages",
                f"{what} was written {DAILY_WRITES} times in the last day, and flash wears out; "
                "use slides for values that change",
            )

    async def write(self, write: Write, talk: Talk) -> Outcome:
        driver, value = self._driver, write.value
        before = self._count, dict(self._stored)
        if isinstance(value, Message):
            layout = self.lay_out(write.parts).get(write.section)
            dialogue = driver.show(layout or driver.section_off(write.section), write.page)
            self._stored[write.page, write.section] = None
        elif write.page != _COUNT:
            self._stored[write.page, value] = None
            dialogue = driver.show(driver.section_off(value), write.page)
        else:
            self._count = None
            self._stored = {at: m if at[0] <= value else None for at, m in self._stored.items()}
            dialogue = driver.page_count(value)
        # Counted first: a frame whose reply is lost has still worn the flash.
        for page in write.wears:
            self._writes.setdefault(page, []).append(time.time())
        self.revision += 1
        await self._saves.request()  # or after a kill, we would trust what the flash held before
        outcome = await talk(dialogue, Feature.PAGES)
        self.revision += 1
        if outcome.status in REFUSED:
            self._count, self._stored = before
            for page in write.wears:
                del self._writes[page][-1:]
        elif outcome.status in DONE:
            self._confirm(write)
        if write.page == _COUNT and write.value and outcome.status not in REFUSED:
            self._cycle_cut()
        return outcome

    def _confirm(self, write: Write) -> None:
        if isinstance(write.value, Message):
            self._stored[write.page, write.section] = write.value
        elif write.page != _COUNT:
            del self._stored[write.page, write.value]
        else:
            self._count = write.value
            if not self._count:
                self._stored.clear()

    @property
    def count(self) -> int | None:
        return self._count

    @property
    def limited(self) -> bool:
        return time.time() < self._limited_until

    def first_page(self) -> list[Layout] | None:
        """As far as we know it. None if we have cleared the pages."""
        return None if self._count == 0 else list(self._as_stored(1).values())

    def dump(self) -> dict[str, Any]:
        stored = [[*at, part.as_dict() if part else None] for at, part in self._stored.items()]
        writes = [[page, list(times)] for page, times in self._writes.items() if times]
        return {"count": self._count, "stored": stored, "writes": writes}

    def load(self, data: Mapping[str, Any]) -> None:
        self._writes = {int(page): [float(t) for t in times] for page, times in data["writes"]}
        self._restored = {at for times in self._writes.values() for at in times}
        self._count = data["count"]
        self._stored = {
            (int(page), int(section)): _stored_message(part) if part else None
            for page, section, part in data["stored"]
        }
