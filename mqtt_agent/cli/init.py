"""`init`: a first config, from a few questions."""

import argparse
import os
import secrets
import shlex
import sys
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any, TypeVar

import voluptuous as vol
import yaml

from led_sign import Buses, InvalidInput, parse_settings
from led_sign.installer import SETTING_FACTS, connect, detect, merged, search
from led_sign.model import country, switch, validate
from led_sign.protocols import SETTING_KEYS
from led_sign.transport import refuse_proxy

from ..config import fields
from .common import DONE, Commands, add_command, port
from .questions import Left, Person

_T = TypeVar("_T")
Keys = dict[str, Any]
_SIMULATOR = "simulator://"
_SHORT_ANSWERS = {"y": True, "예": True, "네": True, "n": False, "아니오": False, "아니요": False}


def register(commands: Commands) -> None:
    parser = add_command(commands, "init", init, log_level="error")
    add = parser.add_argument
    add("--config", "-c", type=Path, default=Path("config.yaml"), metavar="FILE", help="to write")
    add("--url", action="append", help="of a sign; give it once for each")
    add("--search", metavar="ADDRESS", help="a network's broadcast address, to find its boards")
    add("--broker", metavar="HOST[:PORT]", help="or none")
    add("--timezone", help="such as Asia/Seoul")
    add("--country", help="such as KR, for its holidays")
    add(
        "--network",
        action=argparse.BooleanOptionalAction,
        help="let other computers open the console",
    )
    add("--journal", action=argparse.BooleanOptionalAction, help="record who did what")
    add("--port", type=port, default=8080, help="of the console; default 8080")
    add("--yes", "-y", action="store_true", help="ask nothing, and take the usual answers")


class _Interview:
    def __init__(self, args: argparse.Namespace) -> None:
        self._args, self._person = args, Person()

    async def answer(self, flag: str, question: str, usual: str, read: Callable[[Any], _T]) -> _T:
        """The flag's value, if it was given. A person may try again."""
        if (given := getattr(self._args, flag)) is not None or self._args.yes:
            try:
                return validate(read, usual if given is None else given)
            except InvalidInput as error:
                raise InvalidInput(f"--{flag}", error.cause) from None
        while True:
            try:
                return validate(read, await self._person.line(f"{question} [{usual}] ") or usual)
            except InvalidInput as error:
                print(f"  {error.cause}")


def _or_none(read: Callable[[Any], object]) -> Callable[[str], str | None]:
    def check(typed: str) -> str | None:
        if typed.lower() in ("none", "no"):
            return None
        read(typed)
        return typed

    return check


def _yes_or_no(typed: str | bool) -> bool:
    try:
        return switch(_SHORT_ANSWERS.get(str(typed).lower(), typed))
    except vol.Invalid:
        raise InvalidInput(None, "expected yes or no") from None


def _broker(typed: str) -> Keys | bool:
    if typed.lower() in ("none", "no", "false"):
        return False
    host, _, number = typed.partition(":") if typed.count(":") == 1 else (typed, "", "")
    if number and not (number.isdecimal() and 0 < int(number) < 65536):
        raise InvalidInput(None, "expected a host, or a host and a port such as localhost:1883")
    return {"host": fields.host(host), "port": int(number or 1883), "retained_actions": "once"}


def _urls(given: str | list[str]) -> list[str]:
    urls = given if isinstance(given, list) else given.replace(",", " ").split()
    for url in urls:
        if url != "search":
            refuse_proxy(parse_settings("sign", {"url": url}))
    return list(dict.fromkeys(urls))


async def _found(address: str) -> list[Keys]:
    boards = {board.ip: board for board in await search(address)}
    print(
        *(f"Found {board}" for board in boards.values())
        if boards
        else [f"No board answers at {address}."],
        sep="\n",
    )
    return [
        board.connection() | ({"name": board.name} if board.name else {})
        for board in boards.values()
    ]


async def _probed(keys: Keys) -> Keys:
    """With what its board tells of itself."""
    settings = parse_settings("sign", keys)
    try:
        async with connect(Buses(), settings) as connection:
            found = await detect(connection)
    except OSError as error:
        found = {}
        print(f"  {error}")
    if not found:
        print(
            f"Nothing answers at {settings.url}. It gets the usual settings; see `led-sign scan`."
        )
        return keys
    facts = merged(found)
    told = {
        "protocol": next(iter(found)),
        **{key: facts[key] for key in SETTING_FACTS if key in facts},
    }
    print(f"{settings.url} answers: {', '.join(f'{key} {one}' for key, one in told.items())}")
    return keys | told


async def _signs(args: argparse.Namespace, interview: _Interview) -> dict[str, Keys]:
    urls = []
    if args.url or not args.search:
        if not (args.url or args.yes):
            from serial.tools.list_ports import comports

            print("Give each sign's address, such as tcp://192.0.2.7, or type search.")
            print(f"Serial ports here: {', '.join(one.device for one in comports()) or 'none'}")
        urls = await interview.answer("url", "Where are your signs?", _SIMULATOR, _urls)
    signs: list[Keys] = [{"url": url} for url in urls if url != "search"]
    if args.search or "search" in urls:
        question = "What is their network's broadcast address, such as 192.0.2.255?"
        if address := await interview.answer("search", question, "none", _or_none(fields.host)):
            signs += await _found(address)
    if not signs:
        raise OSError("no sign was found, so no config was written")
    return {
        f"sign{number if len(signs) > 1 else ''}": await _probed(keys)
        for number, keys in enumerate(signs, 1)
    }


async def _config(args: argparse.Namespace, interview: _Interview) -> Keys:
    ask, signs = interview.answer, await _signs(args, interview)
    zone = await ask(
        "timezone",
        "Their time zone, such as Asia/Seoul, if it is not this computer's?",
        "none",
        _or_none(SETTING_KEYS["timezone"]),
    )
    usual = "KR" if zone == "Asia/Seoul" else "none"
    place = {
        "timezone": zone,
        "country": await ask(
            "country", "Their country, such as KR, for its holidays?", usual, _or_none(country)
        ),
    }
    broker = await ask("broker", "Your MQTT broker's host, if you have one?", "none", _broker)
    is_open = await ask("network", "May other computers open the console?", "no", _yes_or_no)
    has_journal = await ask("journal", "Keep a journal of who showed what?", "no", _yes_or_no)
    http = {
        "host": "0.0.0.0" if is_open else "127.0.0.1",
        "port": args.port,
        "token": secrets.token_hex(16),
    }
    defaults = {key: one for key, one in place.items() if one}
    optional = {"journal": has_journal, "sign_defaults": defaults}
    state_file = f"{args.config.stem}-state.json"
    return {
        "mqtt": broker,
        "http": http,
        "state_file": state_file,
        **{key: one for key, one in optional.items() if one},
        "signs": signs,
    }


async def init(args: argparse.Namespace) -> int:
    """Ask a few questions, probe the signs, and write a config. It overwrites nothing."""
    exists = InvalidInput("--config", f"{args.config} is there already; name another file")
    if os.path.lexists(args.config):
        raise exists
    if not args.config.parent.is_dir():
        raise InvalidInput("--config", f"there is no folder {args.config.parent}")
    try:
        config = await _config(args, _Interview(args))
    except Left:
        raise OSError("no answer came, so no config was written; --yes asks nothing") from None
    try:
        with open(args.config, "x", encoding="utf-8", opener=partial(os.open, mode=0o600)) as file:
            yaml.safe_dump(config, file, sort_keys=False, allow_unicode=True)
    except FileExistsError:
        raise exists from None
    flag = f"--config {shlex.quote(str(args.config))}"
    print(
        f"\nWrote {args.config}. Start the agent with:\n  led-sign agent {flag}\n"
        f"Then open http://127.0.0.1:{args.port}/ and give this token: {config['http']['token']}\n"
        f"Or, in another terminal:\n  led-sign send {flag} --to {next(iter(config['signs']))} Hello"
    )
    if find_spec("aiohttp") is None:
        print(
            "led-sign: warning: the agent needs the extra web for this; install it first",
            file=sys.stderr,
        )
    return DONE
