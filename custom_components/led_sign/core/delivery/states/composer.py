"""Makes a scene's entries from a command's keys, for one sign."""

import math
import time
from contextlib import suppress
from functools import lru_cache

from ...model.commands import Alert, Area, Brightness, Message, Slide
from ...model.errors import InvalidInput
from ...model.spans import Span
from ...model.vocabulary import ROLLING, SIDEWAYS
from ...model.warnings import Warn
from ...protocols.driver import Driver
from ...scene.entries import Entry, time_in
from ...scene.scene import Scene
from ...scene.slides import phase_in
from ...scene.timetable import Calendar, timetable_of
from ...typeset.layout import cycle_of
from ...typeset.together import all_beside, spoils
from .counts import LEAST_OF_SEVERAL
from .redraw import draw

_LONGEST_HOLD = 10  # seconds, under a fallback

# It stands for "screen off" on a sign that has no switch.
BLANK = Message(
    text=(Span(text=" "),),
    background="black",
    effect="static",
    repeat="forever",
    interrupt=True,
    section=0,
    area=Area(),
    background_image=0,
)


@lru_cache(maxsize=8)  # once for a group
def alert_message(alert: Alert) -> Message:
    interrupt = alert.message.interrupt is not False
    section = None if alert.message.rows else 0
    return alert.message._replace(section=section, interrupt=interrupt, repeat="forever")


def _is_slowed(entries: list[Entry]) -> bool:
    """Whether one of them has seconds, which change only when another has gone by."""
    ticks = any(one.drawn and one.drawn.drawing.ticks for one in entries)
    return ticks and any(part.pass_seconds for one in entries for part in one.layouts)


class Composer:
    def __init__(self, driver: Driver, scene: Scene) -> None:
        self._driver = driver
        self._scene = scene

    def text(self, message: Message, kind: str = "text", name: str | None = None) -> Entry:
        settings, (keys, cycles) = self._driver.settings, self._as_sent(message)
        section = 0 if keys.rows else keys.section or 0
        entry = Entry((kind, section if name is None else name), None, message, section)
        if keys.is_plain:
            layout = self._driver.lay_out(keys)
            entry.value = layout if layout.rows else None
            entry.once = bool(layout.rows and layout.repeat)
        else:
            draw(entry, keys, self._driver, self._scene)
        if entry.value:
            entry.may_lapse = bool(settings.fallback_after)
            if life := keys.expire_after:
                entry.expires, entry.expires_at = self._scene.now + life, time_in(life)
            if cycles:
                played = self._scene.now + cycles * max(one.cycle_seconds for one in entry.layouts)
                entry.expires = min(entry.expires, played)
        return entry

    def _as_sent(self, message: Message) -> tuple[Message, int]:
        """Over the sign's defaults, and the cycles that we must count in place of the board."""
        keys = message.over(self._driver.settings.defaults)
        # Only a plain text that is sent once can leave its count to the board.
        is_ours_to_count = self._driver.settings.fallback_after or not keys.is_plain
        cycles = keys.repeat if is_ours_to_count and isinstance(keys.repeat, int) else 0
        return self._held_to_fit(keys._replace(repeat="forever") if cycles else keys), cycles

    @property
    def _longest_hold(self) -> float:
        return min(self._driver.settings.fallback_after // 6, _LONGEST_HOLD) or math.inf

    def _held_to_fit(self, keys: Message) -> Message:
        """A fallback counts in cycles, so none may be very long, or take no time at all."""
        if keys.hold is None or not self._driver.settings.fallback_after:
            return keys
        scrolls = keys.effect_name in (*SIDEWAYS, *ROLLING)
        return keys._replace(hold=min(max(keys.hold, 0 if scrolls else 0.5), self._longest_hold))

    def warnings(self, entry: Entry) -> list[str]:
        """Beyond those of its layouts."""
        assert entry.message is not None
        warnings: list[str] = []
        if (entry.message.over(self._driver.settings.defaults).hold or 0) > self._longest_hold:
            warnings.append(Warn.HOLD_CUT(most=f"{self._longest_hold:g}"))
        rings = (self._scene.ring(at) for at in self._scene.turns if at != entry.section)
        beside = [] if entry.covers else [other for ring in rings for other in ring]
        if _is_slowed([entry, *beside]) and not self._driver.board.sections_apart:
            warnings.append(Warn.SLOW_SECONDS())
        sharing = [other for other in beside if not other.covers]
        for other in sharing:
            if spoils(*all_beside((entry.value, other.value), is_counted=False)):
                warnings.append(Warn.OVERPRINT(section=other.section))
        return warnings + self._if_late(entry, sharing)

    def _if_late(self, entry: Entry, beside: list[Entry]) -> list[str]:
        """A picture of several sections may stay for more cycles than one of a single section."""
        layouts = [*entry.layouts, *(other.value for other in beside)]
        seconds = (LEAST_OF_SEVERAL + 1) * cycle_of(layouts)
        if len(layouts) > 1 and entry.may_lapse and seconds > self._driver.settings.fallback_after:
            return [Warn.FALLS_BACK_LATE(seconds=math.ceil(seconds))]
        return []

    def restyled(self, standing: Entry, style: Message) -> Entry:
        if standing.parts:  # it is the whole screen
            style = style._replace(section=None, area=None)
        entry = self.text(style.over(standing.message or style))
        # A new colour does not make a value fresh.
        if style.expire_after is None and standing.expires_at:
            entry.expires, entry.expires_at = standing.expires, standing.expires_at
            entry.restored = standing.restored
        return entry

    def control(self, name: str, value: int | Brightness) -> Entry:
        # Without a switch, the screen's state is ours alone, and no reply can confirm it.
        return Entry((name, 0), value, kept=name == "screen" and not self._driver.has_screen_switch)

    def auto_brightness(self, on: bool) -> Entry:
        last = self._scene.wanted.get(("brightness", 0))
        percent = last.value.percent if last else None
        value = Brightness(percent, automatic=True) if on else Brightness(percent or 100)
        return self.control("brightness", value)

    def _timed(
        self, place: str, notice: Alert | Slide, keys: Message, warnings: list[str]
    ) -> Entry:
        if isinstance(notice.message.repeat, int):
            warnings.append(Warn.NO_REPEAT(key=place))
        try:
            return self.text(keys, type(notice).__name__.lower(), notice.id)
        except InvalidInput as error:
            raise error.under(place) from None

    def slide(self, slide: Slide, warnings: list[str], place: str = "slide") -> Entry:
        entry = self._timed(place, slide, slide.message._replace(repeat="forever"), warnings)
        entry.slide, settings = slide, self._driver.settings
        if slide.during:
            calendar = Calendar(settings.timezone, settings.country)
            entry.timetable = timetable_of(slide.during, calendar)
            phase_in(entry, time.time() + self._scene.ahead_by)
        return entry

    def alert(self, alert: Alert, warnings: list[str]) -> Entry:
        """A relay that this sign lacks is only a warning: a group's alarm must show everywhere."""
        if alert.relay and alert.relay > self._driver.settings.relays:
            warnings.append(Warn.NO_OUTPUT(number=alert.relay))
            alert = alert._replace(relay=None)
        if alert.message.section:
            warnings.append(Warn.ALERT_SECTION())
        entry = self._timed("alert", alert, alert_message(alert), warnings)
        entry.key, entry.alert = self._scene.key_for(alert), alert
        entry.may_lapse &= alert.duration != 0  # a fire alarm must outlast us
        if 0 < entry.duration < round(seconds := entry.pass_seconds, 3):
            warnings.append(Warn.ALERT_TOO_SHORT(seconds=math.ceil(seconds)))
        return entry

    def lay_out_again(self) -> None:
        """The scene's messages, for new defaults or a better known board. Their timers run on."""
        for entry in self._scene.all_entries():
            with suppress(InvalidInput):  # one that would no longer fit keeps its style
                if entry.drawn and entry.message:  # in stages, as any that is outdated
                    keys, _ = self._as_sent(entry.message)
                    entry.drawn = entry.drawn._replace(message=keys, redraw_at=0)
                    entry.screenful, entry.turns_at = 0, math.inf
                elif entry.message:
                    like = self.text(entry.message)
                    entry.value, entry.once = like.value, like.once
        self._scene.redrawn()
