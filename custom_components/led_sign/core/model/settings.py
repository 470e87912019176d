"""A sign's settings, as they are after validation."""

from dataclasses import dataclass
from datetime import tzinfo

from .commands import UNSTYLED, Message
from .url import Url

SENSORS = ("temperature", "humidity", "light")


@dataclass(frozen=True, slots=True, kw_only=True)
class Settings:
    id: str
    url: Url
    name: str
    protocol: str = "dabit_hex"
    address: int = 0
    baudrate: int = 115200
    width: int = 96
    height: int = 32
    colors: str = "8"
    relays: int = 2
    timeout: float = 0.5
    gap: float = 0.0
    poll_interval: float = 10.0
    refresh_interval: float = 300.0
    timezone: tzinfo | None = None
    auto_sync_clock: bool = False
    charset: str = "ksx1001"
    user_font: str = "standard"
    glyphs: tuple[tuple[str, int], ...] = ()
    echo: bool = False
    checksum: bool = False
    crc: bool = False
    sensors: tuple[str, ...] = ()
    brightness_writes: int = 25
    map_start: int = 0
    peer: str | None = None
    restore_relays: bool = False
    fallback_after: float = 0  # never
    fallback_text: Message | None = None
    base_text: Message | None = None
    country: str | None = None
    defaults: Message = UNSTYLED
    groups: tuple[str, ...] = ()
