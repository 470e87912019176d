"""`send` and `preview`: commands to one sign, with no agent."""

import argparse
import asyncio
import json
import sys
import time
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any

from led_sign import Buses, InvalidInput, Sign
from led_sign.model import (
    SUCCESSFUL,
    Arrival,
    Settings,
    at,
    date_or_moment,
    parse_command,
    parse_url,
    validate,
)
from led_sign.protocols import Feature, spelled
from led_sign.scene import Calendar
from led_sign.transport import Frame

from .common import (
    BAD_INPUT,
    DONE,
    Commands,
    add_command,
    add_doors,
    add_settings,
    command_of,
    exit_code,
    settings_of,
    stop_signal,
    table_of,
)
from .through_agent import send_through_agent

_SIMULATOR = "simulator://"


def register(commands: Commands) -> None:
    parser = add_command(commands, "send", send, log_level="error")
    parser.add_argument("--dry-run", action="store_true", help="print the frames; needs no URL")
    through = parser.add_argument_group("through the running agent")
    through.add_argument("--config", "-c", type=Path, metavar="FILE")
    through.add_argument("--to", metavar="ID", help="a sign, or group/NAME")
    add_doors(through)
    what = parser.add_mutually_exclusive_group(required=True)
    what.add_argument("--table", type=Path, metavar="FILE", help="notices, as CSV")
    what.add_argument("command", nargs="?", help="JSON, or plain text")
    add_settings(parser)
    parser = add_command(commands, "preview", preview, log_level="error")
    parser.add_argument("--output", "-o", type=Path, metavar="FILE", help="default: stdout")
    parser.add_argument("--at", metavar="MOMENT", help="such as '2027-01-05 12:00'; default: now")
    parser.add_argument("--table", type=Path, metavar="FILE", help="notices, as CSV")
    parser.add_argument("commands", nargs="*", metavar="command", help="JSON, or plain text")
    add_settings(parser)


def _simulated(args: argparse.Namespace) -> Settings:
    settings = settings_of(args, url=args.url or _SIMULATOR)
    return replace(settings, url=parse_url(_SIMULATOR), gap=0)


def _print_sent(frame: Frame) -> None:
    if frame.direction == "tx":
        print(spelled(frame.data))


async def _deliver(
    sign: Sign, command: dict[str, Any], warnings: list[str], *, print_result: bool
) -> int:
    pending = sign.submit(command, Arrival("the command line"))
    if not pending.done() and not sign.started:  # a bad command does not even open the port
        await sign.start(Buses(), probe_first=False)
    result = await pending
    result = replace(result, warnings=(*warnings, *result.warnings))
    if result.status in ("deferred", "offline"):  # nothing is kept once this program ends
        result = replace(result, message=f"{sign.failure}; try `led-sign probe`")
    if print_result:
        print(json.dumps(result.as_dict(), ensure_ascii=False), flush=True)
    for warning in result.warnings:
        print(f"led-sign: warning: {warning}", file=sys.stderr)
    if result.status not in SUCCESSFUL:
        print(f"led-sign: {result.status}: {result.message}", file=sys.stderr)
    return exit_code(result.status)


def _will_end(sign: Sign) -> bool:
    state = sign.state
    timed = (n["expires_at"] for n in (*state["alerts"], *state["slides"]))
    windows = (slide["during"] for slide in state["slides"] if slide["phase"] != "ended")
    durations = (alert["duration"] for alert in state["alerts"])
    return any((state["expires_at"], *timed, *windows, *durations))


async def _see_it_out(sign: Sign) -> int:
    """The sign cannot take down an alert or an expired text by itself, nor keep a timetable."""
    print("led-sign: waiting to take the message down", file=sys.stderr)
    stop = stop_signal()
    while _will_end(sign) and not stop.is_set():
        await asyncio.sleep(0.05)
    last = {"dismiss": True, "remove_slide": True}
    expiring = [{"text": "", "section": section} for section in sign.state["expires_at"]]
    return max([exit_code((await sign.submit(command)).status) for command in (*expiring, last)])


def _may_lose_text(sign: Sign, command: dict[str, Any]) -> bool:
    """A running agent would put the text back, but `send` does not know it."""
    with suppress(InvalidInput):  # its result will say so
        parsed = parse_command(command)
        switches = parsed.screen is not None and Feature.SCREEN in sign.driver.features
        drops = switches or parsed.image is not None or parsed.restart
        return sign.driver.drops_messages and drops and not parsed.message
    return False


async def send(args: argparse.Namespace) -> int:
    """Send one command to a sign, and print its result."""
    command, warnings = table_of(args.table) if args.table else command_of(args.command)
    if args.config:
        return await send_through_agent(args, command, warnings)
    if args.to or args.user:
        raise InvalidInput("--to" if args.to else "--user", "needs --config")
    sign = Sign(_simulated(args) if args.dry_run else settings_of(args))
    if _may_lose_text(sign, command):
        warnings.append("the board may drop the text that it shows; send that text again")
    if args.dry_run:
        sign.on_frame = _print_sent
    elif key := next(iter(command.keys() & {"dismiss", "remove_slide"}), None):
        way = '{"text": "", "relay_1": "OFF"}'
        raise InvalidInput(key, f"send remembers nothing of earlier runs; send {way} or the like")
    try:
        code = await _deliver(sign, command, warnings, print_result=not args.dry_run)
        if not args.dry_run and sign.online and _will_end(sign):
            code = max(code, await _see_it_out(sign))
    finally:
        await sign.stop()
    return code


def _moment(written: str, settings: Settings) -> float:
    when = validate(partial(at, "--at", date_or_moment), written)
    calendar = Calendar(settings.timezone, None)
    return calendar.unix(when) if isinstance(when, datetime) else calendar.at(when, 0)


async def preview(args: argparse.Namespace) -> int:
    """Draw what a sign would show after these commands, as an SVG."""
    sign = Sign(_simulated(args))
    commands = [*map(command_of, args.commands), *([table_of(args.table)] if args.table else ())]
    if not (commands or sign.settings.base_text):
        raise InvalidInput(None, "give a command, or a --table")
    moment = _moment(args.at, sign.settings) if args.at else None if commands else time.time()
    try:
        for command in commands:
            if await _deliver(sign, *command, print_result=False) == BAD_INPUT:
                return BAD_INPUT
        picture = f"{sign.preview() if moment is None else sign.foresee(moment).svg}\n".encode()
    finally:
        await sign.stop()
    if args.output:
        args.output.write_bytes(picture)
    else:
        sys.stdout.buffer.write(picture)
    return DONE
