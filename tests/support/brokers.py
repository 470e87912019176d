"""The real brokers besides one plain Mosquitto."""

import signal

import pytest

from . import rabbitmq
from .site import HOST, ROOT, Broker, Client, Mosquitto, free_port, program, until

every_broker = pytest.mark.usefixtures("broker")


class Aedes(Broker):
    mqtt5 = False

    def __init__(self, folder, *_mosquitto_lines):
        self.port = free_port()
        installed = ROOT / ".venv-aedes"
        assert installed.exists(), "Aedes is missing: run scripts/test"
        script = ROOT / "tests/support/aedes.mjs"
        super().__init__(
            folder / "aedes.log", program("node"), script, installed, HOST, str(self.port)
        )


class Bridged(Mosquitto):
    """The agent's Mosquitto, which dials a far one that the clients are on."""

    def __init__(self, folder, *lines):
        lines = [*(lines or ["allow_anonymous true"]), "set_tcp_nodelay true"]
        # It saves what it retains when SIGTERM stops it.
        self.far = Mosquitto(folder, *lines, "persistence true", f"persistence_location {folder}/")
        bridge = [
            "connection far",
            f"address {HOST}:{self.far.port}",
            "bridge_protocol_version mqttv50",
            "cleansession true",
            "restart_timeout 1",
            "topic # both 2",
        ]
        super().__init__(folder, *lines, *bridge)

    @property
    def client_port(self):
        return self.far.port

    async def up(self):
        await self.far.up()
        await super().up()
        near, far = Client(self.port, "bridge"), Client(self.far.port, "none")
        try:
            await until(lambda: far.paho.publish("bridge", "up") and near.messages)
        finally:
            near.close()
            far.close()
        return self

    async def stop(self, how=signal.SIGKILL):
        await super().stop(how)
        await self.far.stop(how)


BROKERS = {"mosquitto": Mosquitto, "aedes": Aedes, "bridged": Bridged}
if rabbitmq.INSTALLED:
    BROKERS["rabbitmq"] = rabbitmq.RabbitMQ
