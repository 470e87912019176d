"""The config file: reading it as people type it, and checking it."""

from .config import Config, Mqtt, client_id, load_config
from .feeds import Feed

__all__ = ["Config", "Feed", "Mqtt", "client_id", "load_config"]
