"""The config file: reading it as people type it, and checking it."""

from .config import Config, Mqtt, client_id, load_config
from .feeds import Feed
from .http import Http, check_installed

__all__ = ["Config", "Feed", "Http", "Mqtt", "check_installed", "client_id", "load_config"]
