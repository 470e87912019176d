"""Pages in the sign's flash: what they hold, and how often they were written."""

import time
from dataclasses import dataclass

from ...model.commands import MAX_PAGES, Message
from ...model.errors import LimitReached
from ...model.results import DONE, REFUSED, Outcome
from ...protocols.driver import Driver, Feature, Talk
from ..states.slots import section_off

DAILY_WRITES = 25  # 100,000 writes then last ten years
_DAY = 86400
_COUNT = 0  # the stored page count wears like a page

Book = tuple[tuple[Message, ...], ...]


@dataclass(frozen=True)
class Write:
    page: int  # _COUNT for the page count
    value: Message | int  # a message; else the count, or the section to switch off
    wears: tuple[int, ...]


class Pages:
    def __init__(self, driver: Driver) -> None:
        self.count: int | None = None
        # By page and section. None: written, but never confirmed.
        self.stored: dict[tuple[int, int], Message | None] = {}
        self.writes: dict[int, list[float]] = {}  # by page, the times of the last day's writes
        self.limited_until = 0.0  # when a write that was refused for wear becomes possible
        self.restored: set[float] = set()  # those of the times that came from storage
        self.revision = 0
        self._driver = driver

    def correct_times(self, step: float) -> None:
        for times in self.writes.values():
            times[:] = [at if at in self.restored else at + step for at in times]
        self.limited_until += step if self.limited_until else 0

    def plan(self, book: Book, *, force: bool) -> list[Write]:
        """The writes that make the flash hold this book. Raises LimitReached."""
        writes = []
        if force or self.count != len(book):
            worn = (_COUNT,) if book else tuple(range(MAX_PAGES + 1))
            writes.append(Write(_COUNT, len(book), worn))
        for page, parts in enumerate(book, 1):
            styled = [part.over(self._driver.settings.defaults) for part in parts]
            wanted = {part.section or 0: part for part in styled}
            changes: list[Message | int] = [
                part for at, part in wanted.items() if force or self.stored.get((page, at)) != part
            ]
            changes += [at for number, at in self.stored if number == page and at not in wanted]
            writes += [Write(page, c, () if i else (page,)) for i, c in enumerate(changes)]
        self._check_wear(writes)
        return writes

    def _check_wear(self, writes: list[Write]) -> None:
        since = time.time() - _DAY
        self.writes = {page: [t for t in ts if t > since] for page, ts in self.writes.items()}
        worn = [p for w in writes for p in w.wears if len(self.writes.get(p, ())) >= DAILY_WRITES]
        if writes:
            self.limited_until = max((self.writes[page][0] + _DAY for page in worn), default=0)
        if worn:
            what = f"page {max(worn)}" if max(worn) else "the page count"
            raise LimitReached(
                "pages",
                f"{what} was written {DAILY_WRITES} times in the last day, and flash wears out; "
                "use slides for values that change",
            )

    async def write(self, write: Write, talk: Talk) -> Outcome:
        driver, value = self._driver, write.value
        before = self.count, dict(self.stored)
        if isinstance(value, Message):
            dialogue = driver.show(driver.lay_out(value), write.page)
            self.stored[write.page, value.section or 0] = None
        elif write.page != _COUNT:
            self.stored[write.page, value] = None
            dialogue = driver.show(section_off(driver, value), write.page)
        else:
            self.count = None
            self.stored = {at: m if at[0] <= value else None for at, m in self.stored.items()}
            dialogue = driver.page_count(value)
        # Counted first: a frame whose reply is lost has still worn the flash.
        for page in write.wears:
            self.writes.setdefault(page, []).append(time.time())
        self.revision += 1
        outcome = await talk(dialogue, Feature.PAGES)
        self.revision += 1
        if outcome.status in REFUSED:
            self.count, self.stored = before
            for page in write.wears:
                del self.writes[page][-1:]
        elif outcome.status in DONE:
            self._confirm(write)
        return outcome

    def _confirm(self, write: Write) -> None:
        if isinstance(write.value, Message):
            self.stored[write.page, write.value.section or 0] = write.value
        elif write.page != _COUNT:
            del self.stored[write.page, write.value]
        else:
            self.count = write.value
            if not self.count:
                self.stored.clear()
