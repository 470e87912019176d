"""The CSS that moves a preview. Each rule has NAME in the place of its class."""

from collections.abc import Iterator

from ..layout import Layout

NAME = "%name"
Rotation = tuple[tuple[Layout, float], ...]  # a section's slides, each with its seconds


def turn_rules(rotation: Rotation) -> Iterator[str]:
    """Each slide is visible during its turn. Where nothing moves, only the first is."""
    lap, begins = sum(seconds for _, seconds in rotation), 0.0
    for _, seconds in rotation:
        delay = begins - lap if begins else 0
        share = int(100_000 * seconds / lap) / 1000  # rounded down, so that no two overlap
        yield (
            f"@keyframes {NAME}{{0%{{opacity:1}}{share}%,to{{opacity:0}}}}"
            f".{NAME}{{opacity:{0 if begins else 1};"
            f"animation:{NAME} {lap:.2f}s step-end {delay:.2f}s infinite}}"
        )
        begins += seconds


def scroll_rule(layout: Layout) -> str:
    """CSS for a scroll, dot by dot. Other effects are drawn at rest."""
    box, across = layout.box, layout.text_width
    down = len(layout.rows) * layout.font_size
    ways = {
        "scroll_left": ("X", box.width, -across),
        "scroll_right": ("X", -across, box.width),
        "scroll_up": ("Y", box.height, -down),
        "scroll_down": ("Y", -down, box.height),
        "bounce": ("X", layout.margin - 1, box.width - across - layout.margin + 1),
    }
    way = ways.get(layout.effect) or (ways["scroll_left"] if layout.overflows else None)
    if way is None or not layout.pixel_seconds:
        return ""
    axis, start, end = way
    stops = [start, start, end, end, start] if layout.effect == "bounce" else [start, 0, 0, end]
    frames, elapsed = [], 0.0
    for here, there in zip(stops, [*stops[1:], None], strict=True):
        steps = abs(there - here) if there is not None else 0
        frames.append((elapsed, here, max(steps, 1)))
        if there is not None:
            elapsed += steps * layout.pixel_seconds if steps else layout.hold
    if not elapsed:
        return ""
    keyframes = "".join(
        f"{100 * at / elapsed:.3f}%{{transform:translate{axis}({offset}px);"
        f"animation-timing-function:steps({steps})}}"
        for at, offset, steps in frames
    )
    # It starts with the text in view, so that a still of the picture says something.
    return (
        f"@keyframes {NAME}{{{keyframes}}}"
        f".{NAME}{{animation:{NAME} {elapsed:.2f}s -{frames[1][0]:.2f}s infinite}}"
    )
