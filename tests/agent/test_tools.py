"""probe, scan, setup and reset."""

import pytest

from mqtt_agent.config import load_config
from mqtt_agent.simulator.served_line import ServedLine
from tests.support.generation import both_generations
from tests.support.protocols import answering_protocols
from tests.support.site import board_for, until

FAST = ["--timeout", 0.1]
READS = {"dabit_hex": {0x66, 0x69, 0x6F}, "dabit_ascii": {31, 51, 81, 0xD1}, "dabit_modbus": {3}}
pytestmark = both_generations


def only_read(board):
    commands = {board._command_of(frame) for frame in board.frames}
    return commands <= READS[board.settings.protocol] and not board.flash_writes


@answering_protocols
@pytest.mark.parametrize("echo", [False, True])
async def test_probe_prints_a_block_that_loads(site, cli, tmp_path, protocol, echo):
    modbus = protocol == "dabit_modbus"
    keys = {"map_start": 1000} if modbus else {"colors": 256, "sensors": "light"}
    board = board_for(protocol=protocol, width=128, **keys)
    board.heartbeat = True
    line = await site.serve(board, echo=echo)
    code, out, _ = await cli("probe", line.url, "--timeout", 0.3)
    (tmp_path / "pasted.yaml").write_text(out)
    sign = load_config(tmp_path / "pasted.yaml").signs["sign"]
    assert (code, sign.protocol, sign.echo, only_read(board)) == (0, protocol, echo, True)
    assert (f"# Clock: {board.clock.year}" in out, sign.width) == (True, 128)
    expected = (1000, "8", ()) if modbus else (0, "256", ("light",))
    assert (sign.map_start, sign.colors, sign.sensors) == expected
    told = "SIM600T\n# Firmware: V8.82\n" if board.old else "SIM502S\n# Firmware: V4.5.4\n"
    assert (f"# Model: {told}" in out, "54ff" in out.lower().replace("-", "")) == (
        not modbus,
        False,
    )


@pytest.mark.parametrize("protocol", ["dabit_hex", "dabit_ascii"])
async def test_probe_proposes_no_light_sensor_for_the_reading_of_a_board_without_one(
    site, cli, protocol
):
    line = await site.serve(board_for(protocol=protocol))
    code, out, _ = await cli("probe", line.url, "--protocol", protocol)
    assert (code, "light" in out) == (0, False)


@pytest.mark.parametrize("protocol", ["ocs_onechips", "ocs_comfile"])
async def test_probe_takes_no_echo_for_a_sign_and_leaves_a_module_alone(site, cli, protocol):
    line = await site.serve(module := board_for(protocol=protocol), echo=True)
    code, _, err = await cli("probe", "--url", line.url, *FAST)
    assert (code, "never answers" in err, list(module.frames)) == (1, True, [])


async def test_scan_finds_the_addresses_and_the_baud_rate(site, cli):
    line = ServedLine(*(board_for(address=address) for address in (3, 17)))
    site.push_async_callback(line.close)
    port = line.serve_pty(baudrate=9600)
    code, out, err = await cli("scan", port, "--protocol", "dabit_hex", "--timeout", 0.05)
    assert (code, out.splitlines()) == (
        0,
        [f"address {n}: dabit_hex at 9600 baud" for n in (3, 17)],
    )
    assert ("Scanning at 115200 baud" in err, "/32" in err) == (True, True)
    assert all(map(only_read, line.boards))


async def test_scan_tries_every_protocol_that_answers(site, cli):
    boards = [board_for(protocol=name, address=n) for n, name in enumerate(READS, 1)]
    line = await site.serve(*boards)
    _, out, _ = await cli("scan", line.url, "--timeout", 0.05)
    assert out.splitlines() == [f"address {n}: {name}" for n, name in enumerate(READS, 1)]
    assert all(map(only_read, boards))


@pytest.mark.parametrize(
    ("protocol", "command", "expected"),
    [
        ("dabit_hex", "setup", bytes.fromhex("10 02 00 00 05 40 03 02 06 00 10 03")),
        ("dabit_hex", "reset", bytes.fromhex("10 02 00 00 04 4A 03 02 06 10 03")),
        ("dabit_ascii", "setup", b"![004002060!]"),
        ("dabit_ascii", "reset", b"![0042!]"),
        ("ocs_onechips", "reset", bytes.fromhex("F1 00 03 01 FE")),
        ("ocs_comfile", "reset", b"\xa0"),
    ],
)
async def test_setup_and_reset_send_the_manuals_frames(
    site, cli, caplog, protocol, command, expected
):
    line = await site.serve(board := board_for(protocol=protocol))
    board.tells = False
    flags = ["--url", line.url, "--protocol", protocol, "--log-level", "frames"]
    flags += ["--width", 96, "--height", 32]
    assert ((await cli("reset", *flags))[0], list(board.frames)) == (2, [])
    assert (await cli(command, *flags, *["--yes"] * (command == "reset")))[0] == 0
    assert (await until(lambda: board.frames))[-1] == expected
    assert f"tx {expected.hex(' ').upper()}" in caplog.text


async def test_setup_moves_a_modbus_map_and_reset_brings_it_back(site, cli):
    line = await site.serve(board := board_for("current", protocol="dabit_modbus", map_start=3000))
    flags = ["--url", line.url, "--protocol", "dabit_modbus", "--gap", 0, "--map-start", 25000]
    assert (await cli("setup", *flags, "--characters", 48, "--width", 128))[0] == 0
    assert board.frames[-2][:-2] == bytes.fromhex("00 10 0BB8 0005 0A 0025 0030 0002 0008 0000")
    assert (await cli("send", *flags, "x" * 40))[0] == 0
    assert (await cli("reset", *flags, "--yes"))[0] == 0
    assert (board.frames[-1][2:4], board.map_start) == (b"\xff\xf0", 0)


@pytest.mark.parametrize("protocol", ["dabit_hex", "dabit_ascii", "dabit_modbus"])
async def test_setup_keeps_what_it_was_not_told_and_says_what_it_stored(site, cli, protocol):
    line = await site.serve(board := board_for(protocol=protocol, height=64, map_start=1000))
    board.arrangement, board.colors = 3, "256"
    flags = ["--url", line.url, "--protocol", protocol, "--gap", 0]
    code, out, err = await cli("setup", *flags, "--width", 192, "--sections-apart")
    assert (code, board.size, "stored 192 x 64 pixels" in out) == (0, (4, 12), True)
    assert (board.arrangement, board.colors) == (3, "256")
    if protocol == "dabit_ascii":
        assert (board.sections_apart, "sections apart" in err) == (not board.old, board.old)
    assert protocol != "dabit_modbus" or board.map_start == 1000


@pytest.mark.parametrize(
    ("protocol", "expected"),
    [("dabit_hex", b"\x40\x03\x0c\x40\x00\x00\xf1\x10\x03"), ("dabit_ascii", b"![004012640!]")],
)
async def test_setup_tells_when_the_board_cuts_the_size_down(site, cli, protocol, expected):
    line = await site.serve(board := board_for("old", protocol=protocol))
    flags = ["--url", line.url, "--protocol", protocol, "--width", 1024, "--height", 192]
    _, out, err = await cli("setup", *flags)
    assert (board.frames[-1].endswith(expected), "stored 320 x 64 pixels" in out) == (True, True)
    assert "cut 1024 x 192 pixels down to 320 x 64" in err


async def test_setup_writes_a_modbus_map_only_to_change_it_and_warns(site, cli):
    line = await site.serve(board := board_for(protocol="dabit_modbus"))
    flags = ["--url", line.url, "--protocol", "dabit_modbus", "--gap", 0]
    code, out, err = await cli("setup", *flags, "--width", 96, "--characters", 16)
    assert (code, "nothing written" in out, err, board.flash_writes) == (0, True, "", 0)
    code, _, err = await cli("setup", *flags, "--characters", 48)
    assert (code, "resets the board's pages" in err, board.characters) == (0, True, 48)


async def test_setup_says_where_an_old_board_put_its_map_and_the_way_back_works(site, cli):
    line = await site.serve(board := board_for("old", protocol="dabit_modbus"))
    flags = ["--url", line.url, "--protocol", "dabit_modbus", "--gap", 0, "--timeout", 0.3]
    code, _, err = await cli("setup", *flags, "--map-start", 10000)
    assert (code, "the map is at 16000" in err, "--map-start 0" in err) == (1, True, True)
    assert "# Warning: the map is at 16000" in (await cli("probe", *flags))[1]
    assert (await cli("setup", *flags, "--map-start", 3000))[0] == 2
    assert (await cli("setup", *flags, "--map-start", 0))[0] == 0
    assert ((await cli("send", *flags, "Hi"))[0], board.texts) == (0, {0: "Hi"})
