"""Values from topics, counters and URLs, through a real agent and on the boards' own screens."""

import asyncio
import gzip
import json
import random
import signal

import pytest
import yaml
from aiohttp import web

from mqtt_agent.config import load_config
from mqtt_agent.errors import ConfigError
from tests.support.configured import Configured
from tests.support.screen import colors_of
from tests.support.site import HOST, ROOT, free_port, until

VERSIONS = pytest.mark.parametrize("version", ["5", "3.1.1"])
COUNT = {"count": {"up": "out", "down": {"topic": "in", "is": "ON"}}, "range": [0, 50]}
SECRET = "s3cret-key"


def showing(*names, **sources):
    show = {"rows": [{"value": name} for name in names]}
    return {"values": sources, "signs": {"gate": {"show": show}, "hall": {"show": show}}}


def example(name):
    return yaml.safe_load((ROOT / "examples" / name).read_text(encoding="utf-8"))


async def serve(site, handler):
    await (runner := web.ServerRunner(web.Server(handler), shutdown_timeout=0.1)).setup()
    site.push_async_callback(runner.cleanup)
    await web.TCPSite(runner, HOST, port := free_port()).start()
    return f"http://{HOST}:{port}"


async def test_the_example_car_park_reads_right_on_all_twelve_signs(site):
    lot = await Configured(site).start(example("config.yaml"))
    levels = [{"name": "B2", "free": 0}, {"name": "B1", "free": 42}]
    lot.publish("parking/levels", json.dumps({"levels": levels}))
    await lot.shows("levels", "B1 42", "B2 만차", "B3 --")
    await lot.shows("gate", "주차 가능", "--")
    await lot.client.ask("ramp-b3/set/values/b3", "10")
    for loop in ("in", "in", "out"):
        lot.publish(f"loops/b3/{loop}", "1")
    await lot.shows("gate", "주차 가능", "51대")
    await lot.shows("ramp-b2", "B2 만차", "B3 9")
    await lot.shows("ramp-b3", "B3 9")
    aisles = [name for name in lot.boards if name[0] == "b"]
    for free, name in enumerate(aisles):
        lot.publish(f"aisles/{name}", free)
        arrow = f"{free} →" if name.endswith("b") else f"← {free}" if free else "X 0"
        await lot.shows(name, arrow)
    assert len(lot.boards) == 12
    await until(lambda: all(len(board.pages) == 1 for board in lot.boards.values()))


async def test_the_example_dust_board_has_koreas_four_grades(site):
    config = example("dust.yaml")

    async def air(request):
        item = {"pm10Value": request.query["pm10"], "pm25Value": "-"}
        return web.json_response({"response": {"body": {"items": [item]}}})

    url, board = await serve(site, air), None
    grades = (30, "좋음", 4), (31, "보통", 2), (81, "나쁨", 3), (151, "매우나쁨", 1)
    for dust, grade, color in grades:
        for source in config["values"].values():
            source["url"] = f"{url}/?pm10={dust}"
        board = board or await Configured(site).start(config)
        await board.reload(config)
        await board.shows("dust", f"미세먼지 {dust} {grade}", "초미세 -- --")
        assert colors_of(board.boards["dust"], grade) == {color}


async def test_a_url_that_fails_goes_stale_says_so_once_and_tells_no_secret(site):
    asked = []

    async def answer(request):
        asked.append((request.path, request.headers.get("X-Key")))
        match request.path:
            case "/moved":
                raise web.HTTPFound("/good")
            case "/away":
                raise web.HTTPFound(f"{other}/good")
            case "/bomb":
                body = gzip.compress(b" " * 50_000_000)
                return web.Response(body=body, headers={"Content-Encoding": "gzip"})
            case "/hangs":
                await asyncio.sleep(60)
            case "/good":
                return web.Response(text='{"a": "좋음", "b": 2}', charset="euc-kr")
        return web.Response(status=500)

    url, other = await serve(site, answer), await serve(site, answer)
    troubles = {"away": "another host", "bomb": "more than 1 MiB", "broken": "status 500"}
    paths = {"a": "moved", "b": "moved", "hangs": "hangs"} | {name: name for name in troubles}
    sources = {
        name: {"url": f"{url}/{path}?key={SECRET}", "key": name, "headers": {"X-Key": SECRET}}
        for name, path in paths.items()
    }
    lot = await Configured(site).start(showing("a", "b", **sources))
    await lot.shows("gate", "좋음", "2")
    for words in troubles.values():
        assert await site.agent.times_logged(words) == 1
    assert asked.count(("/moved", SECRET)) == asked.count(("/good", SECRET)) == 1
    await site.agent.stop(signal.SIGTERM)
    assert not any(SECRET in one.read_text() for one in site.folder.glob("main.[jl]*"))


@VERSIONS
async def test_a_counter_is_exact_across_reconnects_replays_and_reloads(site, version):
    config, dice, wanted = showing("n", n=COUNT), random.Random(version), 25
    config["signs"]["gate"]["show"]["values"] = {"n": wanted}
    lot = await Configured(site).start(config, version=version)

    async def reload():
        config["values"][f"also{len(config['values'])}"] = {"topic": dice.choice(["in", "out"])}
        config["signs"]["gate"]["show"]["values"]["n"] += 1
        await lot.reload(config)

    async def kill():
        await asyncio.sleep(1)
        await site.restart_agent()

    for upset in (reload, kill, reload, lambda: site.restart_agent(signal.SIGTERM), None):
        for _ in range(30):
            topic, payload = dice.choice([("out", "1"), ("in", "on"), ("in", "OFF")])
            lot.publish(topic, payload, retain=dice.random() < 0.5, qos=dice.choice([1, 2]))
            await asyncio.sleep(0.002)
            wanted = min(max(wanted + {"1": 1, "on": -1, "OFF": 0}[payload], 0), 50)
        await lot.settled()
        await lot.shows("hall", str(wanted))
        await (upset() if upset else asyncio.sleep(0))


async def test_a_correction_reaches_all_signs_unless_it_is_wrong_or_a_replay(site):
    lot = await Configured(site).start(showing("n", n=COUNT))
    lot.publish("out", "1")
    for wrong in (
        {"values": {"n": 51}},
        {"values": {"n": 1.5}},
        {"values": {"n": 1}, "text": "가" * 999},
    ):
        assert (await lot.client.ask("gate/set", wrong))["status"] == "invalid"
    await lot.shows("hall", "--")

    async def retain():
        lot.publish(
            "led_sign/gate/set/values/n", 50 if lot.lines("hall") == ["--"] else 7, retain=True
        )

    await site.restart_agent(meanwhile=retain)
    for topic in ("out", "in"):  # the first is past its range
        lot.publish(topic, "ON")
    await lot.shows("hall", "49")
    await site.restart_agent(signal.SIGTERM, meanwhile=retain)
    await lot.settled()
    await lot.shows("hall", "49")
    assert (await lot.client.ask("gate/set/values/n", "3"))["status"] == "ok"
    assert lot.lines("gate") == ["3"]
    await lot.shows("hall", "3")


async def test_a_command_holds_on_its_sign_until_the_next_payload(site):
    config = showing("n", n={"topic": "all"})
    config["signs"]["own"] = config["signs"]["gate"] | {"values": {"n": {"topic": "own"}}}
    lot = await Configured(site).start(config)
    for topic, payload in (("all", 1), ("own", 2)):
        lot.publish(topic, payload)
    await lot.shows("own", "2")
    await lot.client.ask("gate/set/values/n", "9")
    await lot.client.ask("own/set/values/n", "")
    assert [lot.lines(name) for name in lot.boards] == [["9"], ["1"], ["--"]]
    await site.restart_agent(signal.SIGTERM)
    assert [lot.client.state(name)["values"] for name in ("gate", "hall")] == [{"n": 9}, {"n": 1}]
    lot.publish("all", 1)
    await lot.shows("gate", "1")


@VERSIONS
async def test_a_retained_value_that_differs_from_the_last_applies(site, version):
    lot = await Configured(site).start(showing("n", n={"topic": "free"}), version=version)
    for free in (2, 1, 0, 1):
        lot.publish("free", free, retain=True)
        await lot.shows("gate", str(free))

    async def fill_up():
        lot.publish("free", 0, retain=True)

    await site.restart_agent(signal.SIGTERM, meanwhile=fill_up)
    await lot.shows("gate", "0")


@VERSIONS
async def test_only_a_new_name_reads_an_old_retained_payload(site, version):
    config = showing("a", "b", a={"topic": "lot", "key": "a"})
    lot = await Configured(site).start(config, version=version)
    lot.publish("lot", '{"a": 1, "b": 2}', retain=True)
    lot.publish("lot", '{"a": 5}')
    await lot.shows("gate", "5", "--")
    config["values"]["b"] = {"topic": "lot", "key": "b"}
    await lot.reload(config)
    await lot.shows("gate", "5", "2")


async def test_many_sources_use_up_none_of_a_signs_values_and_write_no_record(site):
    sources = {f"v{at}": {"topic": "all", "key": f"v{at}"} for at in range(300)}
    lot = await Configured(site).start(showing("v1", "v299", **sources))
    await lot.client.ask("gate/set", {"values": {f"own{at}": at for at in range(64)}})
    await asyncio.sleep(0.3)
    written = (site.folder / "main.json").stat().st_mtime_ns
    for first in (1, 2):
        lot.publish("all", json.dumps({name: first + at for at, name in enumerate(sources)}))
        await lot.shows("gate", str(first + 1), str(first + 299))
    await until(lambda: lot.client.state("hall")["values"] == {"v1": 3, "v299": 301})
    assert (site.folder / "main.json").stat().st_mtime_ns == written


async def test_a_few_sources_are_all_listed_in_each_state(site):
    lot = await Configured(site).start(showing("a", a={"topic": "a"}, b={"topic": "b"}))
    lot.publish("b", "12E4")
    await until(lambda: lot.client.state()["values"] == {"b": "12E4"})


async def test_what_release_1_2_held_for_a_topic_shows_and_its_replay_renews_nothing(site):
    stored = json.loads((ROOT / "tests/data/state-3-board.json").read_text(encoding="utf-8"))
    (site.folder / "main.json").write_text(json.dumps({"retained": {}, "announced": {}} | stored))
    await site.start_broker()
    (await site.connect()).paho.publish("b2", "42", retain=True, qos=1).wait_for_publish()
    show = {"rows": [{"value": "b2"}, {"value": "b2", "stale_after": 60}]}
    config = {
        "values": {"b2": {"topic": "b2"}},
        "signs": {"gate": {"show": show}, "hall": {"show": show}},
    }
    lot = await Configured(site).start(config)
    for name in lot.boards:
        await lot.shows(name, "42", "--")


@pytest.mark.parametrize(
    ("source", "error"),
    [
        ("{topic: a, url: 'http://a.example'}", "values.v: needs exactly one"),
        ("{topic: a, key: b, query: c}", "values.v.query: cannot go together"),
        ("{topic: a, query: 'b[?'}", "values.v.query: is not valid JMESPath at character 4"),
        ("{topic: a, query: 'total(b)'}", r"no function total\(\)"),
        ("{topic: a, query: 'sum(a, b)'}", "takes 1 arguments"),
        ("{topic: a, every: 10}", "values.v.every: has no meaning beside topic"),
        ("{count: {}}", "values.v.count: needs a topic"),
        ("{count: {up: a, down: a}}", "values.v.count.down: has the topic of up"),
        ("{count: {up: led_sign/a}}", "values.v.count.up: is one that the agent uses"),
        ("{count: {up: a}, range: [5, 1]}", "values.v.range: expected"),
        (f"{{url: 'ftp://a.example?{SECRET}'}}", "values.v.url: expected a whole URL"),
        ("{url: 'http://a.example', every: 9}", "values.v.every: expected"),
        (f"{{url: 'http://a.example', headers: {{Key:{SECRET}}}}}", "values.v.headers: has a name"),
    ],
)
@pytest.mark.parametrize("where", ["", "signs.g."])
def test_a_wrong_source_is_named_and_no_secret_is_quoted(tmp_path, where, source, error):
    values = f"values: {{v: {source}}}"
    text = (
        f"signs: {{g: {{url: COM3, {values}}}}}"
        if where
        else f"{values}\nsigns: {{g: {{url: COM3}}}}"
    )
    (tmp_path / "config.yaml").write_text(text)
    with pytest.raises(ConfigError, match=error) as caught:
        load_config(tmp_path / "config.yaml")
    assert f": {where}values.v" in str(caught.value)
    assert SECRET not in str(caught.value)
