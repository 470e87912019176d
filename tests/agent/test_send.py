import json
import subprocess
import sys

import pytest

from tests.support.generation import both_generations
from tests.support.site import ROOT, board_for, free_port, until

pytestmark = both_generations

VECTORS = json.loads((ROOT / "tests/data/vectors.json").read_text())["dabit_hex"]


@pytest.mark.parametrize("vector", VECTORS, ids=range(len(VECTORS)))
async def test_dry_run_prints_the_manuals_frames(cli, vector):
    code, out, _ = await cli("send", "--dry-run", json.dumps(vector["command"]))
    assert (code, out.splitlines()) == (0, vector["frames"])


@pytest.mark.parametrize("link", ["tcp", "pty"])
async def test_plain_text_reaches_a_sign_and_nothing_else_does(site, cli, link):
    line = await site.serve(board := board_for(address=3), link=link)
    code, out, _ = await cli("send", "--url", line.url, "--address", 3, "만차 FULL")
    assert (code, json.loads(out)["status"]) == (0, "ok")
    assert (board.texts, len(board.frames)) == ({0: "만차 FULL"}, 1)


async def test_exit_codes_tell_the_sign_from_the_input(site, cli):
    line = await site.serve(board := board_for())
    code, _, err = await cli("send", "--url", line.url, '{"brightness": 900}')
    assert (code, "brightness" in err, list(board.frames)) == (2, True, [])
    assert (await cli("send", "Hi"))[::2] == (2, "led-sign: url: is required\n")
    board.answer = 0x40
    assert (await cli("send", "--url", line.url, "Hi"))[0] == 1
    board.silent = True
    assert (await cli("send", "--url", line.url, "--timeout", 0.05, "Hi"))[0] == 1
    code, _, err = await cli("send", "--url", f"tcp://127.0.0.1:{free_port()}", "Hi")
    assert (code, "Connect call failed" in err) == (1, True)


@pytest.mark.parametrize("where", [["--port", "0"], ["--pty", "--firmware", "old"]])
async def test_simulate_shows_what_it_is_sent_and_takes_faults(site, cli, where):
    command = [sys.executable, "-m", "mqtt_agent", "simulate", *where]
    simulator = site.run("simulate", *command, stdin=subprocess.PIPE)
    await until(lambda: "powered" in simulator.log)
    url = simulator.log.splitlines()[0]
    assert (await cli("send", "--url", url, "Hello"))[0] == 0
    await until(lambda: '"0": "Hello"' in simulator.log)
    with simulator.child.stdin as orders:
        orders.write(b"answer 20\npower off\n")
        orders.flush()
        await until(lambda: '"powered": false' in simulator.log)
        orders.write(b"power on\n")
    await until(lambda: '"powered": true' in simulator.log.splitlines()[-1])
    assert json.loads((await cli("send", "--url", url, "Hi"))[1])["code"] == 0x20
    assert await simulator.stop(15) == 0


async def test_a_modbus_text_that_turns_out_too_long_is_refused_not_cut(site, cli):
    line = await site.serve(board := board_for(protocol="dabit_modbus"))
    code, _, err = await cli("send", "--url", line.url, "--protocol", "dabit_modbus", "x" * 17)
    assert (code, "holds 16" in err, [frame[1] for frame in board.frames]) == (2, True, [3])


async def test_send_does_not_pretend_to_dismiss_an_earlier_runs_alert(cli):
    code, _, err = await cli("send", "--url", "simulator://", '{"dismiss": true}')
    assert (code, "remembers nothing" in err) == (2, True)


async def test_send_warns_that_it_cannot_put_an_earlier_text_back(cli):
    for command, warns in [({"screen": "ON"}, True), ({"image": 1, "text": "A"}, False)]:
        code, _, err = await cli("send", "--url", "simulator://", json.dumps(command))
        assert (code, "send that text again" in err) == (0, warns)


async def test_send_asks_the_board_before_a_text_that_an_old_one_would_cut(site, cli):
    line = await site.serve(board := board_for())
    code, _, _ = await cli("send", "--url", line.url, "x" * 300)
    assert (code, board.texts) == ((2, {}) if board.old else (0, {0: "x" * 300}))
