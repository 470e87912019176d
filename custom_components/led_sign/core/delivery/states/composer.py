"""Makes a scene's entries from a command's keys, for one sign."""

from contextlib import suppress

from ...model.commands import Alert, Brightness, Message, Slide
from ...model.errors import InvalidInput
from ...scene.entries import Entry, Key, time_in
from ..parts import Parts


def _entry(parts: Parts, kind: str, name: str | None, message: Message) -> Entry:
    layout = parts.protocol.lay_out(message)
    key: Key = kind, layout.section if name is None else name
    entry = Entry(key, layout if layout.rows else None, message, layout.section)
    life = message.over(parts.settings.defaults).expire_after
    if life and layout.rows:
        entry.expires = parts.scene.now + life
        entry.expires_at = time_in(life)
    return entry


def text_entry(parts: Parts, message: Message) -> Entry:
    return _entry(parts, "text", None, message)


def setting_entry(parts: Parts, name: str, value: int | Brightness) -> Entry:
    # Without a switch, the screen's state is ours alone, and no reply can confirm it.
    return Entry((name, 0), value, kept=name == "screen" and not parts.has_screen_switch)


def auto_brightness_entry(parts: Parts, on: bool) -> Entry:
    last = parts.scene.wanted.get(("brightness", 0))
    percent = last.value.percent if last else None
    value = Brightness(percent, automatic=True) if on else Brightness(percent or 100)
    return setting_entry(parts, "brightness", value)


def _timed_entry(parts: Parts, kind: str, name: str, message: Message, warn: list[str]) -> Entry:
    if isinstance(message.repeat, int):
        warn.append(f"{kind}.repeat: its duration decides how long it shows; ignored")
    try:
        return _entry(parts, kind, name, message._replace(repeat="forever"))
    except InvalidInput as error:
        raise error.under(kind) from None


def slide_entry(parts: Parts, slide: Slide, warnings: list[str]) -> Entry:
    entry = _timed_entry(parts, "slide", slide.id, slide.message, warnings)
    entry.slide = slide
    return entry


def alert_entry(parts: Parts, alert: Alert, warnings: list[str]) -> Entry:
    """A relay that this sign lacks is only a warning: a group's alarm must show everywhere."""
    if alert.relay and alert.relay > parts.settings.relays:
        warnings.append(f"alert.relay: this sign has no output {alert.relay}; ignored")
        alert = alert._replace(relay=None)
    if alert.message.section:
        warnings.append("alert.section: an alert covers all sections; ignored")
    message = alert.message._replace(section=0, interrupt=alert.message.interrupt is not False)
    entry = _timed_entry(parts, "alert", alert.id, message, warnings)
    entry.alert = alert
    return entry


def restyle(parts: Parts) -> None:
    """Lay the scene's messages out again, over new defaults. Their timers run on."""
    for entry in parts.scene.wanted.values():
        with suppress(InvalidInput):  # one that would no longer fit keeps its style
            if entry.alert:
                entry.value = alert_entry(parts, entry.alert, []).value
            elif entry.slide:
                entry.value = slide_entry(parts, entry.slide, []).value
            elif entry.message:
                entry.value = text_entry(parts, entry.message).value
