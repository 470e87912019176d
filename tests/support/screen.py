"""What a simulated DABIT board draws, as tests want to read it."""

import json
from pathlib import Path

_TABLE = json.loads((Path(__file__).parents[1] / "data/glyphs.json").read_text(encoding="utf-8"))
GLYPHS = {int(number): char for number, char in _TABLE["glyphs"].items()}


def stands_still(shown):
    return shown.attributes["entry"] not in (6, 7, 54)


def screenfuls(board, section=0):
    """The cells that are lit as each screenful of the section comes to rest."""
    show, _ = board.playing[section]
    return [show.lit(moment + 1e-6) for moment in show.rests]


def rows_of(board):
    """From the screen's left edge, a screenful after the other. A scroll is one row."""
    show, _ = board.playing[0]
    if not stands_still(show.shown):
        return [show.text.rstrip()]
    rows = []
    for lit in screenfuls(board):
        for top in sorted({one.cell.y for one in lit}):
            row, x = "", 0
            for one in (one for one in lit if one.cell.y == top):
                pitch = one.cell.width // (1 if one.char.isascii() else 2)
                row += " " * ((one.cell.x - x) // pitch) + (one.char if one.whole else "✂")
                x = one.cell.x + one.cell.width
            rows.append(row.rstrip())
    return rows


def bounds_of(board):
    """Left, top, right and bottom of the first screenful, without its blanks."""
    cells = [one.cell for one in screenfuls(board)[0] if one.char != " "]
    return (
        min(cell.x for cell in cells),
        min(cell.y for cell in cells),
        max(cell.x + cell.width for cell in cells),
        max(cell.y + cell.height for cell in cells),
    )


def watched(board):
    """The passes that the board plays from now on."""
    passes = []
    board.watch_passes(passes.append)
    return passes


def read(board, passes):
    """The texts that have gone by whole, each once for as long as it stayed."""
    assert board.playing is not None  # a look has the board tell of the passes that have ended
    texts = [" ".join(one.show.text.split()) for one in passes if one.whole]
    return [text for at, text in enumerate(texts) if texts[at - 1 : at] != [text] or not at]


def picture(board, screenful=0):
    """All sections from top to bottom, a row of cells in a line. `»` begins one that scrolls."""
    rows = {}
    for section, (show, _) in board.playing.items():
        if not stands_still(show.shown):
            rows[show.area.y] = f"»{show.text.rstrip()}"
            continue
        screens = screenfuls(board, section)
        for one in screens[screenful % len(screens)]:
            char = "█" if one.char == " " else GLYPHS.get(ord(one.char) - 0xE000, one.char)
            pitch = one.cell.width // (1 if one.char.isascii() else 2)
            row = rows.get(one.cell.y, "")
            used = sum(1 if c.isascii() or c == "█" else 2 for c in row)
            rows[one.cell.y] = (
                row + " " * (one.cell.x // pitch - used) + (char if one.whole else "✂")
            )
    return [rows[top] for top in sorted(rows)]


def colors_of(board, text):
    """Of the characters of this text, wherever they are lit."""
    return {one.color for one in board.lit() if one.char in text}
