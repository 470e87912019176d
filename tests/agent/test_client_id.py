"""`mqtt.client_id`, for a broker that demands one."""

import signal

import pytest

from tests.support.site import until

GATE = {"gate": {"url": "simulator://"}}


async def test_the_agent_has_the_id_and_status_leaves_it_connected(site, cli):
    await site.start_broker("allow_anonymous true", "clientid_prefixes park-")
    client = await site.connect(prepare=lambda paho: setattr(paho, "_client_id", b"park-test"))
    agent = site.start_agent(GATE, client_id="park-7")
    await client.sees("agent/main/availability", "online")
    status = ("status", "--config", site.folder / "main.yaml")
    assert (await cli(*status))[0] == 0
    assert (await cli(*status, "--client-id", "park-viewer"))[0] == 0
    code, _, err = await cli(*status, "--client-id", "park-7")
    assert (code, "disconnect the agent" in err) == (2, True)
    assert [site.broker.log.count(f" as {name} (") for name in ("park-7", "park-viewer")] == [1, 1]
    assert await agent.times_logged("Connected to the broker") == 1

    site.configure(GATE, client_id="park-8")
    agent.child.send_signal(signal.SIGHUP)
    await until(lambda: " as park-8 (" in site.broker.log)


@pytest.mark.parametrize("typed", ['"a\\0b"', '"a\\nb"', "''", "[a]", "a" * 65535], ids=range(5))
async def test_an_id_that_mqtt_cannot_carry_is_refused(tmp_path, cli, typed):
    config = tmp_path / "config.yaml"
    config.write_text(f"mqtt: {{client_id: {typed}}}\nsigns: {{a: {{url: COM3}}}}")
    code, _, err = await cli("check", "--config", config)
    assert (code, "mqtt.client_id: " in err, "unknown key" in err) == (2, True, False)
