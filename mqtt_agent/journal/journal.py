"""The journal of a running agent."""

from ..config import Config
from ..config.journal import JournalSettings
from ..dispatch.dispatcher import Dispatcher
from ..dispatch.roster import Roster
from .reading import Reader
from .recorder import Recorder
from .writer import Writer


class Journal:
    def __init__(
        self, settings: JournalSettings, config: Config, roster: Roster, dispatcher: Dispatcher
    ) -> None:
        self._roster, self._dispatcher = roster, dispatcher
        self.writer = Writer(settings)
        self._recorder = Recorder(self.writer)
        self.follow(settings, config)
        roster.listen(self._recorder)
        dispatcher.observers.append(self._recorder)

    def follow(self, settings: JournalSettings, config: Config) -> None:
        self.writer.settings = settings
        self.reader = Reader(settings.file, config.signs)

    def note(self, what: str) -> None:
        self._recorder.note(None, "agent", what)

    async def close(self) -> None:
        self._roster.stop_listening(self._recorder)
        self._dispatcher.observers.remove(self._recorder)
        await self.writer.close()
