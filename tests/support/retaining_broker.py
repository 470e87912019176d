"""A scripted broker that also keeps subscriptions and retained messages."""

from paho.mqtt.client import topic_matches_sub

from .scripted_broker import HANG_UP, ScriptedBroker, cut_string, packet, string

_CONNECT, _UNSUBSCRIBE = 1, 10


class RetainingBroker(ScriptedBroker):
    """It sends one copy of a message for each filter that matches, as MQTT allows."""

    def __init__(self):
        super().__init__()
        self.wildcard_replay = True  # RabbitMQ has none
        self.closes_after_refusing = False  # RabbitMQ does
        self.retained, self.subscribed = {}, set()
        self.after_suback = self.replay

    def send(self, topic, payload, retain=False):
        """As another client would."""
        if retain:
            self.retained[topic] = payload
        for topic_filter in self.subscribed:
            if topic_matches_sub(topic_filter, topic):
                self._send(topic, payload, retain and self.mqtt5 and "/set" in topic)

    def replay(self, filters):
        for topic_filter in filters:
            if self.grants(topic_filter):
                if self.closes_after_refusing:
                    self._writer.close()
                continue
            self.subscribed.add(topic_filter)
            for topic, payload in self.retained.items():
                matches = self.wildcard_replay and topic_matches_sub(topic_filter, topic)
                if matches or topic == topic_filter:
                    self._send(topic, payload, retain=True)

    def _send(self, topic, payload, retain):
        self.write(packet(0x30 | retain, string(topic) + bytes(self.mqtt5) + payload.encode()))

    def _handle(self, header, body):
        if header >> 4 == _CONNECT:
            self.subscribed.clear()
        if header >> 4 != _UNSUBSCRIBE:
            super()._handle(header, body)
            return
        rest, count = self._past_properties(body[2:]), 0
        while rest:
            topic_filter, rest = cut_string(rest)
            self.subscribed.discard(topic_filter)
            count += 1
        self.write(packet(0xB0, body[:2] + bytes((1 + count) * self.mqtt5)))

    def _subscribe(self, packet_id, rest):
        if self.grants(cut_string(rest)[0]) == HANG_UP:
            self._writer.close()
        else:
            super()._subscribe(packet_id, rest)

    def _publish(self, header, body):
        count = len(self.published)
        super()._publish(header, body)
        for published in self.published[count:]:
            if published.retain:
                self.retained[published.topic] = published.payload.decode()
