"""What the card reads: a sign as it changes, and drafts. It sends through the actions."""

import logging
from typing import Any

import probatio
from homeassistant.auth.models import User
from homeassistant.auth.permissions.const import POLICY_READ
from homeassistant.components.websocket_api import async_register_command
from homeassistant.components.websocket_api.connection import ActiveConnection
from homeassistant.components.websocket_api.const import (
    ERR_INVALID_FORMAT,
    ERR_NOT_FOUND,
    ERR_UNAUTHORIZED,
)
from homeassistant.components.websocket_api.decorators import websocket_command
from homeassistant.config_entries import ConfigEntryState
from homeassistant.const import Platform
from homeassistant.core import CALLBACK_TYPE, Event, HomeAssistant, callback
from homeassistant.exceptions import Unauthorized
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.debounce import Debouncer

from .const import DOMAIN
from .core import InvalidInput, Sign
from .core.model import cause_of, kinds_of, parse_command
from .core.protocols import Feature, composer_styles
from .core.typeset import PREVIEW_DELAY
from .permissions import entity_id_of, may_send, unreadable
from .runtime import SignEntry, name_of

_LOGGER = logging.getLogger(__name__)
# For each of the card's controls, a command such as it sends.
_CONTROLS: dict[str, dict[str, Any]] = {
    "text": {"text": "sample"},
    "alert": {"alert": "sample"},
    "slide": {"slide": "sample"},
    "dismiss": {"dismiss": True},
    "screen": {"screen": "ON"},
    "brightness": {"brightness": 100},
}


def _may_read(
    hass: HomeAssistant, user: User, entry: SignEntry, platform: Platform, key: str
) -> bool:
    if user.permissions.access_all_entities(POLICY_READ):
        return True
    entity_id = entity_id_of(hass, entry, platform, key)
    return entity_id is not None and user.permissions.check_entity(entity_id, POLICY_READ)


def readable_entry(
    hass: HomeAssistant, connection: ActiveConnection, msg: dict[str, Any]
) -> SignEntry | None:
    """Answers with an error where it returns None. As in a target, any entity names its sign."""
    entity = er.async_get(hass).async_get(msg["entity_id"])
    entry = hass.config_entries.async_get_entry((entity and entity.config_entry_id) or "")
    if entry is None or entry.domain != DOMAIN:
        cause = f"entity_id: {msg['entity_id']} is no entity of an LED sign"
        connection.send_error(msg["id"], ERR_NOT_FOUND, cause)
        return None
    if not _may_read(hass, connection.user, entry, Platform.IMAGE, "preview"):
        connection.send_error(msg["id"], ERR_UNAUTHORIZED, "Unauthorized")
        return None
    return entry


class _Subscription:
    """Follows the entry and not its sign, which each reload replaces."""

    def __init__(
        self, hass: HomeAssistant, entry: SignEntry, connection: ActiveConnection, msg_id: int
    ) -> None:
        self._hass = hass
        self._entry = entry
        self._connection = connection
        self._id = msg_id
        self._sent: dict[str, Any] | None = None
        self._soon = Debouncer(
            hass, _LOGGER, cooldown=PREVIEW_DELAY, immediate=False, function=self.send
        )
        self._leave_sign: CALLBACK_TYPE | None = None
        self._leave_entry = entry.async_on_state_change(self._entry_changed)
        self._leave_devices = hass.bus.async_listen(dr.EVENT_DEVICE_REGISTRY_UPDATED, self._renamed)
        self._follow_sign()

    @callback
    def _renamed(self, _: Event[dr.EventDeviceRegistryUpdatedData]) -> None:
        self._soon.async_schedule_call()

    @callback
    def end(self) -> None:
        self._leave_devices()
        self._leave_entry()
        if self._leave_sign:
            self._leave_sign()
        self._soon.async_shutdown()

    @callback
    def send(self) -> None:
        if (view := self._view()) != self._sent:
            self._sent = view
            self._connection.send_event(self._id, view)

    @callback
    def _entry_changed(self) -> None:
        self._follow_sign()
        self._soon.async_schedule_call()

    def _follow_sign(self) -> None:
        if self._leave_sign:
            self._leave_sign()
            self._leave_sign = None
        if self._entry.state is ConfigEntryState.LOADED:
            self._leave_sign = self._entry.runtime_data.async_listen(self._soon.async_schedule_call)

    def _view(self) -> dict[str, Any]:
        """Permissions are checked each time, as they may change under a wall tablet."""
        if not self._reads(Platform.IMAGE, "preview"):
            return {"status": "unauthorized"}
        if self._entry.state is not ConfigEntryState.LOADED:
            return {"status": "not_loaded"}
        sign, user = self._entry.runtime_data.sign, self._connection.user
        failure = "" if sign.online else sign.failure
        return {
            "status": "online" if sign.online else "offline",
            "sign": {
                "name": name_of(self._hass, self._entry),
                "failure": failure if user.is_admin else "",  # it may name a host or a port
                "failure_kind": cause_of(failure),
                "svg": sign.preview(),
                **composer_styles(sign.driver),
                "controls": self._controls(sign),
                "relays": self._relays(sign),
                **self._state(sign),
            },
        }

    def _controls(self, sign: Sign) -> list[str]:
        lacking = () if sign.offers(Feature.BRIGHTNESS) else ("brightness",)
        return [name for name, keys in _CONTROLS.items() if name not in lacking and self._may(keys)]

    def _relays(self, sign: Sign) -> list[dict[str, Any]]:
        """Each has the name that the user gave its button, if any."""
        relays = []
        for number in range(1, sign.settings.relays + 1):
            if self._may({f"pulse_{number}": 1}):
                entity_id = entity_id_of(
                    self._hass, self._entry, Platform.BUTTON, f"pulse_{number}"
                )
                button = er.async_get(self._hass).async_get(entity_id or "")
                relays.append({"number": number, "name": button and button.name})
        return relays

    def _state(self, sign: Sign) -> dict[str, Any]:
        """Each part only for those who may read its entity."""
        state, notices = sign.state, sign.views.listing().notices()
        text, alert = self._reads(Platform.TEXT, "text"), self._reads(Platform.NOTIFY, "alert")
        screen = self._reads(Platform.SWITCH, "screen")
        light = self._reads(Platform.LIGHT, "brightness")
        return {
            "notices": [one for one in notices if (alert if one["kind"] == "alert" else text)],
            "screen": state["screen"] if screen else None,
            "brightness": state["brightness"] if light else None,
            "auto_brightness": state["auto_brightness"] if light else None,
        }

    def _reads(self, platform: Platform, key: str) -> bool:
        return _may_read(self._hass, self._connection.user, self._entry, platform, key)

    def _may(self, command: dict[str, Any]) -> bool:
        return may_send(self._hass, self._connection.user, self._entry, parse_command(command))


@websocket_command(
    {probatio.Required("type"): f"{DOMAIN}/subscribe", probatio.Required("entity_id"): cv.entity_id}
)
@callback
def _subscribe(hass: HomeAssistant, connection: ActiveConnection, msg: dict[str, Any]) -> None:
    if entry := readable_entry(hass, connection, msg):
        subscription = _Subscription(hass, entry, connection, msg["id"])
        connection.subscriptions[msg["id"]] = subscription.end
        connection.send_result(msg["id"])
        subscription.send()


@websocket_command(
    {
        probatio.Required("type"): f"{DOMAIN}/draft",
        probatio.Required("entity_id"): cv.entity_id,
        probatio.Required("command"): dict,
    }
)
@callback
def _draft(hass: HomeAssistant, connection: ActiveConnection, msg: dict[str, Any]) -> None:
    if not (entry := readable_entry(hass, connection, msg)):
        return
    if entry.state is not ConfigEntryState.LOADED:
        connection.send_error(
            msg["id"],
            "not_loaded",
            f"{name_of(hass, entry)} is not loaded",
            translation_domain=DOMAIN,
            translation_key="not_loaded",
            translation_placeholders={"name": name_of(hass, entry)},
        )
        return
    try:
        if hidden := unreadable(connection.user, parse_command(msg["command"])):
            raise Unauthorized(entity_id=hidden[0], permission=POLICY_READ)
        svg, warnings = entry.runtime_data.sign.draft(msg["command"])
    except InvalidInput as error:
        facts = {"name": name_of(hass, entry), "error": str(error)}
        connection.send_error(
            msg["id"],
            ERR_INVALID_FORMAT,
            str(error),
            translation_domain=DOMAIN,
            translation_key="invalid",
            translation_placeholders=facts | {"cause_kind": cause_of(error.message) or ""},
        )
    else:
        texts = [str(warning) for warning in warnings]
        draft = {"svg": svg, "warnings": texts, "warning_kinds": kinds_of(warnings)}
        connection.send_result(msg["id"], draft)


@websocket_command(
    {
        probatio.Required("type"): f"{DOMAIN}/written",
        probatio.Required("entity_id"): cv.entity_id,
        probatio.Required("kind"): probatio.In(("text", "slide", "slides", "alert")),
        probatio.Required("name"): str,
    }
)
@callback
def _written(hass: HomeAssistant, connection: ActiveConnection, msg: dict[str, Any]) -> None:
    if not (entry := readable_entry(hass, connection, msg)):
        return
    entity = (Platform.NOTIFY, "alert") if msg["kind"] == "alert" else (Platform.TEXT, "text")
    if not _may_read(hass, connection.user, entry, *entity):
        raise Unauthorized(permission=POLICY_READ)
    views = entry.runtime_data.sign.views if entry.state is ConfigEntryState.LOADED else None
    connection.send_result(msg["id"], views and views.listing().written(msg["kind"], msg["name"]))


@callback
def async_setup_websocket(hass: HomeAssistant) -> None:
    async_register_command(hass, _subscribe)
    async_register_command(hass, _draft)
    async_register_command(hass, _written)
