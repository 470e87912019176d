"""What the benchmarks measure with: timing signs, a publisher, and the two peers."""

import asyncio
import socket
import struct
import sys
import time
from contextlib import suppress
from pathlib import Path

from paho.mqtt import client as paho

from tests.support.node_red import start_node_red
from tests.support.site import HOST, until

now = time.perf_counter
_SO_TIMESTAMPNS = 35  # Linux
FRAME_FUNCTION = """
const text = Buffer.from(msg.payload);
const head = Buffer.from("100200000094" + "00006301000301010014040000000000", "hex");
head.writeUInt16BE(17 + 2 * text.length, 3);
msg.payload = Buffer.concat([head, Buffer.alloc(text.length, 3), text, Buffer.from([16, 3])]);
return msg;
"""


class TimingSign:
    """A HEX board that takes `delay` for each frame, one after another, and notes the times.

    A frame's arrival is the kernel's. This process may be woken on the sender's core, and would
    then count all that the sender does after its write.
    """

    def __init__(self):
        self.delay = 0
        self.pulsed_at = None
        self.arrived, self.shown = {}, {}  # by text
        self._free_at, self._data = 0, b""
        self._loop = asyncio.get_running_loop()

    def serve(self, site):
        def accept():
            self._socket = self._watch(site, server.accept()[0], self._read)

        server = self._watch(site, socket.create_server((HOST, 0)), accept)
        server.setsockopt(socket.SOL_SOCKET, _SO_TIMESTAMPNS, 1)  # its connections inherit these
        server.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.port = server.getsockname()[1]
        return self

    def _watch(self, site, sock, readable):
        self._loop.add_reader(site.enter_context(sock), readable)
        site.callback(self._loop.remove_reader, sock)
        return sock

    def _read(self):
        try:
            data, [(_, _, stamp)], *_ = self._socket.recvmsg(4096, socket.CMSG_SPACE(16))
        except (OSError, ValueError):  # it has hung up
            self._loop.remove_reader(self._socket)
            return
        seconds, nanoseconds = struct.unpack("ll", stamp)
        at = now() - (time.time() - seconds - nanoseconds / 1e9)
        self._data += data
        while len(self._data) >= (end := int.from_bytes(self._data[3:5]) + 7):
            frame, self._data = self._data[:end], self._data[end:]
            text = frame[-2 - (len(frame) - 24) // 2 : -2].decode() if frame[5] == 0x94 else None
            self.arrived[text] = at
            self.pulsed_at = at if frame[5] == 0x4E else self.pulsed_at
            self._free_at = max(at, self._free_at) + self.delay
            if self.delay:
                self._loop.call_later(self._free_at - now(), self._reply, frame, text)
            else:
                self._reply(frame, text)

    def _reply(self, frame, text):
        self.shown[text] = now()
        data = bytes.fromhex(time.strftime("%y%m%d0%w%H%M%S")) if frame[5] == 0x66 else b"\0"
        with suppress(OSError):  # the benchmark may be over
            self._socket.send(bytes([16, 2, 0, 0, len(data) + 1, frame[5], *data, 16, 3]))


def publisher(site):
    """Without a thread, paho writes each QoS 0 message before publish() returns."""
    client = paho.Client(paho.CallbackAPIVersion.VERSION2)
    client.connect(HOST, site.broker.port, keepalive=600)
    client.socket().setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    site.callback(client.disconnect)
    return client.publish


async def start_forwarder(site, topic, addresses):
    command = [sys.executable, "-m", "tools.bench.forwarder", str(site.broker.port), topic]
    process = site.run(f"forwarder-{topic}", *command, *addresses)
    await until(lambda: "ready" in process.log, timeout=60)
    return process


async def start_flow(site, topic, sign):
    def node(name, kind, to, **keys):
        return {"id": name, "type": kind, "z": "tab", "wires": [to], "x": 0, "y": 0, **keys}

    return await start_node_red(
        site,
        [
            {"id": "tab", "type": "tab"},
            {"id": "broker", "type": "mqtt-broker", "protocolVersion": "4", "keepalive": "60"},
            node(
                "in", "mqtt in", ["frame"], topic=topic, qos="0", datatype="utf8", broker="broker"
            ),
            node("frame", "function", ["tcp"], func=FRAME_FUNCTION, outputs=1),
            node("tcp", "tcp request", [], server=HOST, port=str(sign.port), out="sit", splitc=" "),
        ],
    )


def cpu_seconds(process):
    tasks = Path(f"/proc/{process.child.pid}/task").glob("*/schedstat")
    return sum(int(task.read_text().split()[0]) for task in tasks) / 1e9
