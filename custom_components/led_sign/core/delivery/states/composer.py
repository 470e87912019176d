"""Makes a scene's entries from a command's keys, for one sign."""

import math
from contextlib import suppress
from functools import lru_cache

from ...model.commands import Alert, Area, Brightness, Message, Slide, Span
from ...model.errors import InvalidInput
from ...protocols.driver import Driver
from ...scene.entries import Entry, Key, time_in
from ...scene.scene import Scene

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
    return alert.message._replace(section=0, interrupt=interrupt, repeat="forever")


class Composer:
    def __init__(self, driver: Driver, scene: Scene) -> None:
        self._driver = driver
        self._scene = scene

    def text(self, message: Message, kind: str = "text", name: str | None = None) -> Entry:
        layout = self._driver.lay_out(message)
        key: Key = kind, layout.section if name is None else name
        entry = Entry(key, layout if layout.rows else None, message, layout.section)
        entry.once = bool(layout.rows and layout.repeat)
        life = message.over(self._driver.settings.defaults).expire_after
        if life and layout.rows:
            entry.expires, entry.expires_at = self._scene.now + life, time_in(life)
        return entry

    def restyled(self, standing: Entry, style: Message) -> Entry:
        entry = self.text(style.over(standing.message or style))
        if (
            style.expire_after is None and standing.expires_at
        ):  # a new colour does not make a value fresh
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
        self, kind: str, notice: Alert | Slide, message: Message, warnings: list[str]
    ) -> Entry:
        if isinstance(notice.message.repeat, int):
            warnings.append(f"{kind}.repeat: its duration decides how long it shows; ignored")
        try:
            return self.text(message, kind, notice.id)
        except InvalidInput as error:
            raise error.under(kind) from None

    def slide(self, slide: Slide, warnings: list[str]) -> Entry:
        entry = self._timed("slide", slide, slide.message._replace(repeat="forever"), warnings)
        entry.slide = slide
        return entry

    def alert(self, alert: Alert, warnings: list[str]) -> Entry:
        """A relay that this sign lacks is only a warning: a group's alarm must show everywhere."""
        if alert.relay and alert.relay > self._driver.settings.relays:
            warnings.append(f"alert.relay: this sign has no output {alert.relay}; ignored")
            alert = alert._replace(relay=None)
        if alert.message.section:
            warnings.append("alert.section: an alert covers all sections; ignored")
        entry = self._timed("alert", alert, alert_message(alert), warnings)
        entry.key, entry.alert = self._scene.key_for(alert), alert
        if 0 < entry.duration < round(seconds := entry.pass_seconds, 3):
            warnings.append(
                "alert.duration: ends before the text has gone by, "
                f"which takes {math.ceil(seconds)} seconds"
            )
        return entry

    def lay_out_again(self) -> None:
        """The scene's messages, over new defaults. Their timers run on."""
        for entry in self._scene.wanted.values():
            with suppress(InvalidInput):  # one that would no longer fit keeps its style
                if entry.alert:
                    self._scene.restyle(entry, self.alert(entry.alert, []))
                elif entry.slide:
                    self._scene.restyle(entry, self.slide(entry.slide, []))
                elif entry.message:
                    self._scene.restyle(entry, self.text(entry.message))
