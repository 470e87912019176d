"""`simulate`: a sign in software, on TCP or a pseudo-terminal."""

import argparse
import asyncio
import json
import os
import sys
import threading
from contextlib import suppress

from led_sign import InvalidInput
from led_sign.protocols import FIRMWARES, PROTOCOLS, DrawingBoard, SimulatedBoard

from ..simulator import SearchResponder, ServedLine, TerminalView, can_draw, print_line
from .common import DONE, Commands, add_command, add_settings, port, settings_of, stop_signal

_ORDERS = "answer CODE (in hex), silent, normal, power off, power on"


def register(commands: Commands) -> None:
    parser = add_command(commands, "simulate", simulate)
    parser.epilog = f"Type a fault while it runs: {_ORDERS}."
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--port", type=port, default=5000, help="on 127.0.0.1; 0 for any free one")
    where.add_argument("--pty", action="store_true", help="serve a pseudo-terminal instead")
    parser.add_argument(
        "--searchable", action="store_true", help="answer `led-sign discover 127.0.0.1` too"
    )
    parser.add_argument(
        "--firmware", choices=FIRMWARES, default="current", help="old is DABIT's V8; V6 on Modbus"
    )
    parser.add_argument(
        "--no-picture", action="store_true", help="do not draw the screen in the terminal"
    )
    panel = ("width", "height", "colors", "charset", "user_font", "glyphs")
    board = ("protocol", "address", "baudrate", "relays", "echo", "map_start", "sensors")
    add_settings(parser, only=(*board, *panel))


def obey(sign: SimulatedBoard, order: str) -> None:
    """Raises ValueError for an order that is not known."""
    match order.lower().split():
        case ["answer", code] if 0 <= int(code, 16) <= 0xFF:
            sign.answer, sign.silent = int(code, 16), False
        case ["silent"]:
            sign.silent = True
        case ["normal"]:
            sign.answer, sign.silent = None, False
        case ["power", "off"]:
            sign.power_off()
        case ["power", "on"]:
            sign.power_on()
        case _:
            raise ValueError(order)


async def simulate(args: argparse.Namespace) -> int:
    """Serve a simulated sign, and show its screen and each change."""
    settings = settings_of(args, url="simulator://", peer="any")
    sign = PROTOCOLS[settings.protocol].simulator(settings, args.firmware)
    line = ServedLine(sign, echo=settings.echo)
    loop, stop = asyncio.get_running_loop(), stop_signal()

    baudrate = settings.baudrate if args.baudrate else None

    def take(order: str) -> None:
        try:
            obey(sign, order)
        except ValueError:
            print(f"led-sign: expected one of: {_ORDERS}", file=sys.stderr)

    def read_orders() -> None:
        # Unbuffered: a daemon thread that holds stdin's lock would spoil the exit.
        with suppress(OSError, RuntimeError), open(0, "rb", 0, closefd=False) as typed:
            for order in typed:
                loop.call_soon_threadsafe(take, order.decode(errors="replace"))

    if args.pty and not hasattr(os, "openpty"):
        raise InvalidInput("pty", "this system has no pseudo-terminals; use --port")
    if args.pty and args.searchable:
        raise InvalidInput("searchable", "only a board on the network answers a search")
    url = line.serve_pty(baudrate) if args.pty else await line.serve_tcp(args.port)
    responder = SearchResponder()
    if args.searchable:
        responder.port = int(url.rpartition(":")[2])
        await responder.serve(responder.ip)
    threading.Thread(target=read_orders, daemon=True).start()
    if isinstance(sign, DrawingBoard) and not args.no_picture and can_draw():
        with TerminalView(sign, url) as view:
            view.draw()
            await _report(sign, url, stop, view)
    else:
        await _report(sign, url, stop)
    await responder.close()
    await line.close()
    return DONE


async def _report(
    sign: SimulatedBoard, url: str, stop: asyncio.Event, view: TerminalView | None = None
) -> None:
    say = view.print_line if view else print_line
    say(url)
    printed = None
    while not stop.is_set():
        state = {
            "powered": sign.powered,
            "screen": sign.screen_on,
            "brightness": sign.brightness,
            "texts": sign.texts,
            "relays": sign.relays,
            "flash_writes": sign.flash_writes,
        }
        if state != printed:
            say(json.dumps(printed := state, ensure_ascii=False))
        if view:
            view.draw()
        await asyncio.sleep(0.05)  # pulses end by themselves, with no frame to tell of it
