"""`init`, an agent with no broker, a disabled sign, and the commands that ask a running agent."""

import json
import subprocess
import sys

import pytest
import yaml

from mqtt_agent.config import load_config
from mqtt_agent.errors import ConfigError
from tests.support.http import Web, users
from tests.support.site import PATIENT, board_for, free_port, listening, until


async def test_answers_to_init_lead_to_a_notice_with_no_broker_and_no_editor(site, cli):
    line = await site.serve(board := board_for(width=128))
    path, port = site.folder / "config.yaml", free_port()
    command = [sys.executable, "-m", "mqtt_agent", "init", "-c", path, "--port", str(port)]
    asking = site.run("init", *command, stdin=subprocess.PIPE)
    answers = ["ftp://wrong", line.url, "Seoul", "Asia/Seoul", "", "", "아니오", "y"]
    asking.child.stdin.write("".join(f"{one}\n" for one in answers).encode())
    asking.child.stdin.close()
    await until(lambda: not asking.running, timeout=60)
    written = yaml.safe_load(path.read_text())
    assert written["http"]["token"] in asking.log and path.stat().st_mode & 0o077 == 0
    assert (written["signs"]["sign"]["width"], written["sign_defaults"]["country"]) == (128, "KR")
    assert (await cli("init", "-c", path, "--yes"))[0] == 2
    assert yaml.safe_load(path.read_text()) == written
    assert "no agent answers" in (await cli("status", "-c", path))[2]

    site.agents.append(site.run("main", sys.executable, "-m", "mqtt_agent", "agent", "-c", path))
    await until(lambda: listening(port))
    (table := site.folder / "a.csv").write_text("문구,종료\n단수,2999-01-01")
    assert (await cli("send", "-c", path, "--table", table))[0] == 0
    await until(lambda: board.texts == {0: "단수"})
    code, out, _ = await cli("status", "-c", path)
    assert (code, "단수" in out) == (0, True)


async def test_flags_answer_for_it(cli, tmp_path):
    flags = "--yes", "--broker", "localhost:1884", "--country", "de"
    assert (await cli("init", "-c", tmp_path / "a.yaml", *flags))[0] == 0
    config = load_config(tmp_path / "a.yaml")
    assert (config.mqtt.port, config.signs["sign"].country, config.http.is_local) == (
        1884,
        "DE",
        True,
    )
    code, _, error = await cli("init", "-c", tmp_path / "b.yaml", "--yes", "--timezone", "Seoul")
    assert (code, "--timezone" in error, (tmp_path / "b.yaml").exists()) == (2, True, False)


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ("", "http: is required"),
        (
            "http: {token: long-enough-secret}\nvalues: {a: {topic: a}}",
            "values.a.topic: needs a broker",
        ),
    ],
)
def test_with_no_broker_a_config_needs_http_and_no_topic(tmp_path, more, words):
    (path := tmp_path / "c.yaml").write_text(f"mqtt: false\nsigns: {{a: {{url: COM3}}}}\n{more}")
    with pytest.raises(ConfigError, match=words):
        load_config(path)


@pytest.mark.parametrize("has_a_broker", [True, False])
async def test_send_goes_through_the_agent_by_either_door(site, cli, has_a_broker):
    web = Web(site)
    web.top = {} if has_a_broker else {"mqtt": False}
    await web.start(
        {"a": {"groups": "all"}, "b": {"groups": "all"}},
        relays=True,
        users=users(guest={"role": "view"}),
    )
    await web.gets("/health", 200)
    send = "send", "--config", site.folder / "main.yaml"
    code, out, _ = await cli(*send, "--to", "group/all", "Hello")
    assert (code, [json.loads(line)["status"] for line in out.splitlines()]) == (0, ["ok", "ok"])
    for _ in range(2):
        assert (await cli(*send, "--to", "b", '{"pulse_1": 1}'))[0] == 0
    assert [(one.texts, len(one.pulses)) for one in web.boards.values()] == [
        ({0: "Hello"}, 0),
        ({0: "Hello"}, 2),
    ]
    for flags, wanted, words in [
        (["Hi"], 2, "--to: is required"),
        (["--to", "c", "Hi"], 2, "no sign or group"),
        (["--to", "a", '{"color": "pinq"}'], 2, "pinq"),
        (["--to", "a", "--user", "guest", "Hi"], 1, "needs the role write"),
    ]:
        code, _, error = await cli(*send, *flags)
        assert (code, words in error) == (wanted, True)


async def test_a_disabled_sign_leaves_its_line_free_and_keeps_its_state(site, cli):
    line = await site.serve(board := board_for(), link="pty")
    web = await Web(site).start({"gate": {"url": line.url, **PATIENT}}, relays=True)
    await web.gets("/api/signs/gate/health", 200)
    await web.ask("/api/signs/gate", {"alert": {"text": "Kept", "duration": 0}})
    web.signs["gate"]["disabled"] = True
    assert (await cli("reload", "--config", web.configure(relays=True)))[0] == 0
    assert (await cli("send", "--url", line.url, "--timeout", 5, "The vendor"))[0] == 0
    assert (await web.ask("/api/signs/gate", {"brightness": 30}))[1]["status"] == "deferred"
    assert (await web.ask("/api/signs/gate", {"pulse_1": 1, "request_id": 1}))[1][
        "status"
    ] == "offline"
    [row] = (await web.ask("/console/wall"))[1]["signs"]
    assert (row["online"], row["failure_kind"]) == (False, "disabled")
    web.signs["gate"]["disabled"] = False
    await cli("reload", "--config", web.configure())
    await until(lambda: board.texts == {0: "Kept"} and board.brightness == 30)
    assert not board.pulses
