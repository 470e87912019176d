"""Which role each route needs. One that does not say so is refused."""

from collections.abc import Callable
from typing import Any, Literal, TypeVar

from aiohttp import web

from ..config import Role, User

Need = Role | Literal["nothing"]
_Handler = TypeVar("_Handler", bound=Callable[..., Any])
_USER = "led-sign user"


def needs(need: Need) -> Callable[[_Handler], _Handler]:
    """A route for commands needs only `view`: the dispatcher decides, and records a refusal."""

    def mark(handler: _Handler) -> _Handler:
        vars(handler)["need"] = need
        return handler

    return mark


def need_of(handler: object) -> Need | None:
    return getattr(handler, "need", None)


def admit(request: web.Request, user: User) -> None:
    request[_USER] = user


def user_of(request: web.Request) -> User:
    user: User = request[_USER]
    return user
