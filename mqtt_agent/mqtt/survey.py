"""Reads what a broker retains of all signs and agents: all of it, or an error.

MQTT marks neither the end of the retained messages nor one that was dropped. So the availability
topics, which are small, serve as the list of signs, and are read until the list proves whole.
A state that does not come is then asked for by name.

A broker that sends nothing retained to a wildcard has no list. It is asked for the signs we know.
"""

import asyncio
import re
import secrets
import time
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import NamedTuple

from ..config import Mqtt
from ..config.topic_names import topic_name
from .broker import Broker, Message, Purpose
from .claims import owner_of

_PATIENCE = 5  # seconds without progress
_QUIET = 0.15  # some brokers answer a ping ahead of their retained messages
_READINGS = 5  # of the list, at most
_BATCH = 100  # topics asked for by name at once; few enough for a broker's queue
_DROPS = (
    "it drops retained messages, so the list would not be whole; "
    "on Mosquitto, raise max_queued_messages above the number of signs"
)


class SurveyError(OSError):
    pass


class Findings(NamedTuple):
    payloads: dict[str, bytes]  # by their topics below the base topic
    by_name: bool  # so signs that we did not know of are missing


async def survey(config: Mqtt, known: Iterable[str], client_id: str | None = None) -> Findings:
    """`known` are the ids of signs. Raises SurveyError."""
    # Never the agent's id: a broker ends the older of two connections that share one.
    made_up = f"{config.client_id or config.base_topic}-status-{secrets.token_hex(3)}"
    return await _Survey(config, client_id or made_up).run(known)


class _Survey:
    def __init__(self, config: Mqtt, client_id: str) -> None:
        self._config = config
        self._payloads: dict[str, bytes] = {}
        self._replayed: Counter[str] = Counter()  # the retained topics of this reading
        self._live: set[str] = set()  # published meanwhile, so two readings may differ in them
        self._progress = 0  # not every live message counts, or a busy site would never be quiet
        self._failure: str | None = None
        self._broker = Broker(
            replace(config, client_id=None), client_id, lambda: None, self._message
        )
        self._broker.on_failure = self._failed

    async def run(self, known: Iterable[str]) -> Findings:
        self._broker.start()
        try:
            await self._until(lambda: self._broker.connected)
            if not self._broker.limits.retain:
                raise self._error("it retains nothing, so it cannot list the signs")
            if not self._broker.limits.wildcards:
                raise self._error("it has no wildcards, so it cannot list the signs")
            await self._read_list()
            listed = bool(self._replayed)
            states = await self._read([f"{self._config.base_topic}/+/state"])
            by_name = not (listed or states) and await self._read_known(known)
            if not by_name:
                await self._fill_gaps()
            base = f"{self._config.base_topic}/"
            return Findings({t.removeprefix(base): p for t, p in self._payloads.items()}, by_name)
        finally:
            await self._broker.stop()

    async def _read_list(self) -> None:
        base = self._config.base_topic
        filters = [f"{base}/agent/+/availability", f"{base}/+/availability"]
        listed = await self._read(filters)
        for _ in range(_READINGS - 1):
            # A gap in the middle differs between readings, but a full queue cuts each off at
            # the same place. So one topic is asked for again, to come behind all the others.
            end_mark = sorted(filter(_can_ask_for, listed - self._live))[:1]
            again = await self._read(filters + end_mark)
            if listed ^ again <= self._live and all(self._replayed[t] > 1 for t in end_mark):
                return
            listed |= again
        raise self._error(_DROPS)

    async def _fill_gaps(self) -> None:
        if await self._read_by_name(self._lacking("availability")) - self._live:
            raise self._error(_DROPS)  # the list should have had these
        while await self._read_by_name(self._lacking("state")) - self._live:
            pass

    async def _read_known(self, sign_ids: Iterable[str]) -> bool:
        """Returns whether names bring retained messages, where wildcards brought none."""
        base = self._config.base_topic
        asked = [f"{base}/{sign}/{leaf}" for sign in sign_ids for leaf in ("availability", "state")]
        await self._read_by_name(asked)
        if not self._replayed.keys() - self._live:
            return False
        await self._read_by_name(self._lacking("availability") + self._lacking("state"))
        owners = {owner_of(data) for t, data in self._payloads.items() if t.endswith("/state")}
        agents = sorted(name for name in owners if name and re.fullmatch(r"[\w-]{1,64}", name))
        await self._read_by_name([f"{base}/agent/{name}/availability" for name in agents])
        return True

    def _lacking(self, leaf: str) -> list[str]:
        """The topics with that last level which have not come, of the signs heard of."""
        roots = {topic.rpartition("/")[0] for topic in self._payloads}
        signs = (root for root in roots if root.rpartition("/")[0] == self._config.base_topic)
        wanted = {f"{root}/{leaf}" for root in signs}
        return sorted(filter(_can_ask_for, wanted - self._payloads.keys()))

    async def _read(self, filters: list[str]) -> set[str]:
        """Returns the retained topics that came."""
        self._replayed.clear()
        await self._subscribe(filters)
        await self._drain()
        return set(self._replayed)

    async def _read_by_name(self, topics: list[str]) -> set[str]:
        """Returns those of them that came."""
        for start in range(0, len(topics), _BATCH):
            await self._subscribe(topics[start : start + _BATCH])
        if topics:
            await self._drain()
        return self._payloads.keys() & topics

    async def _subscribe(self, filters: list[str]) -> None:
        self._broker.subscribe(filters, Purpose.SURVEY)
        await self._until(lambda: not self._broker.subscribing)

    async def _drain(self) -> None:
        """Until a quiet moment, and the answer to a ping behind it, bring nothing new."""
        before = None
        while before != self._progress:
            before = self._progress
            await asyncio.sleep(_QUIET)
            if before == self._progress:  # not sooner: a full queue may drop the answer too
                answered = asyncio.Event()
                self._broker.after(0, answered.set)
                await self._until(answered.is_set)

    async def _until(self, condition: Callable[[], bool]) -> None:
        progress, since = self._progress, time.monotonic()
        while not (failure := self._failure or self._broker.survey_refusal):
            if condition():
                return
            if progress != self._progress:
                progress, since = self._progress, time.monotonic()
            elif time.monotonic() - since > _PATIENCE:
                raise self._error(f"it did not answer for {_PATIENCE} s")
            await asyncio.sleep(0.005)
        raise self._error(failure)

    def _message(self, message: Message) -> None:
        topic = message.topic
        if message.retain:
            self._replayed[topic] += 1
            self._progress += 1
        elif topic not in self._live:
            self._live.add(topic)
            if topic not in self._payloads:  # some brokers replay without the retain flag
                self._progress += 1
        if message.payload:
            self._payloads[topic] = message.payload
        else:
            self._payloads.pop(topic, None)

    def _failed(self, cause: str) -> None:
        self._failure = self._failure or cause

    def _error(self, cause: str) -> SurveyError:
        return SurveyError(f"broker {self._config.host}:{self._config.port}: {cause}")


def _can_ask_for(topic: str) -> bool:
    return topic_name(topic.encode()) is not None and "+" not in topic and "#" not in topic
