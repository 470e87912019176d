"""The card's relay buttons. A press has one id, so it may be asked again, and one deadline."""

import asyncio
from typing import Any

import probatio
from homeassistant.components.websocket_api import async_register_command
from homeassistant.components.websocket_api.connection import ActiveConnection
from homeassistant.components.websocket_api.decorators import async_response, websocket_command
from homeassistant.config_entries import ConfigEntryState
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import Unauthorized
from homeassistant.helpers import config_validation as cv
from homeassistant.util.hass_dict import HassKey

from .const import DOMAIN
from .core import Result, Status
from .core.model import MAX_RELAYS, Arrival, parse_command
from .core.transport import age_of, stamp, uptime
from .permissions import may_send
from .websocket import readable_entry

_KEPT_FOR = 600  # seconds; the card gives up sooner
_RESTARTED = "Home Assistant has restarted since the press; it is not sent again"
# By entry and id, the oldest first: when each came, and its result.
_PRESSES: HassKey[dict[tuple[str, str], tuple[float, asyncio.Future[Result]]]]
_PRESSES = HassKey(f"{DOMAIN}_presses")


@websocket_command({probatio.Required("type"): f"{DOMAIN}/stamp"})
@callback
def _stamp(hass: HomeAssistant, connection: ActiveConnection, msg: dict[str, Any]) -> None:
    connection.send_result(msg["id"], stamp())


@websocket_command(
    {
        probatio.Required("type"): f"{DOMAIN}/press",
        probatio.Required("entity_id"): cv.entity_id,
        probatio.Required("number"): probatio.In(range(1, MAX_RELAYS + 1)),
        probatio.Required("press_id"): probatio.All(str, probatio.Length(min=1, max=64)),
        probatio.Required("stamp"): str,
    }
)
@async_response
async def _press(hass: HomeAssistant, connection: ActiveConnection, msg: dict[str, Any]) -> None:
    if not (entry := readable_entry(hass, connection, msg)):
        return
    command = parse_command({f"pulse_{msg['number']}": 1, "request_id": msg["press_id"]})
    if not may_send(hass, connection.user, entry, command):
        raise Unauthorized
    presses, key = hass.data[_PRESSES], (entry.entry_id, msg["press_id"])
    while presses and presses[oldest := next(iter(presses))][0] < uptime() - _KEPT_FOR:
        del presses[oldest]
    if key in presses:
        result = await asyncio.shield(presses[key][1])
    elif (age := age_of(msg["stamp"])) is None:
        result = Result(sign=entry.title, status=Status.UNCONFIRMED, message=_RESTARTED)
    elif entry.state is not ConfigEntryState.LOADED:
        result = Result(sign=entry.title, status=Status.OFFLINE, message="the sign is not loaded")
    else:
        runtime, source = entry.runtime_data, f"the card of {connection.user.name}"
        pending = runtime.sign.submit(command, Arrival(source, age))
        presses[key] = uptime(), pending
        result = await runtime.async_result(asyncio.shield(pending))
    connection.send_result(msg["id"], result.with_kinds())


@callback
def async_setup_presses(hass: HomeAssistant) -> None:
    hass.data[_PRESSES] = {}
    async_register_command(hass, _stamp)
    async_register_command(hass, _press)
