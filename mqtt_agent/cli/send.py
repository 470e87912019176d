"""`send`: one command to one sign, with no broker."""

import argparse
import json
import sys
from dataclasses import replace

from led_sign import Buses, Sign
from led_sign.links.url import parse_url
from led_sign.results import SUCCESSFUL
from led_sign.settings import Settings
from led_sign.sign import Frame

from .common import Commands, add_command, add_settings, command_of, exit_code, settings_of

_SIMULATOR = "simulator://"


def register(commands: Commands) -> None:
    parser = add_command(commands, "send", send, log_level="error")
    parser.add_argument("--dry-run", action="store_true", help="print the frames; needs no URL")
    parser.add_argument("command", help="JSON, or plain text")
    add_settings(parser)


def _simulated(args: argparse.Namespace) -> Settings:
    settings = settings_of(args, url=args.url or _SIMULATOR)
    return replace(settings, url=parse_url(_SIMULATOR), gap=0)


def _print_sent(frame: Frame) -> None:
    if frame.direction == "tx":
        print(frame.data.hex(" ").upper())


async def _deliver(sign: Sign, argument: str, *, print_result: bool) -> int:
    warnings: list[str] = []
    # Submitted first, so that a bad command does not even open the port.
    pending = sign.submit(command_of(argument, warnings))
    if not pending.done():
        await sign.start(Buses(), probe_first=False)
    result = await pending
    result = replace(result, warnings=(*warnings, *result.warnings))
    if print_result:
        print(json.dumps(result.as_dict(), ensure_ascii=False), flush=True)
    for warning in result.warnings:
        print(f"led-sign: warning: {warning}", file=sys.stderr)
    if result.status not in SUCCESSFUL:
        # Nothing is kept once this program ends.
        why = sign.failure if result.status in ("deferred", "offline") else result.message
        print(f"led-sign: {result.status}: {why}", file=sys.stderr)
    return exit_code(result.status)


async def send(args: argparse.Namespace) -> int:
    """Send one command to a sign, and print its result."""
    sign = Sign(_simulated(args) if args.dry_run else settings_of(args))
    if args.dry_run:
        sign.on_frame = _print_sent
    try:
        return await _deliver(sign, args.command, print_result=not args.dry_run)
    finally:
        await sign.stop()
