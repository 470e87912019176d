"""What a validator takes, said beside it. `scripts/schemas` makes JSON Schemas of that.

A form is another validator, one of the classes here, or a piece of JSON Schema in which forms may
stand for schemas. The product never reads them.
"""

from collections.abc import Callable, Collection, Mapping
from typing import Any, NamedTuple, TypeVar

V = TypeVar("V", bound=Callable[..., Any])


class Number(NamedTuple):
    """Also as a string."""

    low: float
    high: float
    whole: bool = False


class Names(NamedTuple):
    """In any case, and with a blank or a dash for an underscore."""

    names: Collection[str]


class Keys(NamedTuple):
    """An object with no other keys."""

    keys: Mapping[str, object]
    required: Collection[str] = ()
    ignored: str | None = None  # a pattern of further keys


def takes(*forms: object) -> Callable[[V], V]:
    """Declares that a validator takes any of these forms. It is not wrapped, so not slowed."""

    def declare(validator: V) -> V:
        vars(validator)["forms"] = forms
        return validator

    return declare


def list_of(form: object, **limits: int) -> dict[str, object]:
    return {"type": "array", "items": form, **limits}


def matching(pattern: str) -> dict[str, object]:
    """A whole string. The pattern must mean the same in Python and in JavaScript."""
    return {"type": "string", "pattern": f"^(?:{pattern})$"}
