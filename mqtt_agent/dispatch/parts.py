"""A command as people would tell it: each of its keys, with what that says."""

from collections.abc import Iterator

from led_sign.model import Command, Slide, output_key

from .dispatcher import Order

_LONGEST = 200  # characters of one key's words
_MOST_KEYS = 8  # of a command that was refused, and may have any


def parts_of(order: Order) -> list[tuple[str, str]]:
    if order.command is None:
        keys = [key for key in order.keys or () if key != "request_id"]
        return [(str(key)[:40], "") for key in keys[:_MOST_KEYS]]
    preset = (
        [("preset", str(order.keys["preset"]))] if order.keys and "preset" in order.keys else []
    )
    return [(key, shortened(words)) for key, words in (*preset, *_parts(order.command))]


def shortened(words: str) -> str:
    words = " ".join(words.split())
    return words if len(words) <= _LONGEST else f"{words[:_LONGEST]}…"


def is_only_values(order: Order) -> bool:
    return order.keys is not None and order.keys.keys() - {"request_id"} == {"values"}


def _with_its_windows(slide: Slide) -> str:
    if not slide.during:
        return slide.message.plain_text
    given = slide.during.as_given()
    windows = (
        ", ".join(f"{key} {','.join(one) if isinstance(one, list) else one}" for key, one in keys)
        for keys in map(dict.items, given if isinstance(given, list) else [given])
    )
    return f"{slide.message.plain_text} ({' or '.join(windows)})"


def _parts(command: Command) -> Iterator[tuple[str, str]]:
    for number, output in command.outputs.items():
        yield output_key(number, output), output if isinstance(output, str) else f"{output:g} s"
    if message := command.message:
        yield (
            "rows" if message.rows else "text" if message.has_words else "style",
            message.plain_text,
        )
    if command.alert:
        yield "alert", command.alert.message.plain_text
    if command.slide:
        yield "slide", _with_its_windows(command.slide)
    if command.slides is not None:
        yield "slides", " | ".join(map(_with_its_windows, command.slides))
    for key in ("dismiss", "remove_slide"):
        if name := getattr(command, key):
            yield key, "*" if name is True else name
    if command.values:
        pairs = command.values.items()
        yield "values", ", ".join(f"{name} = {'--' if v is None else v}" for name, v in pairs)
    yield from _controls(command)


def _controls(command: Command) -> Iterator[tuple[str, str]]:
    for key in ("screen", "auto_brightness"):
        if (on := getattr(command, key)) is not None:
            yield key, "ON" if on else "OFF"
    if command.brightness:
        yield "brightness", f"{command.brightness}%"
    if command.image is not None:
        yield "image", str(command.image)
    if command.pages is not None:
        yield "pages", " | ".join(part.plain_text for page in command.pages for part in page)
    yield from ((key, "") for key in ("sync_clock", "fill", "restart") if getattr(command, key))
