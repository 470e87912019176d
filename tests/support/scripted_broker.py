"""A broker for one agent, whose habits a test sets. It shares no code with the agent."""

import asyncio
import json
from collections import namedtuple

from .site import HOST, free_port, until

Published = namedtuple("Published", "topic payload qos retain")
CONNECT, PUBLISH, PUBACK, PUBREC, SUBSCRIBE, UNSUBSCRIBE, PINGREQ = 1, 3, 4, 5, 8, 10, 12
HANG_UP, SILENCE = "hang up", "silence"


def string(data):
    data = data.encode() if isinstance(data, str) else data
    return len(data).to_bytes(2) + data


def with_length(data):
    size, head = len(data), b""
    while size > 127:
        head += bytes([size % 128 + 128])
        size //= 128
    return head + bytes([size]) + data


def packet(header, body):
    return bytes([header]) + with_length(body)


def cut_string(data):
    end = 2 + int.from_bytes(data[:2])
    return data[2:end].decode(), data[end:]


class ScriptedBroker:
    def __init__(self):
        self.port = free_port()
        self.announces = b""  # CONNACK's properties
        self.grants = lambda topic_filter: 0  # a reason code, or SILENCE
        self.takes = lambda published: 0  # a reason code, SILENCE or HANG_UP
        self.after_suback = lambda filters: None
        self.connections, self.largest, self.pings = 0, 0, 0
        self.filters, self.published, self.acknowledged, self.unanswered = [], [], [], []
        self._writer = None

    async def up(self):
        self._server = await asyncio.start_server(self._serve, HOST, self.port)
        return self

    async def stop(self):
        self._server.close()
        if self._writer:
            self._writer.close()

    def payloads(self, topic):
        return [p.payload.decode() for p in self.published if p.topic == f"led_sign/{topic}"]

    @property
    def presence(self):
        return self.payloads("agent/main/availability")

    @property
    def results(self):
        return [json.loads(text) for text in self.payloads("gate/result")]

    def write(self, data):
        self._writer.write(data)

    def deliver(self, topic, payload, *, qos=0, packet_id=1, dup=False, retain=False, more=b""):
        body = string(b"led_sign/" + (topic.encode() if isinstance(topic, str) else topic))
        if qos:
            body += packet_id.to_bytes(2)
        if self.mqtt5:
            body += with_length(more)
        self.write(packet(0x30 | dup << 3 | qos << 1 | retain, body + payload.encode()))

    async def ask(self, topic, payload, **options):
        count = len(self.results)
        self.deliver(topic, payload, **options)
        await until(lambda: len(self.results) > count)
        return self.results[count]

    async def _serve(self, reader, writer):
        self._writer = writer
        self.connections += 1
        try:
            while not writer.is_closing():
                [header] = await reader.readexactly(1)
                digits = await reader.readexactly(1)
                while digits[-1] > 127:
                    digits += await reader.readexactly(1)
                size = sum(digit % 128 * 128**at for at, digit in enumerate(digits))
                self.largest = max(self.largest, 1 + len(digits) + size)
                self._handle(header, await reader.readexactly(size))
        except (asyncio.IncompleteReadError, ConnectionError):
            writer.close()

    def _handle(self, header, body):
        kind = header >> 4
        if kind == CONNECT:
            self.mqtt5 = body[6] == 5
            self.write(
                packet(0x20, bytes(2) + (with_length(self.announces) if self.mqtt5 else b""))
            )
        elif kind == SUBSCRIBE:
            self._subscribe(body[:2], self._past_properties(body[2:]))
        elif kind == PUBLISH:
            self._publish(header, body)
        elif kind in (PUBACK, PUBREC):
            self.acknowledged.append(int.from_bytes(body[:2]))
        elif kind == PINGREQ:
            self.pings += 1
            self.write(packet(0xD0, b""))

    def _past_properties(self, data):
        return data[1 + data[0] :] if self.mqtt5 else data

    def _subscribe(self, packet_id, rest):
        filters = []
        while rest:
            topic_filter, rest = cut_string(rest)
            filters.append(topic_filter)
            rest = rest[1:]
        self.filters += filters
        codes = [self.grants(topic_filter) for topic_filter in filters]
        if SILENCE not in codes:
            self.write(packet(0x90, packet_id + (b"\0" if self.mqtt5 else b"") + bytes(codes)))
            self.after_suback(filters)

    def _publish(self, header, body):
        qos, packet_id = header >> 1 & 3, b""
        topic, rest = cut_string(body)
        if qos:
            packet_id, rest = rest[:2], rest[2:]
        published = Published(topic, self._past_properties(rest), qos, bool(header & 1))
        verdict = self.takes(published)
        if verdict == HANG_UP:
            self._writer.close()
            return
        if verdict == SILENCE:
            self.unanswered.append(packet_id)
            return
        if qos:
            self.write(packet(0x40, packet_id + (bytes([verdict]) if verdict else b"")))
        if not verdict:
            self.published.append(published)
            if topic.endswith("/availability") and topic in self.filters:
                self.deliver(topic.removeprefix("led_sign/"), published.payload.decode())
