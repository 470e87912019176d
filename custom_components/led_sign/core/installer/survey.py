"""Finds out what answers on a line. Everything here only reads."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from ..model.results import UNHEARD, answered
from ..model.settings import Settings
from ..protocols import PROTOCOLS, Dialogue, Driver, Feature
from .connection import Connection

ANSWERING = tuple(name for name, entry in PROTOCOLS.items() if entry.driver.replies)
# Of what a board tells of itself, these are settings.
SETTING_FACTS = ("width", "height", "colors", "sensors", "map_start", "echo")

Facts = dict[str, Any]


def speaking(settings: Settings, protocol: str) -> Settings:
    """The same line and address, at another protocol's pace."""
    if protocol == settings.protocol:
        return settings
    gap = max(settings.gap, PROTOCOLS[protocol].driver.defaults.get("gap", 0))
    return replace(settings, protocol=protocol, gap=gap)


async def identify(
    connection: Connection, settings: Settings, *, thorough: bool = False
) -> Facts | None:
    """What a board of this protocol tells of itself; None if there is none."""
    outcome = await connection.talk(lambda driver: driver.identify(thorough=thorough), settings)
    if connection.echoed and not settings.echo:
        return await identify(connection, replace(settings, echo=True), thorough=thorough)
    if not answered(outcome):
        return None
    facts = {"echo": settings.echo, **(outcome.value or {})}
    return {key: value for key, value in facts.items() if value}


async def detect(connection: Connection, protocols: Iterable[str] = ANSWERING) -> dict[str, Facts]:
    """The protocols that answer, best first. Many DABIT boards take both HEX and ASCII."""
    found = {}
    for protocol in protocols:
        if (
            facts := await identify(connection, speaking(connection.settings, protocol))
        ) is not None:
            found[protocol] = facts
    return found


def merged(found: dict[str, Facts]) -> Facts:
    return {key: value for facts in reversed(found.values()) for key, value in facts.items()}


def _first_probe(driver: Driver) -> Dialogue:
    return driver.read_clock() if driver.offers(Feature.CLOCK) else driver.ping()


async def answers(connection: Connection, settings: Settings) -> bool:
    """Whether anything at this address replies, if only with a refusal."""
    outcome = await connection.talk(_first_probe, settings)
    return outcome.status not in UNHEARD
