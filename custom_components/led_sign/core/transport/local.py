"""The lines on ports that have a path. Where a path leads changes as adapters come and go.

An open line is known by the device that it holds, and any other by where its first sign's path
leads now. Before a line opens, each sign that belongs on another moves there.
"""

import asyncio
from collections.abc import Callable, Hashable
from functools import partial

from ..model.errors import InvalidInput
from ..model.settings import Settings
from ..model.url import Url
from .line import Line, LinkState, Member
from .link import Link
from .sharing import check_sharing
from .worker import Worker


class LocalLine(Line):
    def __init__(self, lines: "LocalLines", settings: Settings) -> None:
        super().__init__(lines.link_for(settings))
        self.opened_on: Hashable = None
        self._lines = lines
        self._url = settings.url

    @property
    def place(self) -> Hashable:
        is_open = self.state is LinkState.OPEN
        return self.opened_on if is_open else self._lines.place_of(self.members[0])

    def fits(self, member: Member) -> bool:
        try:
            check_sharing(member.settings, (other.settings for other in self.members))
        except InvalidInput:
            return member in self.members
        return True

    async def _open_link(self) -> None:
        lines = self._lines
        await lines.look()
        for member in list(self.members):
            if member in self.members and lines.home_of(member) is not self:
                await member.move()
        if not self.members:
            raise OSError("its signs have moved")
        self.opened_on = self.place
        self._check_paths()
        if (settings := self.members[0].settings).url != self._url:
            self._url, self.link = settings.url, lines.link_for(settings)
        await lines.closed(self.opened_on)
        await self.link.open(self)
        await lines.look()  # a device that we hold keeps its number, so this look is certain
        self._check_paths()

    def _check_paths(self) -> None:
        if any(self._lines.place_of(member) != self.opened_on for member in self.members):
            raise OSError("a path on this line leads to another port now")


class LocalLines:
    def __init__(self, link_for: Callable[[Settings], Link]) -> None:
        self.link_for = link_for
        self._lines: list[LocalLine] = []
        self._places: dict[Url, Hashable] = {}  # as of the last look
        self._closing: dict[asyncio.Task[None], Hashable] = {}
        self._worker = Worker()  # one, so that no look overtakes a newer one

    async def look(self, *more: Url) -> None:
        urls = {*more, *(member.settings.url for line in self._lines for member in line.members)}
        self._places |= await self._worker.run(partial(_places_of, urls))

    def place_of(self, member: Member) -> Hashable:
        return self._places[member.settings.url]

    def home_of(self, member: Member, *, any_address: bool = False) -> LocalLine | None:
        """Of the lines that it may share, an open one, else the oldest."""
        there = (line for line in self._lines if line.place == self.place_of(member))
        homes = (line for line in there if any_address or line.fits(member))
        return min(homes, key=lambda line: line.state is not LinkState.OPEN, default=None)

    async def join(self, member: Member, *, any_address: bool) -> Line:
        await self.look(member.settings.url)
        if not any_address:
            others = (other for line in self._lines for other in line.members)
            place = self.place_of(member)
            check_sharing(
                member.settings, (o.settings for o in others if self.place_of(o) == place)
            )
        return self.seat(member, any_address=any_address)

    def seat(self, member: Member, *, any_address: bool = False) -> Line:
        """One that fits no line gets its own, which waits for the port to be free."""
        line = self.home_of(member, any_address=any_address)
        if line is None:
            self._lines.append(line := LocalLine(self, member.settings))
        line.join(member)
        return line

    def leave(self, line: LocalLine, member: Member) -> asyncio.Task[None] | None:
        """The last sign to leave closes the link, in the task that this returns."""
        line.members.remove(member)
        if line.members:
            return None
        self._lines.remove(line)
        closing = asyncio.create_task(line.close())
        self._closing[closing] = line.opened_on
        closing.add_done_callback(self._closing.pop)
        return closing

    async def closed(self, place: Hashable) -> None:
        """A port opens only once at a time."""
        if closing := [task for task, where in self._closing.items() if where == place]:
            await asyncio.wait(closing)


def _places_of(urls: set[Url]) -> dict[Url, Hashable]:
    return {url: url.identity() for url in urls}
