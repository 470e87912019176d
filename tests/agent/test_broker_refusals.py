"""What a broker refuses is named in the log, and a deaf or mute agent is not online."""

import signal

import pytest

from tests.support.scripted_broker import HANG_UP, SILENCE, packet, string, with_length
from tests.support.site import until

SIGNS = {"gate": {"url": "simulator://"}}
NOT_AUTHORIZED = 0x87


async def start_under_acl(site, *rules, **mqtt):
    """The agent has no name, so these rules are its own. The client may do anything."""
    acl = site.folder / "acl"
    acl.write_text("\n".join([*(f"topic {rule}" for rule in rules), "user test", "topic #", ""]))
    await site.start_broker("allow_anonymous true", f"acl_file {acl}")
    client = await site.connect(prepare=lambda paho: paho.username_pw_set("test"))
    site.start_agent(SIGNS, **mqtt)
    return client


def was_online(client):
    presence = [m.payload for m in client.messages if m.topic.endswith("main/availability")]
    return b"online" in presence


@pytest.mark.parametrize(("version", "code"), [("5", NOT_AUTHORIZED), ("3.1.1", 0x80)])
async def test_refused_subscriptions_until_they_are_granted(site, scripted, version, code):
    scripted.grants = lambda topic_filter: 0 if scripted.filters.count(topic_filter) > 1 else code
    agent = site.start_agent(SIGNS, version=version)
    await until(lambda: "online" in scripted.presence)
    assert scripted.presence == ["offline", "online"]
    assert scripted.filters.count("led_sign/gate/set/#") == 2
    assert await agent.times_logged("refused the subscription to led_sign/gate/set/#") == 1


async def test_an_acl_that_silently_delivers_nothing(site):
    client = await start_under_acl(site, "write #", "read homeassistant/status")
    client.paho.publish("homeassistant/status", "online", retain=True)
    await client.sees("agent/main/availability", "offline")
    await until(lambda: "does not deliver led_sign/gate/set to us" in site.agent.log)
    assert not was_online(client)


async def test_an_acl_that_refuses_the_state_until_it_is_mended(site):
    client = await start_under_acl(site, "read #", "write led_sign/agent/#")
    await client.sees("agent/main/availability", "offline")
    await until(
        lambda: "refused to publish 'led_sign/gate/state' (Not authorized)" in site.agent.log
    )
    assert not was_online(client)
    (site.folder / "acl").write_text("topic #\nuser test\ntopic #\n")
    site.broker.child.send_signal(signal.SIGHUP)
    await client.sees("agent/main/availability", "online")
    assert (client.state()["agent"], client.read("gate/availability")) == ("main", "online")


async def test_an_acl_that_silently_drops_everything_on_mqtt_3(site):
    client = await start_under_acl(site, "read #", version="3.1.1")
    await until(lambda: "its ACL refuses" in site.agent.log)
    assert not was_online(client)


async def test_the_least_that_an_acl_must_allow(site):
    own = ("+/state", "+/result", "+/availability/#", "agent/#")
    client = await start_under_acl(
        site, "read led_sign/+/set/#", *(f"write led_sign/{topic}" for topic in own)
    )
    await client.sees("agent/main/availability", "online")
    assert (await client.ask("gate/set", "A"))["status"] == "ok"
    await until(
        lambda: "refused to publish 'homeassistant/device/led_sign_gate/config'" in site.agent.log
    )


async def test_a_refused_result_is_sent_once_the_broker_takes_it(site, scripted):
    await site.scripted_gate()
    scripted.takes = lambda published: 0x97 if published.topic.endswith("/result") else 0
    scripted.deliver("gate/set", "A")
    await until(lambda: scripted.presence == ["online", "offline"])
    await until(lambda: "'led_sign/gate/result' (Quota exceeded)" in site.agent.log)
    scripted.takes = lambda published: 0
    await until(lambda: scripted.presence == ["online", "offline", "online"])
    assert [result["status"] for result in scripted.results] == ["ok"]


async def test_a_broker_that_refuses_one_sign_by_hanging_up(site, scripted):
    scripted.takes = lambda published: HANG_UP if published.topic.endswith("door/state") else 0
    agent = site.start_agent(SIGNS | {"door": {"url": "simulator://"}}, version="3.1.1")
    await until(lambda: scripted.presence)
    await until(lambda: "drops the connection when we publish 'led_sign/door/state'" in agent.log)
    assert (await scripted.ask("gate/set", "A"))["status"] == "ok"
    assert set(scripted.presence) == {"offline"}


async def test_a_broker_that_never_answers_a_subscription(site, scripted):
    scripted.grants = lambda topic_filter: SILENCE
    agent = site.start_agent(SIGNS)
    await until(lambda: "did not acknowledge a subscription" in agent.log, timeout=60)
    assert scripted.presence == []


async def test_the_brokers_reason_for_leaving_is_logged_without_the_password(site, scripted):
    await site.scripted_gate(username="me", password="hunter2")
    told = bytes([31]) + string("no room for hunter2") + bytes([28]) + string("other.example")
    scripted.write(packet(0xE0, b"\x9c" + with_length(told)))
    await until(lambda: scripted.presence.count("online") == 2)
    await until(
        lambda: (
            "Use another server: 'no room for *** (it points to other.example)'" in site.agent.log
        )
    )
