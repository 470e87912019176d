"""Finds the values that make a message too long for its sign. They count as missing."""

from collections.abc import Callable, Collection
from typing import NamedTuple

from ..model.causes import Cause
from ..model.commands import Message
from ..model.errors import InvalidInput
from ..model.text_schema import MAX_CHARACTERS
from ..typeset.layout import Layout
from .drawing import Drawing


class Fitted(NamedTuple):
    drawing: Drawing
    layouts: tuple[Layout, ...]
    without: list[str]


def length_of(message: Message) -> int:
    return sum(len(span.text or "x") for span in message.spans())


def fitted(
    draw: Callable[[Collection[str]], Drawing], lay_out: Callable[[Message], tuple[Layout, ...]]
) -> Fitted:
    """As few go as need to, the longest first. Raises InvalidInput if that does not help."""
    whole = draw(())
    longest = [name for name, _ in whole.lengths.most_common()]

    def attempt(count: int) -> Fitted:
        drawing = draw(set(longest[:count])) if count else whole
        if (length := length_of(drawing.message)) > MAX_CHARACTERS:
            why = f"has {length} characters, which is more than any sign holds"
            raise InvalidInput("rows" if drawing.message.rows else "text", Cause.TOO_LONG(why))
        return Fitted(drawing, lay_out(drawing.message), longest[:count])

    # Laying out is what costs. So first count, and then halve the doubt with each try.
    least, excess = 0, length_of(whole.message) - MAX_CHARACTERS
    while excess > 0 and least < len(longest):
        least, excess = least + 1, excess - whole.lengths[longest[least]]
    best, count, most = None, least, len(longest)
    while least <= most:
        try:
            best, most = attempt(count), count - 1
        except InvalidInput:
            if count == len(longest):
                raise
            least = count + 1
        count = (least + most) // 2
    assert best is not None
    return best
