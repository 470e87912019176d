"""Makes the JSON Schemas in schemas/ from the forms that the validators declare."""

import json
import re
from collections.abc import Callable, Collection, Mapping
from itertools import count
from pathlib import Path
from typing import Any

from led_sign.model import parse_command
from led_sign.model.forms import Keys, Names, Number, matching
from led_sign.model.values import UNSIGNED
from mqtt_agent.config import load_config
from mqtt_agent.config.environment import VARIABLE

FOLDER = Path(__file__).parents[1] / "schemas"
Schema = dict[str, Any]
_SHORT = 300  # characters; such a schema stands in its place


class Maker:
    """Makes one file. A long part is defined once, under its function's or its key's name."""

    def __init__(self) -> None:
        self._definitions: dict[str, Schema] = {}

    def document(self, title: str, validator: Callable[..., object]) -> Schema:
        while len(forms := getattr(validator, "forms", ())) == 1 and callable(forms[0]):
            validator = forms[0]  # so that the keys stand at the top
        root = self._forms(validator, "keys")
        return {
            "$schema": "http://json-schema.org/draft-07/schema#",
            "$comment": "Made by scripts/schemas. Do not edit.",
            "title": title,
            **root,
            "definitions": dict(sorted(self._definitions.items())),
        }

    def _schema(self, form: Any, key: str) -> Any:
        match form:
            case Number(low, high, whole):
                kind = "integer" if whole else "number"
                written = self._define("number_in_a_string", matching(rf"\s*[+-]?{UNSIGNED}\s*"))
                return _any_of([{"type": kind, "minimum": low, "maximum": high}, written])
            case Names(names):
                return _names(names)
            case Keys(keys, required, ignored):
                return {
                    "type": "object",
                    "properties": {k: self._value(v, k, k in required) for k, v in keys.items()},
                    **({"patternProperties": {ignored: {}}} if ignored else {}),
                    "additionalProperties": False,
                    **({"required": list(required)} if required else {}),
                }
            case Mapping():
                return {word: self._schema(part, key) for word, part in form.items()}
            case list() | tuple():
                return [self._schema(part, key) for part in form]
            case _ if callable(form):
                return self._validator(form, key)
        return form

    def _value(self, form: Any, key: str, required: bool) -> Any:
        return self._schema(form, key)

    def _validator(self, validator: Any, key: str) -> Schema:
        schema = self._forms(validator, key)
        if "<" not in validator.__qualname__:  # neither a lambda, nor made by a function
            return self._define(validator.__name__.strip("_"), schema)
        return self._define(key, schema) if len(json.dumps(schema)) > _SHORT else schema

    def _forms(self, validator: Any, key: str) -> Schema:
        if not hasattr(validator, "forms"):
            name = getattr(validator, "__qualname__", validator)
            raise TypeError(f"{key}: say with @takes what {name} takes; see model/forms.py")
        return _any_of([self._schema(form, key) for form in validator.forms])

    def _define(self, name: str, schema: Schema) -> Schema:
        names = (name if n == 1 else f"{name}_{n}" for n in count(1))
        same = next((n for n, defined in self._definitions.items() if defined == schema), None)
        name = same or next(n for n in names if n not in self._definitions)
        self._definitions[name] = schema
        return {"$ref": f"#/definitions/{name}"}


class ConfigMaker(Maker):
    """The agent reads each value as the string that was typed, but an editor gives it a type."""

    def _schema(self, form: Any, key: str) -> Any:
        if isinstance(form, Mapping) and form.get("type") == ["string", "number"]:
            return {**form, "type": ["string", "number", "boolean"]}
        return super()._schema(form, key)

    def _validator(self, validator: Any, key: str) -> Schema:
        variable = self._define("variable", matching(VARIABLE))
        return _any_of([super()._validator(validator, key), variable])

    def _value(self, form: Any, key: str, required: bool) -> Any:
        """A key with nothing after it counts as left out."""
        schema = super()._value(form, key, required)
        return schema if required else _any_of([schema, {"type": "null"}])


def _any_of(schemas: list[Schema]) -> Schema:
    flat = [one for s in schemas for one in (s["anyOf"] if s.keys() == {"anyOf"} else [s])]
    unique = [one for n, one in enumerate(flat) if one not in flat[:n]]
    return unique[0] if len(unique) == 1 else {"anyOf": unique}


def _names(names: Collection[str]) -> Schema:
    """The list is what editors complete from. JSON Schema's patterns have no flag for case."""
    names = list(dict.fromkeys(names))
    numbers = [int(name) for name in names if name.isdecimal()]
    spellings = "|".join("".join(map(_any_case, name)) for name in names)
    return _any_of([{"enum": [*numbers, *names]}, matching(rf"\s*(?:{spellings})\s*")])


def _any_case(char: str) -> str:
    if char.isalpha():
        return f"[{char}{char.upper()}]"
    return "[ _-]" if char == "_" else re.escape(char)


def _as_text(value: Any, indent: str = "") -> str:
    """What fits a line, or is a list of names, takes one."""
    line = json.dumps(value, ensure_ascii=False)
    inner = f"{indent}  "
    if len(inner + line) > 90 and isinstance(value, dict):
        rows = [f"{inner}{json.dumps(k)}: {_as_text(v, inner)}" for k, v in value.items()]
        return "{\n" + ",\n".join(rows) + f"\n{indent}}}"
    if len(inner + line) > 90 and isinstance(value, list) and isinstance(value[0], dict):
        return "[\n" + ",\n".join(inner + _as_text(v, inner) for v in value) + f"\n{indent}]"
    return line


def files() -> dict[Path, str]:
    documents = {
        "command": Maker().document("An LED Sign command", parse_command),
        "config": ConfigMaker().document("The LED Sign agent's config", load_config),
    }
    # The agent's own key, which it takes off before the core reads the rest.
    documents["command"]["definitions"]["keys"]["properties"]["preset"] = {
        "type": ["string", "number"]
    }
    return {FOLDER / f"{name}.schema.json": _as_text(d) + "\n" for name, d in documents.items()}


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for path, text in files().items():
        path.write_text(text, encoding="utf-8")
