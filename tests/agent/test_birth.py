"""Home Assistant's birth message, whose topic does not follow its discovery prefix."""

import pytest

from mqtt_agent.mqtt.topics import Topics
from tests.support.scripted_broker import HANG_UP
from tests.support.site import ROOT, until

GATE = {"gate": {"url": "simulator://"}}
BIRTH = "homeassistant/status"


async def test_it_is_heard_on_both_topics_under_the_example_acl(site):
    acl = site.folder / "acl"
    example = (ROOT / "examples/mosquitto.acl").read_text().replace("homeassistant/device", "ha")
    acl.write_text(
        "topic #\n" + example.replace("user led-sign", "user led-sign\ntopic read ha/status")
    )
    await site.start_broker("allow_anonymous true", f"acl_file {acl}")
    client = await site.connect()
    site.start_agent(GATE, discovery_prefix="ha", username="led-sign")
    await client.sees("agent/main/availability", "online")
    discovery = "ha/device/led_sign_gate/config"
    await until(lambda: "mdl_id" in client.latest.get(discovery, ""))
    for topic in (BIRTH, "ha/status"):
        del client.latest[discovery]
        client.paho.publish(topic, "online")
        await until(lambda: discovery in client.latest)


@pytest.mark.parametrize(("verdict", "connections"), [(0x87, 2), (HANG_UP, 3)])
async def test_a_broker_that_hangs_up_over_the_usual_topic_is_not_asked_again(
    site, retaining, verdict, connections
):
    retaining.closes_after_refusing = True
    retaining.grants = lambda topic_filter: verdict if topic_filter == BIRTH else 0
    await site.scripted_gate(discovery_prefix="ha")
    assert (await retaining.ask("gate/set", "A"))["status"] == "ok"
    await until(lambda: f"hangs up when we subscribe to {BIRTH}" in site.agent.log)
    assert (retaining.connections, "ha/status" in retaining.subscribed) == (connections, True)


def test_no_result_goes_to_the_usual_topic():
    assert not Topics("led_sign", "ha", "main").may_answer_on(BIRTH)
