"""The signs that a request is about."""

from aiohttp import web

from led_sign import Sign

from ..dispatch.dispatcher import Order
from ..dispatch.roster import Roster
from .access import user_of
from .answers import refusal

TARGET = "{kind:signs|groups}/{name}"  # in a route's path


def is_group(request: web.Request) -> bool:
    return request.match_info["kind"] == "groups"


def signs_of(request: web.Request, roster: Roster) -> list[Sign]:
    """Another's sign is not told from one that does not exist."""
    name, user = request.match_info["name"], user_of(request)
    if is_group(request):
        members = roster.groups.get(name, [])
        if user.signs is not None:
            members = [sign for sign in members if user.has(sign.settings.id)]
        if members:
            return members
        raise refusal(web.HTTPNotFound, "this agent has no sign in that group")
    if (sign := roster.signs.get(name)) and user.has(name):
        return [sign]
    raise refusal(web.HTTPNotFound, "this agent has no such sign")


def all_of(request: web.Request, roster: Roster) -> dict[str, Sign]:
    user = user_of(request)
    return {name: sign for name, sign in roster.signs.items() if user.has(name)}


def chosen_of(request: web.Request, roster: Roster) -> list[Sign]:
    """The console may mean only some of a group's signs."""
    signs = signs_of(request, roster)
    if "only" not in request.query:
        return signs
    only = set(request.query["only"].split(","))
    if chosen := [sign for sign in signs if sign.settings.id in only]:
        return chosen
    raise refusal(web.HTTPNotFound, "those signs have left the group")


def order_of(request: web.Request, door: str, signs: list[Sign]) -> Order:
    name = request.match_info["name"]
    target = f"group/{name}" if is_group(request) else name
    return Order(f"{door} {request.remote}", target, signs, user_of(request))
