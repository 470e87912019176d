"""One sign or one group, as its page in the console shows it."""

from typing import Any, NamedTuple

from led_sign import Sign
from led_sign.protocols import Feature, composer_styles, spelled

from ..config import Role, User
from ..dispatch.dispatcher import Dispatcher
from .presets import buttons_of
from .values import values_of
from .wall import Wall, failure_of, row_of

State = dict[str, Any]
_CONTROLS = ("text", "alert", "slide", "dismiss", "screen", "brightness")
_SETTINGS = ("screen", "brightness", "auto_brightness")
_KINDS = ("alert", "base", "text", "slide")
_MOST_MEMBERS, _MOST_NOTICES, _MOST_NAMES = 200, 200, 50


def sample_of(signs: list[Sign]) -> Sign:
    """The sign whose dots stand for its group."""
    return next((sign for sign in signs if sign.online), signs[0])


class Viewer(NamedTuple):
    """A page offers only what the dispatcher would take from its user."""

    user: User
    dispatcher: Dispatcher
    signs: list[Sign]

    def may(self, keys: dict[str, Any], signs: list[Sign] | None = None) -> bool:
        return self.dispatcher.may(self.user, keys, signs or self.signs)


async def view_of(wall: Wall, viewer: Viewer, group: str | None) -> dict[str, Any]:
    """What the card gets too, and the console's own parts."""
    signs, writes = viewer.signs, viewer.may({"text": ""})
    sample = sample_of(signs)
    states = dict(zip(signs, await wall.states(signs), strict=True))
    lacking = () if sample.offers(Feature.BRIGHTNESS) else ("brightness",)
    settings = {key: {_setting(state, key) for state in states.values()} for key in _SETTINGS}
    notices = [notice for state in states.values() for notice in state["notices"]]
    view = {
        "name": group or sample.settings.name,
        **failure_of(sample),
        "svg": wall.picture(sample),
        **composer_styles(sample.driver),
        "controls": [name for name in _CONTROLS if writes and name not in lacking],
        "relays": _relays(signs) if viewer.may({"pulse_1": 1}) else [],
        "notices": _notices(states, viewer),
        "presets": buttons_of(viewer.dispatcher.presets, notices, viewer.may),
        **{key: states[sample][key] if len(all_) == 1 else None for key, all_ in settings.items()},
        "differs": [key for key, found in settings.items() if len(found) > 1],
        "away": sum(not sign.online for sign in signs),
        "values": values_of(wall.table, sample, states),
    }
    if group:
        listed = sorted(signs, key=lambda sign: sign.online)[:_MOST_MEMBERS]
        members = [row_of(sign, states[sign]) for sign in listed]
        view |= {"members": members, "count": len(signs), "sample": sample.settings.name}
    elif viewer.user.role is Role.MANAGE:
        view["frames"] = [[one.at, one.direction, spelled(one.data)] for one in wall.frames(sample)]
    return {"status": "online" if sample.online else "offline", "sign": view}


def _setting(state: State, key: str) -> object:
    """A screen is lit until it is told otherwise."""
    return state[key] or "ON" if key == "screen" else state[key]


def _some(signs: list[Sign]) -> dict[str, Any]:
    return {"names": [sign.settings.name for sign in signs[:_MOST_NAMES]], "count": len(signs)}


def _relays(signs: list[Sign]) -> list[dict[str, Any]]:
    numbers = range(1, max(sign.settings.relays for sign in signs) + 1)
    return [
        {"number": number, "name": None, "on": _some(with_output(signs, number))}
        for number in numbers
    ]


def with_output(signs: list[Sign], number: int) -> list[Sign]:
    return [sign for sign in signs if sign.settings.relays >= number]


def _notices(states: dict[Sign, State], viewer: Viewer) -> list[dict[str, Any]]:
    """One for all the signs that have it alike. Unless that is every sign, it says which."""
    found: dict[tuple[str, ...], tuple[dict[str, str], list[Sign]]] = {}
    for sign, state in states.items():
        for notice in state["notices"]:
            key = notice["kind"], notice["name"], notice["mark"]
            found.setdefault(key, (notice, []))[1].append(sign)
    rows: list[dict[str, Any]] = []
    in_order = sorted(found.values(), key=lambda one: _KINDS.index(one[0]["kind"]))
    for notice, signs in in_order[:_MOST_NOTICES]:
        which = {"signs": [sign.settings.id for sign in signs], "on": _some(signs)}
        stays = notice["kind"] == "alert" and not viewer.may({"dismiss": notice["name"]}, signs)
        rows.append({**notice, **(which if len(set(signs)) < len(states) else {}), "stays": stays})
    return rows
