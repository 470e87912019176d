"""The config file: reading it as people type it, and checking it."""

from .config import Config, Mqtt, client_id, load_config
from .extras import check_installed
from .http import Http
from .users import Role, User

__all__ = ["Config", "Http", "Mqtt", "Role", "User", "check_installed", "client_id", "load_config"]
