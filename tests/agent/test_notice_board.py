"""Alerts, slides and groups, end to end through Mosquitto."""

import asyncio
import json
import signal

import aiohttp

from tests.support.generation import both_generations
from tests.support.node_red import start_node_red
from tests.support.protocols import CAN
from tests.support.site import QUICK, ROOT, board_for, until

pytestmark = both_generations

FIRE = {"id": "fire", "text": "FIRE", "priority": 9, "duration": 0, "wake": True, "relay": 1}


async def test_a_day_in_the_lobby(site):
    client, board = await site.gate()

    async def shows(*texts):
        for text in texts:
            await until(lambda text=text: board.texts == {0: text})

    for name, text in (("temperature", "21 C"), ("parking", "42 free")):
        await client.ask("gate/set", {"slide": {"id": name, "text": text, "duration": 0.4}})
    await shows("42 free", "21 C", "42 free")
    await client.ask("gate/set", {"alert": {"id": "bell", "text": "Door", "duration": 3}})
    assert board.texts == {0: "Door"}
    assert (await client.ask("gate/set", {"alert": FIRE}))["status"] == "ok"
    assert (board.texts, board.relays[1]) == ({0: "FIRE"}, True)
    state = client.state()
    assert (state["alert"]["id"], [alert["id"] for alert in state["alerts"]]) == (
        "fire",
        ["fire", "bell"],
    )
    assert [slide["text"] for slide in state["slides"]] == ["21 C", "42 free"]
    await until(lambda: "<title>FIRE</title>" in (client.read("gate/preview") or ""))

    async def the_whole_building_loses_power():
        board.power_off()
        board.power_on()

    await site.restart_agent(meanwhile=the_whole_building_loses_power)
    await until(lambda: board.texts == {0: "FIRE"} and board.relays[1])
    await client.ask("gate/set/dismiss", "fire")
    assert (board.texts, board.relays[1]) == ({0: "Door"}, False)
    await shows("21 C", "42 free", "21 C")
    assert (board.flash_writes, client.state()["alert"]) == (0, None)


async def test_a_value_that_expired_while_the_agent_was_down_is_taken_down(site):
    client, board = await site.gate()
    await client.ask("gate/set", {"text": "21 C", "expire_after": 1.5})
    await site.restart_agent(signal.SIGTERM, meanwhile=lambda: asyncio.sleep(1.5))
    await until(lambda: board.live == {} and client.state()["text"] == "")


async def test_one_publish_reaches_a_group_of_five_protocols_on_two_agents(site):
    await site.start_broker()
    client = await site.connect()
    boards = {name: board_for(protocol=name) for name in CAN}
    signs = {
        name: {"url": (await site.serve(board)).url, "protocol": name, "groups": ["all"]}
        for name, board in boards.items()
    }
    site.start_agent(dict(list(signs.items())[:2]), "east")
    site.start_agent(dict(list(signs.items())[2:]) | {"outsider": {"url": "simulator://"}}, "west")
    for name in ("agent/east", "agent/west", *signs):
        await client.sees(f"{name}/availability", "online")
    client.publish("group/all/set", {"alert": FIRE | {"color": "red"}})
    await until(lambda: len(client.results) == 5)
    assert {result["sign"]: result["status"] for result in client.results} == {
        name: "ok" if "replies" in can else "sent" for name, can in CAN.items()
    }
    await until(lambda: all(board.texts == {0: "FIRE"} for board in boards.values()))
    client.publish("group/all/set/dismiss", "true")
    await until(lambda: all(board.texts == {} for board in boards.values()))
    assert client.state("outsider")["alert"] is None


async def test_a_flood_draws_a_few_previews_a_second_and_ends_on_the_last(site):
    client, _ = await site.gate()
    began = asyncio.get_running_loop().time()
    for number in range(300):
        client.publish("gate/set", str(number))
        await asyncio.sleep(0.005)
    await until(lambda: "<title>299</title>" in (client.read("gate/preview") or ""))
    drawn = sum(message.topic.endswith("/preview") for message in client.messages)
    assert drawn <= 2 + 4 * (asyncio.get_running_loop().time() - began)
    await until(lambda: len(client.results) == 300)


async def test_send_stays_to_end_a_timed_alert(site, cli):
    line = await site.serve(board := board_for())
    command = {"alert": {"text": "Door", "duration": 0.3, "relay": 2}}
    assert (await cli("send", "--url", line.url, json.dumps(command)))[0] == 0
    assert (b"Door" in b"".join(board.frames), board.live, board.relays[2]) == (True, {}, False)


async def test_the_example_flow_in_real_node_red(site):
    _, board = await site.gate(groups=["all"], **QUICK)
    flow = json.loads((ROOT / "examples/node-red/flow.json").read_text())
    node_red = await start_node_red(site, flow)

    async def click(node):
        async with aiohttp.request("POST", f"{node_red.url}/inject/{node}") as answer:
            assert answer.status == 200

    for node in ("layout", "car-in", "car-in", "car-in", "car-out"):
        await click(node)
    await until(lambda: board.texts == {0: "B1  48"})
    await click("alarm")
    await until(lambda: board.texts == {0: "FIRE"} and board.relays[1])
    await click("dismiss")
    await until(lambda: board.texts == {0: "B1  48"} and not board.relays[1])
    board.power_off()
    await until(lambda: "gate is offline" in node_red.log)
    await click("car-in")
    await until(lambda: "gate: deferred" in node_red.log)
    await site.agent.stop()
    await until(lambda: "agent main is offline" in node_red.log)
    assert "[error]" not in node_red.log
