"""The agent's side of MQTT. It knows nothing of signs."""

from .broker import Broker
from .packets import Message
from .publication import Kind, Publication
from .purposes import Purpose
from .subscriptions import Phase

__all__ = ["Broker", "Kind", "Message", "Phase", "Publication", "Purpose"]
