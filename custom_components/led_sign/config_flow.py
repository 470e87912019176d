"""Adds a sign, after testing the connection."""

from typing import Any

import probatio as vol
from homeassistant.config_entries import ConfigFlow, ConfigFlowResult

from .const import DOMAIN
from .core import InvalidInput
from .core.registry import PROTOCOLS
from .core.survey import identify
from .core.visit import visit
from .runtime import async_settings, get_buses

SCHEMA = vol.Schema(
    {
        vol.Required("name", default="LED sign"): str,
        vol.Required("url"): str,
        vol.Required("protocol", default="dabit_hex"): vol.In(list(PROTOCOLS)),
        vol.Required("address", default=0): int,
        vol.Required("baudrate", default=115200): int,
    }
)


class SignConfigFlow(ConfigFlow, domain=DOMAIN):
    VERSION = 1

    async def async_step_user(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        error = None
        if user_input is not None:
            self._async_abort_entries_match({k: user_input[k] for k in ("url", "address")})
            try:
                settings = await async_settings(self.hass, self.flow_id, user_input)
                async with visit(get_buses(self.hass), settings) as visitor:
                    error = "no_reply" if await identify(visitor, settings) is None else None
            except InvalidInput:
                error = "invalid"
            except OSError:
                error = "cannot_connect"
            if error is None:
                return self.async_create_entry(title=user_input["name"], data=user_input)
        return self.async_show_form(
            step_id="user",
            data_schema=self.add_suggested_values_to_schema(SCHEMA, user_input),
            errors={"base": error} if error else None,
        )
