"""Adds, finds and reconfigures signs."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import probatio
from homeassistant.config_entries import (
    SOURCE_RECONFIGURE,
    ConfigFlow,
    ConfigFlowResult,
    OptionsFlowWithReload,
)
from homeassistant.core import callback
from homeassistant.helpers.device_registry import format_mac
from homeassistant.helpers.service_info.dhcp import DhcpServiceInfo

from . import connection, forms
from .const import CONF_FIRST_TEXT, CONF_MAC, DOMAIN
from .core import InvalidInput, Sign
from .core.installer import Found, PortInUse, search
from .core.protocols import PROTOCOLS, Feature
from .neighbours import Neighbours, Pause
from .runtime import SignEntry, async_settings, keys_of

Input = dict[str, Any] | None
_IPV4_URL = re.compile(r"(?:tcp|socket|udp|rfc2217)://(\d+\.\d+\.\d+\.\d+)(?:[:/?]|$)")
_CONNECTION_KEYS = ("url", "protocol", "address", "baudrate", "echo", "map_start", "peer")
_PROPOSED = ("width", "height", "colors", "sensors")


def _ip_of(url: str) -> str | None:
    return found[1] if (found := _IPV4_URL.match(url)) else None


def _board_ip(keys: Mapping[str, Any]) -> str | None:
    """The URL of a board that dials in holds our address, and `peer` holds its own."""
    return _ip_of(keys["url"]) or keys.get("peer")


def _moved_to(ip: str, keys: Mapping[str, Any]) -> dict[str, Any]:
    if old := _ip_of(keys["url"]):
        return {**keys, "url": keys["url"].replace(old, ip, 1)}
    if keys.get("peer", "any") != "any":
        return {**keys, "peer": ip}
    return dict(keys)


class _Problem:
    """Catches what went wrong in a step, for its form to show."""

    def __init__(self) -> None:
        self.errors: dict[str, str] = {}
        self.words = {"error": ""}

    @contextmanager
    def caught(self) -> Iterator[None]:
        known: dict[type[Exception], str] = {
            InvalidInput: "invalid",
            PortInUse: "port_in_use",
            OSError: "cannot_connect",
            connection.NoReply: "no_reply",
        }
        try:
            yield
        except tuple(known) as error:
            self.errors["base"] = next(
                key for kind, key in known.items() if isinstance(error, kind)
            )
            self.words["error"] = str(error)


class SignConfigFlow(ConfigFlow, domain=DOMAIN):
    VERSION = 1

    def __init__(self) -> None:
        self._keys: dict[str, Any] = {}
        self._discovered_ip: str | None = None
        self._found: dict[str, Found] = {}
        self._name = "LED sign"
        self._told = ""  # the board's model and firmware

    @staticmethod
    @callback
    def async_get_options_flow(config_entry: SignEntry) -> "SignOptionsFlow":
        return SignOptionsFlow()

    def _form(self, step: str, schema: probatio.Schema, problem: _Problem) -> ConfigFlowResult:
        return self.async_show_form(
            step_id=step,
            data_schema=schema,
            errors=problem.errors,
            description_placeholders=problem.words,
        )

    async def async_step_user(self, user_input: Input = None) -> ConfigFlowResult:
        options = ["search", "network", "serial", "simulator"]
        return self.async_show_menu(step_id="user", menu_options=options)

    async def async_step_reconfigure(self, user_input: Input = None) -> ConfigFlowResult:
        data = self._get_reconfigure_entry().data
        self._keys = {key: data[key] for key in _CONNECTION_KEYS if key in data}
        return self.async_show_menu(step_id="reconfigure", menu_options=["network", "serial"])

    def _entries_of(self, mac: str, ip: str) -> list[SignEntry]:
        """Several signs may hang behind one converter."""
        entries = self._async_current_entries(include_ignore=False)
        ours = [entry for entry in entries if entry.data.get(CONF_MAC) == mac]
        added_by_hand = [e for e in entries if CONF_MAC not in e.data and _board_ip(e.data) == ip]
        return ours + added_by_hand

    async def async_step_dhcp(self, discovery_info: DhcpServiceInfo) -> ConfigFlowResult:
        mac, ip = format_mac(discovery_info.macaddress), discovery_info.ip
        entries = self._entries_of(mac, ip)
        for entry in entries:
            data = _moved_to(ip, entry.data)
            moved = data != entry.data
            self.hass.config_entries.async_update_entry(entry, data={**data, CONF_MAC: mac})
            if moved:
                self.hass.config_entries.async_schedule_reload(entry.entry_id)
        if entries:
            return self.async_abort(reason="already_configured")
        await self.async_set_unique_id(mac)
        self._abort_if_unique_id_configured()
        # No connection yet: a board takes one at a time, and may be serving another system.
        self._keys, self._discovered_ip = {"url": ip}, ip
        self.context["title_placeholders"] = {"name": f"DABIT {ip}"}
        return await self.async_step_network()

    async def async_step_search(self, user_input: Input = None) -> ConfigFlowResult:
        problem = _Problem()
        if user_input is not None:
            with problem.caught():
                try:
                    boards = await search(user_input["address"])
                except InvalidInput:
                    problem.errors["address"] = "bad_address"
                else:
                    self._found = {b.mac: b for b in boards if not self._entries_of(b.mac, b.ip)}
                    if self._found:
                        return await self.async_step_pick()
                    problem.errors["base"] = "nothing_new" if boards else "nothing_found"
        return self._form("search", forms.search(user_input or {}), problem)

    async def async_step_pick(self, user_input: Input = None) -> ConfigFlowResult:
        if user_input is None:
            return self._form("pick", forms.pick(self._found.values()), _Problem())
        board = self._found[user_input["board"]]
        # DHCP may be offering the same board. That flow ends when this one makes its entry.
        await self.async_set_unique_id(board.mac, raise_on_progress=False)
        self._abort_if_unique_id_configured()
        self._keys, self._discovered_ip = board.connection(), board.ip
        self._name = board.name or self._name
        return await self.async_step_network()

    async def async_step_network(self, user_input: Input = None) -> ConfigFlowResult:
        return await self._connect("network", user_input)

    async def async_step_serial(self, user_input: Input = None) -> ConfigFlowResult:
        return await self._connect("serial", user_input)

    async def _connect(self, step: str, user_input: Input) -> ConfigFlowResult:
        problem, serial = _Problem(), step == "serial"
        if user_input is not None:
            self._keys = forms.flatten(user_input)
            with problem.caught():
                url = await connection.async_url(self.hass, self._keys["url"], serial=serial)
                return await self._test(self._keys | {"url": url})
        return self._form(step, forms.connection(self._keys, serial=serial), problem)

    async def _neighbours(self, keys: dict[str, Any], own: SignEntry | None = None) -> Neighbours:
        settings = await connection.async_candidate(self.hass, keys)
        return await Neighbours.async_join(self.hass, settings, own)

    async def _test(self, answers: dict[str, Any]) -> ConfigFlowResult:
        if self.source == SOURCE_RECONFIGURE:
            return await self._move(self._get_reconfigure_entry(), answers)
        neighbours = await self._neighbours(answers)
        try:
            keys, facts = await connection.async_test(self.hass, answers, neighbours)
        except connection.NoReply as silence:
            chosen = PROTOCOLS.get(answers["protocol"])
            if not (chosen and chosen.driver.may_ignore_probes):
                raise
            self._keys = silence.keys
            return await self.async_step_old_board()
        self._keys = keys | {key: facts[key] for key in _PROPOSED if key in facts}
        self._told = " ".join(facts[key] for key in ("model", "firmware") if key in facts)
        return await self.async_step_details()

    async def _move(self, entry: SignEntry, answers: dict[str, Any]) -> ConfigFlowResult:
        if "baudrate" in entry.data:  # the network form has it in a section that may be left out
            answers = {"baudrate": entry.data["baudrate"], **answers}
        neighbours = await self._neighbours(answers, entry)
        with Pause(self.hass) as pause:
            # They let go of the port first: the test may need it at another baud rate.
            await pause.async_add([entry, *neighbours.in_the_way])
            try:
                keys, _ = await connection.async_test(self.hass, answers, neighbours)
            except connection.NoReply as silence:
                if CONF_FIRST_TEXT not in entry.data:
                    raise
                keys = {"protocol": entry.data["protocol"], **silence.keys}  # it ignores probes
            await neighbours.async_follow(keys, pause)
            return self._store_move(entry, keys)

    def _store_move(self, entry: SignEntry, keys: dict[str, Any]) -> ConfigFlowResult:
        stale = {*_CONNECTION_KEYS}
        if _board_ip(keys) != _board_ip(entry.data):
            stale.add(CONF_MAC)
        if keys["protocol"] != entry.data["protocol"]:
            stale.add("gap")  # each protocol has its own pace
        driver = PROTOCOLS[keys["protocol"]].driver
        if Feature.SENSORS not in driver.features:
            stale.add("sensors")
        if Feature.PAGES not in driver.features:
            stale.add("fallback_text")
        if not driver.ends_by_itself:
            stale.add("fallback_after")
        return self.async_update_and_abort(
            entry,
            unique_id=None if CONF_MAC in stale else entry.unique_id,
            data={key: value for key, value in entry.data.items() if key not in stale} | keys,
            options={key: value for key, value in entry.options.items() if key not in stale},
        )

    async def async_step_old_board(self, user_input: Input = None) -> ConfigFlowResult:
        problem = _Problem()
        if user_input is not None:
            with problem.caught():
                await connection.async_test_with_text(
                    self.hass, self._keys, user_input[CONF_FIRST_TEXT]
                )
                self._keys |= user_input
                return await self.async_step_details()
        schema = probatio.Schema({probatio.Required(CONF_FIRST_TEXT, default="Hello"): str})
        return self._form("old_board", schema, problem)

    async def async_step_simulator(self, user_input: Input = None) -> ConfigFlowResult:
        if user_input is None:
            return self._form("simulator", forms.simulator(), _Problem())
        self._keys = {"url": "simulator://", "name": "Simulated sign", **user_input}
        return await self.async_step_details()

    async def async_step_details(self, user_input: Input = None) -> ConfigFlowResult:
        problem = _Problem()
        proposal = {"name": self._name, "auto_sync_clock": True, **self._keys}
        if user_input is not None:
            with problem.caught():
                data = self._keys | forms.flatten(user_input)
                # Checked again, as another flow may have added this sign meanwhile.
                title = (await connection.async_candidate(self.hass, data)).name
                neighbours = await self._neighbours(data)
                with Pause(self.hass) as pause:
                    await neighbours.async_follow(data, pause)
                del data["name"]
                if self._discovered_ip and self._discovered_ip == _board_ip(data):
                    data[CONF_MAC] = self.unique_id
                else:
                    await self.async_set_unique_id(None)
                return self.async_create_entry(title=title, data=data)
        settings = await async_settings(self.hass, connection.CANDIDATE, proposal)
        title = PROTOCOLS[settings.protocol].driver.title
        problem.words["model"] = f"{title} ({self._told})" if self._told else title
        return self._form("details", forms.details(settings), problem)


class SignOptionsFlow(OptionsFlowWithReload):
    async def async_step_init(self, user_input: Input = None) -> ConfigFlowResult:
        entry, problem = self.config_entry, _Problem()
        keys = keys_of(entry)
        if user_input is not None:
            with problem.caught():
                # An empty field is left out.
                cleared = {"fallback_after", "fallback_text", "base_text"}
                cleared |= (
                    {"timezone", "glyphs", "country"} if forms.ADVANCED in user_input else set()
                )
                options = {key: value for key, value in entry.options.items() if key not in cleared}
                options |= forms.flatten(user_input)
                keys_now = {**entry.data, **options}
                wanted = await async_settings(self.hass, connection.CANDIDATE, keys_now)
                if error := Sign(wanted).base_error:
                    raise error
                return self.async_create_entry(data=options)
        settings = await async_settings(self.hass, connection.CANDIDATE, keys)
        schema = forms.options(settings, keys)
        return self.async_show_form(
            step_id="init",
            data_schema=self.add_suggested_values_to_schema(schema, user_input),
            errors=problem.errors,
            description_placeholders=problem.words,
        )
