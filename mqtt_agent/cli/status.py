"""`status`: every sign on the broker, whichever agent has it."""

import argparse
import json
import sys
from collections.abc import Iterable
from enum import StrEnum
from pathlib import Path
from typing import Any, NamedTuple

from led_sign.model import InvalidInput

from ..config import Config, Mqtt, check_installed, load_config
from ..mqtt.survey import survey
from .common import DONE, FAILED, Commands, add_command, add_doors, own_client_id
from .table import cell, print_all, table

_HEADINGS = ("SIGN", "AGENT", "AVAILABILITY", "MODEL", "LAST REPLY", "SHOWING")
_WIDEST = (64, 64, 16, 16, 16, 40)


class Availability(StrEnum):
    ONLINE = "online"
    OFFLINE = "offline"
    AGENT_OFFLINE = "agent_offline"
    UNKNOWN = "unknown"


class Row(NamedTuple):
    id: str
    agent: str | None
    availability: Availability
    model: str | None
    last_reply: str | None
    showing: str | None


def register(commands: Commands) -> None:
    parser = add_command(commands, "status", status)
    parser.add_argument("--config", "-c", type=Path, required=True, metavar="FILE")
    parser.add_argument("--json", action="store_true", help="a list, with every text whole")
    add_doors(parser)


def _state(payload: bytes) -> dict[str, Any]:
    try:
        state = json.loads(payload.decode(errors="replace"))
    except (ValueError, RecursionError):
        return {}
    return state if isinstance(state, dict) else {}


def _text(keys: object, key: str) -> str | None:
    value = keys.get(key) if isinstance(keys, dict) else None
    return value if isinstance(value, str) else None


def _showing(state: dict[str, Any]) -> str | None:
    if "showing" in state:
        return _text(state, "showing")
    return _text(state.get("alert"), "text") or _text(state, "text")  # from a 1.0 agent


def _availability(of_agent: bytes | None, of_sign: bytes | None) -> Availability:
    match of_agent, of_sign:
        case b"offline", _:
            return Availability.AGENT_OFFLINE
        case b"online", b"online":
            return Availability.ONLINE
        case b"online", b"offline":
            return Availability.OFFLINE
    return Availability.UNKNOWN


def _row(sign_id: str, payloads: dict[str, bytes]) -> Row:
    state = _state(payloads.get(f"{sign_id}/state", b""))
    agent = _text(state, "agent")
    of_agent = payloads.get(f"agent/{agent}/availability") if agent else None
    return Row(
        id=sign_id,
        agent=agent,
        availability=_availability(of_agent, payloads.get(f"{sign_id}/availability")),
        model=_text(state, "model"),
        last_reply=_text(state, "last_reply"),
        showing=_showing(state),
    )


def _rows(payloads: dict[str, bytes], configured: Iterable[str]) -> list[Row]:
    on_broker = {topic.partition("/")[0] for topic in payloads if topic.count("/") == 1}
    return [_row(sign_id, payloads) for sign_id in sorted(on_broker.union(configured))]


def _cells(row: Row) -> list[str]:
    return ["-" if text is None else cell(text, n) for text, n in zip(row, _WIDEST, strict=True)]


async def _from_the_broker(mqtt: Mqtt, config: Config, client_id: str | None) -> list[Row]:
    payloads, by_name = await survey(mqtt, config.signs, client_id)
    if by_name:
        print(
            "led-sign: the broker sends no retained message to a wildcard, "
            "so signs that are not in this config may be missing",
            file=sys.stderr,
        )
    if not payloads:
        print(
            f"led-sign: the broker shows nothing under {mqtt.base_topic}/. "
            "Has an agent run, and does the ACL let this login read?",
            file=sys.stderr,
        )
    return _rows(payloads, config.signs)


async def _from_the_agent(config: Config, user: str | None) -> list[Row]:
    if not config.http:
        raise InvalidInput("--user", "needs http in the config")
    check_installed(config)
    from .by_http import ask, user_of  # aiohttp may not be installed

    rows = await ask(config.http, user_of(config.http, user), "signs")
    return [Row(**row | {"availability": Availability(row["availability"])}) for row in rows]


async def status(args: argparse.Namespace) -> int:
    """List every sign of the config's broker or agent. Exits with 1 if any is not online."""
    config = load_config(args.config)
    if config.mqtt and not args.user:
        rows = await _from_the_broker(config.mqtt, config, own_client_id(args.client_id, config))
    else:
        rows = await _from_the_agent(config, args.user)
    online = sum(row.availability is Availability.ONLINE for row in rows)
    if args.json:
        # In ASCII, so that no control character reaches a terminal, and no encoding spoils it.
        print_all(json.dumps([row._asdict() for row in rows], indent=2))
    else:
        print_all(f"{table([_HEADINGS, *map(_cells, rows)])}\n{online:,} of {len(rows):,} online")
    return DONE if online == len(rows) else FAILED
