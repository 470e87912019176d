"""An installer's tools: `probe`, `scan`, `setup` and `reset`."""

import argparse
import sys
from collections.abc import Callable
from dataclasses import replace

import yaml

from led_sign import Buses, InvalidInput
from led_sign.installer import (
    ANSWERING,
    SETTING_FACTS,
    answers,
    connect,
    detect,
    identify,
    merged,
    speaking,
)
from led_sign.model import Settings
from led_sign.protocols import PROTOCOLS, Dialogue, Driver, SetupOptions

from .common import (
    DONE,
    FAILED,
    Commands,
    add_command,
    add_settings,
    exit_code,
    given_settings,
    settings_of,
    whole_number,
)

_SCAN_TIMEOUT = 0.15  # three times what the manual allows a reply
_LINE_KEYS = (
    "url",
    "protocol",
    "address",
    "baudrate",
    "timeout",
    "gap",
    "echo",
    "checksum",
    "crc",
    "map_start",
    "peer",
)
_SIZE_KEYS = ("width", "height", "colors")
_SILENT = "An OCS module never answers, and in ASCII the oldest DABIT boards answer only messages."


def register(commands: Commands) -> None:
    for name, handler in (("probe", probe), ("scan", scan)):
        parser = add_command(commands, name, handler)
        parser.add_argument("target", nargs="?", metavar="URL", help="the same as --url")
        add_settings(parser, only=_LINE_KEYS)
    parser = add_command(commands, "setup", setup)
    parser.add_argument(
        "--arrangement", type=whole_number(0, 5), help="of the modules; default: as it is"
    )
    parser.add_argument("--characters", type=whole_number(1, 100), help="in each Modbus section")
    parser.add_argument(
        "--sections-apart",
        action=argparse.BooleanOptionalAction,
        help="ASCII: let each section run its effects by itself",
    )
    add_settings(parser, only=(*_LINE_KEYS, *_SIZE_KEYS))
    parser = add_command(commands, "reset", reset)
    parser.add_argument("--yes", action="store_true", help="do it: stored pages are lost")
    add_settings(parser, only=(*_LINE_KEYS, *_SIZE_KEYS))


def _settings_to_ask(args: argparse.Namespace) -> Settings:
    args.url = args.url or args.target
    settings = settings_of(args)
    if settings.protocol not in ANSWERING:
        raise InvalidInput("protocol", "this module never answers; try it with `led-sign send`")
    return settings


async def probe(args: argparse.Namespace) -> int:
    """Find the protocol at a URL, and print a config block. Only reads."""
    settings = _settings_to_ask(args)
    async with connect(Buses(), settings) as connection:
        if args.protocol:
            facts = await identify(connection, settings, thorough=True)
            found = {} if facts is None else {settings.protocol: facts}
        else:
            found = await detect(connection)
    if not found:
        where = f"{settings.url}, address {settings.address}"
        print(f"Nothing answers at {where}. Try `led-sign scan`.\n{_SILENT}", file=sys.stderr)
        return FAILED
    facts = merged(found)
    print(f"# Answers: {', '.join(found)}")
    for key, value in facts.items():
        if key not in SETTING_FACTS:
            print(f"# {key.capitalize()}: {value}")
    block = given_settings(args) | {"protocol": next(iter(found))}
    block.pop("map_start", None)
    block |= {key: facts[key] for key in SETTING_FACTS if key in facts}
    block = {k: int(v) if isinstance(v, str) and v.isdecimal() else v for k, v in block.items()}
    print(yaml.safe_dump({"signs": {"sign": block}}, sort_keys=False, allow_unicode=True), end="")
    return DONE


async def scan(args: argparse.Namespace) -> int:
    """Find the addresses that answer on a line, and on serial its baud rate. Only reads."""
    from tqdm import tqdm  # only here: the agent has no use for it

    args.timeout = args.timeout or _SCAN_TIMEOUT
    settings = _settings_to_ask(args)
    driver = PROTOCOLS[settings.protocol].driver
    serial = settings.url.has_baudrate
    rates = driver.baudrates if serial and not args.baudrate else (settings.baudrate,)
    protocols = (settings.protocol,) if args.protocol else ANSWERING
    tries = [(name, n) for name in protocols for n in range(PROTOCOLS[name].driver.max_address + 1)]
    found: set[int] = set()
    for rate in rates:
        line, at_rate = replace(settings, baudrate=rate), f" at {rate} baud" if serial else ""
        async with connect(Buses(), line) as connection:
            redraw = 0.1 if sys.stderr.isatty() else 5
            bar = tqdm(tries, f"Scanning{at_rate}", unit="try", leave=False, mininterval=redraw)
            for protocol, address in bar:
                asked = replace(speaking(line, protocol), address=address)
                if address not in found and await answers(connection, asked):
                    found.add(address)
                    tqdm.write(f"address {address}: {protocol}{at_rate}")
        if found:
            return DONE
    print(f"Nothing answers on {settings.url}.\n{_SILENT}", file=sys.stderr)
    return FAILED


def _warn(words: str) -> None:
    print(f"led-sign: warning: {words}", file=sys.stderr, flush=True)


async def _once(settings: Settings, ask: Callable[[Driver], Dialogue]) -> int:
    async with connect(Buses(), settings) as connection:
        outcome = await connection.talk(ask)
    code = exit_code(outcome.status)
    words = ": ".join(filter(None, (outcome.status, outcome.message)))
    print(words, file=sys.stderr if code else sys.stdout)
    return code


async def setup(args: argparse.Namespace) -> int:
    """Store --width, --height and --colors in the board; on Modbus also its map."""
    settings = settings_of(args)
    options = SetupOptions(
        warn=_warn,
        arrangement=args.arrangement,
        characters=args.characters,
        sections_apart=args.sections_apart,
        given=frozenset(given_settings(args)),
    )
    return await _once(settings, lambda driver: driver.setup(options))


async def reset(args: argparse.Namespace) -> int:
    """Reset the board to its factory state. On HEX this stores the size too."""
    if not args.yes:
        raise InvalidInput(None, "a reset erases what the board has stored; add --yes to do it")
    options = SetupOptions(warn=_warn, given=frozenset(given_settings(args)))
    return await _once(settings_of(args), lambda driver: driver.reset(options))
