"""`agent`, `check`, `reload` and `demo`."""

import argparse
import asyncio
import gc
import logging
import sys
from contextlib import suppress
from functools import partial
from pathlib import Path

from led_sign import InvalidInput, Sign

from ..agent import Agent
from ..config import check_installed, load_config
from ..config.fitting import of_presets, of_shows
from ..errors import ConfigError
from .common import BAD_INPUT, DONE, FAILED, Commands, add_command, on_signal, port, stop_signal
from .health_file import health_file
from .log_file import open_log
from .reloading import Requests, at_rest
from .systemd import Systemd

_LOGGER = logging.getLogger(__name__)
_LOOK_EVERY = 0.5  # seconds, for a request to reload


def register(commands: Commands) -> None:
    parser = add_command(commands, "demo", demo)
    parser.add_argument("--port", type=port, help="of the page (default: 8080, if it is free)")
    parser.add_argument("--mqtt-port", type=port, help="default: 18830, if it is free")
    for name, handler in (("agent", agent), ("check", check), ("reload", ask_to_reload)):
        parser = add_command(commands, name, handler, log_level="info")
        parser.add_argument("--config", "-c", type=Path, required=True, metavar="FILE")
        if handler is agent:
            words = "touched every second while the agent is online, and else removed"
            parser.add_argument("--health-file", type=Path, metavar="FILE", help=words)
            words = "log to this file instead of the terminal"
            parser.add_argument("--log-file", type=open_log, metavar="FILE", help=words)


def _allow_many_sockets() -> None:
    """The usual soft limit of 1,024 files is about a thousand signs."""
    with suppress(ImportError, ValueError, OSError):
        import resource  # not on Windows

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, min(hard, 65536)), hard))


async def agent(args: argparse.Namespace) -> int:
    """Run the agent. `led-sign reload` or SIGHUP reloads its config."""
    try:
        return await _run_agent(args)
    except Exception as error:
        if args.log_file:  # there may be no terminal to show it
            is_defect = not isinstance(error, ConfigError | InvalidInput | OSError)
            _LOGGER.error("The agent cannot run: %s", error, exc_info=is_defect)
        raise


async def _run_agent(args: argparse.Namespace) -> int:
    signals: asyncio.Queue[str] = asyncio.Queue()
    on_signal("SIGHUP", partial(signals.put_nowait, "SIGHUP"))
    gc.set_threshold(10_000)  # the usual 700 would collect many times within one group alert
    config = load_config(args.config)  # a large one takes seconds, and SIGTERM need not wait
    for name in ("SIGTERM", "SIGINT"):
        on_signal(name, partial(signals.put_nowait, name))
    _allow_many_sockets()
    running = Agent(config)
    await running.start()
    gc.freeze()  # or each full collection would walk every sign, in the middle of a group alert
    with Systemd() as systemd:
        try:
            systemd.ready()  # even without a broker, since alerts and expiries run on
            async with health_file(args.health_file, running.is_online):
                await _serve(running, args.config, signals, Requests(config.state_file), systemd)
        finally:
            systemd.stopping()
            await running.stop()
    return DONE


async def _serve(
    running: Agent, path: Path, signals: asyncio.Queue[str], requests: Requests, systemd: Systemd
) -> None:
    """Reloads as often as it is told to, until a signal to stop."""
    while (order := await _next_order(signals, requests)) in ("SIGHUP", "request"):
        systemd.reloading()
        refusal = await reload(running, path)
        systemd.ready()
        if order == "request":
            await asyncio.to_thread(requests.answer, refusal)


async def _next_order(signals: asyncio.Queue[str], requests: Requests) -> str:
    while True:
        with suppress(TimeoutError):
            async with asyncio.timeout(_LOOK_EVERY):
                return await signals.get()
        if await asyncio.to_thread(requests.take):
            return "request"


async def reload(running: Agent, path: Path) -> str:
    """Why the config was not reloaded, or nothing if it was."""
    try:
        async with at_rest(path):
            config = await asyncio.to_thread(load_config, path)
        await running.reload(config)
    except (ConfigError, InvalidInput) as error:
        _LOGGER.error("The config was not reloaded: %s", error)
        return str(error)
    except Exception:  # our defect, but no reason to leave the signs and their alerts alone
        _LOGGER.exception("The config was not reloaded")
        return "the agent has a defect; see its log"
    return ""


async def ask_to_reload(args: argparse.Namespace) -> int:
    """Have the running agent read its config again, and tell how that went."""
    async with at_rest(args.config):
        config = load_config(args.config)
    if refusal := await Requests(config.state_file).ask():
        raise ConfigError(f"the config was not reloaded: {refusal}")
    print("The agent has reloaded its config.")
    return DONE


async def check(args: argparse.Namespace) -> int:
    """Check a config file and lay out its messages, without touching the broker or any sign."""
    config = load_config(args.config)
    check_installed(config)
    signs = [Sign(settings) for settings in config.signs.values()]
    findings = [*of_shows(config, signs), *of_presets(config, signs)]
    for finding in findings:
        print(f"led-sign: {'' if finding.is_fault else 'warning: '}{finding.text}", file=sys.stderr)
    if any(finding.is_fault for finding in findings):
        return BAD_INPUT
    for sign in config.signs.values():
        print(f"{sign.id}: {sign.name}, {sign.protocol} at {sign.url}, address {sign.address}")
    broker = f"{config.mqtt.host}:{config.mqtt.port}" if config.mqtt else "none"
    print(f"The config is valid. Broker: {broker}")
    return DONE


async def demo(args: argparse.Namespace) -> int:
    """Run a broker, the agent and a simulated sign, with the console."""
    try:
        from ..demo import run_demo
    except ModuleNotFoundError as error:
        print(f"led-sign: the demo needs {error.name}; pip install '.[demo]'", file=sys.stderr)
        return FAILED
    await run_demo(args.port, args.mqtt_port, stop_signal())
    return DONE
