"""probe, scan, setup and reset."""

import pytest

from led_sign.simulator.server import Line
from mqtt_agent.config import load_config
from tests.support.protocols import answering_protocols
from tests.support.site import board_for, until

FAST = ["--timeout", 0.1]
READS = {"dabit_hex": {0x66}, "dabit_ascii": {31, 43, 51, 81}, "dabit_modbus": {3}}


def only_read(board):
    return {board._command_of(frame) for frame in board.frames} <= READS[board.settings.protocol]


@answering_protocols
@pytest.mark.parametrize("echo", [False, True])
async def test_probe_prints_a_block_that_loads(site, cli, tmp_path, protocol, echo):
    board = board_for(protocol=protocol, width=128, map_start=2000)
    board.heartbeat = True
    line = await site.serve(board, echo=echo)
    code, out, _ = await cli("probe", line.url, "--timeout", 0.3)
    (tmp_path / "pasted.yaml").write_text(out)
    sign = load_config(tmp_path / "pasted.yaml").signs["sign"]
    assert (code, sign.protocol, sign.echo, only_read(board)) == (0, protocol, echo, True)
    assert f"# Clock: {board.clock.year}" in out
    assert sign.width == (96 if protocol == "dabit_hex" else 128)
    assert sign.map_start == (2000 if protocol == "dabit_modbus" else 0)
    assert ("# Firmware: <00> SIMULATED V1.0.0\n" in out) == (protocol == "dabit_ascii")


@pytest.mark.parametrize("protocol", ["ocs_onechips", "ocs_comfile"])
async def test_probe_takes_no_echo_for_a_sign_and_leaves_a_module_alone(site, cli, protocol):
    line = await site.serve(module := board_for(protocol=protocol), echo=True)
    code, _, err = await cli("probe", "--url", line.url, *FAST)
    assert (code, "never answers" in err, list(module.frames)) == (1, True, [])


async def test_scan_finds_the_addresses_and_the_baud_rate(site, cli):
    line = Line(*(board_for(address=address) for address in (3, 17)))
    site.push_async_callback(line.close)
    port = line.serve_pty(baudrate=9600)
    code, out, err = await cli("scan", port, "--protocol", "dabit_hex", "--timeout", 0.05)
    assert (code, out.splitlines()) == (
        0,
        [f"address {n}: dabit_hex at 9600 baud" for n in (3, 17)],
    )
    assert ("Scanning at 115200 baud" in err, "/32" in err) == (True, True)
    assert all(map(only_read, line.signs))


async def test_scan_tries_every_protocol_that_answers(site, cli):
    boards = [board_for(protocol=name, address=n) for n, name in enumerate(READS, 1)]
    line = await site.serve(*boards)
    _, out, _ = await cli("scan", line.url, "--timeout", 0.05)
    assert out.splitlines() == [f"address {n}: {name}" for n, name in enumerate(READS, 1)]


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
    flags = ["--url", line.url, "--protocol", protocol, "--log-level", "frames"]
    flags += ["--width", 96, "--height", 32]
    assert ((await cli("reset", *flags))[0], list(board.frames)) == (2, [])
    assert (await cli(command, *flags, *["--yes"] * (command == "reset")))[0] == 0
    assert list(await until(lambda: board.frames)) == [expected]
    assert f"tx {expected.hex(' ').upper()}" in caplog.text


async def test_setup_moves_a_modbus_map_and_reset_brings_it_back(site, cli):
    line = await site.serve(board := board_for(protocol="dabit_modbus", map_start=3000))
    flags = ["--url", line.url, "--protocol", "dabit_modbus", "--gap", 0, "--map-start", 25000]
    assert (await cli("setup", *flags, "--characters", 48, "--width", 128))[0] == 0
    assert board.frames[-1][:-2] == bytes.fromhex("00 10 0BB8 0005 0A 0025 0030 0002 0008 0000")
    assert (await cli("send", *flags, "x" * 40))[0] == 0
    assert (await cli("reset", *flags, "--yes"))[0] == 0
    assert (board.frames[-1][2:4], board.map_start) == (b"\xff\xf0", 0)


@pytest.mark.parametrize("protocol", ["dabit_ascii", "dabit_modbus"])
async def test_setup_keeps_what_it_was_not_told_and_says_what_it_stored(site, cli, protocol):
    line = await site.serve(board := board_for(protocol=protocol, height=64, map_start=1000))
    flags = ["--url", line.url, "--protocol", protocol, "--gap", 0]
    code, out, _ = await cli("setup", *flags, "--width", 192, "--sections-apart")
    assert (code, board.size, "stored 192 x 64 pixels" in out) == (0, (4, 12), True)
    assert board.sections_apart if protocol == "dabit_ascii" else board.map_start == 1000
