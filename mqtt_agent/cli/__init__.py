"""The `led-sign` command."""

import argparse
import asyncio
import io
import sys
from collections.abc import Sequence
from contextlib import nullcontext

from led_sign import InvalidInput

from ..errors import ConfigError
from ..version import VERSION
from . import decode, discover, init, install, journal, run, selftest, send, simulate, status
from .common import BAD_INPUT, FAILED
from .event_loop import new_loop
from .logs import off_the_loop, set_up_logging


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="led-sign", description="Drive DABIT and OCS LED signs.")
    parser.add_argument("--version", action="version", version=VERSION)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for module in (init, run, status, send, journal, discover, install, selftest, simulate, decode):
        module.register(commands)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):  # a sign's name must not crash an ASCII terminal
        sys.stdout.reconfigure(errors="backslashreplace")
    args = _parser().parse_args(argv)
    set_up_logging(args.log_level, getattr(args, "log_file", None))
    runs_for_long = args.run in (run.agent, run.demo)
    try:
        with (
            off_the_loop() if runs_for_long else nullcontext(),
            asyncio.Runner(loop_factory=new_loop) as runner,
        ):
            code: int = runner.run(args.run(args))
    except (InvalidInput, ConfigError) as error:
        print(f"led-sign: {error}", file=sys.stderr)
        return BAD_INPUT
    except OSError as error:
        print(f"led-sign: {error}", file=sys.stderr)
        return FAILED
    except KeyboardInterrupt:
        return 130
    return code
