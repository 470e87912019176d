"""Short SVG path data for a bitmap: its outline, which has no more corners when it is enlarged."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

Point = tuple[int, int]


def outline(lit: set[Point], xs: Sequence[int], ys: Sequence[int]) -> str:
    """Relative commands from 0, 0 that fill `lit`. Column x begins at xs[x], and row y at ys[y]."""
    commands, pen_x, pen_y = "", 0, 0
    for loop in _loops(lit):
        (start_x, start_y), *corners = [(xs[x], ys[y]) for x, y in loop]
        commands += f"m{start_x - pen_x} {start_y - pen_y}"
        pen_x, pen_y = start_x, start_y
        # A fill closes the loop by itself.
        for x, y in corners:
            commands += f"h{x - pen_x}" if y == pen_y else f"v{y - pen_y}"
            pen_x, pen_y = x, y
    return commands.replace(" -", "-")


def _edges(lit: set[Point]) -> dict[Point, list[Point]]:
    """For each point of the grid, the steps from it that have light only on their right."""
    steps = defaultdict(list)
    for x, y in sorted(lit):
        if (x, y - 1) not in lit:
            steps[x, y].append((1, 0))
        if (x + 1, y) not in lit:
            steps[x + 1, y].append((0, 1))
        if (x, y + 1) not in lit:
            steps[x + 1, y + 1].append((-1, 0))
        if (x - 1, y) not in lit:
            steps[x, y + 1].append((0, -1))
    return steps


def _loops(lit: set[Point]) -> Iterator[list[Point]]:
    """The corners of each closed line of edges."""
    steps = _edges(lit)
    for point in sorted(steps):
        corners, heading = [], (0, 0)
        while ways := steps[point]:
            # Where two dots touch at a corner, turning left takes both into one loop.
            left = heading[1], -heading[0]
            step = left if left in ways else ways[0]
            ways.remove(step)
            if step != heading:
                corners.append(point)
            point, heading = (point[0] + step[0], point[1] + step[1]), step
        if corners:
            yield corners
