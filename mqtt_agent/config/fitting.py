"""Lays out every message of a config on its sign."""

from collections.abc import Iterable, Iterator
from operator import attrgetter
from typing import NamedTuple

from led_sign import InvalidInput, Sign
from led_sign.model import parse_command

from .config import Config

_WHAT_MATTERS = attrgetter("protocol", "width", "height", "charset", "defaults", "country")


class Finding(NamedTuple):
    text: str
    is_fault: bool = True


def of_shows(config: Config, signs: Iterable[Sign]) -> Iterator[Finding]:
    for sign in signs:
        place = f"signs.{sign.settings.id}"
        if sign.base_error:
            yield Finding(str(sign.base_error.under(place)))
        for warning in sign.base_warnings:
            yield Finding(f"{place}.base_text: {warning}", is_fault=False)
        if show := config.shows.get(sign.settings.id):
            try:
                warnings = dict.fromkeys(sign.views.check(parse_command(show)))
                yield from (Finding(f"{place}.show: {one}", is_fault=False) for one in warnings)
            except InvalidInput as error:
                yield Finding(str(error.under(f"{place}.show")))


def of_presets(config: Config, signs: Iterable[Sign]) -> Iterator[Finding]:
    """It is a fault only if a preset fits no sign, since it may not be meant for all."""
    alike = {_WHAT_MATTERS(sign.settings): sign for sign in signs} if config.presets else {}
    for name, preset in config.presets.items():
        errors = []
        for sign in alike.values():
            try:
                sign.views.check(preset.command)
            except InvalidInput as error:
                errors.append(f"{error.under(f'presets.{name}')} (on {sign.settings.id})")
        yield from (Finding(one, is_fault=len(errors) == len(alike)) for one in errors)
