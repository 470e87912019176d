"""`led-sign status`."""

import asyncio
import json
import os
import subprocess
import sys

import pytest

from mqtt_agent.cli.table import cell
from mqtt_agent.mqtt import survey
from tests.support.brokers import Aedes
from tests.support.scripted_broker import SILENCE
from tests.support.site import HOST, PATIENT, ROOT, board_for, free_port, program, until

GATE = {"gate": {"url": "simulator://"}}


@pytest.fixture(autouse=True)
def short_quiet(request, monkeypatch):
    """Only Aedes may answer a ping ahead of its retained messages."""
    if "aedes" not in request.node.name:
        monkeypatch.setattr(survey, "_QUIET", 0.01)


@pytest.fixture
def status(site, cli):
    """With a config of one sign: the exit code, the rows by id, and the errors."""

    async def run(**mqtt):
        code, out, err = await cli("status", "-c", site.configure(GATE, "viewer", **mqtt), "--json")
        return code, {row["id"]: row for row in json.loads(out or "[]")}, err

    return run


def fleet(*sign_ids, **state):
    topics = {"agent/main/availability": "online"}
    for sign_id in sign_ids:
        topics[f"{sign_id}/availability"] = "online"
        topics[f"{sign_id}/state"] = json.dumps({"agent": "main", **state})
    return topics


async def retain(site, topics, prepare=None):
    client = await site.connect("none", prepare=prepare)
    sent = [client.publish(topic, payload, retain=True) for topic, payload in topics.items()]
    await until(lambda: all(message.is_published() for message in sent))


def replay(scripted, topics, keep=lambda matching: matching):
    """`keep` picks what is sent of all that one SUBSCRIBE matches."""

    def matches(topic_filter, topic):
        wanted, levels = topic_filter.split("/")[1:], topic.split("/")
        return len(wanted) == len(levels) and all(
            want in ("+", level) for want, level in zip(wanted, levels, strict=True)
        )

    def send(filters):
        for topic in keep([t for f in filters for t in topics if matches(f, t)]):
            scripted.deliver(topic, topics[topic], retain=True)

    scripted.after_suback = send


def availabilities(rows):
    return {sign_id: row["availability"] for sign_id, row in rows.items()}


async def test_two_agents_and_then_one_dead(site, cli, status):
    await site.start_broker()
    client = await site.connect()
    for name, sign_id in (("north", "gate"), ("south", "lobby")):
        line = await site.serve(board_for())
        site.start_agent({sign_id: {"url": line.url, **PATIENT}}, name)
    for topic in ("agent/north", "agent/south", "gate", "lobby"):
        await client.sees(f"{topic}/availability", "online")
    await client.ask("lobby/set", "만차")
    await until(lambda: client.state("lobby")["showing"] == "만차")
    model = await until(lambda: client.state("lobby")["model"])

    code, out, err = await cli("status", "--config", site.folder / "north.yaml")
    assert (code, err) == (0, "")
    _, gate, lobby, total = out.splitlines()
    assert gate.split()[:3] == ["gate", "north", "online"]
    assert lobby.split() == ["lobby", "south", "online", model, "ok", "만차"]
    assert total == "2 of 2 online"

    await site.agent.stop()
    await client.sees("agent/south/availability", "offline")
    code, rows, _ = await status(version="3.1.1")
    assert client.read("lobby/availability") == "online"
    assert (code, availabilities(rows)) == (1, {"gate": "online", "lobby": "agent_offline"})
    assert await site.agents[0].times_logged("Connected to the broker") == 1
    assert not list(site.folder.glob("viewer.json*"))


async def test_old_odd_and_missing_signs(site, status):
    await site.start_broker()
    await retain(
        site,
        fleet("old", "off", "word", text="Hello", alert=None, last_reply="ok")
        | fleet("alarmed", text="Hello", alert={"text": "Fire"})
        | fleet("types", model=[1], showing=5, last_reply={})
        | fleet("orphan", agent="gone")
        | fleet("bytes", "deep", "list")
        | {"off/availability": "offline", "word/availability": b"\xff", "bare/state": "{}"}
        | {"bytes/state": b"\xff\0", "deep/state": "[" * 100_000, "list/state": "[1]"},
    )
    code, rows, err = await status()
    assert (code, err) == (1, "")
    assert availabilities(rows) == {
        **dict.fromkeys(("old", "alarmed", "types"), "online"),
        "off": "offline",
        **dict.fromkeys(("gate", "word", "orphan", "bare", "bytes", "deep", "list"), "unknown"),
    }
    known = {"agent": "main", "availability": "online", "model": None}
    assert rows["old"] == {"id": "old", **known, "last_reply": "ok", "showing": "Hello"}
    assert rows["types"] == {"id": "types", **known, "last_reply": None, "showing": None}
    assert rows["alarmed"]["showing"] == "Fire"


async def test_text_stays_text_and_is_whole_in_json(site, cli, status):
    await site.start_broker()
    odd, long = "a\nb\x1b[2J\x9b\u202e\ud800", "가" * 100
    await retain(site, fleet("gate", showing=odd, model="전광판") | fleet("hall", showing=long))
    _, out, _ = await cli("status", "-c", site.configure(GATE))
    assert out.splitlines() == [
        "SIGN  AGENT  AVAILABILITY  MODEL   LAST REPLY  SHOWING",
        r"gate  main   online        전광판  -           a\nb\x1b[2J\x9b\u202e\ud800",
        f"hall  main   online        -       -           {'가' * 18}...",
        "2 of 2 online",
    ]
    _, rows, _ = await status()
    assert [row["showing"] for row in rows.values()] == [odd, long]


def test_a_cell_counts_columns():
    assert cell("가나다", 6) == "가나다"
    assert cell("가나다a", 6) == "가..."
    assert cell("\u1100\u1161e\u0301", 3) == "\u1100\u1161e\u0301"
    assert len(cell("e" + "\u0301" * 1000, 6)) < 30


async def test_more_signs_than_the_brokers_queue(site, status):
    await site.start_broker("allow_anonymous true", "max_queued_messages 200")
    await retain(site, fleet("gate", *(f"s{number}" for number in range(299))))
    code, rows, _ = await status(version="3.1.1")
    assert (code, len(rows)) == (0, 300)


async def test_aedes_which_speaks_only_3_1_1(site, status):
    site.broker_class = Aedes
    await site.start_broker()
    await retain(site, fleet("gate", "lobby"))
    code, rows, err = await status()
    assert (code, list(rows), err) == (0, ["gate", "lobby"], "")


async def test_a_list_that_is_always_cut_off_is_an_error(scripted, status):
    replay(scripted, fleet("gate", "hall", "lobby"), lambda matching: matching[:3])
    code, rows, err = await status()
    assert (code, rows) == (1, {})
    assert "max_queued_messages" in err


async def test_gaps_are_filled_and_nothing_is_published(scripted, status):
    lost = {"hall/availability", "hall/state", "lobby/state"}  # each the first time

    def keep(matching):
        kept = [topic for topic in matching if topic not in lost]
        lost.difference_update(matching)
        return kept

    replay(scripted, fleet("gate", "hall", "lobby"), keep)
    code, rows, _ = await status()
    assert (code, list(rows)) == (0, ["gate", "hall", "lobby"])
    assert scripted.published == []


async def test_a_refused_subscription(scripted, status):
    scripted.grants = lambda topic_filter: 0x87 if topic_filter.endswith("state") else 0
    code, rows, err = await status()
    assert (code, rows) == (1, {})
    assert "refused the subscription to led_sign/+/state" in err


@pytest.mark.parametrize(("lacks", "cause"), [(37, "retains nothing"), (40, "no wildcards")])
async def test_a_broker_that_cannot_list(scripted, status, lacks, cause):
    scripted.announces = bytes([lacks, 0])
    code, rows, err = await status()
    assert (code, rows) == (1, {})
    assert cause in err


async def test_a_broker_that_is_silent_or_absent(scripted, status, monkeypatch):
    code, rows, err = await status(port=(port := free_port()))
    assert (code, rows) == (1, {})
    assert f"broker {HOST}:{port}: " in err
    assert "refused" in err
    monkeypatch.setattr(survey, "_PATIENCE", 0.1)
    scripted.grants = lambda _: SILENCE
    code, rows, err = await status()
    assert (code, rows) == (1, {})
    assert "did not answer" in err


async def test_tls_a_login_and_the_example_acl(site, status):
    passwords, key, certificate = (site.folder / name for name in ("passwords", "key", "cert"))
    passwords.touch()
    for user in ("led-sign", "status", "stranger"):
        subprocess.run([program("mosquitto_passwd"), "-b", passwords, user, "secret"], check=True)
    request = "req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -subj /CN=broker"
    files = ["-addext", f"subjectAltName=IP:{HOST}", "-keyout", key, "-out", certificate]
    subprocess.run([program("openssl"), *request.split(), *files], check=True, capture_output=True)
    await site.start_broker(
        f"password_file {passwords}",
        f"acl_file {ROOT}/examples/mosquitto.acl",
        f"certfile {certificate}",
        f"keyfile {key}",
    )

    def as_agent(client):
        client.username_pw_set("led-sign", "secret")
        client.tls_set(str(certificate))

    await retain(site, fleet("gate", "lobby"), as_agent)
    tls = {"ca_file": str(certificate)}
    code, rows, _ = await status(tls=tls, username="status", password="secret")
    assert (code, list(rows)) == (0, ["gate", "lobby"])
    code, rows, err = await status(tls=tls, username="stranger", password="secret")
    assert (code, availabilities(rows)) == (1, {"gate": "unknown"})
    assert "ACL" in err
    code, rows, err = await status(tls=tls, username="status", password="mistaken")
    assert (code, rows) == (1, {})
    assert "refused the login" in err
    assert "mistaken" not in err


async def test_a_closed_pipe(site):
    await site.start_broker()
    await retain(site, fleet("gate"))
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "mqtt_agent", "status", "-c", site.configure(GATE)]
    with os.fdopen(writer, "wb") as pipe:
        done = await asyncio.to_thread(
            subprocess.run, command, cwd=ROOT, stdout=pipe, stderr=subprocess.PIPE, timeout=20
        )
    assert (done.returncode, done.stderr) == (0, b"")
