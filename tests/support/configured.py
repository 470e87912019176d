"""A real agent from a whole config, with a served board in the place of each sign's URL."""

import asyncio
import signal
import sys

import yaml

from .clock import set_clock
from .screen import picture
from .site import HOST, PATIENT, board_for, until


class Configured:
    def __init__(self, site):
        self.site, self.boards, self._urls = site, {}, {}
        self.path = site.folder / "main.yaml"

    def set_clock(self, moment):
        set_clock(self.site.folder / "clock", moment)

    async def start(self, config, *, at=None, **mqtt):
        """`at` is the moment that the agent's clock shows."""
        site, self._mqtt = self.site, mqtt
        if at:
            self.set_clock(at)
        module = ["tests.support.clock", site.folder / "clock"] if at else ["mqtt_agent"]
        if not hasattr(site, "broker"):
            await site.start_broker()
        self.client = site.client = await site.connect("led_sign/#")
        await self.write(config)
        site.agent = site.run("main", sys.executable, "-m", *module, "agent", "-c", self.path)
        site.agents.append(site.agent)
        await self.client.sees("agent/main/availability", "online")
        return self

    async def write(self, config):
        signs = {}
        for name, keys in config["signs"].items():
            if name not in self.boards:
                given = config.get("sign_defaults", {}) | keys
                size = {key: given[key] for key in ("width", "height") if key in given}
                self.boards[name] = board_for(**size)
                self._urls[name] = (await self.site.serve(self.boards[name])).url
            signs[name] = {**PATIENT, **keys, "url": self._urls[name]}
        own = {"agent_id": "main", "state_file": "main.json", "signs": signs}
        mqtt = {"host": HOST, "port": self.site.broker.port, **self._mqtt}
        self.path.write_text(yaml.safe_dump(config | own | {"mqtt": mqtt}))

    async def reload(self, config):
        await self.write(config)
        done = self.site.agent.log.count("Reloaded the config")
        self.site.agent.child.send_signal(signal.SIGHUP)
        await until(lambda: self.site.agent.log.count("Reloaded the config") > done)

    def publish(self, topic, payload, **options):
        self.client.paho.publish(topic, payload, **({"qos": 1} | options)).wait_for_publish()

    def lines(self, name):
        return [" ".join(line.split()) for line in picture(self.boards[name])]

    async def shows(self, name, *lines):
        try:
            await until(lambda: self.lines(name) == list(lines))
        except AssertionError:
            raise AssertionError(f"{name} shows {self.lines(name)}, and not {lines}") from None

    async def settled(self, name="gate"):
        """Once all that was published before has been taken, and drawn."""
        await self.client.ask(f"{name}/set", {"values": {"unused": 1}})
        await asyncio.sleep(0.3)
