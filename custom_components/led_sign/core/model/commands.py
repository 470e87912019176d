"""Commands and messages, as they are after validation.

Named tuples: each command makes, hashes and compares several on its way to the first byte.
"""

from collections.abc import Callable, Iterator, Mapping
from datetime import datetime
from types import MappingProxyType
from typing import Any, Literal, NamedTuple

from .results import RequestId
from .spans import Scalar, Span, TableCell, TableRow, Text, given
from .vocabulary import EFFECT_NAMES
from .windows import During

# In wire order: a colour's index is DABIT's number, and its bits are blue, green, red.
COLORS = ("black", "red", "green", "yellow", "blue", "magenta", "cyan", "white")
MAX_RELAYS = 4
MAX_SECTIONS = 4
MAX_PAGES = 10
MAX_SLIDES = 100
NOTIFY_ID = "notify"  # of a notifier's alert, so that it never replaces an alarm that has no id

# What an output is told: on, off, or on for that many seconds.
Output = Literal["ON", "OFF"] | float


class Area(NamedTuple):
    x: int = 0
    y: int = 0
    width: int | None = None
    height: int | None = None


class Message(NamedTuple):
    """The message keys. None means not given, so that messages can be laid over defaults."""

    text: Text | None = None
    rows: tuple[TableRow, ...] | None = None  # in place of a text
    color: str | None = None
    background: str | None = None
    font_size: int | str | None = None
    align: str | None = None
    valign: str | None = None
    wrap: str | None = None
    effect: str | int | None = None
    exit_effect: str | int | None = None
    speed: str | int | None = None
    hold: float | None = None
    repeat: int | str | None = None
    interrupt: bool | None = None
    section: int | None = None
    area: Area | None = None
    background_image: int | None = None
    expire_after: float | None = None
    spacing: int | None = None
    margin: int | None = None
    vertical: bool | None = None
    blink: bool | None = None

    def over(self, base: "Message") -> "Message":
        """This message, with what it leaves open taken from `base`."""
        return self if base is UNSTYLED else base._replace(**given(self))

    @property
    def style(self) -> tuple[Any, ...]:
        """All keys but the text and the rows."""
        return self[2:]

    @property
    def has_words(self) -> bool:
        """Without them, it restyles the message that is there."""
        return self.text is not None or self.rows is not None

    @property
    def effect_name(self) -> str | None:
        """Also of an effect that was given as DABIT's number."""
        return EFFECT_NAMES.get(self.effect) if isinstance(self.effect, int) else self.effect

    @property
    def is_plain(self) -> bool:
        """Whether it is one section's text, which nothing changes once it is laid out."""
        for span in self.text or ():
            if span.value or span.field:
                return False
        return not self.rows

    def spans(self) -> Iterator[Span]:
        yield from self.text or ()
        for row in self.rows or ():
            for cell in row.cells:
                yield from cell.text

    def with_spans(self, change: Callable[[Span], Span]) -> "Message":
        """With each value and field changed."""

        def changed(text: Text) -> Text:
            return tuple([change(span) if span.value or span.field else span for span in text])

        if not self.rows:
            return Message._make((changed(self.text or ()), *self[1:]))
        rows = []
        for row in self.rows:
            cells = [TableCell(changed(text), width, align) for text, width, align in row.cells]
            rows.append(TableRow._make((tuple(cells), *row[1:])))
        return Message._make((None, tuple(rows), *self[2:]))

    @property
    def value_names(self) -> tuple[str, ...]:
        values = (span.value for span in self.spans() if span.value)
        return tuple(dict.fromkeys(name for value in values for name in value.names))

    def with_names(self, change: Callable[[str], str]) -> "Message":
        """With each of its values under another name."""

        def renamed(span: Span) -> Span:
            how = span.value
            return span._replace(value=how.with_names(change)) if how else span

        return self.with_spans(renamed)

    @property
    def plain_text(self) -> str:
        def words(text: Text) -> str:
            return "".join(span.plain_text for span in text)

        lines = (" ".join(words(cell.text) for cell in row.cells) for row in self.rows or ())
        return "\n".join(lines) or words(self.text or ())

    def as_dict(self) -> dict[str, Any]:
        """The message as a user would write it."""
        data = given(self)
        if self.text is not None:
            data["text"] = [span.as_dict() for span in self.text]
        if self.rows is not None:
            data["rows"] = [row.as_dict() for row in self.rows]
        if self.area is not None:
            data["area"] = given(self.area)
        return data


UNSTYLED = Message()


class Slide(NamedTuple):
    message: Message
    id: str = "default"
    duration: float = 5.0
    during: During | None = None


class Alert(NamedTuple):
    message: Message
    id: str = "default"
    priority: int = 0
    duration: float | None = None  # 0: until it is dismissed. None: long enough to be read
    wake: bool = False
    relay: int | None = None


def as_keys(notice: Alert | Slide) -> dict[str, Any]:
    """An alert or a slide as a user would write it."""
    keys = given(notice)
    if "during" in keys:
        keys["during"] = keys["during"].as_given()
    return {**keys.pop("message").as_dict(), **keys}


Levels = tuple[int, int, int]  # red, green and blue, from 0 to 255


class Brightness(NamedTuple):
    percent: int | None  # while it is automatic: the one to go back to
    automatic: bool = False


class Command(NamedTuple):
    message: Message | None = None
    screen: bool | None = None
    brightness: int | None = None
    auto_brightness: bool | None = None
    image: int | None = None
    values: Mapping[str, Scalar | None] | None = None
    alert: Alert | None = None
    slide: Slide | None = None
    slides: tuple[Slide, ...] | None = None
    dismiss: str | Literal[True] | None = None
    remove_slide: str | Literal[True] | None = None
    outputs: Mapping[int, Output] = MappingProxyType({})
    sync_clock: datetime | Literal[True] | None = None
    pages: tuple[tuple[Message, ...], ...] | None = None
    force: bool = False
    fill: Levels | None = None
    restart: bool = False
    request_id: RequestId = None

    @property
    def has_actions(self) -> bool:
        single = self.sync_clock or self.fill or self.restart
        return bool(self.outputs or single) or self.pages is not None

    @property
    def value_names(self) -> set[str]:
        """Those that its messages show."""
        notices = (one.message for one in (self.alert, self.slide, *(self.slides or ())) if one)
        return {name for one in (self.message, *notices) if one for name in one.value_names}

    @property
    def must_be_stored(self) -> bool:
        """Before it is answered. Other states may come in floods, and are stored soon after."""
        return bool(self.has_actions or self.alert or self.dismiss)


def output_key(number: int, output: Output) -> str:
    """The command key that asked for this output."""
    return f"{'relay' if isinstance(output, str) else 'pulse'}_{number}"


def on_off(on: bool | None) -> str | None:
    if on is None:
        return None
    return "ON" if on else "OFF"
