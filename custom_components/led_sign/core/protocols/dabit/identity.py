"""Reads the text in which a DABIT board describes itself.

Its later lines hold the board's MAC and IP address, so only the fields below are ever kept.
"""

import re

from ...model.board import Board, Generation

MODULE = 16  # pixels
_COLORS = {"02B": "3", "08C": "8", "08B": "256", "16C": "full"}
_MODEL = re.compile(r"\b([A-Z][A-Z0-9]{2,15})_(\d\d[BC])_\d+R\d+C", re.ASCII)
_FIRMWARE = re.compile(r"\bV(\d\d?)((?:\.\d{1,3}){1,2})(?:\s+(20\d\d)-)?", re.ASCII)
_SIZE = re.compile(r"\b(\d\d)x(\d{3})-L(\d)", re.ASCII)
_BRIGHTNESS_MODE = re.compile(r"_\w\w-C([01])-", re.ASCII)
_SECTIONS = re.compile(r"-S([1-4])P\d", re.ASCII)
_APART = re.compile(r"[-_]E([01])\b", re.ASCII)
_RENUMBERED = 2024


def _generation(major: int, year: int | None) -> Generation | None:
    """The date decides where there is one, since the new numbers will reach 6 too."""
    if year is not None and year >= _RENUMBERED:
        return Generation.CURRENT
    return Generation.OLD if 6 <= major <= 8 else None


def parse_identity(text: str) -> Board:
    board = Board()
    if found := _MODEL.search(text):
        board = board._replace(model=found[1], colors=_COLORS.get(found[2]))
    if found := _FIRMWARE.search(text):
        major, year = int(found[1]), int(found[3]) if found[3] else None
        board = board._replace(firmware=f"V{major}{found[2]}", generation=_generation(major, year))
    if found := _SIZE.search(text):
        rows, columns, arrangement = map(int, found.groups())
        if 1 <= rows <= 64 and 1 <= columns <= 64:
            width, height = columns * MODULE, rows * MODULE
            board = board._replace(width=width, height=height, arrangement=arrangement)
    if found := _BRIGHTNESS_MODE.search(text):
        board = board._replace(auto_brightness=found[1] == "1")
    if found := _SECTIONS.search(text):
        board = board._replace(sections=int(found[1]))
    if found := _APART.search(text):
        board = board._replace(sections_apart=found[1] == "1")
    return board
