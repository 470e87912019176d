"""Reloading, several agents, logins and TLS."""

import os
import signal
import subprocess
from unittest.mock import Mock

import pytest

from mqtt_agent.cli import run
from mqtt_agent.config import load_config
from tests.support.site import QUICK, ROOT, board_for, program, until


async def reload(site, expected):
    before = site.agent.log.count(expected)
    site.agent.child.send_signal(signal.SIGHUP)
    await until(lambda: site.agent.log.count(expected) > before)


async def test_sighup_changes_only_the_signs_that_changed(site):
    await site.start_broker()
    client = await site.connect()
    lines = {name: await site.serve(board_for()) for name in ("same", "changed", "gone", "new")}
    boards = {name: line.boards[0] for name, line in lines.items()}
    signs = {name: {"url": line.url} for name, line in lines.items()}
    signs["gone"]["groups"] = ["lobby"]
    client.publish("group/lobby/set/image", "7", retain=True).wait_for_publish()
    site.start_agent({name: signs[name] for name in ("same", "changed", "gone")})
    await until(lambda: client.results)
    await client.sees("agent/main/availability", "online")
    for name in ("same", "changed", "gone"):
        assert (await client.ask(f"{name}/set", name))["status"] == "ok"
    await until(lambda: client.state("same")["model"])
    connection, frames = set(lines["same"]._transports), len(boards["same"].frames)
    heard = len(client.messages)

    signs["changed"] |= {"defaults": {"color": "red"}, "groups": ["lobby"]}
    site.configure({name: signs[name] for name in ("same", "changed", "new")})
    await reload(site, "Reloaded")
    await until(lambda: boards["changed"].live[0].colors[0] == 1)
    await client.sees("new/availability", "online")
    await client.sees("gone/state", "")
    await until(lambda: len(client.results) == 5)
    assert boards["changed"].image == 7
    for topic in ("new/set", "group/lobby/set"):
        assert (await client.ask(topic, "hello"))["status"] == "ok"
    assert (lines["same"]._transports, lines["gone"]._transports) == (connection, set())
    assert [frame for frame in list(boards["same"].frames)[frames:] if frame[5] != 0x66] == []
    assert [m for m in client.messages[heard:] if m.topic.endswith("same/availability")] == []

    (site.folder / "main.yaml").write_text("signs: {same: {urll: 1}}")
    await reload(site, "not reloaded")
    site.configure(signs, base_topic="other")
    await reload(site, "need a restart")
    assert (await client.ask("same/set", "on we go"))["status"] == "ok"


async def test_sighup_with_any_wrong_config_is_logged_and_ignored(site):
    client, _ = await site.gate()
    config = site.folder / "main.yaml"
    signs = "signs: {gate: {url: 'simulator://'}}"
    for wrong in ("mqtt: {tls: {ca_file: ~nobody-here/ca.pem}}", 'state_file: "\\0"', "[" * 10**5):
        config.write_text(f"{wrong}\n{signs}")
        await reload(site, "not reloaded")
    config.unlink()
    await reload(site, "not reloaded")
    os.mkfifo(config)
    await reload(site, "not reloaded")
    assert (await client.ask("gate/set", "on we go"))["status"] == "ok"
    assert await site.agent.stop(signal.SIGTERM) == 0


async def test_not_even_a_defect_in_a_reload_ends_the_agent(monkeypatch, caplog):
    monkeypatch.setattr(run, "load_config", lambda path: 1 / 0)
    await run.reload(Mock(), ROOT / "examples/config.yaml")
    assert "not reloaded" in caplog.text


async def test_a_sign_that_leaves_has_its_alert_taken_down_or_told_of(site):
    await site.start_broker()
    client = site.client = await site.connect()
    lines = {name: await site.serve(board_for()) for name in ("gone", "lowered", "unseen")}
    gone, lowered, unseen = (line.boards[0] for line in lines.values())
    signs = {name: {"url": line.url, **QUICK} for name, line in lines.items()}
    site.start_agent(signs)
    await client.sees("agent/main/availability", "online")
    for name in signs:
        await client.ask(f"{name}/set", {"alert": {"text": "FIRE", "duration": 0, "relay": 2}})
    await until(lambda: gone.relays[2] and lowered.relays[2] and unseen.relays[2])

    site.configure({"lowered": signs["lowered"] | {"relays": 1}, "unseen": signs["unseen"]})
    await reload(site, "Reloaded")
    assert (gone.texts, gone.relays[2]) == ({}, False)
    assert (lowered.texts, lowered.relays[2], unseen.relays[2]) == ({0: "FIRE"}, False, True)

    site.configure({"lowered": signs["lowered"]})
    await site.restart_agent(signal.SIGTERM)
    await until(lambda: "unseen may still have on: alert, relay_2" in site.agent.log)
    assert site.agent.log.count("may still have on") == 1


async def test_two_agents_that_claim_one_sign_both_say_so_and_a_move_is_clean(site):
    client, _ = await site.gate()
    first = site.agent
    second = site.start_agent({"gate": {"url": "simulator://"}}, "second")
    await until(lambda: "'second' also claims the sign id gate" in first.log)
    await until(lambda: "'main' also claims the sign id gate" in second.log)
    site.configure({"door": {"url": "simulator://"}})
    site.agent = first
    await reload(site, "Reloaded")
    await client.ask("gate/set", "moved")
    assert (client.state()["agent"], len(client.results)) == ("second", 1)
    assert "agent/second" in client.latest["homeassistant/device/led_sign_gate/config"]


async def test_a_refused_login_is_reported_as_that_and_the_example_acl_holds(site):
    passwords = site.folder / "passwords"
    passwords.write_text("led-sign:0123\ndashboard:seen\n")
    subprocess.run([program("mosquitto_passwd"), "-U", passwords], check=True)
    await site.start_broker(f"password_file {passwords}", f"acl_file {ROOT}/examples/mosquitto.acl")
    line = await site.serve(board := board_for())
    signs = {"gate": {"url": line.url, **QUICK}}
    agent = site.start_agent(signs, log_level="frames", username="led-sign", password="hunter2")
    await until(lambda: "refused the login" in agent.log)
    site.configure(signs, username="led-sign", password="0123")
    await reload(site, "Connected")
    client = await site.connect(prepare=lambda paho: paho.username_pw_set("dashboard", "seen"))
    await client.sees("agent/main/availability", "online")
    for topic, payload in (("set", {"pulse_1": 1}), ("set/pulse_1", 1), ("set/alert", "x")):
        client.publish(f"gate/{topic}", payload)
    await client.ask("gate/set/text", "allowed")
    assert (board.texts, list(board.pulses), len(client.results)) == ({0: "allowed"}, [], 1)
    assert ("hunter2" in agent.log, agent.log.count("refused the login")) == (False, 1)


@pytest.fixture
def certificates(tmp_path):
    def make(name, *more):
        key = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes"]
        files = ["-keyout", f"{name}.key", "-out", f"{name}.pem", "-subj", f"/CN={name}"]
        command = [program("openssl"), "req", "-x509", *key, *files, *more]
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)

    signed = ["-CA", "ca.pem", "-CAkey", "ca.key", "-addext", "basicConstraints=CA:FALSE"]
    for authority in ("ca", "other"):
        make(authority, "-addext", "keyUsage=keyCertSign")
    make("broker", *signed, "-addext", "subjectAltName=IP:127.0.0.1")
    make("client", *signed)
    files = {"cafile": "ca.pem", "certfile": "broker.pem", "keyfile": "broker.key"}
    return ["allow_anonymous true", *(f"{key} {tmp_path / name}" for key, name in files.items())]


CLIENT = {"ca_file": "ca.pem", "cert_file": "client.pem", "key_file": "client.key"}


@pytest.mark.parametrize("mutual", [False, True])
async def test_tls_with_a_private_ca_and_a_client_certificate(site, certificates, mutual):
    await site.start_broker(*certificates, f"require_certificate {str(mutual).lower()}")
    files = [site.folder / name for name in CLIENT.values()]
    client = await site.connect(prepare=lambda paho: paho.tls_set(*map(str, files)))
    site.start_agent(
        {"gate": {"url": "simulator://"}}, tls=CLIENT if mutual else {"ca_file": "ca.pem"}
    )
    await client.sees("agent/main/availability", "online")
    for number in range(200):  # many packets to one TLS record
        client.publish("gate/set", {"text": number, "request_id": "x" * 200})
    await until(lambda: len(client.results) == 200)
    assert client.state()["text"] == "199"


@pytest.mark.parametrize(
    ("mqtt", "words"),
    [
        ({"tls": True}, "certificate verify failed"),
        ({"tls": CLIENT | {"ca_file": "other.pem"}}, "certificate verify failed"),
        ({"tls": CLIENT, "host": "localhost"}, "Hostname mismatch"),
        ({"tls": {"ca_file": "ca.pem"}}, "a client certificate"),
        ({}, "does it want tls"),
    ],
)
async def test_a_tls_mistake_is_named(site, certificates, mqtt, words):
    await site.start_broker(*certificates, "require_certificate true")
    agent = site.start_agent({"gate": {"url": "simulator://"}}, **mqtt)
    await until(lambda: words in agent.log)
    assert "Connected" not in agent.log


def test_certificates_that_vanish_once_checked_cannot_break_the_reconnect(tmp_path, certificates):
    config = tmp_path / "config.yaml"
    config.write_text("mqtt: {tls: {ca_file: ca.pem}}\nsigns: {a: {url: COM3}}")
    tls = load_config(config).mqtt.tls
    (tmp_path / "ca.pem").unlink()
    assert len(tls.context().get_ca_certs()) == 1


def test_the_example_config_is_valid():
    assert "gate" in load_config(ROOT / "examples/config.yaml").signs


async def test_a_second_agent_on_the_same_state_file_does_not_start(site, cli):
    await site.gate()
    code, _, err = await cli("agent", "--config", site.folder / "main.yaml")
    assert (code, "another agent is running" in err) == (2, True)
