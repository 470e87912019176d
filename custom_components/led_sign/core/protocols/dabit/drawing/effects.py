"""DABIT's effects, as firmware V8 runs them: each is a number of steps, and `speed` times one."""

from .strip import Rect

STATIC, ROLL_ROUND, TURN_3D = 1, 11, 54
LEFT, RIGHT, UP, DOWN = (-1, 0), (1, 0), (0, -1), (0, 1)
WAYS = {6: LEFT, 7: RIGHT, 8: UP, 9: DOWN, TURN_3D: LEFT}
IN_PLACE = frozenset({0, STATIC, *range(44, 54), 55})  # the text can be read all the while
CLEARING = frozenset(range(6, 30)) - {ROLL_ROUND}  # as an exit, these leave the area dark
_RANDOM = 122
_MOST_IN_THE_CURVES = 72  # the steps that a 3D turn adds
_STEPS = {
    STATIC: 1,
    **dict.fromkeys((2, 3), 25),  # fades
    **dict.fromkeys((4, 5), 61),  # mirrors
    **dict.fromkeys(range(18, 22), 16),  # blinds
    **dict.fromkeys(range(30, 40), 50),  # shrinking and growing
    **dict.fromkeys(range(40, 44), 18),  # rotations
    **dict.fromkeys((44, 45, 46, 47, 49, 50, 51, 52, 55), 41),  # blinks
    **dict.fromkeys((48, 53), 164),  # blinks of each colour in turn
}


def steps_on_v8(code: int, area: Rect) -> int | None:
    """None for an effect that V8 lacks."""
    if code in (6, 7, 12, 13, TURN_3D):
        return area.width
    if code in (8, 9, 14, 15, ROLL_ROUND):
        return area.height
    if code in (24, 25):
        return area.width // 2
    if code in (26, 27):
        return area.height // 2
    if code == _RANDOM:  # the slowest that it may choose
        return max(*_STEPS.values(), area.width + steps_to_turn_out(area))
    return _STEPS.get(code)


def steps_to_turn_out(area: Rect) -> int:
    """A 3D turn goes on until the end of the text has left."""
    return area.width + min(area.width, _MOST_IN_THE_CURVES)


def guessed_steps(code: int, area: Rect) -> int:
    """Of an effect that only other firmware has."""
    return 1 if code in IN_PLACE else max(area.width, area.height)
