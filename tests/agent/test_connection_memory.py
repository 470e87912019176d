"""A connection and its paho client are a cycle, which may wait long for a collection."""

import asyncio
import tracemalloc
from unittest.mock import Mock

from mqtt_agent.config import Mqtt
from mqtt_agent.mqtt.broker.connection import Connection, Stage
from tests.support.site import HOST, until


async def test_connections_that_have_ended_or_never_began_hold_little(site):
    broker = await site.start_broker()
    tracemalloc.start()
    try:
        connections = [Connection(Mqtt(host=HOST, port=broker.port), "a", Mock()) for _ in range(8)]
        for connection in connections[:4]:
            connection.dial(None, None)
            serving = asyncio.create_task(connection.serve())
            await until(lambda connection=connection: connection.stage is Stage.ACCEPTED)
            connection.client.hang_up()
            await serving
        held, _ = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert held < 1_500_000
