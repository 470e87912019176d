"""What HEX and ASCII share: they are two languages of the same boards."""

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ...model.board import Board, Generation
from ...model.commands import Message, Output
from ...model.errors import InvalidInput
from ...model.results import DONE, OK, REFUSED, Outcome, Status
from ...model.settings import Settings
from ...typeset.layout import Layout, Row
from ...typeset.panel import depends_on_generation
from ..driver import Dialogue, Feature, Request, SetupOptions
from ..memo import Memo
from .driver import RELAY_KEEP, RELAY_ON, Dabit, pixels
from .identity import MODULE, parse_identity

_REQUESTS = Memo[tuple[Layout, Request] | None]()
_TRIES = 3  # a board that is silent this often will not tell who it is
_FEWEST_SECTIONS = 2


def _relay_value(output: Output | None) -> int:
    if output is None:
        return RELAY_KEEP
    if isinstance(output, str):
        return RELAY_ON if output == "ON" else 0
    return round(output * 10)


class DabitController(Dabit):
    features = frozenset(Feature)  # so one that only some protocols have must be taken out

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self._tries_left = _TRIES

    @abstractmethod
    def _identity_request(self) -> Request: ...

    @abstractmethod
    def _message_request(self, layout: Layout, cells: Row, page: int) -> Request: ...

    @abstractmethod
    def _relays_request(self, values: list[int]) -> Request: ...

    @abstractmethod
    def _excess_if_old(self, layout: Layout, cells: Row) -> str | None:
        """Why firmware V6 to V8 cannot hold these cells, if it cannot."""

    def doubt_board(self) -> None:
        self._tries_left = _TRIES

    @property
    def board_due(self) -> bool:
        return self._tries_left > 0

    def read_board(self) -> Dialogue:
        outcome = yield self._identity_request()
        self._tries_left -= 1
        if outcome.status in DONE | REFUSED:
            self.board, self._tries_left = parse_identity(outcome.value or ""), 0
            self.sections = self.board.sections
            self._learn(generation=self.board.generation)
        return outcome

    def excess(self, layout: Layout, cells: Row) -> str | None:
        if self.board.generation is Generation.OLD:
            return self._excess_if_old(layout, cells)
        return super().excess(layout, cells)

    def _must_ask(self, layout: Layout) -> bool:
        """Whether what the board tells of itself decides how this text is set."""
        if not self.board_due:
            return False
        message = layout.source.message
        if message and layout.rows and depends_on_generation(message, self.limits):
            return True
        if message and message.rows and len(self._set_once(message)) > _FEWEST_SECTIONS:
            return True
        return self._excess_if_old(layout, layout.padded_cells) is not None

    def _learn_limits(self, layout: Layout) -> Dialogue:
        if self._must_ask(layout):
            yield from self.read_board()
        return OK

    def lone_request(self, message: Message) -> tuple[Layout, Request] | None:
        def work_out() -> tuple[Layout, Request] | None:
            try:
                layout = self.lay_out(message)
            except InvalidInput:
                return None
            if self._must_ask(layout):
                return None
            return layout, self._message_request(layout, self.cells(layout), 0)

        return _REQUESTS.get((message, self.kind, self.settings.address, self.board_due), work_out)

    def _write_message(self, layout: Layout, cells: Row, page: int) -> Dialogue:
        return (yield self._message_request(layout, cells, page))

    def relays(self, outputs: Mapping[int, Output], deadline: float) -> Dialogue:
        """Boards are set up for two outputs or four, and every one needs a value."""
        count = 4 if max(self.settings.relays, *outputs) > 2 else 2
        values = [_relay_value(outputs.get(number)) for number in range(1, count + 1)]
        outcome = yield replace(self._relays_request(values), deadline=deadline)
        if outcome.status is Status.REJECTED and count == 4:
            hint = "if it is set up for two outputs, the setting relays must be 2 or less"
            return replace(outcome, message=f"{outcome.message}; {hint}")
        return outcome

    def _describe(self, clock: Outcome) -> Dialogue:
        """The facts of identify() that both languages can get."""
        yield from self.read_board()
        known = ("model", "firmware", "width", "height", "colors")
        facts: dict[str, Any] = {key: getattr(self.board, key) for key in known}
        sensors: list[str] = []
        if self.board.generation:  # nobody knows what another board makes of these
            sensors += (yield from self.read_climate()).value or ()
            light = (yield from self.read_light()).value
            if light and light["light"]:  # a board without the sensor answers too, with 0
                sensors += light
        return Outcome(Status.OK, value={"clock": clock.value, **facts, "sensors": sensors})

    def _size_to_store(self, options: SetupOptions, board: Board) -> tuple[tuple[int, int], int]:
        """Rows and columns, and the arrangement: the board's own, where the user named none."""
        size = self.modules()
        if board.height and board.width:
            size = options.size(size, (board.height // MODULE, board.width // MODULE))
        if options.arrangement is not None:
            return size, options.arrangement
        if board.arrangement is None:
            options.warn("the board does not tell how its modules are arranged; storing 0")
        return size, board.arrangement or 0


def size_applied(
    outcome: Outcome, asked: tuple[int, int], options: SetupOptions
) -> tuple[int, int]:
    size: tuple[int, int] = outcome.value or asked
    if size != asked:
        options.warn(f"the board cut {pixels(asked)} down to {pixels(size)}")
    return size
