"""Explains a run of frames, which need not all be of one protocol."""

from typing import NamedTuple

from ..model.settings import Settings
from .dabit_ascii.decoder import Ascii
from .dabit_hex.decoder import Hex
from .dabit_hex.frames import START
from .dabit_modbus.decoder import Modbus
from .decoder import Broken, Explainer, Field


class Explanation(NamedTuple):
    fields: list[Field]
    broken: Broken | None


def _explainer_at(data: bytes, at: int, usual: type[Explainer]) -> type[Explainer]:
    """DABIT boards take HEX beside ASCII, and any of them may send an ASCII heartbeat."""
    if usual in (Hex, Modbus) and data.startswith(b"![", at):
        return Ascii
    if usual is Ascii and data.startswith(START, at):
        return Hex
    return usual


def fields_of(
    data: bytes, usual: type[Explainer], settings: Settings, characters: int = 16
) -> Explanation:
    fields: list[Field] = []
    at = 0
    while at < len(data):
        explainer = _explainer_at(data, at, usual)(data, settings, characters)
        explainer.at = at
        try:
            explainer.frame()
        except Broken as broken:
            return Explanation(fields + explainer.fields, broken)
        fields += explainer.fields
        at = explainer.at
    return Explanation(fields, None)
