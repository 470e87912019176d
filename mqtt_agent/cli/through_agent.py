"""`send --config`: a command through the running agent, by its broker or else by HTTP."""

import argparse
import json
import secrets
import sys
from typing import Any

from led_sign import InvalidInput, Status
from led_sign.model import SUCCESSFUL, hint, request_id_of

from ..config import Config, check_installed, load_config
from ..mqtt.errand import run_errand
from .common import FAILED, exit_code, given_settings, own_client_id


def _signs_of(config: Config, target: str | None) -> tuple[str, list[str]]:
    if target is None and len(config.signs) > 1:
        raise InvalidInput("--to", "is required: a sign's id, or group/NAME")
    target = target or next(iter(config.signs))
    members = [
        name
        for name, sign in config.signs.items()
        if target in (name, *(f"group/{one}" for one in sign.groups))
    ]
    if not members:
        known = list(config.signs)
        raise InvalidInput(
            "--to",
            f"{target!r} is no sign or group of this config; {hint(target, known[:20], known)}",
        )
    return target, members


async def _results(
    args: argparse.Namespace, config: Config, target: str, signs: list[str], command: dict[str, Any]
) -> list[dict[str, Any]]:
    if config.mqtt and not args.user:
        return await run_errand(
            config.mqtt, target, set(signs), command, own_client_id(args.client_id, config)
        )
    if not config.http:
        raise InvalidInput("--user", "needs http in the config")
    check_installed(config)
    from .by_http import ask, user_of  # aiohttp may not be installed

    path = f"groups/{target.removeprefix('group/')}" if "/" in target else f"signs/{target}"
    answer = await ask(config.http, user_of(config.http, args.user), path, command)
    return answer if isinstance(answer, list) else [answer]


async def send_through_agent(
    args: argparse.Namespace, command: dict[str, Any], warnings: list[str]
) -> int:
    if flag := "dry_run" if args.dry_run else next(iter(given_settings(args)), None):
        raise InvalidInput(f"--{flag.replace('_', '-')}", "cannot go together with --config")
    config = load_config(args.config)
    target, signs = _signs_of(config, args.to)
    if command.get("request_id") in (None, ""):
        command = command | {"request_id": f"send-{secrets.token_hex(6)}"}
    elif request_id_of(command) is None:
        raise InvalidInput("request_id", "expected a number, or up to 256 characters")
    results = await _results(args, config, target, signs, command)
    for result in results:
        result["warnings"] = [*warnings, *result["warnings"]]
        print(json.dumps(result, ensure_ascii=False))
        if result["status"] not in SUCCESSFUL:
            print(
                f"led-sign: {result['sign']}: {result['status']}: {result['message']}",
                file=sys.stderr,
            )
    if config.mqtt and not args.user and (silent := len(signs) - len(results)):
        why = f"no result from {silent} of {len(signs)} signs. Is the agent running?"
        print(f"led-sign: {why}", file=sys.stderr)
        return FAILED
    # The agent keeps what is deferred.
    return max(
        (exit_code(Status(one["status"])) for one in results if one["status"] != "deferred"),
        default=0,
    )
