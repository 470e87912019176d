"""`led-sign selftest`, as its own process, with answers typed into a pipe."""

import json
import os
import signal
import subprocess
import sys

import pytest

from tests.support.protocols import CAN, every_protocol
from tests.support.screen import bounds_of, rows_of
from tests.support.site import ROOT, board_for, free_port, until

PROMPT = "[yes/no/skip]"
YES = ["y"] * 20


class Run:
    def __init__(self, site, url, *flags):
        command = [sys.executable, "-m", "mqtt_agent", "selftest", url, "--gap", "0.01"]
        environment = os.environ | {"PYTHONPATH": str(ROOT)}
        options = {"stdin": subprocess.PIPE, "cwd": site.folder, "env": environment}
        self.process = site.run("selftest", *command, *map(str, flags), **options)
        self.file = site.folder / "led-sign-selftest.json"
        site.callback(self.process.child.stdin.close)

    def type(self, *lines):
        self.process.child.stdin.write("".join(f"{line}\n" for line in lines).encode())
        self.process.child.stdin.flush()

    async def asks(self, words):
        await until(lambda: words in self.process.log and self.process.log.endswith(f"{PROMPT} "))

    async def agree_until(self, words):
        for asked in range(1, 20):
            await until(lambda asked=asked: self.process.log.count(PROMPT) == asked)
            if words in self.process.log.splitlines()[-1]:
                return
            self.type("yes")

    async def end(self, *lines):
        self.type(*lines)
        self.process.child.stdin.close()
        return await self.exit_code()

    async def exit_code(self):
        await until(lambda: not self.process.running, timeout=60)
        assert "Traceback" not in self.process.log, self.process.log
        return self.process.child.returncode

    @property
    def report(self):
        return json.loads(self.file.read_text())

    @property
    def steps(self):
        return {step["step"]: step for step in self.report["steps"]}


def is_tidy(board):
    brightest = 99 if board.settings.protocol == "dabit_ascii" else 100  # it has two digits
    return (board.texts, board.screen_on, board.brightness) == ({}, True, brightest)


@every_protocol
async def test_a_good_sign_passes_and_every_frame_is_in_the_report(site, protocol):
    line = await site.serve(board := board_for(protocol=protocol))
    run = Run(site, line.url, "--protocol", protocol)
    assert await run.end(*YES) == 0, run.process.log
    await until(lambda: is_tidy(board))
    expected = {"text", "screen off", "screen on", "scroll", "scroll time", "symbols"}
    if "dabit" in protocol:
        expected |= {"colours", "two rows", "size 14", "clock", "fallback"}
    if "brightness" in CAN[protocol]:
        expected |= {"dim", "bright"}
    assert {name for name, step in run.steps.items() if step["answer"] == "yes"} == expected
    frames = [frame for step in run.steps.values() for frame in step["frames"]]
    sent = "".join(frame.partition(" tx ")[2] for frame in frames)
    await until(lambda: bytes.fromhex(sent) == b"".join(board.frames))
    assert (run.report["verdict"], run.report["protocol"]) == ("passed", protocol)
    assert not board.pulses


async def test_the_sign_shows_what_each_question_asks_about(site):
    line = await site.serve(board := board_for())
    board.clock = board.clock.replace(year=2004)
    run = Run(site, line.url)
    await run.asks("Begin?")
    assert ("set the sign's clock" in run.process.log, list(board.frames)) == (True, [])
    await run.agree_until("AB12")
    assert board.texts == {0: "AB12가"}
    for words, seen in [
        ("dark?", lambda: not board.screen_on),
        ("text back?", lambda: board.texts == {0: "AB12가"}),
        ("R in red", lambda: board.live[0].colors[:5] == [1, 2, 3, 4, 7]),
        ("right to left", lambda: board.live[0].attributes["entry"] == 6),
        ("every 8 seconds?", lambda: round(board.playing[0][0].seconds) == 8),
        ("above world", lambda: [row.strip() for row in rows_of(board)] == ["Hello", "world"]),
        ("last H", lambda: (96 - bounds_of(board)[2] < 6) != board.old),
        ("a heart", lambda: board.texts == {0: "\ue00f\ue002\ue0a4"}),
        ("dim?", lambda: board.brightness == 10),
        ("brighter?", lambda: board.brightness == 100),
        ("local time?", lambda: board.clock.year != 2004),
        ("go away by itself", lambda: 15 < board.live[0].attributes["repeat"] * 2 < 30),
    ]:
        run.type("y")
        await run.asks(words)
        assert seen(), words
    assert await run.end("y") == 0
    assert run.steps["clock"]["read_back"]["time"].startswith(str(board.clock.year))


async def test_a_no_for_size_14_is_kept_and_fails_nothing(site):
    run = Run(site, (await site.serve(board_for())).url)
    await run.agree_until("last H")
    assert (await run.end("no", *YES), run.steps["size 14"]["answer"]) == (0, "no")


async def test_a_no_fails_the_test_and_keeps_its_note(site):
    run = Run(site, (await site.serve(board_for())).url)
    assert await run.end("y", "", "maybe", "skip", "Y", "No, it shows 00 가", *YES) == 1
    answers = [(step["answer"], step["note"]) for step in run.report["steps"][:3]]
    assert answers == [("skip", None), ("yes", None), ("no", "it shows 00 가")]
    assert run.report["verdict"] == "failed: screen on"


@pytest.mark.parametrize("question", ["dark?", "dim?"])
@pytest.mark.parametrize("how", ["ctrl-c", "end of input"])
async def test_leaving_early_tidies_the_sign_and_writes_the_report(site, question, how):
    line = await site.serve(board := board_for())
    run = Run(site, line.url)
    await run.agree_until(question)
    if how == "ctrl-c":
        run.process.child.send_signal(signal.SIGINT)
    else:
        run.process.child.stdin.close()
    assert (await run.exit_code(), is_tidy(board)) == (1, True)
    assert (run.report["verdict"], run.steps["text"]["answer"]) == ("not finished", "yes")


async def test_nothing_is_sent_without_a_yes(site):
    line = await site.serve(board := board_for())
    assert (await Run(site, line.url).end("no"), list(board.frames)) == (1, [])


@pytest.mark.parametrize(("consent", "pulses"), [("yes", [(2, 10)]), ("no", [])])
async def test_a_relay_is_pulsed_once_and_only_after_asking(site, consent, pulses):
    line = await site.serve(board := board_for())
    run = Run(site, line.url, "--relay", 2)
    await run.agree_until("Relay 2 will switch on")
    assert [frame for frame in board.frames if frame[5] == 0x4E] == []
    assert (await run.end(consent, *YES), list(board.pulses)) == (0, pulses)


@pytest.mark.parametrize(("answer", "only"), [(0x40, {0x47}), (0x10, {0x66})])
async def test_a_clock_that_cannot_be_set_or_read_fails_only_its_step(site, answer, only):
    line = await site.serve(board := board_for())
    board.answer, board.only = answer, only
    run = Run(site, line.url)
    assert (await run.end(*YES), run.report["verdict"]) == (1, "failed: clock")
    assert is_tidy(board)


async def test_a_clock_that_ignores_being_set_fails_whatever_the_answer(site):
    line = await site.serve(board := board_for())
    feed, stuck = board.feed, board.clock.replace(year=2004)

    def feed_with_a_stuck_clock(data):
        board.clock = stuck
        return feed(data)

    board.feed = feed_with_a_stuck_clock
    run = Run(site, line.url)
    assert (await run.end(*YES), run.report["verdict"]) == (1, "failed: clock")


async def test_heartbeats_and_notes_carry_no_address_into_the_report(site):
    line = await site.serve(board := board_for())
    feed = board.feed
    board.feed = lambda data: b"![0080 54FF82ABCDEF!]" + feed(data)
    run = Run(site, line.url)
    assert await run.end("y", f"yes at {line.url}, 192.0.2.7", *YES) == 0
    text = run.file.read_text()
    assert "21 5B 30 30 38 30 XX XX" in text
    assert [word for word in ("127.0", "192.0", "41 42 43 44", "35 34 46 46") if word in text] == []


@pytest.mark.parametrize("link", ["tcp", "serial"])
async def test_a_sign_out_of_reach_is_reported_without_its_address(site, link):
    url = f"tcp://127.0.0.1:{free_port()}" if link == "tcp" else str(site.folder / "ttySECRET")
    run = Run(site, url)
    assert await run.end(*YES) == 1
    assert "<hidden>" in run.steps["text"]["result"]["message"]
    assert [word for word in ("127.0", "SECRET") if word in run.file.read_text()] == []
    assert run.process.log.count(PROMPT) == 1


async def test_an_earlier_report_is_never_overwritten(site, cli):
    line = await site.serve(board := board_for())
    (earlier := site.folder / "led-sign-selftest.json").write_text("mine")
    code, _, err = await cli("selftest", line.url, "--output", earlier)
    assert (code, "output:" in err and "exists" in err, list(board.frames)) == (2, True, [])
    assert await Run(site, line.url).end(*YES) == 0
    assert earlier.read_text() == "mine"
    assert "passed" in (site.folder / "led-sign-selftest-2.json").read_text()


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        (["--relay", 3], "relay: this sign has 2 outputs"),
        (["--relay", 1, "--protocol", "dabit_modbus"], "relay: this sign has no relays"),
        (["--output", "missing/report.json"], "output: cannot write"),
    ],
)
async def test_bad_input_is_refused_before_any_question(
    cli, tmp_path, monkeypatch, flags, expected
):
    monkeypatch.chdir(tmp_path)
    code, out, err = await cli("selftest", "simulator://", *flags)
    assert (code, out, expected in err, list(tmp_path.iterdir())) == (2, "", True, [])
