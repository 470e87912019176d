"""JMESPath expressions. The library is loaded only for a config that has one."""

from functools import lru_cache
from typing import Any

import voluptuous as vol

from led_sign.model import takes

from . import fields

Tree = dict[str, Any]
_LONGEST = 1000


@lru_cache(maxsize=10_000)
def tree_of(query: str) -> Tree:
    import jmespath

    return dict(jmespath.compile(query).parsed)


def _check_functions(node: Tree) -> None:
    """The library would complain of these only when a payload gets that far."""
    from jmespath.functions import Functions

    if node["type"] == "function_expression":
        name, given = node["value"], len(node["children"])
        if not (known := Functions.FUNCTION_TABLE.get(name)):
            raise vol.Invalid(f"JMESPath has no function {name}()")
        wanted = known["signature"]
        if given < len(wanted) or (given > len(wanted) and not wanted[-1].get("variadic")):
            raise vol.Invalid(f"{name}() takes {len(wanted)} arguments, not {given}")
    for child in node["children"]:
        if isinstance(child, dict):
            _check_functions(child)


@takes({"type": "string", "maxLength": _LONGEST})
def checked_query(value: Any) -> str:
    if len(query := fields.string(value)) > _LONGEST:
        raise vol.Invalid(f"has {len(query):,} characters; the limit is {_LONGEST:,}")
    try:
        _check_functions(tree_of(query))
    except RecursionError:
        raise vol.Invalid("is nested too deeply") from None
    except ValueError as error:
        at = getattr(error, "lex_position", getattr(error, "lexer_position", None))
        where = "" if at is None else f" at character {at + 1}"
        raise vol.Invalid(f"is not valid JMESPath{where}") from None
    return query
