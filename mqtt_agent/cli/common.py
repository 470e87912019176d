"""What the subcommands share: settings as flags, signals and exit codes."""

import argparse
import asyncio
import os
import signal
from collections.abc import Callable, Collection, Coroutine
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeAlias

from led_sign import InvalidInput, Status, parse_settings
from led_sign.model import SUCCESSFUL, Settings, integer, switch, table_command, validate
from led_sign.protocols import PROTOCOLS, SETTING_KEYS
from led_sign.transport import refuse_proxy

from ..config import Config, client_id
from ..dispatch import payload

DONE, FAILED, BAD_INPUT = 0, 1, 2
_JSON_KEYS = ("glyphs", "defaults")
_HELP = {
    "url": "/dev/ttyUSB0, tcp://host:port, udp://, rfc2217://, listen:// or simulator://",
    "protocol": ", ".join(PROTOCOLS),
    "address": "on RS-485; default 0",
    "baudrate": "default 115200",
    "width": "pixels; default 96",
    "height": "pixels; default 32",
    "colors": "3, 8, 256 or full; default 8",
    "relays": "outputs that are wired; default 2",
    "timeout": "seconds for a reply",
    "gap": "seconds between commands",
    "timezone": "such as Asia/Seoul",
    "charset": "ksx1001 or unicode",
    "user_font": "standard, or none to keep to letters",
    "echo": "the adapter hears what it sends",
    "checksum": "ASCII's check digits",
    "crc": "HEX frames with a CRC",
    "sensors": "any of temperature, humidity and light, with commas",
    "fallback_after": "seconds after which the board ends our messages if we fall silent",
    "country": "such as KR, for workdays and holidays",
    "map_start": "Modbus's first address",
    "peer": "with listen://, the sign's IP address",
    **dict.fromkeys(_JSON_KEYS, "as JSON"),
}

Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"
Handler = Callable[[argparse.Namespace], Coroutine[Any, Any, int]]


def add_command(
    commands: Commands, name: str, run: Handler, *, log_level: str = "warning"
) -> argparse.ArgumentParser:
    parser = commands.add_parser(name, help=run.__doc__, description=run.__doc__)
    levels = ("error", "warning", "info", "debug", "frames")
    # argparse takes the start of a flag, but --log is also that of --log-file.
    parser.add_argument("--log-level", "--log", type=str.lower, choices=levels, default=log_level)
    parser.set_defaults(run=run)
    return parser


def add_settings(parser: argparse.ArgumentParser, only: Collection[str] = _HELP) -> None:
    """Every setting is a flag, but the help lists only those that matter to this command."""
    group = parser.add_argument_group("the sign's settings")
    for key, validator in SETTING_KEYS.items():
        flags = dict.fromkeys((f"--{key.replace('_', '-')}", f"--{key}"))
        action, const = ("store_const", True) if validator is switch else ("store", None)
        words = _HELP[key] if key in only else argparse.SUPPRESS
        group.add_argument(*flags, action=action, const=const, help=words)


def add_doors(parser: argparse._ActionsContainer) -> None:
    parser.add_argument("--client-id", metavar="ID", help="for a broker that demands a certain one")
    parser.add_argument("--user", metavar="NAME", help="ask by HTTP, as this user of the config")


def own_client_id(given: str | None, config: Config) -> str | None:
    if given is None or config.mqtt is None:
        return None
    if given == (config.mqtt.client_id or f"{config.mqtt.base_topic}-{config.agent_id}"):
        raise InvalidInput("--client-id", "is the agent's, so it would disconnect the agent")
    try:
        return validate(client_id, given)
    except InvalidInput as error:
        raise error.under("--client-id") from None


def whole_number(low: int, high: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        try:
            return validate(integer(low, high), text)
        except InvalidInput as error:
            raise argparse.ArgumentTypeError(error.cause) from None

    return parse


port = whole_number(0, 65535)


def given_settings(args: argparse.Namespace) -> dict[str, Any]:
    given = {key: v for key in SETTING_KEYS if (v := getattr(args, key, None)) is not None}
    return given | {key: payload.parse_json(given[key], key) for key in _JSON_KEYS if key in given}


def settings_of(args: argparse.Namespace, **overrides: Any) -> Settings:
    settings = parse_settings("sign", given_settings(args) | overrides)
    refuse_proxy(settings)
    return settings


def command_of(argument: str) -> tuple[dict[str, Any], list[str]]:
    """The command's keys, and the warnings from reading it."""
    warnings: list[str] = []
    command = payload.read(os.fsencode(argument), None, warnings)
    if command is None:
        raise InvalidInput(None, 'the command is empty; {"text": ""} switches the text off')
    if argument.lower().endswith((".csv", ".tsv")) and os.path.isfile(argument):
        warnings.append("a file's name is shown as text; put --table before it to send its notices")
    return command, warnings


def table_of(path: Path) -> tuple[dict[str, Any], list[str]]:
    """The same for a file with a table of notices."""
    try:
        with path.open("rb") as file:
            data = file.read(payload.MAX_PAYLOAD + 1)
    except OSError as error:
        raise InvalidInput("--table", f"{path}: {error.strerror}") from None
    if len(data) > payload.MAX_PAYLOAD:
        raise InvalidInput("--table", f"{path}: is longer than 64 KiB")
    warnings: list[str] = []
    return table_command(data, warnings), warnings


def exit_code(status: Status) -> int:
    return DONE if status in SUCCESSFUL else BAD_INPUT if status is Status.INVALID else FAILED


def on_signal(name: str, callback: Callable[[], object]) -> None:
    with suppress(RuntimeError, AttributeError):  # not on Windows, nor off the main thread
        asyncio.get_running_loop().add_signal_handler(getattr(signal, name), callback)


def stop_signal() -> asyncio.Event:
    stop = asyncio.Event()
    for name in ("SIGTERM", "SIGINT"):
        on_signal(name, stop.set)
    return stop
