"""The parts of the agent that its routes work with."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..dispatch.dispatcher import Dispatcher
from ..dispatch.roster import Roster
from ..store.state_file import StateFile
from ..store.switchings import Switchings

if TYPE_CHECKING:
    from ..journal.journal import Journal


@dataclass(frozen=True)
class Site:
    agent_id: str
    roster: Roster
    dispatcher: Dispatcher
    store: StateFile
    switchings: Switchings
    has_broker: Callable[[], bool | None]  # None if it needs none
    journal: "Callable[[], Journal | None]"

    def troubles(self) -> list[str]:
        """Those for which it is not healthy."""
        found = {"broker": self.has_broker() is False, "disk": self.store.failing}
        return [name for name, has_it in found.items() if has_it]
