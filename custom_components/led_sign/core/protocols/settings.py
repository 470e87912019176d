"""Checks a sign's settings against its protocol."""

from ..model import values
from ..model.commands import Message
from ..model.errors import InvalidInput
from ..model.settings import Settings
from ..model.settings_schema import COMMON_KEYS, unreserved
from ..model.spans import Span
from .driver import Feature
from .registry import PROTOCOLS

SETTING_KEYS = {"protocol": values.choice(PROTOCOLS), **COMMON_KEYS}
_settings = values.record(SETTING_KEYS, "url")
_SAMPLE = Message(text=(Span(text="A"),))


def parse_settings(sign_id: str, data: object) -> Settings:
    """Check a sign's settings. Raises InvalidInput. May read a time zone file."""
    sign_id = values.validate(unreserved, sign_id)
    keys = values.validate(_settings, data)
    driver = PROTOCOLS[keys.setdefault("protocol", "dabit_hex")].driver
    if Feature.RELAYS not in driver.features:
        keys["relays"] = 0
    settings = Settings(
        **{"id": sign_id, "name": sign_id, **driver.defaults, **keys, **driver.fixed}
    )
    if settings.address > driver.max_address:
        raise InvalidInput("address", f"must be at most {driver.max_address} for {driver.title}")
    if not driver.replies and settings.baudrate not in driver.baudrates:
        # Nothing else would ever tell the user.
        rates = ", ".join(map(str, sorted(driver.baudrates)))
        raise InvalidInput("baudrate", f"{driver.title} has only {rates}")
    if settings.sensors and Feature.SENSORS not in driver.features:
        raise InvalidInput("sensors", f"{driver.title} cannot read any")
    if settings.peer and settings.url.scheme != "listen":
        raise InvalidInput("peer", "has a meaning only with a listen:// URL")
    if settings.fallback_after and not driver.ends_by_itself:
        raise InvalidInput("fallback_after", f"{driver.title} cannot end a message by itself")
    if settings.fallback_text and Feature.PAGES not in driver.features:
        raise InvalidInput("fallback_text", f"{driver.title} has no pages to store it in")
    for key, message in (("defaults", _SAMPLE), ("fallback_text", settings.fallback_text)):
        try:
            if message:
                driver(settings).picture(message)
        except InvalidInput as error:
            raise error.under(key) from None
    return settings
