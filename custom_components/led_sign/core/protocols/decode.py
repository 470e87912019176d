"""Explains a run of frames, which need not all be of one protocol."""

from typing import NamedTuple

from ..model.settings import Settings
from .dabit_ascii.decoder import Ascii
from .dabit_hex.decoder import Hex
from .dabit_hex.frames import START
from .dabit_modbus.decoder import Modbus
from .decoder import Broken, Decoder, Field


class Explanation(NamedTuple):
    fields: list[Field]
    broken: Broken | None


def _decoder_at(data: bytes, at: int, usual: type[Decoder]) -> type[Decoder]:
    """DABIT boards take HEX beside ASCII, and any of them may send an ASCII heartbeat."""
    if usual in (Hex, Modbus) and data.startswith(b"![", at):
        return Ascii
    if usual is Ascii and data.startswith(START, at):
        return Hex
    return usual


def fields_of(
    data: bytes, usual: type[Decoder], settings: Settings, characters: int = 16
) -> Explanation:
    fields: list[Field] = []
    at = 0
    while at < len(data):
        decoder = _decoder_at(data, at, usual)(data, settings, characters)
        decoder.at = at
        try:
            decoder.frame()
        except Broken as broken:
            return Explanation(fields + decoder.fields, broken)
        fields += decoder.fields
        at = decoder.at
    return Explanation(fields, None)
