"""Where boards depart from their manuals, and what they offer beyond them."""

import logging
import os
from asyncio import sleep
from datetime import datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from led_sign import InvalidInput, parse_settings
from led_sign.model.board import Board
from led_sign.protocols.dabit.identity import parse_identity
from tests.support.generation import both_generations
from tests.support.protocols import answering_protocols
from tests.support.virtual import Rig, rig, virtual, virtual_runner

controllers = pytest.mark.parametrize("protocol", ["dabit_hex", "dabit_ascii"])


@controllers
@both_generations
@virtual
async def test_a_waking_alert_is_on_screen_when_it_reports_ok(protocol):
    r = await rig(protocol=protocol)
    await r.submit(text="T", screen="OFF")
    assert await r.status(alert={"text": "FIRE", "wake": True}) == "ok"
    assert (r.board.texts, r.board.shows_address) == ({0: "FIRE"}, False)


@answering_protocols
@both_generations
@pytest.mark.parametrize("command", [{"screen": "ON"}, {"image": 2}, {"image": 0}])
@virtual
async def test_every_section_is_back_before_a_screen_or_image_reports_ok(protocol, command):
    r = await rig(protocol=protocol)
    r.board.delay = 0.05
    await r.submit(text="A")
    await r.submit(text="B", section=1, area={"y": 16})
    first = r.submit(**command)
    await sleep(0.07)
    assert await r.status(**command) == "ok"  # the same again, while the texts are still due
    assert (r.board.texts, (await first).status) == ({0: "A", 1: "B"}, "ok")


@controllers
@virtual
async def test_a_screen_command_is_not_ok_if_its_text_does_not_come_back(protocol):
    r = await rig(protocol=protocol, firmware="old")
    await r.submit(text="A")
    r.board.silent, r.board.only = True, {0x94, 0}
    assert await r.status(screen="ON") == "deferred"


@controllers
@both_generations
@virtual
async def test_a_finite_repeat_goes_behind_the_screen_and_not_again(protocol):
    r = await rig(protocol=protocol)
    await r.submit(text="once", repeat=1, screen="ON")
    assert r.board.texts == {0: "once"}
    await r.submit(image=1)
    assert b"".join(r.sent).count(b"once") == 1


STEPS = st.one_of(
    st.fixed_dictionaries({"text": st.sampled_from("AB")}),
    st.sampled_from([{"text": text, "section": 1, "area": {"y": 16}} for text in "AB"]),
    st.fixed_dictionaries({"screen": st.booleans()}, optional={"text": st.just("C")}),
    st.fixed_dictionaries({"image": st.integers(0, 2)}, optional={"screen": st.booleans()}),
    st.fixed_dictionaries(
        {"alert": st.sampled_from([{"text": "FIRE", "duration": 0, "wake": w} for w in (0, 1)])}
    ),
    st.just({"dismiss": True}),
    st.sampled_from(["refresh", "power cut"]),
)


@answering_protocols
@settings(max_examples=70)
@given(st.lists(st.tuples(STEPS, st.sampled_from([0, 0.03, 0.08, None])), max_size=10))
def test_an_old_board_has_its_text_or_stays_dark_after_any_order(protocol, steps):
    """A step's number is the pause behind it; with None, we wait for its result and look."""

    async def run():
        r = await rig(protocol=protocol, firmware="old", refresh_interval=60, gap=0)
        r.board.delay = 0.05
        texts, lit, alert = {}, True, None

        def check():
            dark = not lit and not (alert and alert["wake"])
            assert r.board.texts == ({} if dark else {0: "FIRE"} if alert else texts)
            if protocol == "dabit_modbus":
                assert not (dark and r.board.image)
            else:
                assert r.board.screen_on != dark

        for step, pause in [*steps, ("refresh", None)]:
            if step == "power cut":
                await r.power_cut(3)
            if isinstance(step, str):
                await sleep(61 if step == "refresh" else 25)
                await sleep(0 if (r.board._now() - 1000) % 60 > 2 else 2)  # not in a refresh
                check()
                continue
            if "text" in step:
                texts[step.get("section", 0)] = step["text"]
            lit = step.get("screen", lit)
            alert = None if "dismiss" in step else step.get("alert", alert)
            result = r.submit(**step)
            await sleep(pause or 0)
            if pause is None:
                assert (await result).status in ("ok", "queued")
                await sleep(1)
                check()

    with virtual_runner() as runner:
        runner.run(run())


@pytest.mark.parametrize("checksum", [False, True])
@virtual
async def test_every_raw_byte_in_an_old_ascii_boards_brightness_reply_is_done(checksum):
    r = await rig(protocol="dabit_ascii", firmware="old", checksum=checksum)
    for percent in range(1, 100):
        assert (await r.status(brightness=percent), r.board.flash_writes) == ("ok", percent)
    assert [r.board.feed(b"![0050%d!]" % n) for n in (13, 36)] == [b"![005!0!]", b"![005[0!]"]


@pytest.mark.parametrize(
    ("protocol", "character", "most", "words"),
    [
        ("dabit_hex", "x", 247, "holds 247"),
        ("dabit_hex", "가", 123, "holds 247"),
        ("dabit_ascii", "x", 124, "holds 124"),
        ("dabit_ascii", "가", 95, "holds 248"),
    ],
)
@virtual
async def test_an_old_boards_limit_is_kept_and_blanks_go_first(protocol, character, most, words):
    r = await rig(protocol=protocol, firmware="old")
    assert await r.status(text=character * most + " " * 30) == "ok"
    assert r.board.texts == {0: character * most}
    result = await r.submit(text=character * (most + 1))
    assert (result.status, result.field, words in result.message) == ("invalid", "text", True)
    r = await rig(protocol=protocol, firmware="current")
    assert await r.status(text=character * (most + 1)) == "ok"


@controllers
@virtual
async def test_a_text_kept_for_a_board_that_turns_out_old_is_not_cut(protocol):
    r = Rig(protocol=protocol, firmware="old")
    r.plug.plugged = False
    await r.start()
    assert await r.status(text="x" * 300) == "deferred"
    r.plug.plugged = True
    await sleep(20)
    assert (r.sign.online, r.board.live, r.sign.state["text"]) == (True, {}, None)


@both_generations
@virtual
async def test_ascii_spells_every_unicode_character_in_three_bytes():
    r = await rig(protocol="dabit_ascii", charset="unicode")
    await r.submit(text="°Cé가")
    assert (r.board.texts, b"\xe0\x82\xb0C" in r.sent[-1]) == ({0: "°Cé가"}, True)


@pytest.mark.parametrize(
    ("protocol", "message", "name", "value"),
    [
        ("dabit_ascii", {"hold": 49}, "hold", 89),
        ("dabit_hex", {"effect": "blink", "color": "white"}, "entry", 55),
        ("dabit_ascii", {"effect": "rotate_split_anticlockwise"}, "entry", 42),
        ("dabit_ascii", {"effect": "rotate_split_clockwise"}, "entry", 43),
        ("dabit_ascii", {"effect": "turn_3d"}, "entry", 54),
        ("dabit_hex", {"font_size": 64}, "font", 15),
    ],
)
@virtual
async def test_attributes_follow_the_boards(protocol, message, name, value):
    r = await rig(protocol=protocol, height=64)
    await r.submit(text="A", **message)
    assert r.board.live[0].attributes[name] == value


@virtual
async def test_modbus_warns_of_what_old_firmware_drops_or_garbles():
    r = Rig(protocol="dabit_modbus", firmware="old")
    r.board.characters = 100
    await r.start()
    result = await r.submit(text="가" * 59)  # its trailing blanks would pass the limit
    assert (result.warnings, r.board.texts) == ((), {0: "가" * 59})
    assert "over 119" in (await r.submit(text="나" * 60)).warnings[0]
    r = await rig(protocol="dabit_modbus", charset="unicode")
    assert (await r.submit(text="é가")).warnings == ()
    assert "garbles" in (await r.submit(text="崡")).warnings[0]


@virtual
async def test_an_old_modbus_map_is_used_where_its_first_block_stays_behind():
    r = await rig(protocol="dabit_modbus", firmware="old", map_start=1000)
    assert (await r.status(text="Hi"), r.board.texts) == ("ok", {0: "Hi"})


@controllers
@virtual
async def test_four_outputs_on_a_board_with_two_point_to_the_setting(protocol):
    r = Rig(protocol=protocol, firmware="old", relays=4)
    r.board.settings = parse_settings("a", {"url": "COM3", "protocol": protocol})
    await r.start()
    result = await r.submit(pulse_1=1)
    assert (result.status, "the setting relays" in result.message) == ("rejected", True)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "< 32>DIBD600T_08C_04R020C _2_ V08.82 2022-11-18 02x006-L0-U0-D0-S4P00_OR-000MHz-"
            "00D_D0S00_00-C1-\0",
            Board("DIBD600T", "V8.82", "old", 96, 32, "8", 0, True),
        ),
        (
            "<  b>DIBD502S_08B_02R020C V2.4.4\n2024-06-12 01x012-L3-S0-D0-S4P06_O-E0",
            Board("DIBD502S", "V2.4.4", "current", 192, 16, "256", 3, sections_apart=False),
        ),
        ("<1>X9X_16C_1R1C V7.0.1 2031-01-01", Board("X9X", "V7.0.1", "current", colors="full")),
        ("ip:192.000.002.010", Board()),
    ],
)
def test_a_boards_description_is_read(text, expected):
    assert parse_identity(text) == expected


@controllers
@virtual
async def test_the_board_is_asked_at_first_contact_and_after_an_outage(protocol, caplog):
    r = Rig(protocol=protocol, firmware="old")
    r.board.size, r.board.heartbeat = (1, 8), True
    await r.start()
    assert (r.sign.state["model"], r.sign.state["firmware"]) == ("SIM600T", "V8.82")
    r.board.old = False
    await r.power_cut(30)
    await sleep(100)
    assert (r.sign.state["model"], r.sign.state["firmware"]) == ("SIM502S", "V4.5.4")
    assert caplog.text.count("is set to 96 x 32 pixels, but its board says 128 x 16") == 1


@controllers
@pytest.mark.parametrize("how", ["refuses", "silent"])
@virtual
async def test_a_board_that_will_not_tell_works_all_the_same(protocol, how, caplog):
    caplog.set_level(logging.INFO)
    r = Rig(protocol=protocol)
    r.board.tells, r.board.silent, r.board.only = False, how == "silent", {0x6F, 81}
    await r.start()
    assert await r.status(text="x" * 300, brightness=5) == "ok"
    await sleep(250)
    asked = [frame for frame in r.sent if frame in (b"![0081!]", b"\x10\2\0\0\2\x6f\xf1\x10\3")]
    assert len(asked) == (3 if how == "silent" else 1)
    assert (r.sign.state["model"], r.sign.state["last_reply"]) == (None, "ok")
    assert (r.board.flash_writes, caplog.messages) == (1, [])


@virtual
async def test_an_old_ascii_board_without_a_clock_is_asked_only_what_it_reads():
    r = await rig(protocol="dabit_ascii", firmware="old")
    r.board.silent, r.board.only = True, {31}
    await sleep(100)
    assert (r.sign.online, set(r.sent)) == (True, {b"![0031!]", b"![0081!]"})


@controllers
@both_generations
@virtual
async def test_automatic_brightness(protocol):
    r = await rig(protocol=protocol)

    async def after(**command):
        assert await r.status(**command) == "ok"
        state = r.sign.state
        assert state["auto_brightness"] == ("ON" if r.board.auto_brightness else "OFF")
        return state["auto_brightness"], state["brightness"]

    assert await after(auto_brightness="ON") == ("ON", None)
    automatic = bytes.fromhex("44 64 64 64 64 00 00 00 24 01 0A 50 0A 64 10 03")
    assert r.sent[-1].endswith((automatic, b"![005000!]"))
    await r.restart()
    assert await after(auto_brightness="OFF") == ("OFF", 100)
    assert await after(auto_brightness="ON") == ("ON", None)
    assert await after(brightness=30) == ("OFF", 30)
    await after(auto_brightness="ON")
    await r.power_cut(30)
    await r.restart(10)
    assert r.board.auto_brightness
    assert (await after(auto_brightness="OFF"), r.board.brightness) == (("OFF", 30), 30)
    assert await r.status(auto_brightness="ON", brightness=5) == "invalid"


@virtual
async def test_the_ration_keeps_a_reserve_survives_a_restart_and_says_why(caplog):
    r = await rig(firmware="old")
    for number in range(150):
        assert await r.status(brightness=50 + number % 2) == "ok"
    result = await r.submit(brightness=60)
    assert (result.status, "brightness_writes" in result.message) == ("queued", True)
    assert (r.sign.brightness_limited, caplog.text.count("used up")) == (True, 1)
    statuses = [await r.status(brightness=(10, 90)[number % 2]) for number in range(51)]
    assert statuses == ["ok"] * 50 + ["queued"]
    await r.restart()
    await sleep(3300)
    assert (r.board.flash_writes, r.board.brightness) == (200, 90)
    await sleep(200)
    assert (r.board.flash_writes, r.board.brightness) == (201, 10)
    await sleep(3 * 86400)
    assert not r.sign.brightness_limited


@virtual
async def test_a_ration_of_zero_is_no_limit_and_a_refusal_costs_nothing():
    r = await rig(brightness_writes=0)
    assert {await r.status(brightness=1 + number % 2) for number in range(300)} == {"ok"}
    r = await rig()
    r.board.answer, r.board.only = 0x40, {0x44}
    assert {await r.status(brightness=1 + number % 2) for number in range(300)} == {"rejected"}


@pytest.mark.timeout(600)
@virtual
async def test_brightness_by_the_minute_spares_the_flash():
    days = int(os.environ.get("SIMULATED_DAYS", 20))  # a year takes about a minute
    r = await rig(firmware="old", poll_interval=86400, refresh_interval=0)
    r.sign.on_store = lambda: None  # half a million records would only slow the test
    for minute in range(days * 1440):
        daylight = max(0, 80 - abs(minute % 1440 - 720) // 5)
        r.submit(brightness=1 + daylight + minute * 7 % 19)  # with passing clouds
        await sleep(60)
    r.submit(brightness=23)
    await sleep(3 * 86400)
    print(f"{r.board.flash_writes} flash writes in {days} days")
    assert (25 * days < r.board.flash_writes <= 200 + 25 * days, r.board.brightness) == (True, 23)


@controllers
@both_generations
@virtual
async def test_sensors_are_read_with_the_probes(protocol):
    r = await rig(protocol=protocol, sensors=["temperature", "light"])

    def values():
        return [r.sign.state[name] for name in ("temperature", "humidity", "light")]

    assert values() == [21.5, None, 50]
    r.board.climate, r.board.light = (-3.2, 85.0), 7
    await sleep(10)
    assert values() == [-3.2, None, 7]
    r.board.climate = None
    await sleep(10)
    assert (values(), r.sign.state["last_reply"]) == ([None, None, 7], "ok")


@controllers
@virtual
async def test_a_sensor_in_a_language_that_the_board_lacks_costs_little(protocol):
    r = await rig(protocol=protocol, sensors="humidity, light")
    await r.submit(text="A")
    r.board.takes_both, before = False, len(r.sent)
    await sleep(290)
    unknown = "humidity" if protocol == "dabit_hex" else "light"
    assert (r.sign.online, r.sign.state[unknown]) == (True, None)
    assert len(r.sent) - before < 2 * 30 + 7


def test_sensors_are_refused_where_none_can_be_read():
    with pytest.raises(InvalidInput, match="sensors: DABIT Modbus cannot"):
        parse_settings("a", {"url": "COM3", "protocol": "dabit_modbus", "sensors": "light"})


@controllers
@both_generations
@pytest.mark.parametrize("lost", [False, True])
@virtual
async def test_a_restart_goes_out_once_and_the_state_comes_back(protocol, lost):
    r = await rig(protocol=protocol)
    r.board.has_battery = True
    await r.submit(text="A", image=2, relay_1="ON")
    r.board.mute, r.board.only = lost, {0x89, 41}
    assert await r.status(restart=True) == ("unconfirmed" if lost else "ok")
    assert r.sent[-1] in (bytes.fromhex("10 02 00 00 02 89 00 10 03"), b"![0041!]")
    await sleep(5)
    assert (r.board.restarts, r.board.texts, r.board.image) == (1, {0: "A"}, 2)
    assert (r.sign.online, r.sign.state["relay_1"]) == (True, None)


@both_generations
@virtual
async def test_hex_with_a_crc():
    r = await rig(crc=True)
    request = bytes.fromhex("10 02 00 40 04 41 01 A5 91 10 03")
    assert (await r.status(screen="ON"), r.sent[-1]) == ("ok", request)
    assert r.board.feed(request) == bytes.fromhex("10 02 00 40 04 41 00 64 51 10 03")
    assert await r.status(text="만차", sync_clock="2030-01-01") == "ok"
    assert (r.board.texts, r.board.clock >= datetime(2030, 1, 1)) == ({0: "만차"}, True)
    assert r.sign.state["model"].startswith("SIM")
