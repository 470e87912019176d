"""Where a board puts each character: its text is one strip of pixels, cut at every area width."""

from collections.abc import Iterable
from typing import NamedTuple


class Rect(NamedTuple):
    x: int
    y: int
    width: int
    height: int

    def moved(self, right: int, down: int) -> "Rect":
        return Rect(self.x + right, self.y + down, self.width, self.height)

    def within(self, other: "Rect") -> "Rect | None":
        left, top = max(self.x, other.x), max(self.y, other.y)
        right = min(self.x + self.width, other.x + other.width)
        bottom = min(self.y + self.height, other.y + other.height)
        return (
            Rect(left, top, right - left, bottom - top) if left < right and top < bottom else None
        )

    def without(self, other: "Rect") -> list["Rect"]:
        """What is left of it above, below and beside the other."""
        if not (gone := self.within(other)):
            return [self]
        right, bottom = gone.x + gone.width, gone.y + gone.height
        parts = (
            self._replace(height=gone.y - self.y),
            self._replace(y=bottom, height=self.y + self.height - bottom),
            gone._replace(x=self.x, width=gone.x - self.x),
            gone._replace(x=right, width=self.x + self.width - right),
        )
        return [part for part in parts if part.width and part.height]


class Letter(NamedTuple):
    char: str
    width: int
    color: int
    background: int
    latin: bool


class Lit(NamedTuple):
    """One character on the screen. A character that is cut in two is there twice."""

    char: str
    cell: Rect
    visible: Rect
    color: int
    background: int

    @property
    def whole(self) -> bool:
        return self.visible == self.cell


Strip = list[list[tuple[int, Letter]]]  # by row, each letter with its distance from the left edge


def cut(letters: Iterable[Letter], width: int, *, loses_the_rest: bool) -> tuple[Strip, str]:
    """The rows, and the text that is in them. Some firmware stops at a Latin cell that it cuts."""
    rows: Strip = [[]]
    x, text = 0, ""
    for letter in letters:
        if x == width:
            rows.append([])
            x = 0
        rows[-1].append((x, letter))
        x += letter.width
        if x > width and letter.latin and loses_the_rest:
            break
        while x > width:
            x -= width
            rows.append([(x - letter.width, letter)])
        text += letter.char
    return rows, text
