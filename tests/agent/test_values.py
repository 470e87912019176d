"""Rows and values over MQTT: their topics, what is retained, feeds, and the config's `show`."""

import asyncio
import json
import signal

import pytest
import yaml

from mqtt_agent.config import load_config
from mqtt_agent.errors import ConfigError
from tests.support.screen import picture
from tests.support.site import PATIENT, board_for, until

B1 = {"rows": [["B1", {"value": "b1"}]]}


async def fed(site, values, **sign):
    await site.start_broker()
    site.client, line = await site.connect(), await site.serve(board := board_for())

    def configure(values, **sign):
        path = site.configure({"gate": {"url": line.url, **PATIENT, **sign}})
        path.write_text(path.read_text() + yaml.safe_dump({"values": values}))

    site.start_agent({"gate": {"url": line.url}})
    await site.agent.stop()
    configure(values, **sign)
    site.agent.start()
    await site.client.sees("agent/main/availability", "online")
    return site.client, board, configure


async def shows(board, *lines):
    await until(lambda: [" ".join(line.split()) for line in picture(board)] == list(lines))


async def test_the_topics_for_rows_and_for_one_value_and_a_group(site):
    client, board = await site.gate(groups=["all"], **PATIENT)
    assert (await client.ask("gate/set/rows", "B1\t42\nB2\t7"))["status"] == "ok"
    await shows(board, "B1 42", "B2 7")
    await client.ask("gate/set/rows", json.dumps(B1["rows"]))
    for topic, payload, line, value in (
        ("gate/set/values/b1", "43.0", "B1 43", 43),
        ("group/all/set/values/b1", "007", "B1 007", "007"),
        ("gate/set/values", '{"b1": "만차"}', "B1 만차", "만차"),
        ("gate/set/values/b1", "", "B1 --", None),
    ):
        assert (await client.ask(topic, payload))["status"] == "ok"
        await shows(board, line)
        assert client.state()["values"].get("b1") == value


@pytest.mark.parametrize("version", ["5", "3.1.1"])
async def test_what_is_retained_applies_at_connect_and_its_replay_renews_no_age(site, version):
    client, board = await site.gate(mqtt={"version": version}, **PATIENT)

    async def retain():
        client.publish("gate/set", B1, retain=True)
        client.publish("gate/set/values/b1", "42", retain=True).wait_for_publish()

    def age():
        return json.loads((site.folder / "main.json").read_text())["signs"]["gate"].get("values")

    await site.restart_agent(signal.SIGTERM, meanwhile=retain)
    await shows(board, "B1 42")
    before = await until(age)
    await site.restart_agent(signal.SIGTERM)
    await site.agent.stop(signal.SIGTERM)
    assert age() == before


async def test_a_feed_brings_values_and_its_retained_payload_counts_once(site):
    feeds = {"b1": {"topic": "parking", "key": "levels.0.free"}, "t": {"topic": "outside"}}
    show = {"rows": [["B1", {"value": "b1"}], {"value": "t", "stale_after": 4}]}
    client, board, _ = await fed(site, feeds, show=show)
    client.paho.publish("parking", '{"levels": [{"free": 42}]}')
    client.paho.publish("outside", "21.50", retain=True)
    await shows(board, "B1 42", "21.5")
    client.paho.publish("parking", '{"battery": 3}')
    await shows(board, "B1 42", "--")
    await site.restart_agent(signal.SIGTERM)
    await asyncio.sleep(0.5)
    assert (picture(board)[1], client.results) == ("--", [])
    client.paho.publish("outside", "21.50", retain=True)
    client.paho.publish("parking", "<html>")
    await shows(board, "B1 --", "21.5")
    await until(lambda: "The value b1: not valid JSON" in site.agent.log)


async def test_show_applies_once_whenever_it_differs_and_a_reload_follows_the_feeds(site):
    client, board, configure = await fed(site, {"b1": {"topic": "one"}}, show="Hello")
    await shows(board, "Hello")
    await client.ask("gate/set", "Mine")
    await site.restart_agent(signal.SIGTERM)
    assert client.state()["text"] == "Mine"
    client.paho.publish("two", "7", retain=True).wait_for_publish()
    configure({"b1": {"topic": "two"}}, show=B1)
    site.agent.child.send_signal(signal.SIGHUP)
    await shows(board, "B1 7")


@pytest.mark.parametrize(
    ("lines", "error"),
    [
        ("values: {a: {topic: 'x/#'}}\nsigns: {g: {url: COM3}}", "values.a.topic: expected one"),
        ("values: {a: {topic: led_sign/g/set}}\nsigns: {g: {url: COM3}}", "uses itself"),
        ("signs: {g: {url: COM3, show: {pulse_1: 1}}}", "signs.g.show: may hold only states"),
        ("signs: {g: {url: COM3, show: {rows: [[{value: a, as: x}]]}}}", r"show.rows\[0\]\[0\].as"),
    ],
)
def test_a_wrong_feed_or_show_is_named(tmp_path, lines, error):
    (tmp_path / "config.yaml").write_text(lines)
    with pytest.raises(ConfigError, match=error):
        load_config(tmp_path / "config.yaml")
