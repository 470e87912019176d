"""A config's schedules and presets, and tables by each way in."""

import json
import signal

import aiohttp
import pytest
import yaml

from tests.support.configured import Configured
from tests.support.http import BEARER, TOKEN
from tests.support.site import HOST, board_for, free_port, until

NIGHTS = yaml.safe_load("""
sign_defaults:
  timezone: Asia/Seoul
  country: KR
  schedule:
    - {at: "05:00", screen: "ON", brightness: 100}
    - {at: "19:00", brightness: 30}
    - {at: "01:00", screen: "OFF"}
    - {at: "06:00", days: workdays, values: {shift: 주간}}
    - {at: "06:00", days: [holidays, sat, sun], values: {shift: 휴무}}
signs:
  gate: {base_text: {text: {value: shift}}}
""")
FLOOD = {"alert": {"id": "flood", "text": "호우경보", "duration": 0}}
TABLE = "문구,시간\r\n점심,11:30~13:00\r\n".encode("cp949")


async def test_an_entry_applies_once_even_if_the_agent_was_down_at_its_time(site):
    run = await Configured(site).start(NIGHTS, at="2027-02-09T20:00+09:00")  # a substitute holiday
    board = run.boards["gate"]
    await run.shows("gate", "휴무")
    await until(lambda: board.brightness == 30)
    assert (await run.client.ask("gate/set/brightness", "70"))["status"] == "ok"
    await site.restart_agent(signal.SIGTERM)
    await run.reload(NIGHTS)
    await run.settled()
    assert (board.brightness, board.screen_on) == (70, True)
    run.set_clock("2027-02-10T00:59:59+09:00")
    await until(lambda: not board.screen_on)
    assert board.brightness == 70

    async def morning():
        run.set_clock("2027-02-10T07:00+09:00")

    await site.restart_agent(meanwhile=morning)
    await run.shows("gate", "주간")
    await until(lambda: board.brightness == 100)


async def test_a_preset_takes_other_keys_and_a_retained_one_is_not_replayed(site):
    config = {"presets": {"flood": {"label": "호우", **FLOOD}}, "signs": {"gate": {"show": "Hi"}}}
    run = await Configured(site).start(config)
    wrong = await run.client.ask("gate/set/preset", "flod")
    assert (wrong["status"], "did you mean 'flood'" in wrong["message"]) == ("invalid", True)
    await run.client.ask("gate/set", {"preset": "flood", "brightness": 40})
    assert (run.lines("gate"), run.boards["gate"].brightness) == (["호우경보"], 40)
    await run.client.ask("gate/set/preset", "flood", retain=True)
    await run.client.ask("gate/set/dismiss", "flood")
    await site.restart_agent(signal.SIGTERM)
    await run.settled()
    assert run.lines("gate") == ["Hi"]


@pytest.mark.parametrize(
    "kind", ["text/csv", "text/csv; charset=euc-kr", "text/csv; charset=utf-8"]
)
async def test_a_table_is_posted(site, kind):
    config = {"http": {"port": (port := free_port()), "token": TOKEN}, "signs": {"gate": {}}}
    config["sign_defaults"] = {"timezone": "Asia/Seoul"}
    run = await Configured(site).start(config, at="2027-01-05T12:00+09:00")
    url, headers = f"http://{HOST}:{port}/api/signs/gate", BEARER | {"Content-Type": kind}
    async with aiohttp.request("POST", url, data=TABLE, headers=headers) as answer:
        assert (await answer.json())["status"] == "ok"
    await run.shows("gate", "점심")
    async with aiohttp.request("POST", url, data="text,days\nA,moon", headers=headers) as answer:
        assert answer.status == 400
        assert (await answer.json())["message"].startswith("row 2, column days:")
    assert run.lines("gate") == ["점심"]


async def test_a_table_is_sent_from_a_file_and_drawn_at_a_given_moment(site, cli, tmp_path):
    (path := tmp_path / "a.csv").write_bytes(TABLE)
    for moment, is_there in (("2027-01-05 12:00", True), ("2027-01-05 13:00", False)):
        code, svg, _ = await cli("preview", "--table", path, "--at", moment)
        assert (code, "점심" in svg) == (0, is_there)
    path.write_text("text\nHello")
    line = await site.serve(board := board_for())
    code, out, _ = await cli("send", "--url", line.url, "--table", path)
    assert (code, json.loads(out)["status"], board.texts) == (0, "ok", {0: "Hello"})
    assert "--table" in (await cli("send", "--url", line.url, path))[2]


@pytest.mark.parametrize(
    ("keys", "error"),
    [
        ("schedule: [{at: 19:00, screen: OFF}]", None),
        ("schedule: [{at: 19:00, pulse_1: 1}]", "signs.a.schedule.0.pulse_1"),
        ("schedule: [{at: 1:00, screen: ON}, {at: 25:00, screen: ON}]", "signs.a.schedule.1.at"),
        ("schedule: [{at: 1:00, days: holidays, screen: ON}]", "signs.a.schedule.0.days"),
        ("country: Korea", "signs.a.country"),
        (f"show: {'가' * 255}", "signs.a.show"),
        (f"base_text: {'가' * 255}", "signs.a.base_text"),
    ],
    ids=range(7),
)
async def test_check_names_the_place_of_a_bad_entry_or_message(cli, tmp_path, keys, error):
    (path := tmp_path / "c.yaml").write_text(f"signs:\n  a:\n    url: COM3\n    {keys}\n")
    code, _, said = await cli("check", "--config", path)
    assert (code, (error or "") in said) == (2 if error else 0, True)


async def test_the_agent_starts_though_a_message_does_not_fit_and_logs_it(site, cli):
    config = {
        "presets": {"long": {"text": "가" * 255}},
        "signs": {"gate": {"base_text": "가" * 255}},
    }
    run = await Configured(site).start(config)
    assert (await run.client.ask("gate/set", "Hi"))["status"] == "ok"
    await until(lambda: "presets.long" in site.agent.log and "base_text" in site.agent.log)
    code, _, said = await cli("check", "--config", run.path)
    assert (code, "presets.long" in said) == (2, True)


async def test_check_and_the_log_tell_that_a_base_text_would_fall_back_late(site, cli):
    rows = ["12가3456", "Please move your car, it blocks the fire lane"]
    keys = {"base_text": {"rows": rows}, "fallback_after": 30}
    run = await Configured(site).start({"signs": {"gate": keys}})
    code, _, said = await cli("check", "--config", run.path)
    assert (code, "warning: signs.gate.base_text: " in said, "may stay" in said) == (0, True, True)
    await until(lambda: "may stay" in site.agent.log)
