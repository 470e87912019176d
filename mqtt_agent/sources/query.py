"""JMESPath, stopped before a query has taken too long or has built too much."""

import json
from typing import Any

from jmespath import Options
from jmespath.exceptions import JMESPathError
from jmespath.functions import Functions, signature
from jmespath.visitor import TreeInterpreter

from led_sign import InvalidInput

from ..config.queries import tree_of
from .budget import Budget, OverBudget

_LARGEST = 1024 * 1024  # items of a list, or characters: no payload has more


class _Functions(Functions):
    """These two could build gigabytes in one step."""

    @signature({"types": []})
    def _func_to_string(self, value: Any) -> str:
        if isinstance(value, str):
            return value
        text = ""
        for piece in json.JSONEncoder(separators=(",", ":")).iterencode(value):
            if len(text := text + piece) > _LARGEST // 64:
                raise OverBudget
        return text

    @signature({"types": ["string"]}, {"types": ["array-string"]})
    def _func_join(self, separator: str, parts: list[str]) -> str:
        if sum(map(len, parts)) + len(parts) * len(separator) > _LARGEST:
            raise OverBudget
        return separator.join(parts)


class _Interpreter(TreeInterpreter):
    def __init__(self, budget: Budget) -> None:
        super().__init__(Options(custom_functions=_Functions()))
        self._budget = budget

    def visit(self, node: Any, *args: Any, **kwargs: Any) -> Any:
        self._budget.spend()
        found = super().visit(node, *args, **kwargs)
        # A flatten is one step, so its size must be known before it is taken.
        if isinstance(found, list) and node.get("is_flattened") and _flat_size(found) > _LARGEST:
            raise OverBudget
        return found

    def visit_flatten(self, node: Any, value: Any) -> Any:
        child = node["children"][0] | {"is_flattened": True}
        return super().visit_flatten(node | {"children": [child]}, value)


def _flat_size(items: list[Any]) -> int:
    return sum(len(item) if isinstance(item, list) else 1 for item in items)


def search(query: str, data: Any, budget: Budget) -> Any:
    """Raises InvalidInput or OverBudget."""
    try:
        return _Interpreter(budget).visit(tree_of(query), data)
    except (JMESPathError, TypeError, ValueError, ArithmeticError, RecursionError):
        # The library's own words would quote the payload.
        raise InvalidInput(None, "its query does not suit the payload's types") from None
