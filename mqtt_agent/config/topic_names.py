"""The topics that brokers take."""

import re

_MAX_LEVELS = 100  # Aedes hangs up past this, and Mosquitto past 201
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def topic_name(raw: bytes) -> str | None:
    """None for one that a broker is likely to hang up over."""
    try:
        topic = raw.decode()
    except UnicodeDecodeError:
        return None
    if topic.count("/") >= _MAX_LEVELS or _CONTROL.search(topic):
        return None
    return topic
