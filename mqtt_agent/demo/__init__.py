"""The demo: a broker, the real agent with its console, and a simulated sign, all on loopback."""

import asyncio
import logging
import secrets
import socket
import tempfile
from contextlib import AsyncExitStack
from pathlib import Path

from amqtt.broker import Broker

from led_sign import parse_settings
from led_sign.protocols import PROTOCOLS, DrawingBoard

from ..agent import Agent
from ..config import Config, Http, Mqtt, Role, User
from ..config.journal import JournalSettings
from ..simulator import ServedLine
from .page import HOST, Page


def _free_port(preferred: int) -> int:
    with socket.socket() as probe:
        try:
            probe.bind((HOST, preferred))
        except OSError:
            probe.bind((HOST, 0))
        return int(probe.getsockname()[1])


async def run_demo(port: int | None, mqtt_port: int | None, stop: asyncio.Event) -> None:
    mqtt_port = mqtt_port or _free_port(18830 if mqtt_port is None else 0)
    mqtt = Mqtt(host=HOST, port=mqtt_port, version="3.1.1")  # amqtt stalls on an MQTT 5 will
    for name in ("amqtt", "transitions"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    async with AsyncExitStack() as stack:
        broker = Broker(
            {
                "listeners": {"default": {"type": "tcp", "bind": f"{HOST}:{mqtt.port}"}},
                "plugins": {
                    "amqtt.plugins.authentication.AnonymousAuthPlugin": {"allow_anonymous": True}
                },
            }
        )
        try:
            await broker.start()
        except Exception as error:
            raise OSError(f"cannot start a broker on port {mqtt.port}: {error}") from None
        stack.push_async_callback(broker.shutdown)

        board = parse_settings("demo", {"url": "simulator://"})
        line = ServedLine(sign := PROTOCOLS[board.protocol].simulator(board))
        assert isinstance(sign, DrawingBoard)
        url = await line.serve_tcp()
        stack.push_async_callback(line.close)

        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        keys = {"url": url, "name": "Demo sign", "poll_interval": 2, "auto_sync_clock": True}
        signs = {"demo": parse_settings("demo", keys)}
        port = port or _free_port(8080 if port is None else 0)
        user = User(name="demo", token=secrets.token_urlsafe(), role=Role.MANAGE, relays=True)
        http = Http(users=(user,), host=HOST, port=port)
        journal = JournalSettings(file=folder / "journal.db")
        config = Config(
            mqtt=mqtt,
            http=http,
            journal=journal,
            agent_id="demo",
            state_file=folder / "s",
            signs=signs,
        )
        page = Page(mqtt, sign, user.token)
        agent = Agent(config, page.add_to)
        agent.roster.listen(page)
        await agent.start()
        stack.push_async_callback(agent.stop)
        greeting = [{"text": "LED Sign\n", "color": "green"}, "어서오세요"]
        await agent.roster.signs["demo"].submit(
            {"text": greeting, "align": "center", "screen": "ON"}
        )

        # amqtt may drop a client that connects while another one subscribes.
        async with asyncio.timeout(30):
            while not agent.is_online():
                await asyncio.sleep(0.05)
        await page.start()
        stack.push_async_callback(page.stop)
        address = f"http://{HOST}:{port}"
        print(
            f"The sign is at {address}\n"
            "Write on the page, or try one of these:\n"
            f"  mosquitto_pub -h {HOST} -p {mqtt.port} -t led_sign/demo/set -m 'Hello'\n"
            f"  curl -d 'Hello' {address}/publish\n"
            f"The token for {address}/api is at {address}/token\n"
            "Ctrl-C stops the demo.",
            flush=True,
        )
        await stop.wait()
