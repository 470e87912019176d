from unittest.mock import Mock, patch

import pytest
from homeassistant.config_entries import ConfigEntryState
from homeassistant.helpers.service_info.dhcp import DhcpServiceInfo

from mqtt_agent.simulator.served_line import ServedLine
from tests.support import generation
from tests.support.generation import both_generations
from tests.support.protocols import answering_protocols
from tests.support.site import board_for, free_port, until

from .conftest import call, state

pytestmark = both_generations


class Flow:
    def __init__(self, manager, result):
        self.manager, self.result = manager, result

    async def answer(self, **answers):
        self.result = await self.manager.async_configure(self.result["flow_id"], answers)
        return (
            self.result.get("errors", {}) or self.result.get("step_id") or self.result.get("reason")
        )

    def defaults(self):
        return self.result["data_schema"]({})


async def begin(hass, step=None, source="user", data=None, **context):
    manager = hass.config_entries.flow
    flow = Flow(
        manager,
        await manager.async_init("led_sign", context={"source": source, **context}, data=data),
    )
    if step:
        assert await flow.answer(next_step_id=step) == step
    return flow


async def finish(hass, flow, **answers):
    await flow.answer(name="Gate", **answers)
    await hass.async_block_till_done()
    await until(lambda: state(hass, "text.gate_text") not in (None, "unavailable"))
    return flow.result["result"]


@answering_protocols
async def test_a_network_sign_is_detected(hass, site, protocol):
    line = await site.serve(board_for(protocol=protocol, width=128, map_start=1000), echo=True)
    flow = await begin(hass, "network")
    assert await flow.answer(url=line.url.removeprefix("tcp://")) == "details"
    assert flow.defaults()["auto_sync_clock"] is True
    assert flow.defaults()["width"] == 128
    entry = await finish(hass, flow)
    assert {"url": line.url, "protocol": protocol, "echo": True}.items() <= entry.data.items()
    assert entry.data.get("map_start") == (1000 if protocol == "dabit_modbus" else None)


async def test_a_serial_port_keeps_its_stable_path_and_a_module_is_chosen_by_hand(hass, site):
    line = await site.serve(board := board_for(protocol="ocs_onechips"), link="pty")
    (stable := site.folder / "by-id").symlink_to(line.url)
    flow = await begin(hass, "serial")
    assert await flow.answer(url=line.url) == {"base": "no_reply"}
    with patch(
        "homeassistant.components.usb.usb_device_from_path", return_value=Mock(device=str(stable))
    ):
        assert await flow.answer(url=line.url, protocol="ocs_onechips") == "details"
    assert list(flow.defaults()) == ["name"]
    assert (await finish(hass, flow)).data["url"] == str(stable)
    await call(hass, "set_value", "text.gate_text", value="Hi")
    await until(lambda: board.texts == {0: "Hi"})


async def test_each_problem_gets_its_message_and_the_flow_recovers(hass, site):
    flow = await begin(hass, "serial")
    for url, error in [
        ("other://127.0.0.1/1", "invalid"),
        (f"socket://127.0.0.1:{free_port()}", "cannot_connect"),
        (str(site.folder / "ttyUSB9"), "cannot_connect"),
        ("ttyUSB0", "invalid"),
    ]:
        assert await flow.answer(url=url) == {"base": error}
    line = await site.serve(board_for(), link="pty")
    assert await flow.answer(url=line.url, protocol="dabit_hex") == "details"
    assert await flow.answer(name=" ") == {"base": "invalid"}
    assert (await finish(hass, flow)).state is ConfigEntryState.LOADED


async def test_a_simulated_sign_works_and_there_may_be_several(hass, site):
    for _ in range(2):
        flow = await begin(hass, "simulator")
        assert await flow.answer() == "details"
        await finish(hass, flow)
    await call(hass, "set_value", "text.gate_text", value="Hi")
    assert (state(hass, "text.gate_text"), len(hass.config_entries.async_entries())) == ("Hi", 2)


async def test_an_old_board_is_tested_with_a_message_and_can_move(hass, site):
    board = board_for(protocol="dabit_ascii")
    board.only_messages, board.silent = "nothing", True
    flow = await begin(hass, "network")
    assert (
        await flow.answer(url=(await site.serve(board)).url, protocol="dabit_ascii") == "old_board"
    )
    assert await flow.answer() == {"base": "no_reply"}
    board.silent = False
    assert await flow.answer(first_text="Hi") == "details"
    entry = await finish(hass, flow)
    assert (board.texts, state(hass, "text.gate_text")) == ({0: "Hi"}, "Hi")
    flow = await begin(hass, "network", "reconfigure", entry_id=entry.entry_id)
    assert await flow.answer(url=(await site.serve(board)).url) == "reconfigure_successful"
    await hass.async_block_till_done()


async def test_signs_share_a_port_under_any_name_and_outlive_each_other(hass, site, add_sign):
    first, second = board_for(address=1), board_for(address=2)
    line = await site.serve(first, second, link="pty")
    (alias := site.folder / "alias").symlink_to(line.url)
    await add_sign(board=first, title="First", url=line.url, address=1)
    flow = await begin(hass, "serial")
    assert await flow.answer(url=str(alias), address=1) == "already_configured"
    flow = await begin(hass, "serial")
    assert await flow.answer(url=str(alias), address=2, baudrate="9600") == {"base": "invalid"}
    assert (
        await flow.answer(url=str(alias), address=2, baudrate="115200", protocol="dabit_hex")
        == "details"
    )
    await finish(hass, flow)
    await hass.config_entries.async_remove(first.entry.entry_id)
    await call(hass, "set_value", "text.gate_text", value="still here")
    assert (first.texts, second.texts) == ({}, {0: "still here"})


async def test_reconfigure_tests_the_new_baud_rate_and_keeps_the_text(hass, site, add_sign):
    line = ServedLine(board := board_for())
    site.push_async_callback(line.close)
    port = line.serve_pty(baudrate=9600)
    board.power_off()
    await add_sign(board=board, url=port, gap=0.01)
    await board.entry.runtime_data.async_submit({"text": "kept"})
    board.power_on()
    flow = await begin(hass, "serial", "reconfigure", entry_id=board.entry.entry_id)
    assert await flow.answer(url=port, baudrate="38400") == {"base": "no_reply"}
    await until(lambda: board.entry.state is ConfigEntryState.LOADED)
    assert await flow.answer(url=port, baudrate="9600") == "reconfigure_successful"
    await until(lambda: board.texts == {0: "kept"})


async def test_reconfigure_to_another_protocol_drops_what_no_longer_holds(hass, site, add_sign):
    board = await add_sign(mac="54:ff:82:00:00:01", gap=0)
    line = await site.serve(board_for(protocol="dabit_modbus"), link="pty")
    flow = await begin(hass, "serial", "reconfigure", entry_id=board.entry.entry_id)
    assert await flow.answer(url=line.url, protocol="dabit_modbus") == "reconfigure_successful"
    await hass.async_block_till_done()
    assert (board.entry.data.keys() & {"mac", "gap"}, state(hass, "switch.gate_relay_1")) == (
        set(),
        None,
    )


def lease(ip):
    return DhcpServiceInfo(ip=ip, hostname="dibd", macaddress="54ff82012dc3")


@pytest.mark.parametrize("by_hand", [False, True])
async def test_dhcp_finds_a_board_and_follows_it(hass, site, add_sign, by_hand):
    line = await site.serve(board := board_for())
    port = int(line.url.rpartition(":")[2])
    if by_hand:
        entry = (await add_sign(board=board, url=line.url)).entry
    else:
        flow = await begin(hass, source="dhcp", data=lease("127.0.0.1"))
        assert (flow.result["step_id"], list(board.frames)) == ("network", [])
        await flow.answer(url=f"127.0.0.1:{port}", protocol="dabit_hex")
        entry = await finish(hass, flow)
        assert entry.unique_id == "54:ff:82:01:2d:c3"
    with patch.object(hass.config_entries, "async_schedule_reload") as reload:
        for ip in ("127.0.0.1", "127.0.0.2"):
            flow = await begin(hass, source="dhcp", data=lease(ip))
            assert flow.result["reason"] == "already_configured"
    reload.assert_called_once_with(entry.entry_id)
    assert entry.data["url"] == f"tcp://127.0.0.2:{port}"


async def test_options_are_checked_applied_and_keep_the_default_style(hass, add_sign):
    board = await add_sign("dabit_ascii")
    await call(hass, "select_option", "select.gate_default_color", option="green")
    manager = hass.config_entries.options
    flow = Flow(manager, await manager.async_init(board.entry.entry_id))
    assert await flow.answer(advanced={"timezone": "Seoul"}) == {"base": "invalid"}
    await flow.answer(relays=1, advanced={"checksum": True, "glyphs": {"♥": 3}})
    await hass.async_block_till_done()
    await until(lambda: state(hass, "text.gate_text") == "")
    await call(hass, "set_value", "text.gate_text", value="♥")
    end = b"/C2/U003!]" if generation.FIRMWARE == "old" else b"/C2/G0/T0/U003!]"
    assert any(frame[:4] == b"![01" and end in frame for frame in board.frames)
    assert state(hass, "switch.gate_relay_2") is None


@pytest.mark.parametrize("protocol", ["dabit_hex", "dabit_ascii"])
async def test_the_form_is_filled_from_the_board_and_its_sensors_become_entities(
    hass, site, protocol
):
    board = board_for(protocol=protocol, height=64, colors=3, sensors="humidity light")
    flow = await begin(hass, "network")
    assert await flow.answer(url=(await site.serve(board)).url, protocol=protocol) == "details"
    proposed = {"height": 64, "colors": "3", "sensors": ["temperature", "humidity", "light"]}
    assert proposed.items() <= flow.defaults().items()
    assert "(SIM" in flow.result["description_placeholders"]["model"]
    await finish(hass, flow, sensors=["temperature", "light"])
    await until(lambda: state(hass, "sensor.gate_light") == "50")
    sensors = [state(hass, f"sensor.gate_{name}") for name in ("temperature", "humidity")]
    assert (sensors, board.flash_writes) == (["21.5", None], 0)
