"""Real parts on loopback: brokers, an MQTT client, the agent's process and served signs."""

import asyncio
import getpass
import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import AsyncExitStack, contextmanager
from pathlib import Path

import yaml
from paho.mqtt import client as paho
from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.properties import Properties

from led_sign import parse_settings
from led_sign.protocols.registry import PROTOCOLS
from mqtt_agent.simulator.served_line import ServedLine

from . import generation

ROOT = Path(__file__).parents[2]
HOST = "127.0.0.1"
QUICK = {"timeout": 0.6, "poll_interval": 0.3}
PATIENT = {"timeout": 2}  # where a busy machine must not pass for a silent sign


def program(name):
    found = shutil.which(name, path=f"{os.environ['PATH']}:/usr/sbin")
    assert found, f"{name} is missing: run scripts/test"
    return found


def free_port():
    """Below the kernel's own range, so that no outgoing connection takes it meanwhile."""
    while True:
        port = 10000 + int.from_bytes(os.urandom(2)) % 20000
        with socket.socket() as probe:
            try:
                probe.bind((HOST, port))
            except OSError:
                continue
        return port


async def until(condition, timeout=20):
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        assert time.monotonic() < deadline, f"never happened: {condition}"
        await asyncio.sleep(0.01)
    return value


def listening(port):
    with socket.socket() as probe:
        return probe.connect_ex((HOST, port)) == 0


def board_for(firmware=None, **keys):
    settings = parse_settings("board", {"url": "simulator://", **keys})
    return PROTOCOLS[settings.protocol].simulator(settings, firmware or generation.FIRMWARE)


class Process:
    """A child whose output goes to a file."""

    def __init__(self, log, *command, **options):
        self.log_file, self.command, self.options = log, command, options
        self.child = None

    def start(self):
        with self.log_file.open("ab") as log:
            options = {"cwd": ROOT, "stdin": subprocess.DEVNULL} | self.options
            self.child = subprocess.Popen(self.command, stdout=log, stderr=log, **options)
        return self

    @property
    def log(self):
        return self.log_file.read_text(errors="replace")

    async def times_logged(self, words):
        """Waits for the first, since a thread writes the agent's log and may be behind."""
        return await until(lambda: self.log.count(words))

    @property
    def running(self):
        return self.child is not None and self.child.poll() is None

    @property
    def memory_mb(self):
        status = Path(f"/proc/{self.child.pid}/status").read_text()
        return int(status.split("VmRSS:")[1].split()[0]) / 1024

    @contextmanager
    def paused(self):
        self.child.send_signal(signal.SIGSTOP)
        try:
            yield
        finally:
            self.child.send_signal(signal.SIGCONT)

    async def stop(self, how=signal.SIGKILL):
        if self.running:
            self.child.send_signal(how)
            await until(lambda: not self.running)
        return self.child and self.child.returncode


class Broker(Process):
    mqtt5 = True

    @property
    def client_port(self):
        return self.port

    async def up(self):
        self.start()
        await until(lambda: listening(self.port))
        return self


class Mosquitto(Broker):
    def __init__(self, folder, *lines):
        self.port = free_port()
        config = folder / f"mosquitto-{self.port}.conf"
        lines = lines or ["allow_anonymous true"]
        head = [f"user {getpass.getuser()}", f"listener {self.port} {HOST}"]
        config.write_text("\n".join([*head, *lines, ""]))
        super().__init__(folder / "mosquitto.log", program("mosquitto"), "-c", config)


class Client:
    """Plain paho on its own thread. Keeps what it hears."""

    def __init__(self, port, *filters, prepare=None, mqtt5=True):
        self.messages, self.latest, self.results = [], {}, []
        self.ready = False
        protocol = paho.MQTTv5 if mqtt5 else paho.MQTTv311
        self.paho = paho.Client(paho.CallbackAPIVersion.VERSION2, protocol=protocol)
        self.paho.on_connect = lambda *_: self.paho.subscribe([(f, 1) for f in filters or ["#"]])
        self.paho.on_subscribe = lambda *_: setattr(self, "ready", True)
        self.paho.on_disconnect = lambda *_: setattr(self, "ready", False)
        self.paho.on_message = self._message
        self.paho.reconnect_delay_set(0.05, 0.05)
        if prepare:
            prepare(self.paho)
        properties = Properties(PacketTypes.CONNECT)
        properties.ReceiveMaximum = 65535  # or Mosquitto drops most of a burst of results
        self.paho.connect(HOST, port, properties=properties if mqtt5 else None)
        self.paho.loop_start()

    def _message(self, _client, _data, message):
        self.messages.append(message)
        self.latest[message.topic] = message.payload.decode(errors="replace")
        if message.topic.endswith("/result"):
            self.last_result_at = time.perf_counter()
            self.results.append(json.loads(message.payload))

    def close(self):
        self.paho.disconnect()
        self.paho.loop_stop()

    def publish(self, topic, payload, **options):
        payload = json.dumps(payload) if isinstance(payload, dict) else payload
        return self.paho.publish(f"led_sign/{topic}", payload, **({"qos": 1} | options))

    async def ask(self, topic, payload, **options):
        count = len(self.results)
        self.publish(topic, payload, **options)
        await until(lambda: len(self.results) > count)
        return self.results[count]

    def read(self, topic):
        return self.latest.get(f"led_sign/{topic}")

    def state(self, sign="gate"):
        return json.loads(self.read(f"{sign}/state") or "{}")

    async def sees(self, topic, payload):
        await until(lambda: self.read(topic) == payload)


class Site(AsyncExitStack):
    """Starts parts, and ends them all on exit."""

    def __init__(self, folder):
        super().__init__()
        self.folder = folder
        self.agents = []
        self.broker_class = Mosquitto

    def run(self, name, *command, **options):
        process = Process(self.folder / f"{name}.log", *command, **options).start()
        self.push_async_callback(process.stop)
        return process

    async def start_broker(self, *lines):
        self.broker = self.broker_class(self.folder, *lines)
        self.push_async_callback(self.broker.stop)
        return await self.broker.up()

    async def connect(self, *filters, prepare=None, port=None):
        port = port or self.broker.client_port
        client = Client(port, *filters, prepare=prepare, mqtt5=self.broker.mqtt5)
        self.callback(client.close)
        await until(lambda: client.ready)
        return client

    async def serve(self, *boards, link="tcp", echo=False):
        line = ServedLine(*boards, echo=echo)
        self.push_async_callback(line.close)
        line.url = (
            line.serve_pty() if link == "pty" else await getattr(line, f"serve_{link}")(free_port())
        )
        return line

    def configure(self, signs, name="main", **mqtt):
        mqtt = getattr(self.broker, "needs", {}) | mqtt
        config = {
            "mqtt": {"host": HOST, "port": self.broker.port, **mqtt},
            "agent_id": name,
            "state_file": f"{name}.json",
            "signs": signs,
        }
        path = self.folder / f"{name}.yaml"
        path.write_text(yaml.safe_dump(config, sort_keys=False))
        return path

    def start_agent(self, signs, name="main", log_level="info", **mqtt):
        flags = ["--config", self.configure(signs, name, **mqtt), "--log-level", log_level]
        self.agent = self.run(name, sys.executable, "-m", "mqtt_agent", "agent", *flags)
        self.agents.append(self.agent)
        return self.agent

    async def gate(self, link="tcp", protocol="dabit_hex", mqtt=None, **keys):
        """A broker, a client, and an agent whose one sign is online."""
        await self.start_broker()
        self.client = await self.connect()
        self.board = board_for(protocol=protocol)
        self.line = await self.serve(self.board, link=link)
        sign = {"url": self.line.url, "protocol": protocol, **QUICK, **keys}
        self.start_agent({"gate": sign}, **(mqtt or {}))
        await self.client.sees("agent/main/availability", "online")
        await self.client.sees("gate/availability", "online")
        return self.client, self.board

    async def scripted_gate(self, **mqtt):
        """The same, on the ScriptedBroker that is the site's."""
        line = await self.serve(board := board_for())
        self.start_agent({"gate": {"url": line.url, **PATIENT}}, **mqtt)
        await until(lambda: "online" in self.broker.presence)
        await until(lambda: "online" in self.broker.payloads("gate/availability"))
        return board

    async def restart_agent(self, how=signal.SIGKILL, meanwhile=None):
        await self.agent.stop(how)
        await self.client.sees("agent/main/availability", "offline")
        if meanwhile:
            await meanwhile()
        self.agent.start()
        await self.client.sees("agent/main/availability", "online")
