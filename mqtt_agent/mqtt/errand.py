"""Publishes one command, and waits for its signs' results."""

import asyncio
import json
import secrets
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import replace
from typing import Any

from ..config import Mqtt
from .broker import Broker, Message, Purpose

_TO_CONNECT, _TO_ANSWER = 10, 30  # seconds


async def run_errand(
    config: Mqtt,
    target: str,
    signs: Collection[str],
    command: dict[str, Any],
    client_id: str | None,
) -> list[dict[str, Any]]:
    """The results that come, by the command's `request_id`. Raises OSError."""
    results: dict[str, dict[str, Any]] = {}
    failures: list[str] = []

    def heard(message: Message) -> None:
        with suppress(ValueError, KeyError, TypeError, RecursionError):
            result = json.loads(message.payload)
            if result["request_id"] == command["request_id"] and result["sign"] in signs:
                results[result["sign"]] = result

    async def until(condition: Callable[[], bool], seconds: float) -> bool:
        deadline = asyncio.get_running_loop().time() + seconds
        while not (failures or condition()) and asyncio.get_running_loop().time() < deadline:
            await asyncio.sleep(0.01)
        return condition() and not failures

    # Never the agent's id: a broker ends the older of two connections that share one.
    made_up = f"{config.client_id or config.base_topic}-send-{secrets.token_hex(3)}"
    broker = Broker(replace(config, client_id=None), client_id or made_up, lambda: None, heard)
    broker.on_failure = failures.append
    broker.start()
    try:
        if await until(lambda: broker.connected, _TO_CONNECT):
            broker.subscribe(
                [f"{config.base_topic}/{sign}/result" for sign in signs], Purpose.SURVEY
            )
        if not await until(lambda: broker.connected and not broker.subscribing, _TO_CONNECT):
            why = failures[0] if failures else "it does not answer"
            raise OSError(f"broker {config.host}:{config.port}: {why}; nothing was sent")
        broker.publish(f"{config.base_topic}/{target}/set", json.dumps(command), retain=False)
        await until(lambda: len(results) == len(signs), _TO_ANSWER)
    finally:
        await broker.stop()
    return list(results.values())
