"""Shows the page the simulated board's own screen, while that is not what the agent believes."""

import asyncio
import json
from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import groupby

from led_sign import Sign
from led_sign.protocols import DARK, DrawingBoard, picture_of

_MOMENT = 0.6  # seconds; the two differ briefly whenever a frame is on its way
_COMPARE_EVERY, _DRAW_EVERY = 0.2, 0.08

_Letter = tuple[str, int]  # a character, and its background << 4 | colour


def differs(board: DrawingBoard, sign: Sign) -> bool:
    """By what is played, not by dots: the preview's scroll is never in step with the board's."""
    if not board.powered or board.plays_diagonals:  # the preview can show neither
        return True
    believed = sign.screen()
    filled = board.screen_on and board.fill is not None
    if filled or believed.fill is not None:
        return filled != (believed.fill is not None)
    played = _legible(
        (section, zip(show.text, show.shown.colors, strict=False))  # a board may lose the end
        for section, (show, _) in board.playing.items()
        if board.screen_on
    )
    return played != _legible(
        (layout.section, ((cell.char, cell.background << 4 | cell.color) for cell in layout.cells))
        for layout in believed.layouts
    )


def _legible(sections: Iterable[tuple[int, Iterable[_Letter]]]) -> dict[int, list[_Letter]]:
    """Without the blanks, which a driver adds and drops to suit the board."""
    return {
        section: kept
        for section, letters in sections
        if (kept := [letter for letter in letters if letter[0] != " "])
    }


def _doing(board: DrawingBoard) -> str:
    if not board.powered:
        return "It has no power."
    if board.plays_diagonals:
        return "It has no message, so it plays diagonals."
    if not board.screen_on:
        return "Its screen is off."
    if board.fill is not None:
        return "One colour fills it."
    return f"It plays: {' | '.join(board.texts.values())}" if board.texts else "It plays no text."


def _view(board: DrawingBoard) -> str:
    runs: dict[str, list[tuple[int, int, int]]] = defaultdict(list)  # x, y and length, by colour
    for y, row in enumerate(picture_of(board)):
        x = 0
        for color, dots in groupby(dot.color for dot in row):
            length = len(list(dots))
            if color != DARK:
                runs[f"#{bytes(color).hex()}"].append((x, y, length))
            x += length
    size = {"width": board.settings.width, "height": board.settings.height}
    return json.dumps({**size, "doing": _doing(board), "runs": runs}, separators=(",", ":"))


async def watch(board: DrawingBoard, sign: Sign, tell: Callable[[str], None]) -> None:
    """Tells each new view as JSON, and "" when it is to be hidden. Runs until it is cancelled."""
    loop = asyncio.get_running_loop()
    agreed_at, told = loop.time(), ""
    while True:
        if not differs(board, sign):
            agreed_at = loop.time()
        view = _view(board) if loop.time() - agreed_at > _MOMENT else ""
        if view != told:
            tell(told := view)
        await asyncio.sleep(_DRAW_EVERY if view else _COMPARE_EVERY)
