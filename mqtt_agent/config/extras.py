"""The parts of a config that need the extra `web`."""

from importlib.util import find_spec

from led_sign.model import InvalidInput

from .config import Config
from .sources import Poll, place_of


def check_installed(config: Config) -> None:
    polls = (f"{place_of(*at)}.url" for at, one in config.sources.items() if isinstance(one, Poll))
    place = "http" if config.http else next(polls, None)
    if place and find_spec("aiohttp") is None:
        raise InvalidInput(place, "needs the extra web; in the clone, run: pip install '.[web]'")
