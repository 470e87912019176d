"""The card's websocket commands, and how its modules are served."""

import shutil

import pytest
from homeassistant.components.frontend import DATA_EXTRA_MODULE_URL
from homeassistant.config_entries import ConfigEntryDisabler
from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component

from custom_components.led_sign import card
from custom_components.led_sign.core.transport import stamps
from tests.support.card import view_of
from tests.support.site import board_for, until

PREVIEW, TEXT = "image.gate_preview", "text.gate_text"
SUBSCRIBE, DRAFT = "led_sign/subscribe", "led_sign/draft"
HELLO = {"text": "Hello"}


async def ask(client, what, entity_id=PREVIEW, **keys):
    await client.send_json_auto_id({"type": what, "entity_id": entity_id, **keys})
    while (answer := await client.receive_json())["type"] != "result":
        pass
    return answer


async def sees(client, condition=bool):
    while not condition(view := (await client.receive_json(timeout=20))["event"]):
        pass
    return view


def has_text(text):
    return lambda view: f"<title>{text}<" in view.get("sign", {}).get("svg", "")


def grant(user, read=(), control=()):
    rights = {entity_id: {"read": True} for entity_id in read} | dict.fromkeys(control, True)
    user.mock_policy({"entities": {"entity_ids": rights}})


@pytest.mark.parametrize("protocol", ["dabit_hex", "ocs_comfile"])
async def test_a_subscription_gets_what_the_cards_own_tests_assume(
    hass, add_sign, hass_ws_client, protocol
):
    board = await add_sign(protocol, defaults={"align": "center"})
    sign, client = board.entry.runtime_data.sign, await hass_ws_client(hass)
    await sign.submit({**HELLO, "slide": "Hi", "alert": {"text": "Fire", "duration": 0}})
    assert (await ask(client, SUBSCRIBE, TEXT))["success"]
    assert await sees(client) == view_of(sign)


async def test_a_subscription_follows_its_sign_through_outages_and_reloads(
    hass, add_sign, hass_ws_client
):
    board, client = await add_sign(), await hass_ws_client(hass)
    entry, entries = board.entry, hass.config_entries
    subscription = (await ask(client, SUBSCRIBE))["id"]
    board.power_off()
    view = await sees(client, lambda view: view["status"] == "offline")
    assert view["sign"]["failure"] == "no reply from the sign"
    board.power_on()

    entries.async_update_entry(entry, options={"colors": 3})
    await entries.async_reload(entry.entry_id)
    entry.runtime_data.sign.submit(HELLO)
    view = await sees(client, has_text("Hello"))
    assert view["sign"]["choices"]["color"] == ["red", "green", "yellow"]

    await entries.async_set_disabled_by(entry.entry_id, ConfigEntryDisabler.USER)
    await sees(client, lambda view: view == {"status": "not_loaded"})
    assert (await ask(client, DRAFT, command=HELLO))["error"]["code"] == "not_loaded"
    await entries.async_set_disabled_by(entry.entry_id, None)
    await sees(client, has_text("Hello"))

    listeners = len(entry.runtime_data._listeners)
    await client.send_json_auto_id({"type": "unsubscribe_events", "subscription": subscription})
    await until(lambda: len(entry.runtime_data._listeners) == listeners - 1)


async def test_symbols_go_when_a_board_turns_out_to_lack_them(hass, add_sign, hass_ws_client):
    board = board_for("old", protocol="dabit_ascii")
    board.only_messages = "nothing"
    board.power_off()
    await add_sign("dabit_ascii", board=board)
    client = await hass_ws_client(hass)
    await ask(client, SUBSCRIBE)
    assert "→" in (await sees(client))["sign"]["choices"]["symbols"]
    board.power_on()
    await board.entry.runtime_data.sign.submit({"text": "→"})
    await sees(client, lambda view: "→" not in view["sign"]["choices"]["symbols"])


async def test_a_draft_sends_nothing_and_bad_input_is_named(hass, add_sign, hass_ws_client):
    board, client = await add_sign(), await hass_ws_client(hass)
    command = {"text": "Go 🔥", "color": "red"}
    draft = (await ask(client, DRAFT, command=command))["result"]
    for wrong, field in (({"text": "A", "color": "x"}, "color"), ({"pulse_1": 1}, "text")):
        error = (await ask(client, DRAFT, command=wrong))["error"]
        assert (error["code"], error["message"].split(":")[0]) == ("invalid_format", field)
    assert (board.texts, list(board.pulses)) == ({}, [])
    sign = board.entry.runtime_data.sign
    result = await sign.submit(command)
    kinds = [{"kind": "left_out", "characters": "'🔥'"}]
    assert draft == {"svg": sign.preview(), "warnings": [*result.warnings], "warning_kinds": kinds}

    other = er.async_get(hass).async_get_or_create("image", "demo", "door").entity_id
    for entity_id in (other, "image.nothing"):
        assert (await ask(client, SUBSCRIBE, entity_id))["error"]["code"] == "not_found"


async def test_a_user_sees_and_is_offered_only_what_is_permitted(
    hass, add_sign, hass_ws_client, hass_read_only_user, hass_read_only_access_token
):
    board, user = await add_sign(), hass_read_only_user
    sign, client = (
        board.entry.runtime_data.sign,
        await hass_ws_client(hass, hass_read_only_access_token),
    )
    await sign.submit({**HELLO, "brightness": 50, "alert": {"text": "Fire", "duration": 0}})

    async def view_now():
        subscription = (await ask(client, SUBSCRIBE))["id"]
        view = await sees(client)
        await client.send_json_auto_id({"type": "unsubscribe_events", "subscription": subscription})
        await client.receive_json()
        return view["sign"]

    assert await view_now() == view_of(sign)["sign"] | {"controls": [], "relays": []}

    pulse = "button.gate_pulse_relay_2"
    er.async_get(hass).async_update_entity(pulse, name="Open the gate")
    grant(user, read=[PREVIEW], control=[TEXT, pulse, "notify.gate_alert"])
    view = await view_now()
    assert view["controls"] == ["text", "slide"]
    assert [one["text"] for one in view["notices"]] == ["Fire", "Hello"]
    assert (view["relays"], view["brightness"]) == ([{"number": 2, "name": "Open the gate"}], None)

    grant(user, read=[PREVIEW])
    view = await view_now()
    assert (view["notices"], "Fire" in view["svg"]) == ([], True)
    await ask(client, SUBSCRIBE)
    board.power_off()
    view = await sees(client, lambda view: view["status"] == "offline")
    assert view["sign"]["failure"] == ""

    grant(user, control=[TEXT])
    board.power_on()
    await sees(client, lambda view: view == {"status": "unauthorized"})
    for kind, keys in ((SUBSCRIBE, {}), (DRAFT, {"command": HELLO})):
        assert (await ask(client, kind, TEXT, **keys))["error"]["code"] == "unauthorized"


async def test_a_change_to_any_module_changes_the_address_of_all(
    hass, hass_client_no_auth, tmp_path, monkeypatch
):
    monkeypatch.setattr(card, "MODULES", shutil.copytree(card.MODULES, tmp_path / "www"))
    hass.config.components.add("frontend")  # its package is not installed here
    urls = hass.data[DATA_EXTRA_MODULE_URL] = set()
    assert await async_setup_component(hass, "led_sign", {})
    [old] = urls
    (card.MODULES / "composer/dom.js").write_text("// newer")
    await card.async_setup_card(hass)
    [new] = urls - {old}
    client = await hass_client_no_auth()
    assert (await client.get(new)).content_type == "text/javascript"
    assert await (await client.get(new.replace("index", "composer/dom"))).text() == "// newer"
    assert await (await client.get("/led_sign/card.js")).text() == f'import "{old}";'


async def test_the_dashboards_have_one_loader_for_as_long_as_there_is_a_sign(hass, add_sign):
    assert await async_setup_component(hass, "lovelace", {})
    resources = hass.data["lovelace"].resources
    for url in ("/local/theirs.js", "data:text/javascript,/*LED-Sign-card*/older"):
        await resources.async_create_item({"res_type": "module", "url": url})
    for board in (await add_sign(), await add_sign(title="Door")):
        assert [one["url"] for one in resources.async_items()] == ["/local/theirs.js", card._LOADER]
        await hass.config_entries.async_remove(board.entry.entry_id)
    assert [one["url"] for one in resources.async_items()] == ["/local/theirs.js"]


async def test_a_message_is_opened_by_those_who_may_read_the_text(
    hass, add_sign, hass_ws_client, hass_read_only_user, hass_read_only_access_token
):
    board, client = await add_sign(), await hass_ws_client(hass, hass_read_only_access_token)
    await board.entry.runtime_data.sign.submit({**HELLO, "color": "red"})
    written = await ask(client, "led_sign/written", name="0", kind="text")
    assert written["result"] == {"text": [HELLO], "color": "red"}
    the_list = await ask(client, "led_sign/written", name="", kind="slides")
    assert the_list["result"] == {"slides": []}
    grant(hass_read_only_user, read=[PREVIEW])
    refused = await ask(client, "led_sign/written", name="0", kind="text")
    assert refused["error"]["code"] == "unauthorized"


async def test_a_press_goes_out_once_and_only_in_time(hass, add_sign, hass_ws_client, monkeypatch):
    board, client = await add_sign(), await hass_ws_client(hass)
    await client.send_json_auto_id({"type": "led_sign/stamp"})
    stamp = (await client.receive_json())["result"]

    async def status_of(name, stamp):
        answer = await ask(client, "led_sign/press", number=1, press_id=name, stamp=stamp)
        return answer["result"]["status"]

    assert await status_of("a", stamp) == "ok"
    later = stamps.uptime() + 25
    monkeypatch.setattr(stamps, "uptime", lambda: later)
    assert await status_of("a", stamp) == "ok"
    assert await status_of("b", stamp) == "offline"
    assert await status_of("c", "of an earlier run") == "unconfirmed"
    await hass.config_entries.async_unload(board.entry.entry_id)
    assert await status_of("d", stamp) == "offline"
    assert len(board.pulses) == 1


async def test_a_press_needs_the_right_to_its_button(
    hass, add_sign, hass_ws_client, hass_read_only_access_token
):
    board, client = await add_sign(), await hass_ws_client(hass, hass_read_only_access_token)
    answer = await ask(client, "led_sign/press", number=1, press_id="a", stamp=stamps.stamp())
    assert answer["error"]["code"] == "unauthorized"
    assert not board.pulses
