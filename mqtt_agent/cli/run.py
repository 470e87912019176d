"""`agent`, `check` and `demo`."""

import argparse
import sys
from pathlib import Path

from ..agent import Agent
from ..config import load_config
from .common import DONE, FAILED, Commands, add_command, port, stop_signal


def register(commands: Commands) -> None:
    parser = add_command(commands, "demo", demo)
    parser.add_argument("--port", type=port, help="of the page (default: 8080, if it is free)")
    parser.add_argument("--mqtt-port", type=port, help="default: 18830, if it is free")
    for name, handler in (("agent", agent), ("check", check)):
        parser = add_command(commands, name, handler, log_level="info")
        parser.add_argument("--config", "-c", type=Path, required=True, metavar="FILE")


async def agent(args: argparse.Namespace) -> int:
    """Run the MQTT agent."""
    stop = stop_signal()
    running = Agent(load_config(args.config))
    try:
        await running.start()
        await stop.wait()
    finally:
        await running.stop()
    return DONE


async def check(args: argparse.Namespace) -> int:
    """Check a config file, without touching the broker or any sign."""
    config = load_config(args.config)
    for sign in config.signs.values():
        print(f"{sign.id}: {sign.name}, {sign.protocol} at {sign.url}, address {sign.address}")
    print(f"The config is valid. Broker: {config.mqtt.host}:{config.mqtt.port}")
    return DONE


async def demo(args: argparse.Namespace) -> int:
    """Run a broker, the agent and a simulated sign, with a page that shows it."""
    try:
        from ..demo import run_demo
    except ModuleNotFoundError as error:
        print(f"led-sign: the demo needs {error.name}; install the demo extra", file=sys.stderr)
        return FAILED
    await run_demo(args.port, args.mqtt_port, stop_signal())
    return DONE
